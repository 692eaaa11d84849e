//! Rows of totals or averages among the data.
//!
//! Such a row is left out only on proof: a formula over its column, or a label whose arithmetic the rows above confirm.
//! A label alone gets a warning, as "all" may be a treatment.

use super::missing::{MissingCodes, is_missing};
use super::number::plain_number;
use super::row::{Kind, Row};
use super::table::{Noted, Origins, Place};

/// What a summary is called, in the commonest languages of spreadsheets.
const LABELS: [&str; 24] = [
    "total",
    "totals",
    "subtotal",
    "grand total",
    "sum",
    "sums",
    "all",
    "overall",
    "pooled",
    "mean",
    "means",
    "average",
    "averages",
    "avg",
    "median",
    "totale",
    "totaal",
    "gesamt",
    "summe",
    "somme",
    "suma",
    "mittelwert",
    "moyenne",
    "promedio",
];
/// One row is its own sum, and two often add up to a third by chance.
const FEWEST_ROWS: [u64; 2] = [2, 3];
/// So few rows after a file's last summary are likely to be more of the kind, such as percentages.
const MOST_TRAILING: u64 = 3;

/// One column of some rows.
#[derive(Clone, Copy)]
struct Statistics {
    rows: u64,
    sum: f64,
    largest: f64,
}

impl Statistics {
    const NONE: Self = Self { rows: 0, sum: 0.0, largest: 0.0 };

    /// Whether `value` is their sum or their mean, to `precision`; and if so, whether no single row would do as well.
    fn explain(&self, value: f64, precision: f64) -> Option<bool> {
        let is_near = |statistic: f64| (statistic - value).abs() <= precision + 1e-9 * value.abs();
        if is_near(self.sum) {
            return Some(value > self.largest + precision);
        }
        is_near(self.sum / self.rows as f64).then_some(value.fract() != 0.0 && value + precision < self.largest)
    }
}

/// What a row seems to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Seems {
    Data,
    /// The cell in this column calls it a summary.
    Labelled(usize),
    /// It has the numbers of a summary, and lacks the first cell that the row above has.
    Unlabelled,
    Summary,
}

/// Watches the rows of one table after another.
pub(super) struct Summaries {
    /// The columns that a summary would sum.
    columns: Vec<usize>,
    /// The columns whose values the user asked for by name, where "all" is a value like any other.
    named: Vec<usize>,
    /// For each of `columns`: the rows of this file, and those since its last summary.
    statistics: Vec<[Statistics; 2]>,
    /// Whether the last row was the sum of all above it.
    last_is_sum: bool,
    last_used: Option<Place>,
    /// The label of the row above, and its column.
    last_label: Option<(usize, String)>,
    /// Columns in which one label filled two rows running, as no summary's does.
    categories: Vec<usize>,
    labelled: Vec<(usize, Noted)>,
    unlabelled: Noted,
    /// Whether the row above had a first cell.
    had_first_cell: bool,
    /// The rows that were fitted since this file's last summary, if it has one.
    since_summary: Option<Noted>,
    trailing: Noted,
    pub left_out: Noted,
}

impl Summaries {
    pub(super) fn new(columns: Vec<usize>, named: Vec<usize>) -> Self {
        Self {
            statistics: vec![[Statistics::NONE; 2]; columns.len()],
            columns,
            named,
            last_is_sum: false,
            last_used: None,
            last_label: None,
            categories: Vec::new(),
            labelled: Vec::new(),
            unlabelled: Noted::default(),
            had_first_cell: false,
            since_summary: None,
            trailing: Noted::default(),
            left_out: Noted::default(),
        }
    }

    /// Takes every row in turn, fitted or not. `width` is the number of the table's own columns.
    pub(super) fn judge(&mut self, row: &Row, width: usize) -> Seems {
        self.last_used = None;
        let label = (0..width).find_map(|column| Some((column, is_label(row.cell(column))?)));
        let has_formula = self.columns.iter().any(|&column| row.kind(column) == Kind::Summary);
        let lacks_first_cell =
            std::mem::replace(&mut self.had_first_cell, !row.cell(0).is_empty()) && !self.had_first_cell;
        if has_formula || ((label.is_some() || lacks_first_cell) && self.is_confirmed(row)) {
            self.statistics.iter_mut().for_each(|[_, run]| run.rows = 0);
            (self.last_label, self.last_is_sum) = (None, false);
            if !has_formula && label.is_none() {
                return Seems::Unlabelled;
            }
            self.since_summary = Some(Noted::default());
            return Seems::Summary;
        }
        let (mut is_sum, mut is_telling) = (true, false);
        for (&column, both) in self.columns.iter().zip(&mut self.statistics) {
            let Some(value) = plain_number(row.cell(column)) else {
                is_sum &= row.cell(column).is_empty();
                continue;
            };
            let [all, run] = both;
            is_sum &= all.rows >= FEWEST_ROWS[1] && value == all.sum;
            is_telling |= value > all.largest;
            if run.rows == 0 {
                *run = Statistics::NONE;
            }
            for rows in both {
                *rows = Statistics { rows: rows.rows + 1, sum: rows.sum + value, largest: rows.largest.max(value) };
            }
        }
        self.last_is_sum = is_sum && is_telling;
        let Some((column, true)) = label else {
            self.last_label = None;
            return Seems::Data;
        };
        let label = (column, row.cell(column).to_owned());
        if self.last_label.as_ref() == Some(&label) && !self.categories.contains(&column) {
            self.categories.push(column);
        }
        self.last_label = Some(label);
        Seems::Labelled(column)
    }

