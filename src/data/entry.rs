//! Reads one row's condition and outcome, and checks every value in it.

use super::MAX_GROUP_SIZE;
use super::choice::Codes;
use super::columns::{ColumnRoles, Outcome};
use super::headers::Headers;
use super::missing::{MissingCodes, value};
use super::number::Numbers;
use super::quote::{shown, word};
use super::row::{CellFault, Kind, Row};
use crate::spelling::{MISSING, WHERE};

/// The largest count of anything in a cell. Sums of whole numbers below it stay exact.
const MAX_COUNT: f64 = 1e12;

/// One row's numbers.
#[derive(Default)]
pub(super) struct Entry {
    pub group_size: Option<usize>,
    /// The animals seen at each option, then the covariates.
    pub numbers: Vec<f64>,
    /// Two outcomes, each with what the row adds to its count.
    pub counts: [(usize, f64); 2],
}

impl Entry {
    /// Whether the row counts no trial.
    pub(super) fn is_empty(&self) -> bool {
        self.counts.iter().all(|(_, count)| *count == 0.0)
    }
}

/// Reads the rows of one table.
pub(super) struct EntryReader<'a> {
    columns: &'a ColumnRoles,
    missing: &'a MissingCodes,
    pub numbers: Numbers,
    codes: Codes,
    /// The header says that the shares are percentages.
    header_has_percent: bool,
    /// The largest share (after dividing by 100) that was read as a percentage only because the header says so.
    largest_bare_percentage: Option<f64>,
}

impl<'a> EntryReader<'a> {
    pub(super) fn new(columns: &'a ColumnRoles, headers: &'a Headers) -> Self {
        let options = headers.options;
        Self {
            columns,
            missing: &options.missing,
            numbers: Numbers::new(options.decimal, false),
            codes: Codes::new(match columns.outcome {
                Outcome::Choice(_) if options.choices.is_empty() => &columns.labels,
                _ => &options.choices,
            }),
            header_has_percent: false,
            largest_bare_percentage: None,
        }
    }

    /// Each file has its own way with numbers. `headers` are as it spells them.
    pub(super) fn start_file(&mut self, headers: &[String], numbers: Numbers) {
        let says_percent = |header: &String| header.contains('%') || header.to_lowercase().contains("percent");
        self.header_has_percent =
            matches!(self.columns.outcome, Outcome::Share(column) if headers.get(column).is_some_and(says_percent));
        (self.numbers, self.largest_bare_percentage) = (numbers, None);
    }

    /// Each option's code, if there is a column of choices.
    pub(super) fn codes(&self) -> &[String] {
        if let Outcome::Choice(_) = self.columns.outcome { &self.codes.codes } else { &[] }
    }

    /// The option that a cell names, in the codes of the choice column.
    pub(super) fn option(&mut self, row: &Row, column: usize) -> Result<usize, CellFault> {
        self.codes.option(row.cell(column)).map_err(|problem| (column, problem))
    }

    pub(super) fn read(&mut self, row: &Row, entry: &mut Entry) -> Result<(), CellFault> {
        self.read_as(row, (self.columns.outcome, self.columns.weight), entry)
    }

    /// Reads only what was seen, as one planned trial.
    pub(super) fn read_condition(&mut self, row: &Row, entry: &mut Entry) -> Result<(), CellFault> {
        self.read_as(row, (Outcome::Planned, None), entry)
    }

    #[inline]
    fn read_as(
        &mut self,
        row: &Row,
        (outcome, weight): (Outcome, Option<usize>),
        entry: &mut Entry,
    ) -> Result<(), CellFault> {
        let columns = self.columns;
        entry.numbers.clear();
        for column in &columns.seen {
            entry.numbers.push(column.map_or(Ok(0.0), |column| self.count(row, column))?);
        }
        for &column in &columns.covariates {
            entry.numbers.push(self.numbers.read_with_truths(row, column).map_err(|problem| (column, problem))?);
        }
        entry.group_size = (!columns.group_size.is_empty()).then(|| self.group_size(row)).transpose()?;
        let weight = weight.map_or(Ok(1.0), |column| self.whole(row, column))?;
        // Nobody went to either side.
        let weight = if entry.group_size == Some(0) { 0.0 } else { weight };
        let one = |outcome: usize| [(outcome, weight), (0, 0.0)];
        let at = |column: usize| move |problem| (column, problem);
        entry.counts = match outcome {
            Outcome::Choice(column) => one(self.option(row, column)?),
            Outcome::Sides([a, b]) => {
                let side = self.codes.side(row.cell(a)).map_err(at(a))?;
                one(usize::from(side != self.codes.side(row.cell(b)).map_err(at(b))?))
            }
            Outcome::Counts([x, y]) => [(0, self.whole(row, x)?), (1, self.whole(row, y)?)],
            Outcome::Share(column) => {
                let share = self.share(row, column).map_err(at(column))?;
                [(0, share), (1, 1.0 - share)]
            }
            Outcome::WentX(column) => one(self.went_x(row, column, entry.group_size.unwrap_or(0))?),
            Outcome::Planned => one(0),
        };
        for &column in &columns.others {
            if value(row, column, self.missing).is_some() {
                entry.numbers[self.option(row, column)?] += 1.0;
            }
        }
        Ok(())
    }

