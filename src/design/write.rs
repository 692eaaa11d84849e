//! Writes observations as a data file that the reader takes back.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::data::{Condition, Layout, Observations};
use crate::output::inert;

/// The columns that say what was seen in each condition.
pub(crate) struct ConditionColumns<'a> {
    data: &'a Observations,
    pub headers: Vec<String>,
    /// The covariates to write: a formula may also use a column of the layout, such as `group_size`.
    covariates: Vec<usize>,
    factors: Vec<usize>,
}

impl<'a> ConditionColumns<'a> {
    pub(crate) fn new(data: &'a Observations) -> Self {
        let words = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect::<Vec<_>>();
        let mut headers = match data.layout {
            Layout::Groups if data.names.replica_types.is_empty() => words(&["group_size", "replicas_x", "replicas_y"]),
            Layout::Groups => words(&["group_size", "replicas_x", "replicas_y", "type_x", "type_y"]),
            Layout::Options => data.names.options.iter().map(|label| format!("n_{label}")).collect(),
            Layout::Trials | Layout::Counts | Layout::Shares => words(&["n_x", "n_y"]),
        };
        let mut add = |name: &String| {
            let is_new = !headers.iter().any(|header| header.eq_ignore_ascii_case(name));
            headers.extend(is_new.then(|| name.clone()));
            is_new
        };
        let covariates = (0..data.names.covariates.len()).filter(|&at| add(&data.names.covariates[at])).collect();
        let factors = (0..data.names.factors.len()).filter(|&at| add(&data.names.factors[at].column)).collect();
        Self { data, headers, covariates, factors }
    }

    pub(crate) fn cells(&self, condition: &Condition) -> Vec<String> {
        let types = &self.data.names.replica_types;
        let mut cells = Vec::from_iter(condition.group_size.map(|size| size.to_string()));
        cells.extend(condition.seen.iter().map(f64::to_string));
        if !types.is_empty() {
            cells.extend(condition.types.map(|kind| kind.map_or_else(String::new, |kind| types[kind].clone())));
        }
        cells.extend(self.covariates.iter().map(|&position| condition.covariates[position].to_string()));
        cells.extend(self.factors.iter().map(|&at| self.data.names.factors[at].levels[condition.levels[at]].clone()));
        cells
    }
}

/// Writes one row of CSV. Text cannot become a spreadsheet's formula, and negative numbers stay numbers.
pub(crate) fn write_row(out: &mut csv::Writer<impl Write>, condition: &[String], outcome: &[&str]) -> io::Result<()> {
    for cell in condition.iter().map(String::as_str).chain(outcome.iter().copied()) {
        let cell = if cell.parse::<f64>().is_ok() { Cow::Borrowed(cell) } else { inert(cell) };
        out.write_field(cell.as_bytes()).map_err(io_error)?;
    }
    out.write_record(None::<&[u8]>).map_err(io_error)
}

/// Keeps the kind of an I/O error, by which a closed pipe is known.
fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// A header, then each condition with its trials.
pub(crate) fn design_rows(plan: &Observations) -> Vec<Vec<String>> {
    let (columns, amount) =
        (ConditionColumns::new(plan), if plan.layout == Layout::Groups { "groups" } else { "trials" });
    let rows = plan
        .conditions
        .iter()
        .zip(plan.trials_by_condition())
        .map(|(it, trials)| (columns.cells(it), trials.to_string()));
    [(columns.headers.clone(), amount.to_owned())]
        .into_iter()
        .chain(rows)
        .map(|(cells, last)| [cells, vec![last]].concat())
        .collect()
}

/// Writes a design file. An empty column `p_x` marks one of shares.
pub(crate) fn write_design(plan: &Observations, out: &mut dyn Write) -> io::Result<()> {
    let out = &mut csv::Writer::from_writer(out);
    for (at, row) in design_rows(plan).iter().enumerate() {
        let share = (plan.layout == Layout::Shares).then_some(if at == 0 { "p_x" } else { "" });
        write_row(out, row, share.as_slice())?;
    }
    out.flush()
}

/// Writes simulated `data` as CSV, in their layout. `animal` is the header for their clusters, if they have any.
pub(crate) fn write_csv(data: &Observations, animal: &str, out: &mut dyn Write) -> io::Result<()> {
    let apart = (!data.clusters.is_empty()).then(|| data.with_clusters_apart());
    let data = apart.as_ref().unwrap_or(data);
    let columns = ConditionColumns::new(data);
    let clusters =
        if columns.headers.iter().any(|header| header.eq_ignore_ascii_case(animal)) { &[] } else { &data.clusters[..] };
    let mut labels = clusters.iter().flat_map(|it| std::iter::repeat_n(it.label.clone(), data.trials_of(it).len()));
    let out = &mut csv::Writer::from_writer(out);
    let outcome_headers: &[&str] = match data.layout {
        Layout::Trials | Layout::Options => &["choice"],
        Layout::Counts => &["chose_x", "chose_y"],
        Layout::Shares => &["p_x"],
        Layout::Groups => &["went_x", "groups"],
    };
    write_row(
        out,
        &[Vec::from_iter(clusters.first().map(|_| animal.to_owned())), columns.headers.clone()].concat(),
        outcome_headers,
    )?;
    for (index, condition) in data.conditions.iter().enumerate() {
        let (cells, counts) =
            ([Vec::from_iter(labels.next()), columns.cells(condition)].concat(), &data.counts[data.outcomes(index)]);
        match data.layout {
            Layout::Trials | Layout::Options => {
                for (option, &count) in counts.iter().enumerate() {
                    let label = data.names.options.get(option).map_or_else(|| ["x", "y"][option], String::as_str);
                    (0..count as u64).try_for_each(|_| write_row(out, &cells, &[label]))?;
                }
            }
            Layout::Counts => write_row(out, &cells, &[&counts[0].to_string(), &counts[1].to_string()])?,
            Layout::Shares => {
                data.row_shares[index].iter().try_for_each(|share| write_row(out, &cells, &[&share.to_string()]))?;
            }
            Layout::Groups => {
                for (went_x, groups) in counts.iter().enumerate() {
                    write_row(out, &cells, &[&went_x.to_string(), &groups.to_string()])?;
                }
            }
        }
    }
    out.flush()
}