    /// Whether every number in the row is a sum or a mean of the rows above, and one could be nothing else.
    fn is_confirmed(&self, row: &Row) -> bool {
        let explained = |scope: usize| {
            self.columns.iter().zip(&self.statistics).try_fold(false, |is_telling, (&column, both)| {
                let (cell, rows) = (row.cell(column).trim_end_matches('%'), &both[scope]);
                let Some(value) = plain_number(cell) else {
                    // No summary holds a choice such as `left`.
                    let is_word = cell.starts_with(char::is_alphabetic) && !is_missing(cell, &MissingCodes::default());
                    return (!is_word || is_label(cell).is_some()).then_some(is_telling);
                };
                let decimals = cell.split_once(['.', ',']).map(|(_, decimals)| decimals.len() as i32);
                let precision = decimals.map_or(0.0, |decimals| 0.5 * 0.1_f64.powi(decimals));
                Some(rows.explain(value, precision).filter(|_| rows.rows >= FEWEST_ROWS[0])? || is_telling)
            })
        };
        explained(0) == Some(true) || explained(1) == Some(true)
    }

    /// Notes that the last row was fitted.
    pub(super) fn was_used(&mut self, seems: Seems, place: Place) {
        self.last_used = Some(place);
        self.since_summary.iter_mut().for_each(|rows| rows.note(place));
        if seems == Seems::Unlabelled {
            self.unlabelled.note(place);
        }
        if let Seems::Labelled(column) = seems {
            if self.labelled.iter().all(|(known, _)| *known != column) {
                self.labelled.push((column, Noted::default()));
            }
            self.labelled.iter_mut().filter(|(known, _)| *known == column).for_each(|(_, rows)| rows.note(place));
        }
    }

    pub(super) fn end_file(&mut self) {
        if let (true, Some(place)) = (self.last_is_sum, self.last_used.take()) {
            self.unlabelled.note(place);
        }
        self.trailing.add(self.since_summary.take().filter(|rows| rows.count <= MOST_TRAILING).unwrap_or_default());
        self.statistics.fill([Statistics::NONE; 2]);
    }

    pub(super) fn doubts(&self, origins: &Origins) -> Vec<String> {
        let is_plain = |column: &usize| !self.named.contains(column) && !self.categories.contains(column);
        let labelled = self.labelled.iter().find(|(column, _)| is_plain(column)).map(|(_, rows)| *rows);
        let said = [
            (Some(self.trailing), "follows the last summary, but was read as data; if it is one too, delete it"),
            (Some(self.left_out), "sums or averages the rows above it, so it was left out"),
            (labelled, "looks like a summary, but was read as data; if it is one, delete it"),
            (
                Some(self.unlabelled),
                "equals the sum or mean of rows above it, but was read as data; if it is a summary, delete it",
            ),
        ];
        let sentence = |(rows, problem): (Option<Noted>, &str)| {
            let (first, more) = (origins.position(rows?.first()?), rows?.count - 1);
            let more = if more == 0 { String::new() } else { format!(" (and {more} more like it)") };
            Some(format!("{first}{more} {problem}"))
        };
        said.into_iter().filter_map(sentence).collect()
    }
}

/// True for a cell such as `Total:`, and false for one that only starts or ends with such a word.
fn is_label(cell: &str) -> Option<bool> {
    /// The shortest and the longest label, with a few words beside it.
    const LENGTHS: std::ops::RangeInclusive<usize> = 3..=40;
    if !LENGTHS.contains(&cell.len()) || !cell.ends_with(|c: char| !c.is_ascii_digit()) && !cell.contains(' ') {
        return None;
    }
    let is_known = |word: &str| LABELS.iter().any(|label| label.eq_ignore_ascii_case(word));
    let cell = cell.trim_end_matches([':', '.', '=', ' ']);
    if is_known(cell) {
        return Some(true);
    }
    let ((first, _), (_, last)) = (cell.split_once(' ')?, cell.rsplit_once(' ')?);
    (is_known(first.trim_end_matches(':')) || is_known(last)).then_some(false)
}
