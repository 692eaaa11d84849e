//! The fits of a bootstrap's resamples, as CSV.

use std::io::{self, Write};

use crate::inference::{Bootstrap, Fit};
use crate::output::inert;

/// A row for each resample: its free parameters, derived values and objective. A value that does
/// not exist is empty. With groups, a first column names each; it is empty for all rows together.
pub(crate) fn write_samples(fit: &Fit, out: &mut dyn Write) -> io::Result<()> {
    let grouped = fit.groups.as_ref();
    let groups = grouped.iter().flat_map(|grouped| &grouped.fits).map(|(label, fit)| (label.as_str(), fit));
    let bootstraps: Vec<(&str, &Bootstrap)> = [("", fit)]
        .into_iter()
        .chain(groups)
        .filter_map(|(label, fit)| Some((label, fit.bootstrap.as_ref()?)))
        .collect();
    let mut names: Vec<&str> = Vec::new();
    for interval in bootstraps.iter().flat_map(|(_, bootstrap)| &bootstrap.intervals) {
        if !names.contains(&interval.name.as_str()) {
            names.push(&interval.name);
        }
    }
    let mut writer = csv::Writer::from_writer(out);
    let headers = grouped.map(|_| "group").into_iter().chain(names.iter().copied()).chain(["value"]);
    writer.write_record(headers.map(|header| inert(header).into_owned()))?;
    for (label, bootstrap) in bootstraps {
        let columns: Vec<_> = names.iter().map(|name| bootstrap.interval(name)).collect();
        for (index, sample) in bootstrap.samples.iter().enumerate() {
            let values = columns.iter().map(|column| column.map(|column| column.values[index]));
            let numbers = values.chain([Some(sample.value)]).map(|value| match value {
                Some(value) if value.is_finite() => format!("{value:?}"),
                _ => String::new(),
            });
            writer.write_record(grouped.map(|_| inert(label).into_owned()).into_iter().chain(numbers))?;
        }
    }
    writer.flush()
}
