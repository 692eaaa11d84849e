//! One pass over the rows: filters them, skips the incomplete ones and pools the rest.

use std::collections::BTreeSet;

use super::Observations;
use super::columns::{ColumnRoles, Outcome};
use super::entry::{Entry, EntryReader};
use super::expression::Calculator;
use super::filter::Sieve;
use super::headers::{Headers, normalised};
use super::ledger::{Dropped, Ledger};
use super::log::Log;
use super::missing::value;
use super::number::Numbers;
use super::pool::RowLabels;
use super::quote::{shown, word};
use super::row::{CellFault, Kind, Row};
use super::row_list::RowList;
use super::summary::{Seems, Summaries};
use super::suspects::Suspects;
use super::table::{Noted, Origin, Origins, Place};
use super::totals::{Split, Totals};
use crate::spelling::{BY, COLUMN, MISSING, WHERE};
use crate::text::counted;
use crate::warning::{Warning, WarningKind};
use crate::{Error, Result};

const UNCALCULATED: &str = "this is a formula whose result the file does not hold, as when a program wrote it; open \
                            the file in a spreadsheet, recalculate it and save it";

/// What becomes of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Used,
    /// It is listed for a prediction, although it counts no outcome.
    Unobserved,
    /// It fails this sieve.
    Filtered(usize),
    /// It has no value in this column.
    Skipped(usize),
}

/// The state of one pass over a table.
pub(super) struct Pass<'a> {
    headers: &'a Headers<'a>,
    columns: &'a ColumnRoles,
    by: Option<usize>,
    required: Vec<usize>,
    /// The table's own columns that are read.
    pub used: Vec<usize>,
    origins: Origins,
    header_line: u64,
    reader: EntryReader<'a>,
    calculator: Calculator<'a>,
    entry: Entry,
    sieves: Vec<(Sieve<'a>, Noted)>,
    summaries: Summaries,
    suspects: Suspects,
    log: Option<Log<'a>>,
    totals: Totals<'a>,
    pub ledger: Option<Ledger>,
    list: Option<RowList>,
    /// What to warn of, besides what the rows show.
    pub doubts: Vec<String>,
    any_rows: bool,
    /// By the column that lacks a value, in the order in which that first happened.
    skipped: Vec<(usize, Noted)>,
    /// The factors and levels of the rows that add no choice.
    unused_levels: BTreeSet<(usize, String)>,
}

impl<'a> Pass<'a> {
    pub(super) fn new(headers: &'a Headers, columns: &'a ColumnRoles, by: Option<&str>) -> Result<Self> {
        let options = headers.options;
        let by = by.map(|header| headers.named(header, BY)).transpose()?;
        let mut sieves = Vec::new();
        for filter in &options.filters {
            let sieve = Sieve::new(filter, headers.named(&filter.header, WHERE)?, &options.missing);
            sieves.push((sieve, Noted::default()));
        }
        let named = Vec::from_iter(sieves.iter().map(|(sieve, _)| sieve.column).chain(by));
        let labels = columns.factors.iter().chain(&columns.others).chain(columns.outcome.columns());
        let summed = columns.amounts().into_iter().chain(columns.outcome.columns().iter().copied());
        Ok(Self {
            headers,
            columns,
            by,
            required: columns.required().into_iter().chain(by).collect(),
            used: headers.sources(columns.all().into_iter().chain(named.iter().copied())),
            origins: Origins::default(),
            header_line: 0,
            reader: EntryReader::new(columns, headers),
            calculator: Calculator::new(&headers.expressions, headers.names.len(), &options.missing),
            entry: Entry::default(),
            sieves,
            summaries: Summaries::new(headers.sources(summed), named.iter().chain(labels).copied().collect()),
            suspects: Suspects::new(headers, columns),
            log: (!columns.log.trial.is_empty()).then(|| Log::new(headers, columns)),
            totals: Totals::new(columns, options),
            ledger: None,
            list: options.list_rows.as_ref().map(|_| RowList::default()),
            doubts: Vec::new(),
            any_rows: false,
            skipped: Vec::new(),
            unused_levels: BTreeSet::new(),
        })
    }

    /// `headers` are as this file spells them.
    pub(super) fn start_file(&mut self, origin: Origin, header_line: u64, headers: &[String], point_is_usual: bool) {
        self.origins.0.push(origin);
        self.header_line = header_line;
        self.reader.start_file(headers, Numbers::new(self.headers.options.decimal, point_is_usual));
    }

    fn place(&self, line: u64) -> Place {
        Place { file: self.origins.0.len() - 1, line }
    }

