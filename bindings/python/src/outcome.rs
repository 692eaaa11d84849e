//! The result of any analysis, in each of the forms that the library gives it.

use std::io;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use shoalscan::{Error, FigureStyle, OutputFile, Provenance, Spelling};

use crate::error::{exception, unwritable};
use crate::figure::{Figure, borrowed};
use crate::request::Request;
use crate::worker;

#[expect(clippy::large_enum_variant, reason = "each is alone behind an Arc")]
pub(crate) enum Found {
    Reading(shoalscan::Reading),
    Fit(shoalscan::Fit),
    Posterior(shoalscan::Posterior),
    Comparison(shoalscan::Comparison),
    Anova(shoalscan::Anova),
    Scan(shoalscan::Scan),
    Landscape(shoalscan::Landscape),
    Predictions(shoalscan::Predictions),
    Rows(shoalscan::RowPredictions),
    Simulation(shoalscan::Simulation),
    Power(shoalscan::Power),
    Design(shoalscan::FoundDesign),
    Catalogue(shoalscan::Catalogue),
    Devices(shoalscan::Devices),
}

/// Evaluates `$with` for a result that has text, and `$without` for the others.
macro_rules! any {
    ($found:expr, $it:ident => $with:expr, $plain:pat => $without:expr) => {
        match $found {
            Found::Reading($it) => $with,
            Found::Fit($it) => $with,
            Found::Posterior($it) => $with,
            Found::Comparison($it) => $with,
            Found::Scan($it) => $with,
            Found::Landscape($it) => $with,
            Found::Predictions($it) => $with,
            Found::Power($it) => $with,
            Found::Catalogue($it) => $with,
            Found::Devices($it) => $with,
            Found::Anova($it) => $with,
            Found::Design($it) => $with,
            Found::Rows($plain) => $without,
            Found::Simulation($plain) => $without,
        }
    };
}

fn lacks(what: &str) -> Error {
    Error::Usage(format!("this result has no {what}"))
}

#[pyclass(frozen, module = "shoalscan._native")]
pub(crate) struct Outcome(Arc<Found>);

impl Outcome {
    pub(crate) fn new(found: Found) -> Self {
        Self(Arc::new(found))
    }

    /// Works without the GIL, and with messages that name arguments.
    fn with<T: Send>(&self, py: Python<'_>, work: impl FnOnce(&Found) -> T + Send) -> T {
        py.detach(|| Spelling::Keywords.scope(|| work(&self.0)))
    }
}

#[pymethods]
impl Outcome {
    fn json(&self, py: Python<'_>) -> String {
        self.with(py, |found| any!(found, it => it.to_json(), it => it.to_json()))
    }

    fn text(&self, py: Python<'_>) -> Option<String> {
        self.with(py, |found| any!(found, it => Some(it.to_string()), _ => None))
    }

    /// The result's one table; for a fit, its bootstrap's samples, and for a posterior its draws.
    fn csv<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut csv = Vec::new();
        let written = self.with(py, |found| match found {
            Found::Reading(it) => it.write_csv(&mut csv),
            Found::Fit(it) => it.write_samples(&mut csv),
            Found::Posterior(it) => it.write_draws(&mut csv),
            Found::Scan(it) => it.write_csv(&mut csv),
            Found::Landscape(it) => it.write_csv(&mut csv),
            Found::Predictions(it) => it.write_csv(&mut csv),
            Found::Simulation(it) => it.write_csv(&mut csv),
            Found::Design(it) => it.write_csv(&mut csv),
            _ => Err(io::Error::other(lacks("CSV"))),
        });
        written.map_err(|cause| unwritable(&cause))?;
        Ok(PyBytes::new(py, &csv))
    }

    fn methods(&self, py: Python<'_>) -> PyResult<String> {
        let methods = self.with(py, |found| match found {
            Found::Fit(it) => Ok(it.methods()),
            Found::Posterior(it) => Ok(it.methods()),
            _ => Err(lacks("methods")),
        });
        methods.map_err(exception)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, inputs: Vec<PathBuf>) -> PyResult<()> {
        let json = self.json(py) + "\n";
        let file = OutputFile::create_as(&path, &borrowed(&inputs), &["json"]);
        file.and_then(|file| file.finish_with(json.as_bytes())).map_err(exception)
    }

    /// False only for devices of which one failed its check.
    fn is_sound(&self) -> bool {
        !matches!(&*self.0, Found::Devices(devices) if !devices.are_sound())
    }

    /// Each value of a fit's `by` column, and the fit to its rows.
    fn groups(&self) -> Vec<(String, Self)> {
        let Found::Fit(fit) = &*self.0 else { return Vec::new() };
        let fits = fit.groups().into_iter().flat_map(|groups| &groups.fits);
        fits.map(|(value, fit)| (value.clone(), Self::new(Found::Fit(fit.clone())))).collect()
    }

    fn figure(&self, request: &str, listener: &Bound<'_, PyAny>) -> PyResult<Figure> {
        let (request, found) = (Request::new(request)?, Arc::clone(&self.0));
        let up_to: Option<NonZeroU32> = request.optional("up_to")?;
        let source: Option<String> = request.optional("source")?;
        let (style, band) = (request.part::<FigureStyle>("style")?, request.optional("band")?.unwrap_or(false));
        worker::run(listener, request.context()?, move |context| {
            style.check()?;
            let figure = match &*found {
                Found::Fit(it) if band => it.figure_with_band(context)?,
                Found::Fit(it) => it.figure(),
                Found::Posterior(it) => it.figure(),
                Found::Comparison(it) => it.figure(),
                Found::Landscape(it) => it.figure(),
                Found::Predictions(it) => it.figure(up_to)?,
                Found::Design(it) => it.figure(),
                _ => return Err(lacks("figure")),
            };
            source.into_iter().fold(figure, shoalscan::Figure::of_data).styled(&style).map(Figure)
        })
    }

    fn report(&self, path: PathBuf, inputs: Vec<PathBuf>, request: &str, listener: &Bound<'_, PyAny>) -> PyResult<()> {
        let (request, found) = (Request::new(request)?, Arc::clone(&self.0));
        let provenance = Provenance::of_code(&request.part::<String>("code")?, &request.part::<String>("source")?);
        let names: Vec<String> = request.optional("option_names")?.unwrap_or_default();
        worker::run(listener, request.context()?, move |context| {
            let file = OutputFile::create_as(&path, &borrowed(&inputs), &["html"])?;
            let page = match &*found {
                Found::Fit(it) => it.report_naming(&names, &provenance, context),
                Found::Posterior(it) => it.report_naming(&names, &provenance, context),
                _ => Err(lacks("report")),
            };
            file.finish_with(page?.as_bytes())
        })
    }
}
