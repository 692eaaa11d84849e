//! One pass over a table's rows: filters them, skips the incomplete ones and pools the rest.

use std::collections::BTreeSet;

use super::columns::{ColumnRoles, Outcome};
use super::entry::{CellFault, Entry, EntryReader};
use super::filter::Sieve;
use super::headers::{Headers, normalised};
use super::labels::Labels;
use super::missing::is_missing;
use super::pool::{Pool, RowLabels};
use super::quote::{shown, word};
use super::table::{Row, Table};
use super::{Layout, Names, Observations, ReadOptions};
use crate::Result;
use crate::spelling::{BY, COLUMN, MISSING, WHERE};
use crate::text::counted;
use crate::warning::{Warning, WarningKind};

/// The most distinct values in the column that splits the data.
const MAX_PARTS: usize = 1000;
/// First cells that mark a spreadsheet's summary row.
const SUMMARY_LABELS: [&str; 5] = ["total", "totals", "sum", "mean", "grand total"];

/// A file's rows all together, and apart for each value of a column.
pub(crate) struct Split {
    pub all: Observations,
    /// In order of their labels. Each names only the replica types that it has.
    pub parts: Vec<(String, Observations)>,
}

/// What becomes of a row.
enum Fate {
    Used,
    Filtered,
    /// It has no value in this column.
    Skipped(usize),
}

/// The state of one pass over a table.
pub(super) struct Pass<'a> {
    headers: &'a Headers<'a>,
    columns: &'a ColumnRoles,
    reader: EntryReader<'a>,
    entry: Entry,
    sieves: Vec<Sieve<'a>>,
    required: Vec<usize>,
    by: Option<usize>,
    all: Pool,
    part_labels: Labels,
    parts: Vec<Pool>,
    any_rows: bool,
    /// The line and column of the first missing value.
    first_skipped: Option<(u64, usize)>,
    first_summary: Option<u64>,
    /// The factors and levels of the rows that add no choice.
    unused_levels: BTreeSet<(usize, String)>,
}

impl<'a> Pass<'a> {
    pub(super) fn new(
        headers: &'a Headers,
        columns: &'a ColumnRoles,
        by: Option<&str>,
        point_is_usual: bool,
    ) -> Result<Self> {
        let options = headers.options;
        let reader = EntryReader::new(columns, headers.names, options, point_is_usual);
        let by = by.map(|header| headers.named(header, BY)).transpose()?;
        let sieves = options
            .filters
            .iter()
            .map(|filter| Ok(Sieve::new(filter, headers.named(&filter.header, WHERE)?, &options.missing)));
        Ok(Self {
            headers,
            columns,
            required: reader.required().into_iter().chain(by).collect(),
            reader,
            entry: Entry::default(),
            sieves: sieves.collect::<Result<_>>()?,
            by,
            all: empty_pool(columns, options),
            part_labels: Labels::new(&format!("values for {BY}"), MAX_PARTS),
            parts: Vec::new(),
            any_rows: false,
            first_skipped: None,
            first_summary: None,
            unused_levels: BTreeSet::new(),
        })
    }

    pub(super) fn take(&mut self, row: &Row, table: &Table) -> Result<()> {
        self.any_rows = true;
        let fate = self.fate(row).map_err(|(column, problem)| {
            if normalised(row.cell(column)) == normalised(&table.headers[column]) {
                table.cell_error(
                    row.line,
                    column,
                    "the header is repeated here, as when files are joined; delete this copy",
                )
            } else {
                table.cell_error(row.line, column, problem)
            }
        })?;
        if matches!(fate, Fate::Filtered) {
            return Ok(());
        }
        let options = self.headers.options;
        let label = |column: Option<usize>| {
            column.map(|column| row.cell(column)).filter(|cell| !is_missing(cell, &options.missing))
        };
        let part = label(self.by).map(|label| self.part(label, row, table)).transpose()?;
        let levels = Vec::from_iter(self.columns.factors.iter().map(|&column| label(Some(column)).unwrap_or("")));
        if matches!(fate, Fate::Skipped(_)) || self.entry.is_empty() {
            let named = levels.iter().enumerate().filter(|(_, level)| !level.is_empty());
            self.unused_levels.extend(named.map(|(factor, level)| (factor, (*level).to_owned())));
        }
        let pools = std::iter::once(&mut self.all).chain(part.map(|part| &mut self.parts[part]));
        if let Fate::Skipped(column) = fate {
            self.first_skipped.get_or_insert((row.line, column));
            pools.for_each(|pool| pool.skipped += 1);
            return Ok(());
        }
        if SUMMARY_LABELS.iter().any(|summary| row.cell(0).eq_ignore_ascii_case(summary)) {
            self.first_summary.get_or_insert(row.line);
        }
        let labels =
            RowLabels { types: self.columns.types.map(label), cluster: label(self.columns.cluster), levels: &levels };
        for pool in pools {
            pool.add(&self.entry, labels).map_err(|problem| table.origin.line_error(row.line, problem))?;
        }
        Ok(())
    }

    /// Decides what becomes of a row. If it is used, its numbers are left in `self.entry`.
    fn fate(&mut self, row: &Row) -> Result<Fate, CellFault> {
        let (mut fate, mut fault) = (Fate::Used, None);
        // Every sieve sees every row, so that each can list its column's values.
        for sieve in &mut self.sieves {
            match sieve.passes(row.cell(sieve.column), row.line, &mut self.reader.numbers) {
                Ok(Some(false)) => fate = Fate::Filtered,
                Ok(None) if matches!(fate, Fate::Used) => fate = Fate::Skipped(sieve.column),
                Ok(_) => {}
                Err(problem) => fault = fault.or(Some((sieve.column, problem))),
            }
        }
        if !matches!(fate, Fate::Used) {
            return Ok(fate);
        }
        fault.map_or(Ok(()), Err)?;
        if let Some(&column) =
            self.required.iter().find(|&&column| is_missing(row.cell(column), &self.headers.options.missing))
        {
            return Ok(Fate::Skipped(column));
        }
        self.reader.read(row, &mut self.entry).map(|()| Fate::Used)
    }

