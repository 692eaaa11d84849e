//! Each row's prediction as JSON and CSV.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::assumed_json;
use crate::design::write_row;
use crate::study::{RowPrediction, RowPredictions};

/// By column, which is the faster to load.
pub(crate) fn json(RowPredictions { experiment, options, rows, warnings }: &RowPredictions) -> Value {
    let by_option = |share: fn(&RowPrediction, usize) -> Option<f64>| {
        Value::from_iter((0..options.len()).map(|option| Value::from_iter(rows.iter().map(|row| share(row, option)))))
    };
    let mut json = assumed_json(experiment, warnings);
    json["options"] = json!(options);
    json["lines"] = rows.iter().map(|row| row.line).collect();
    json["expected"] = by_option(|row, option| Some(row.expected[option]));
    json["observed"] = by_option(|row, option| Some(row.observed.as_ref()?[option]));
    json
}

pub(crate) fn csv(RowPredictions { options, rows, .. }: &RowPredictions, out: &mut dyn Write) -> io::Result<()> {
    let out = &mut csv::Writer::from_writer(out);
    let headers = ["expected", "observed"].iter().flat_map(|what| options.iter().map(move |it| format!("{what}_{it}")));
    write_row(out, &Vec::from_iter(["line".to_owned()].into_iter().chain(headers)), &[])?;
    for RowPrediction { line, expected, observed } in rows {
        // Debug formatting is exact, and scientific for tiny numbers.
        let shares = expected.iter().chain(observed.iter().flatten()).map(|share| format!("{share:?}"));
        let mut cells = Vec::from_iter([line.to_string()].into_iter().chain(shares));
        cells.resize(1 + 2 * options.len(), String::new());
        write_row(out, &cells, &[])?;
    }
    out.flush()
}
