//! Starts each of the library's calls.

use std::collections::HashMap;

use pyo3::prelude::*;
use shoalscan::{Context, Design, RecordedFit};

use crate::error::UsageError;
use crate::outcome::{Found, Outcome};
use crate::request::Request;
use crate::tables::{Source, Tables};
use crate::worker;

/// Runs the analysis of this name.
#[pyfunction]
pub(crate) fn run(
    analysis: &str,
    sources: HashMap<String, Source>,
    request: &str,
    listener: &Bound<'_, PyAny>,
) -> PyResult<Outcome> {
    let request = Request::new(request)?;
    let (tables, context) = (Tables { sources, reading: request.optional("read")? }, request.context()?);
    // Options are parsed on this thread, where a fault can be raised, and the call then owns them.
    macro_rules! start {
        ($variant:ident, $call:path $(, $table:expr)?; $($argument:ident = $value:expr),*) => {{
            $(let $argument = $value?;)*
            worker::run(listener, context, move |context| $call($($table?,)? $(&$argument,)* context).map(Found::$variant))
        }};
    }
    macro_rules! on_data {
        ($variant:ident, $call:path) => {
            start!($variant, $call, tables.data(); model = request.part("model"), options = request.part("options"))
        };
    }
    macro_rules! on_design {
        ($variant:ident, $call:path, $design:expr) => {
            start!($variant, $call, $design; assumed = request.assumptions(), options = request.part("options"))
        };
    }
    let found = match analysis {
        "data" => start!(Reading, shoalscan::data, tables.data(); options = request.part("options")),
        "fit" => on_data!(Fit, shoalscan::fit),
        "posterior" => on_data!(Posterior, shoalscan::posterior),
        "scan" => on_data!(Scan, shoalscan::scan),
        "landscape" => on_data!(Landscape, shoalscan::landscape),
        "compare" => start!(Comparison, shoalscan::compare, tables.data(); options = request.part("options")),
        "anova" => start!(Anova, anova; fits = request.part::<Vec<_>>("fits")),
        "predict" => on_design!(Predictions, shoalscan::predict, tables.design_if_given()),
        "predict_rows" => on_design!(Rows, shoalscan::predict_rows, tables.data().map(Design::table)),
        "simulate" => on_design!(Simulation, shoalscan::simulate, tables.design()),
        "power" => on_design!(Power, shoalscan::power, tables.design()),
        "design" => on_design!(Design, shoalscan::design, tables.for_search()),
        "models" => {
            let name: Option<String> = request.optional("name")?;
            worker::run(listener, context, move |_| shoalscan::models(name.as_deref()).map(Found::Catalogue))
        }
        "devices" => {
            let benchmark = request.optional("benchmark")?.unwrap_or(false);
            worker::run(listener, context, move |context| shoalscan::devices(benchmark, context).map(Found::Devices))
        }
        "check_devices" => start!(Devices, shoalscan::check_devices;),
        _ => Err(UsageError::new_err(format!("there is no analysis `{analysis}`"))),
    };
    found.map(Outcome::new)
}

/// Each fit is a name and its JSON.
fn anova(fits: &[(String, String)], _: &Context) -> shoalscan::Result<shoalscan::Anova> {
    let fits = fits.iter().map(|(name, json)| RecordedFit::from_json(name, json));
    shoalscan::anova(&fits.collect::<shoalscan::Result<Vec<_>>>()?)
}