    /// The column of shares, if its header says percent but no value without a % sign is above 1, as with fractions.
    pub(super) fn doubtful_percentages(&self) -> Option<usize> {
        let Outcome::Share(column) = self.columns.outcome else { return None };
        self.largest_bare_percentage.is_some_and(|largest| largest <= 0.01).then_some(column)
    }

    fn count(&mut self, row: &Row, column: usize) -> Result<f64, CellFault> {
        let cell = row.cell(column);
        let problem = match self.numbers.read(row, column) {
            Ok(count) if count < 0.0 && row.kind(column) == Kind::Computed => {
                format!("this gives {cell}, and no count can be negative; correct the row or the expression")
            }
            Ok(count) if count < 0.0 => format!(
                "{} is negative, which no count can be; correct it, or if it means \"no value\" add {}",
                shown(cell),
                MISSING.with(word(cell))
            ),
            Ok(count) if count > MAX_COUNT => {
                format!("{} is above the limit of {MAX_COUNT:e}; correct it", shown(cell))
            }
            Ok(count) => return Ok(count),
            Err(problem) => problem,
        };
        Err((column, problem))
    }

    fn whole(&mut self, row: &Row, column: usize) -> Result<f64, CellFault> {
        let count = self.count(row, column)?;
        // A spreadsheet's share times its total is often a rounding error away from whole.
        if (count - count.round()).abs() > 1e-9 {
            return Err((column, self.numbers.not_whole(row, column)));
        }
        Ok(count.round())
    }

    fn group_size(&mut self, row: &Row) -> Result<usize, CellFault> {
        let columns = &self.columns.group_size;
        let size = columns.iter().try_fold(0, |size, &column| Ok(size + self.whole(row, column)? as usize))?;
        if size > MAX_GROUP_SIZE || (size == 0 && columns.len() == 1) {
            let problem = format!(
                "{} is outside the limits of a group, 1 to {MAX_GROUP_SIZE} animals; correct it, or leave such rows out with {WHERE}",
                Vec::from_iter(columns.iter().map(|&column| shown(row.cell(column)))).join(" + ")
            );
            return Err((columns[0], problem));
        }
        Ok(size)
    }

    fn went_x(&mut self, row: &Row, column: usize, group_size: usize) -> Result<usize, CellFault> {
        let went = self.whole(row, column)? as usize;
        if went > group_size {
            let problem = format!(
                "{} is more than the group_size of {group_size}; correct one of them, counting real animals and no replicas",
                shown(row.cell(column))
            );
            return Err((column, problem));
        }
        Ok(went)
    }

    fn share(&mut self, row: &Row, column: usize) -> Result<f64, String> {
        let cell = row.cell(column);
        let has_sign = cell.ends_with('%');
        let is_percentage = has_sign || self.header_has_percent;
        let share = self.numbers.read_share(row, column, is_percentage)?;
        if is_percentage && !has_sign {
            self.largest_bare_percentage =
                Some(self.largest_bare_percentage.map_or(share, |largest| largest.max(share)));
        }
        let (problem, mend) = match share {
            0.0..=1.0 => return Ok(share),
            ..0.0 => ("negative", format!("correct it, or if it means \"no value\" add {}", MISSING.with(word(cell)))),
            _ if is_percentage => ("above 100%", "correct it".to_owned()),
            _ => ("above 1", "if these are percentages, put % after each, or write the header as `p_x (%)`".to_owned()),
        };
        Err(format!("{} is {problem}, which no share can be; {mend}", shown(cell)))
    }
}
