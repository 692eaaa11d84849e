//! What a user can say about how to read a table.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::missing::MissingCodes;
use super::number::plain_number;
use super::{DecimalMark, Filter};
use crate::{Error, Result};

/// How to read a data file. The default suits a file with the standard headers and codes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
#[must_use]
pub struct ReadOptions {
    /// Roles, each with the header of its column; an empty header leaves the role unfilled.
    pub(crate) columns: Vec<(String, String)>,
    pub(crate) filters: Vec<Filter>,
    pub(crate) choices: Vec<String>,
    pub(crate) chose_x_when: Option<(String, String)>,
    pub(crate) missing: MissingCodes,
    pub(crate) sheet: Option<String>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) symmetrize: bool,
    pub(crate) bins: Option<usize>,
    /// Numeric columns that become part of each condition.
    pub(crate) covariates: Vec<String>,
    /// The same for columns of text.
    pub(crate) factors: Vec<String>,
    /// Those of either kind that a design may lack.
    pub(crate) optional: Vec<String>,
    /// Whether none of those columns can name a side, so that they stay as they are when the sides are swapped.
    pub(crate) columns_are_sideless: bool,
    /// The column that names each row's animal, for resampling whole animals.
    pub(crate) cluster: Option<String>,
    /// Keep each row's share, for resampling them.
    pub(crate) keep_row_shares: bool,
}

impl ReadOptions {
    /// The fewest and the most [`Self::bins`].
    pub const BINS: RangeInclusive<usize> = 2..=1000;

    /// Takes a role, such as `n_x`, from the column called `header`. An empty header leaves the role unfilled.
    pub fn column(mut self, role: &str, header: &str) -> Self {
        self.columns.push((role.trim().to_owned(), header.trim().to_owned()));
        self
    }

    /// Keeps only the rows that pass a test such as `study=Social`, `site!=A,B` or `trial>3`.
    ///
    /// # Errors
    /// [`Error::Usage`](crate::Error::Usage) if `test` has none of these forms.
    pub fn filter(mut self, test: &str) -> Result<Self> {
        self.filters.push(test.parse()?);
        Ok(self)
    }

    /// The values in the choice column that mean x and y, or each named option in turn.
    pub fn choices(mut self, codes: &[impl AsRef<str>]) -> Self {
        self.choices = codes.iter().map(|code| code.as_ref().trim().to_owned()).collect();
        self
    }

    /// Counts a row as a choice of x where these two columns agree, and of y where they differ.
    pub fn chose_x_when(mut self, header: &str, other_header: &str) -> Self {
        self.chose_x_when = Some((header.trim().to_owned(), other_header.trim().to_owned()));
        self
    }

    /// Adds a code for "no value".
    pub fn missing(mut self, code: &str) -> Self {
        self.missing.0.push((code.trim().to_owned(), plain_number(code.trim())));
        self
    }

    /// Chooses a workbook's sheet, by its name or by its number from 1.
    pub fn sheet(mut self, sheet: &str) -> Self {
        self.sheet = Some(sheet.to_owned());
        self
    }

    /// Says which mark starts the decimals, for a file that leaves it in doubt.
    pub fn decimal(mut self, mark: DecimalMark) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// Pools each condition with its mirror image, as [`Observations::symmetrized`](crate::Observations::symmetrized) does.
    pub fn symmetrize(mut self) -> Self {
        self.symmetrize = true;
        self
    }

    /// Pools real-valued counts, as [`Observations::binned`](crate::Observations::binned) does.
    pub fn bins(mut self, bins: usize) -> Self {
        self.bins = Some(bins);
        self
    }

    /// Names the column that says which animal each row is of, so that tests and the bootstrap take animals whole.
    pub fn cluster(mut self, header: &str) -> Self {
        self.cluster = Some(header.trim().to_owned());
        self
    }
}

/// [`ReadOptions`] as serialised: the arguments of its methods.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    columns: Vec<(String, String)>,
    #[serde(rename = "where")]
    filters: Vec<String>,
    choices: Vec<String>,
    chose_x_when: Option<(String, String)>,
    missing: Vec<String>,
    sheet: Option<String>,
    decimal: Option<DecimalMark>,
    symmetrize: bool,
    bins: Option<usize>,
    cluster: Option<String>,
}

impl From<ReadOptions> for Written {
    fn from(options: ReadOptions) -> Self {
        let ReadOptions { columns, choices, chose_x_when, sheet, decimal, symmetrize, bins, cluster, .. } = options;
        let filters = options.filters.into_iter().map(|filter| filter.text).collect();
        let missing = options.missing.0.into_iter().map(|(code, _)| code).collect();
        Self { columns, filters, choices, chose_x_when, missing, sheet, decimal, symmetrize, bins, cluster }
    }
}

impl TryFrom<Written> for ReadOptions {
    type Error = Error;

    fn try_from(written: Written) -> Result<Self> {
        let Written { sheet, decimal, symmetrize, bins, .. } = written;
        let mut options = Self { sheet, decimal, symmetrize, bins, ..Self::default() }.choices(&written.choices);
        options = written.columns.iter().fold(options, |options, (role, header)| options.column(role, header));
        options = written.chose_x_when.iter().fold(options, |options, (a, b)| options.chose_x_when(a, b));
        options = written.missing.iter().fold(options, |options, code| options.missing(code));
        options = written.cluster.iter().fold(options, |options, header| options.cluster(header));
        written.filters.iter().try_fold(options, |options, test| options.filter(test))
    }
}
