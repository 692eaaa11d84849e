//! Reads a table in one pass: as data, as data split by a column, or as a design.

use super::columns::{ColumnRoles, NoSuchColumn, Outcome};
use super::headers::{self, Headers};
use super::layout::{self, Purpose};
use super::missing::is_missing;
use super::number::same_code;
use super::pass::{Pass, Split};
use super::quote::shown;
use super::regroup::Bins;
use super::table::{self, Row};
use super::{Data, Observations, ReadOptions};
use crate::spelling::CHOICES;
use crate::{Error, Result};

/// The conditions of a planned experiment.
pub(crate) struct DesignFile {
    /// Its counts add up to each condition's trials or groups; without `counted`, to its number of rows.
    pub conditions: Observations,
    /// Whether the file gives the numbers of trials, in a column for that or by its outcomes.
    pub counted: bool,
}

pub(crate) fn read(data: Data) -> Result<Observations> {
    let no_such_column = |name: &str, lack: &str| Error::Usage(format!("the model uses `{name}`, which {lack}"));
    Ok(read_split(data, None, &no_such_column)?.all)
}

/// Without `by`, the split has no parts.
pub(crate) fn read_split(data: Data, by: Option<&str>, no_such_column: NoSuchColumn) -> Result<Split> {
    Ok(read_table(data, Purpose::Data, by, no_such_column)?.0)
}

pub(crate) fn read_design(mut data: Data, no_such_column: NoSuchColumn) -> Result<DesignFile> {
    data.options.keep_row_shares = false;
    let (Split { all: conditions, .. }, counted) = read_table(data, Purpose::Design, None, no_such_column)?;
    Ok(DesignFile { conditions, counted })
}

impl Split {
    fn pooled_further(mut self, options: &ReadOptions) -> Result<Self> {
        if options.symmetrize {
            for data in self.each() {
                *data = if options.columns_are_sideless { data.folded() } else { data.symmetrized()? };
            }
        }
        if let Some(count) = options.bins {
            // With bins of their own, the parts' likelihoods could not be compared with the whole's.
            let bins = Bins::new(&self.all, count)?;
            self.each().for_each(|data| *data = bins.pool(data));
        }
        Ok(self)
    }

    fn each(&mut self) -> impl Iterator<Item = &mut Observations> {
        self.parts.iter_mut().map(|(_, part)| part).chain([&mut self.all])
    }
}

/// Also says whether the file gives its numbers of trials.
fn read_table(data: Data, purpose: Purpose, by: Option<&str>, no_such_column: NoSuchColumn) -> Result<(Split, bool)> {
    let (source, options) = (data.source, &data.options);
    headers::check_roles(options)?;
    let codes = &options.choices;
    if let Some(at) = (0..codes.len()).find(|&at| {
        codes[..at].iter().any(|code| same_code(code, &codes[at])) || is_missing(&codes[at], &options.missing)
    }) {
        return Err(Error::Usage(format!(
            "in {CHOICES}, {} is repeated or means \"no value\"; give each option its own code",
            shown(&codes[at])
        )));
    }
    let is_header = |names: &[String]| layout::is_header(&Headers::new(names, options, String::new()), purpose);
    table::with_table(source, options, &is_header, |mut table| {
        let (names, mut options) = (table.headers.clone(), options.clone());
        let present = Headers::new(&names, &data.options, String::new());
        let is_read = |name: &String| !data.options.optional.contains(name) || !present.matching(name).is_empty();
        options.covariates.retain(is_read);
        options.factors.retain(is_read);
        let options = &options;
        let headers = Headers::new(&names, options, table.origin.place(table.header_line));
        let columns = ColumnRoles::new(&headers, purpose, no_such_column)?;
        let mut pass = Pass::new(&headers, &columns, by, table.point_is_usual)?;
        let mut row = Row::default();
        while table.next(&mut row)? {
            pass.take(&row, &table)?;
        }
        pass.check(&table)?;
        let counted = columns.weight.is_some()
            || matches!(columns.outcome, Outcome::Counts(_))
            || headers.has("choice")
            || headers.has("went_x");
        Ok((pass.finish(&table).pooled_further(options)?, counted))
    })
}