    pub(super) fn take(&mut self, row: &mut Row) -> Result<()> {
        self.any_rows = true;
        let place = self.place(row.line);
        self.suspects.see(row, place);
        let seems = self.summaries.judge(row, self.headers.file.unwrap_or(self.headers.names.len()));
        if seems == Seems::Summary {
            self.summaries.left_out.note(place);
            return Ok(());
        }
        let fate = self.fate(row).map_err(|fault| self.row_error(row, seems, fault))?;
        let row = &*row;
        let label = |column: Option<usize>| value(row, column?, &self.headers.options.missing);
        let levels = Vec::from_iter(self.columns.factors.iter().map(|&column| label(Some(column)).unwrap_or("")));
        let (types, cluster, part) = (self.columns.types.map(label), label(self.columns.cluster), label(self.by));
        let labels = RowLabels { types, cluster, part, levels: &levels };
        if let Some(log) = &mut self.log {
            let fitted = (fate == Fate::Used).then_some((&self.entry, labels));
            let taken = log.take(row, place, fitted, &mut self.reader);
            taken.map_err(|fault| self.row_error(row, seems, fault))?;
        }
        if matches!(fate, Fate::Skipped(_)) || (fate == Fate::Used && self.entry.is_empty()) {
            let named = levels.iter().enumerate().filter(|(_, level)| !level.is_empty());
            self.unused_levels.extend(named.map(|(factor, level)| (factor, (*level).to_owned())));
        }
        let pooled = match fate {
            Fate::Filtered(sieve) => {
                self.sieves[sieve].1.note(place);
                Ok(())
            }
            Fate::Skipped(column) => {
                let at = self.skipped.iter().position(|(known, _)| *known == column).unwrap_or_else(|| {
                    self.skipped.push((column, Noted::default()));
                    self.skipped.len() - 1
                });
                self.skipped[at].1.note(place);
                self.totals.skip(part)
            }
            Fate::Unobserved => {
                self.list.iter_mut().for_each(|list| list.add(place, &self.entry, labels, false));
                self.totals.add(&self.entry, labels)
            }
            Fate::Used => {
                self.summaries.was_used(seems, place);
                self.suspects.see_used(row, place);
                self.ledger.iter_mut().for_each(|ledger| ledger.keep(row, place, &self.entry, types));
                // What a choice in a log saw is known only at the end.
                if self.log.is_some() {
                    return Ok(());
                }
                let is_observed = !matches!(self.columns.outcome, Outcome::Planned);
                self.list.iter_mut().for_each(|list| list.add(place, &self.entry, labels, is_observed));
                self.totals.add(&self.entry, labels)
            }
        };
        pooled.map_err(|problem| self.origins.line_error(place, problem))
    }

    /// Decides what becomes of a row. If it is used, its numbers are left in `self.entry`.
    fn fate(&mut self, row: &mut Row) -> Result<Fate, CellFault> {
        if let Some(&column) = self.used.iter().find(|&&column| row.kind(column) == Kind::Uncalculated) {
            return Err((column, UNCALCULATED.to_owned()));
        }
        let (mut fate, mut fault) = (Fate::Used, Ok(()));
        // Every sieve sees every row, so that each can list its column's values.
        for (at, (sieve, _)) in self.sieves.iter_mut().enumerate() {
            match sieve.passes(row, &mut self.reader.numbers) {
                Ok(Some(false)) if !matches!(fate, Fate::Filtered(_)) => fate = Fate::Filtered(at),
                Ok(None) if fate == Fate::Used => fate = Fate::Skipped(sieve.column),
                Ok(_) => {}
                Err(problem) => fault = fault.and(Err((sieve.column, problem))),
            }
        }
        if fate == Fate::Used || self.log.is_some() {
            fault = fault.and(self.calculator.fill(row, &mut self.reader.numbers));
        }
        if fate != Fate::Used {
            return Ok(fate);
        }
        fault?;
        fate = match self.required.iter().find(|&&column| value(row, column, &self.headers.options.missing).is_none()) {
            Some(&column) => Fate::Skipped(column),
            None => self.reader.read(row, &mut self.entry).map(|()| Fate::Used)?,
        };
        if self.list.is_some() && (fate != Fate::Used || self.entry.is_empty()) && self.can_predict(row) {
            return self.reader.read_condition(row, &mut self.entry).map(|()| Fate::Unobserved);
        }
        Ok(fate)
    }

    /// Whether a row that a fit would pass over still shows a condition that the fit has values for.
    fn can_predict(&self, row: &Row) -> bool {
        let options = self.headers.options;
        let cell = |column: usize| value(row, column, &options.missing);
        let is_known = |(name, &column): (&String, &usize)| {
            let known = options.list_rows.as_ref().and_then(|levels| levels.get(name));
            known.is_none_or(|levels| levels.iter().any(|level| Some(&level[..]) == cell(column)))
        };
        self.log.is_none()
            && self.columns.of_condition().all(|column| cell(column).is_some())
            && options.factors.iter().zip(&self.columns.factors).all(is_known)
    }

