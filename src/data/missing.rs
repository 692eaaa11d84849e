//! The cells that hold no value.

use super::number::{plain_number, same_but_for_case};
use super::row::{Kind, Row};

/// The user's codes for "no value", each with its number if it is one.
#[derive(Clone, Debug, Default)]
pub(crate) struct MissingCodes(pub(super) Vec<(String, Option<f64>)>);

/// Whether a cell holds no value. `Na` and `Nan` are not among the codes: they may be an animal's name.
pub(super) fn is_missing(cell: &str, codes: &MissingCodes) -> bool {
    matches!(cell, "" | "NA" | "na" | "NaN" | "nan" | "NAN" | "N/A" | "n/a" | "#N/A" | "<NA>")
        || codes.0.iter().any(|(code, number)| match number {
            Some(_) => plain_number(cell) == *number,
            None => same_but_for_case(code, cell),
        })
}

/// A cell's content, if it holds a value. No code applies to what an expression gave.
pub(super) fn value<'a>(row: &'a Row, column: usize, codes: &MissingCodes) -> Option<&'a str> {
    let cell = row.cell(column);
    (!is_missing(cell, codes) || (row.kind(column) == Kind::Computed && !cell.is_empty())).then_some(cell)
}
