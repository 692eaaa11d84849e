//! What is built in, and what this machine has.

use super::{Context, presented};
use crate::Result;
use crate::backend::Devices;
use crate::model::{CATALOGUE, Entry, Model};
use crate::report::devices as device_report;
use crate::report::study::catalogue;

/// Built-in models, with their formulas and default ranges.
pub struct Catalogue {
    models: Vec<(&'static Entry, Model)>,
    with_designs: bool,
}

/// One built-in model; or with no name all of them, and the built-in designs.
///
/// # Errors
/// [`Error::Usage`](crate::Error::Usage) for an unknown name.
pub fn models(name: Option<&str>) -> Result<Catalogue> {
    let entries = match name {
        Some(name) => vec![Entry::named(name)?],
        None => CATALOGUE.iter().collect(),
    };
    let models = entries.into_iter().map(|entry| Ok((entry, Model::named(entry.name)?)));
    Ok(Catalogue { models: models.collect::<Result<_>>()?, with_designs: name.is_none() })
}

impl Catalogue {
    /// The models.
    pub fn models(&self) -> impl Iterator<Item = &Model> {
        self.models.iter().map(|(_, model)| model)
    }

    fn text(&self) -> String {
        let models = catalogue::models(&self.models);
        if self.with_designs { format!("{models}\n{}", catalogue::designs()) } else { models }
    }
}

presented!(Catalogue, json: |it: &Catalogue| catalogue::json(&it.models), text: Catalogue::text);

/// The processors that can run scans; with a [`Context::adapter`], only the GPUs that it names.
/// `benchmark` measures each on three simulated scans, for about half a second each.
///
/// # Errors
/// [`Error::Device`](crate::Error::Device) if a GPU fails in the benchmark.
pub fn devices(benchmark: bool, context: &Context) -> Result<Devices> {
    context.run(|| {
        let mut devices = Devices::find(context.adapter.as_deref())?;
        if benchmark {
            devices.measure()?;
        }
        Ok(devices)
    })
}

/// The same processors, each checked against the reference on made-up counts. [`Devices::are_sound`] gives the verdict.
///
/// # Errors
/// [`Error::Device`](crate::Error::Device) for an adapter's index that does not exist.
pub fn check_devices(context: &Context) -> Result<Devices> {
    context.run(|| {
        let mut devices = Devices::find(context.adapter.as_deref())?;
        devices.check()?;
        Ok(devices)
    })
}

presented!(Devices, json: device_report::json, text: device_report::text);
