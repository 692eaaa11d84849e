//! The marks of a sheet in an .ods file (OpenDocument 1.3, part 3, §9.1).

use calamine::Dimensions;

use super::formulas::{Stored, is_summary};
use super::marks::{MAX_ROWS, Marks};
use super::xml::{Attributes, Step, walk};
use crate::data::table::MAX_COLUMNS;
use crate::data::table::bytes::Zip;

/// Bounds the work on a file that repeats a formula over a whole sheet.
const MAX_FORMULAS: usize = 20_000_000;

pub(super) fn marks(zip: &mut Zip, sheet: &str) -> Result<Marks, String> {
    let (mut scan, mut inside) = (Scan::default(), false);
    walk(zip, "content.xml", &mut |step| match step {
        Step::Open("table", attributes) => inside = attributes.get("name").as_deref() == Some(sheet),
        _ if !inside => {}
        Step::Open("table-row", attributes) => scan.open_row(&attributes),
        Step::Open("table-cell" | "covered-table-cell", attributes) => scan.open_cell(&attributes),
        Step::Open("p", _) => scan.cell_is_shown(),
        Step::Close("table-row") => scan.close_row(),
        Step::Close("table") => inside = false,
        _ => {}
    })?;
    Ok(scan.marks.with_merged(scan.merged))
}

#[derive(Default)]
struct Scan {
    marks: Marks,
    merged: Vec<Dimensions>,
    /// The rows that the open element stands for.
    rows: std::ops::Range<u32>,
    column: u32,
    /// The column of each formula in those rows, whether it is a summary, and its result.
    formulas: Vec<(u32, bool, Stored)>,
    /// Where the open cell's start in `formulas`.
    cell_start: usize,
    formulas_added: usize,
}

impl Scan {
    fn open_row(&mut self, attributes: &Attributes) {
        let first = self.rows.end;
        (self.rows, self.column) =
            (first..first.saturating_add(attributes.number("number-rows-repeated").unwrap_or(1)), 0);
        if matches!(attributes.get("visibility").as_deref(), Some("collapse" | "filter")) {
            self.marks.hidden.push(self.rows.clone());
        }
    }

    fn open_cell(&mut self, attributes: &Attributes) {
        let start = (self.rows.start, self.column);
        self.column = self.column.saturating_add(attributes.number("number-columns-repeated").unwrap_or(1));
        let [down, across] = ["number-rows-spanned", "number-columns-spanned"]
            .map(|name| attributes.number(name).unwrap_or(1).saturating_sub(1));
        if down > 0 || across > 0 {
            self.merged.push(Dimensions { start, end: (start.0.saturating_add(down), start.1.saturating_add(across)) });
        }
        let has_value = attributes.get("value-type").is_some();
        self.marks.overflows |= has_value && self.rows.end > MAX_ROWS;
        self.cell_start = self.formulas.len();
        if let Some(formula) = attributes.get("formula") {
            let is_zero = attributes.get("value").is_some_and(|value| value.parse() == Ok(0.0));
            let has_result = ["value", "string-value", "boolean-value", "date-value", "time-value"]
                .iter()
                .any(|name| attributes.get(name).is_some());
            let stored = match (has_result, is_zero) {
                (false, _) => Stored::Nothing,
                (true, true) => Stored::Placeholder,
                (true, false) => Stored::Value,
            };
            let columns = start.1..self.column.min(MAX_COLUMNS as u32);
            self.formulas.extend(columns.map(|column| (column, is_summary(&formula, column), stored)));
        }
    }

    /// A program that calculates a result also writes it out as it is shown.
    fn cell_is_shown(&mut self) {
        self.formulas.iter_mut().skip(self.cell_start).for_each(|(.., stored)| *stored = Stored::Value);
    }

    fn close_row(&mut self) {
        let rows = self.rows.start..if self.formulas.is_empty() { 0 } else { self.rows.end.min(MAX_ROWS) };
        let all = rows.flat_map(|row| self.formulas.iter().map(move |formula| (row, formula)));
        for (row, &(column, is_summary, stored)) in all.take(MAX_FORMULAS - self.formulas_added) {
            self.marks.formulas.add((row, column), is_summary, stored);
            self.formulas_added += 1;
        }
        self.formulas.clear();
    }
}