    fn part(&mut self, label: &str, row: &Row, table: &Table) -> Result<usize> {
        let part = self.part_labels.number(label).map_err(|problem| table.origin.line_error(row.line, problem))?;
        if part == self.parts.len() {
            self.parts.push(empty_pool(self.columns, self.headers.options));
        }
        Ok(part)
    }

    /// What only the whole file can show to be wrong.
    pub(super) fn check(&self, table: &Table) -> Result<()> {
        if let Some(doubt) = self.reader.numbers.unsettled() {
            return Err(table.cell_error(doubt.line, doubt.column, &doubt.problem));
        }
        if let Some(column) = self.reader.doubtful_percentages() {
            let problem = "the header says percent, but no value is above 1; if they are fractions call the column `p_x`, and if not put % after each";
            return Err(table.cell_error(table.header_line, column, problem));
        }
        if !self.all.is_empty() {
            return Ok(());
        }
        let problem = if !self.any_rows {
            format!(
                "there are no rows below the header, which is at {}; add the data",
                table.origin.position(table.header_line)
            )
        } else if let Some(problem) = self.sieves.iter().find_map(Sieve::matched_nothing) {
            problem
        } else if self.all.rows > 0 {
            "no rows are left, as every row counts zero trials; check the columns of counts".to_owned()
        } else if let Some(first) = self.first_missing(table) {
            format!(
                "no rows are left, as all {} have a missing value, {first}; fill it in, or check {COLUMN} and {MISSING}",
                self.all.skipped
            )
        } else {
            format!(
                "no rows are left, as none passes every {WHERE}; to keep either of two values, list them: HEADER=A,B"
            )
        };
        Err(table.origin.error(problem))
    }

    fn first_missing(&self, table: &Table) -> Option<String> {
        let (line, column) = self.first_skipped?;
        Some(format!("first in column {} at {}", shown(&table.headers[column]), table.origin.position(line)))
    }

    fn warnings(&self, table: &Table) -> Vec<Warning> {
        let (skipped, name) = (self.all.skipped, &table.origin.name);
        let rows = if skipped == 1 { "row was" } else { "rows were" };
        let skips = self
            .first_missing(table)
            .map(|first| format!("{name}: {skipped} {rows} skipped for a missing value, {first}"));
        let summary = self.first_summary.map(|line| {
            format!(
                "{} looks like a summary, but was read as data; if it is one, delete it",
                table.origin.position(line)
            )
        });
        let doubts =
            self.sieves.iter().flat_map(Sieve::doubts).chain(self.columns.ignored_tally(self.headers)).chain(summary);
        let doubts = doubts.chain(self.all.look_alikes()).chain(self.part_labels.look_alikes());
        let doubts = doubts.map(|doubt| Warning::new(WarningKind::SuspectData, format!("{name}: {doubt}")));
        let skips = skips.into_iter().chain(self.empty_levels().map(|levels| format!("{name}: {levels}")));
        skips.map(|skips| Warning::new(WarningKind::SkippedRows, skips)).chain(doubts).collect()
    }

    fn empty_levels(&self) -> Option<String> {
        let mut empty = self.unused_levels.iter().filter(|(factor, level)| !self.all.has_level(*factor, level));
        let (factor, level) = empty.next()?;
        let more = match empty.count() {
            0 => String::new(),
            more => format!(" (nor has {})", counted(more as u64, "other level")),
        };
        let column = word(&self.headers.options.factors[*factor]);
        Some(format!(
            "{column} = {} has no complete row with a choice{more}, so nothing is estimated for it",
            shown(level)
        ))
    }

    pub(super) fn finish(self, table: &Table) -> Split {
        let mut warnings = self.warnings(table);
        let (layout, covariates) = (self.columns.layout, self.headers.options.covariates.clone());
        let names = Names { options: self.columns.labels.clone(), covariates, ..Names::default() };
        let mut all = self.all.finish(layout, names.clone());
        if matches!(self.columns.outcome, Outcome::Choice(_)) {
            warnings.extend(never_chosen(&all, &table.origin.name));
        }
        all.warnings = warnings;
        let (labels, places) = self.part_labels.sorted();
        let mut pools: Vec<(usize, Pool)> =
            places.into_iter().zip(self.parts).filter(|(_, pool)| !pool.is_empty()).collect();
        pools.sort_by_key(|(place, _)| *place);
        let parts = pools.into_iter().map(|(place, pool)| (labels[place].clone(), pool.finish(layout, names.clone())));
        Split { all, parts: parts.collect() }
    }
}

fn empty_pool(columns: &ColumnRoles, options: &ReadOptions) -> Pool {
    Pool::new(columns.seen.len(), &options.factors, options.keep_row_shares && columns.layout == Layout::Shares)
}

/// A column such as `n_fish` looks like one more option, but nobody ever chooses it.
fn never_chosen(data: &Observations, file: &str) -> Option<Warning> {
    let count = data.option_count();
    let option = (0..count)
        .find(|&option| count > 2 && data.counts.iter().skip(option).step_by(count).all(|count| *count == 0.0))?;
    let role = format!("n_{}", data.names.options[option]);
    let message = format!(
        "{file}: {} was read as an option, but it is never chosen; if it is none, add {}",
        shown(&role),
        COLUMN.entry(word(&role), "")
    );
    Some(Warning::new(WarningKind::SuspectData, message))
}