    /// Names the cause where the row as a whole shows it better than the cell does.
    fn row_error(&self, row: &Row, seems: Seems, (column, problem): CellFault) -> Error {
        let (cell, header) = (row.cell(column), self.headers.name(column));
        let problem = match seems {
            _ if cell.starts_with('=') => UNCALCULATED.to_owned(),
            _ if !cell.is_empty() && normalised(cell) == normalised(header) => {
                "the header is repeated here, as when files are joined; delete this copy".to_owned()
            }
            Seems::Labelled(label) => {
                format!("{problem}. If the row is a summary, as {} suggests, delete it", shown(row.cell(label)))
            }
            _ => problem,
        };
        self.origins.cell_error(self.place(row.line), header, problem)
    }

    /// What only a whole file can show to be wrong.
    pub(super) fn end_file(&mut self) -> Result<()> {
        self.summaries.end_file();
        let refuse =
            |line, column, problem| self.origins.cell_error(self.place(line), self.headers.name(column), problem);
        if let Some(doubt) = self.reader.numbers.unsettled() {
            return Err(refuse(doubt.line, doubt.column, doubt.problem.as_str()));
        }
        if let Some(column) = self.reader.doubtful_percentages() {
            let problem = "the header says percent, but no value is above 1; if they are fractions call the column `p_x`, and if not put % after each";
            return Err(refuse(self.header_line, column, problem));
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<(Split, Option<Ledger>, Option<RowList>)> {
        if let Some(log) = self.log.take() {
            let counted = log.count(&self.origins, |place, entry, labels| {
                self.ledger.iter_mut().for_each(|ledger| ledger.set_seen(place, entry));
                self.list.iter_mut().for_each(|list| list.add(place, entry, labels, true));
                self.totals.add(entry, labels)
            })?;
            self.doubts.extend(counted.doubts);
            self.ledger.iter_mut().for_each(|ledger| ledger.log = Some(counted.size));
        }
        if self.totals.all.is_empty() {
            return Err(Error::Data(format!("{}: {}", self.origins.name(), self.why_empty())));
        }
        let (mut warnings, dropped) = (self.warnings(), self.dropped());
        let mut split = self.totals.finish();
        if matches!(self.columns.outcome, Outcome::Choice(_)) && !self.headers.options.tallies() {
            warnings.extend(never_chosen(&split.all, &self.origins.name()));
        }
        split.all.warnings = warnings;
        Ok((split, self.ledger.map(|ledger| ledger.closed(self.origins, dropped, self.reader.codes())), self.list))
    }

    fn why_empty(&self) -> String {
        let all = &self.totals.all;
        if !self.any_rows {
            let header = self.origins.position(self.place(self.header_line));
            format!("there are no rows below the header, which is at {header}; add the data")
        } else if let Some(problem) = self.sieves.iter().find_map(|(sieve, _)| sieve.matched_nothing()) {
            problem
        } else if all.rows > 0 {
            "no rows are left, as every row counts zero trials; check the columns of counts".to_owned()
        } else if let Some(first) = self.first_missing() {
            format!(
                "no rows are left, as all {} have a missing value, {first}; fill it in, or check {COLUMN} and {MISSING}",
                all.skipped
            )
        } else if self.sieves.is_empty() {
            "no rows are left, as each only sums or averages others; read the sheet that has those".to_owned()
        } else {
            format!(
                "no rows are left, as none passes every {WHERE}; to keep either of two values, list them: HEADER=A,B"
            )
        }
    }

    fn first_missing(&self) -> Option<String> {
        let (column, rows) = self.skipped.first()?;
        Some(format!(
            "first in column {} at {}",
            shown(self.headers.name(*column)),
            self.origins.position(rows.first()?)
        ))
    }

    fn dropped(&self) -> Vec<(Dropped, Noted)> {
        let filtered = self.sieves.iter().map(|(sieve, rows)| (Dropped::Filtered(sieve.filter.text.clone()), *rows));
        let skipped =
            self.skipped.iter().map(|&(column, rows)| (Dropped::Missing(self.headers.name(column).into()), rows));
        filtered.chain(skipped).chain([(Dropped::Summary, self.summaries.left_out)]).collect()
    }

    fn warnings(&self) -> Vec<Warning> {
        let (skipped, name) = (self.totals.all.skipped, self.origins.name());
        let rows = if skipped == 1 { "row was" } else { "rows were" };
        let skips = self.first_missing().map(|first| format!("{skipped} {rows} skipped for a missing value, {first}"));
        let doubts = (self.sieves.iter().flat_map(|(sieve, _)| sieve.doubts()))
            .chain(self.calculator.doubts())
            .chain(self.doubts.iter().cloned())
            .chain(self.summaries.doubts(&self.origins))
            .chain(self.suspects.doubts(self.headers, &self.origins))
            .chain(self.totals.doubts());
        let skips = skips.into_iter().chain(self.empty_levels()).map(|text| (WarningKind::SkippedRows, text));
        let all = skips.chain(doubts.map(|text| (WarningKind::SuspectData, text)));
        all.map(|(kind, text)| Warning::new(kind, format!("{name}: {text}"))).collect()
    }

    fn empty_levels(&self) -> Option<String> {
        let mut empty = self.unused_levels.iter().filter(|(factor, level)| !self.totals.all.has_level(*factor, level));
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
