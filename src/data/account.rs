//! How a table was understood, and the table that is fitted.

use std::io::{self, Write};

use super::headers::NOT_OPTIONS;
use super::ledger::{Dropped, Keep, Ledger, SOURCE_LINE};
use super::log::LogSize;
use super::number::plain_number;
use super::regroup::Pooling;
use super::{Condition, Layout, Observations};
use crate::output::csv_cell;

pub(crate) struct Account {
    pub data: Observations,
    pooling: Pooling,
    ledger: Ledger,
    /// What stands for each option in a header and in the column of choices.
    labels: Vec<String>,
}

/// One of the first rows that are fitted.
pub(crate) struct FirstRow<'a> {
    /// "line 4", with its file if there are several.
    pub position: String,
    pub line: u64,
    pub source: &'a [String],
    pub derived: Vec<String>,
}

impl Account {
    pub(super) fn new(data: Observations, pooling: Pooling, ledger: Ledger) -> Self {
        let named = Vec::from_iter(data.names.options.iter().map(|label| label.to_lowercase()));
        let has = |label: &str| named.iter().any(|known| known == label);
        // Headers such as `n_all`, or `n_none` beside `n_x` and `n_y`, would not be read back as options.
        let needs_prefix = NOT_OPTIONS.iter().any(|label| has(label))
            || (has("x") != has("y") && named.len() == 2)
            || (has("x") && has("y") && !has("z"));
        let labels = match &data.names.options[..] {
            [] => vec!["x".to_owned(), "y".to_owned()],
            labels => {
                labels.iter().map(|label| if needs_prefix { format!("to_{label}") } else { label.clone() }).collect()
            }
        };
        Self { data, pooling, ledger, labels }
    }

    pub(crate) fn sources(&self) -> impl Iterator<Item = &str> {
        self.ledger.origins.0.iter().map(|origin| origin.name.as_str())
    }

    /// Each role or option, and the header or expression that it is read from.
    pub(crate) fn uses(&self) -> &[(String, String)] {
        &self.ledger.uses
    }

    /// Each option, and its code in the column of choices, if the two differ.
    pub(crate) fn codes(&self) -> Option<impl Iterator<Item = (&String, &String)>> {
        let codes = &self.ledger.codes;
        (!codes.is_empty() && *codes != self.labels && !self.data.folded).then(|| self.labels.iter().zip(codes))
    }

    pub(crate) fn log(&self) -> Option<LogSize> {
        self.ledger.log
    }

    /// Each reason for which rows are not fitted, their number, and the position of the first.
    pub(crate) fn dropped(&self) -> impl Iterator<Item = (&Dropped, u64, String)> {
        let Ledger { dropped, origins, .. } = &self.ledger;
        dropped.iter().filter_map(|(why, rows)| Some((why, rows.count, origins.position(rows.first()?))))
    }

    /// The headers of [`FirstRow::source`].
    pub(crate) fn source_headers(&self) -> Vec<String> {
        self.ledger.shown.iter().map(|(_, header)| header.clone()).collect()
    }

    pub(crate) fn first_rows(&self) -> impl Iterator<Item = FirstRow<'_>> {
        let Ledger { first_cells, rows, origins, .. } = &self.ledger;
        first_cells.iter().zip(rows).enumerate().map(|(at, (source, row))| {
            let (mut derived, copies) = self.derived(at);
            if let Some(choice) = derived.last_mut().filter(|_| copies > 1) {
                *choice += &format!(" ({copies} times)");
            }
            FirstRow { position: origins.position(row.place), line: row.place.line, source, derived }
        })
    }

    /// The headers of [`FirstRow::derived`], which start the saved table too.
    pub(crate) fn derived_headers(&self) -> Vec<String> {
        let has_types = !self.data.names.replica_types.is_empty();
        let (counts, rest): (_, &[&str]) = match self.data.layout {
            Layout::Groups if has_types => {
                (0, &["group_size", "replicas_x", "replicas_y", "type_x", "type_y", "went_x", "groups"])
            }
            Layout::Groups => (0, &["group_size", "replicas_x", "replicas_y", "went_x", "groups"]),
            Layout::Trials | Layout::Options => (self.labels.len(), &["choice"]),
            Layout::Counts => (2, &["chose_x", "chose_y"]),
            Layout::Shares => (2, &["p_x"]),
        };
        let counts = self.labels[..counts].iter().map(|label| format!("n_{label}"));
        counts.chain(rest.iter().map(|&header| header.to_owned())).collect()
    }

    /// A kept row as it is fitted, and how many rows of the saved table it makes.
    fn derived(&self, at: usize) -> (Vec<String>, u64) {
        let (row, seen, types) = (&self.ledger.rows[at], self.ledger.seen(at), &self.data.names.replica_types);
        let kind = |side: usize| types.iter().position(|it| it == self.ledger.texts(at)[side] && seen[side] > 0.0);
        let read = Condition {
            group_size: row.group_size,
            types: [kind(0), kind(1)],
            seen: seen.to_vec(),
            ..Condition::default()
        };
        let (condition, places) = self.pooling.destination(read, &self.data.names);
        let [(outcome, count), (_, other)] = row.counts;
        let outcome = places.map_or(outcome, |places| places[outcome]);
        let [x, y] = if outcome == 0 { [count, other] } else { [other, count] };

        let mut cells = Vec::from_iter(condition.group_size.map(|size| size.to_string()));
        cells.extend(condition.seen.iter().map(f64::to_string));
        if !types.is_empty() {
            cells.extend(condition.types.map(|kind| kind.map_or_else(String::new, |kind| types[kind].clone())));
        }
        match self.data.layout {
            Layout::Trials | Layout::Options => {
                cells.push(self.labels[outcome].clone());
                return (cells, count as u64);
            }
            Layout::Counts => cells.extend([x.to_string(), y.to_string()]),
            Layout::Shares => cells.push(x.to_string()),
            Layout::Groups => cells.extend([outcome.to_string(), count.to_string()]),
        }
        (cells, 1)
    }

    /// Whether every row was kept, so that [`Self::write_csv`] has them.
    pub(crate) fn is_whole(&self) -> bool {
        self.ledger.keep == Keep::All
    }

    /// The rows in their files' order, under the standard headers, each with its other cells and its line.
    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let joined = |cells: &[String]| {
            let cell = |cell: &String| match plain_number(cell) {
                Some(_) if !cell.contains(',') => cell.clone(),
                _ => csv_cell(cell).into_owned(),
            };
            Vec::from_iter(cells.iter().map(cell)).join(",")
        };
        let mut headers = self.derived_headers();
        headers.extend(self.ledger.carried.iter().map(|(_, header)| header.clone()));
        writeln!(out, "{},{SOURCE_LINE}", joined(&headers))?;
        for (at, row) in self.ledger.rows.iter().enumerate() {
            let (derived, copies) = self.derived(at);
            let (derived, [.., carried]) = (joined(&derived), self.ledger.texts(at));
            (0..copies).try_for_each(|_| writeln!(out, "{derived}{carried},{}", row.place.line))?;
        }
        out.flush()
    }
}
