//! Keeps the rows that are fitted as they pass, to show them or to save them.

use std::fmt::Write;
use std::ops::Range;

use super::columns::ColumnRoles;
use super::entry::Entry;
use super::headers::{Headers, normalised};
use super::ignored::{has_meaning, suggests_tally};
use super::log::LogSize;
use super::missing::{MissingCodes, value};
use super::number::{Numbers, plain_number};
use super::row::Row;
use super::table::{Noted, Origins, Place};
use crate::output::csv_cell;

/// How many rows are shown.
const FIRST_ROWS: usize = 6;
/// The saved table's column for each row's line in its source.
pub(super) const SOURCE_LINE: &str = "source_line";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    First,
    All,
}

/// Why rows are not fitted.
#[derive(Clone)]
pub(crate) enum Dropped {
    /// They fail this test.
    Filtered(String),
    /// They have no value in this column.
    Missing(String),
    Summary,
}

/// A row that is fitted.
pub(super) struct Kept {
    pub place: Place,
    pub group_size: Option<usize>,
    pub counts: [(usize, f64); 2],
    /// Where the types of its replicas lie in the ledger's text, and then its other cells, as CSV.
    spans: [Range<usize>; 3],
}

pub(super) struct Ledger {
    pub keep: Keep,
    /// Each role or option, and the header or expression that it is read from.
    pub uses: Vec<(String, String)>,
    /// The columns that the first rows show, and those that a saved table carries along.
    pub shown: Vec<(usize, String)>,
    pub carried: Vec<(usize, String)>,
    pub first_cells: Vec<Vec<String>>,
    pub rows: Vec<Kept>,
    /// Each option's code in the column of choices.
    pub codes: Vec<String>,
    pub log: Option<LogSize>,
    pub origins: Origins,
    pub dropped: Vec<(Dropped, Noted)>,
    options: usize,
    seen: Vec<f64>,
    text: String,
    missing: MissingCodes,
    numbers: Numbers,
}

impl Ledger {
    pub(super) fn new(headers: &Headers, columns: &ColumnRoles, keep: Keep) -> Self {
        let (options, used) = (headers.options, headers.sources(columns.all()));
        let tally_is_settled = headers.assigned("trials").is_some() || !options.sequence.is_empty();
        let carried = |(column, header): (usize, &String)| {
            let has_meaning = has_meaning(header, columns.layout);
            // What is saved under a role's own name needs no copy.
            let is_saved = has_meaning
                && columns.filled.iter().any(|(role, from)| *from == column && normalised(role) == normalised(header));
            let would_mislead = has_meaning || header == SOURCE_LINE || (tally_is_settled && suggests_tally(header));
            let header = if would_mislead { format!("source_{header}") } else { header.clone() };
            (!header.is_empty() && !is_saved).then_some((column, header))
        };
        Self {
            keep,
            uses: columns.uses().into_iter().map(|(role, column)| (role, headers.name(column).to_owned())).collect(),
            shown: used.iter().map(|&column| (column, headers.names[column].clone())).collect(),
            carried: headers.names.iter().enumerate().filter_map(carried).collect(),
            first_cells: Vec::new(),
            rows: Vec::new(),
            codes: Vec::new(),
            log: None,
            origins: Origins::default(),
            dropped: Vec::new(),
            options: columns.seen.len(),
            seen: Vec::new(),
            text: String::new(),
            missing: options.missing.clone(),
            numbers: Numbers::new(options.decimal, true),
        }
    }

    pub(super) fn keep(&mut self, row: &Row, place: Place, entry: &Entry, types: [Option<&str>; 2]) {
        let is_first = self.rows.len() < FIRST_ROWS;
        if entry.is_empty() || (self.keep == Keep::First && !is_first) {
            return;
        }
        if is_first {
            self.first_cells.push(self.shown.iter().map(|(column, _)| row.cell(*column).to_owned()).collect());
        }
        let [x, y] = types.map(|kind| {
            let start = self.text.len();
            self.text.push_str(kind.unwrap_or_default());
            start..self.text.len()
        });
        for &(column, _) in &self.carried {
            let cell = value(row, column, &self.missing).unwrap_or("NA");
            let restated = if row.is_number(column) { None } else { self.numbers.restated(cell) };
            // Writing to memory cannot fail.
            let _ = match restated.as_deref().unwrap_or(cell) {
                number if plain_number(number).is_some() && number.contains(',') => write!(self.text, ",\"{number}\""),
                number if plain_number(number).is_some() => write!(self.text, ",{number}"),
                text => write!(self.text, ",{}", csv_cell(text)),
            };
        }
        let spans = [x, y.clone(), y.end..self.text.len()];
        self.seen.extend(&entry.numbers[..self.options]);
        self.rows.push(Kept { place, group_size: entry.group_size, counts: entry.counts, spans });
    }

    /// Fills in what a row of a log saw.
    pub(super) fn set_seen(&mut self, place: Place, entry: &Entry) {
        if let Ok(at) = self.rows.binary_search_by_key(&place, |row| row.place) {
            self.seen[at * self.options..][..self.options].copy_from_slice(&entry.numbers[..self.options]);
        }
    }

    pub(super) fn closed(self, origins: Origins, dropped: Vec<(Dropped, Noted)>, codes: &[String]) -> Self {
        Self { origins, dropped, codes: codes.to_vec(), ..self }
    }

    pub(super) fn seen(&self, row: usize) -> &[f64] {
        &self.seen[row * self.options..][..self.options]
    }

    /// A row's types of replica, and its carried cells, each after a comma.
    pub(super) fn texts(&self, row: usize) -> [&str; 3] {
        self.rows[row].spans.clone().map(|span| &self.text[span])
    }
}
