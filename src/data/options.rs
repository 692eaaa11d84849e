//! What a user can say about how to read a file.

use super::number::{plain_number, same_but_for_case};
use super::{DecimalMark, Filter};
use crate::Result;

/// How to read a data file. The default suits a file with the standard headers and codes.
#[derive(Clone, Debug, Default)]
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
    /// Numeric columns that become part of each condition, for a formula.
    pub(crate) covariates: Vec<String>,
    /// The column that names each row's animal, for resampling whole animals.
    pub(crate) cluster: Option<String>,
    /// Keep each row's share, for resampling them.
    pub(crate) keep_row_shares: bool,
}

impl ReadOptions {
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

    /// Names the column that says which animal each row is of, so that a bootstrap resamples whole animals.
    pub fn cluster(mut self, header: &str) -> Self {
        self.cluster = Some(header.trim().to_owned());
        self
    }
}

/// The user's codes for "no value", each with its number if it is one.
#[derive(Clone, Debug, Default)]
pub(crate) struct MissingCodes(Vec<(String, Option<f64>)>);

/// Whether a cell holds no value. `Na` and `Nan` are not among the codes: they may be an animal's name.
pub(super) fn is_missing(cell: &str, codes: &MissingCodes) -> bool {
    matches!(cell, "" | "NA" | "na" | "NaN" | "nan" | "NAN" | "N/A" | "n/a" | "#N/A" | "<NA>")
        || codes.0.iter().any(|(code, number)| match number {
            Some(_) => plain_number(cell) == *number,
            None => same_but_for_case(code, cell),
        })
}
