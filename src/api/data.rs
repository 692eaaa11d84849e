//! Reading a file, and showing how it is understood.

use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Context, presented};
use crate::data::{self, Account, Data, Observations, ReadOptions};
use crate::model::{Model, distinct};
use crate::report::reading;
use crate::{Result, Warning};

/// What [`data()`] keeps.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DataOptions {
    /// Keep every row that would be fitted, for [`Reading::write_csv`].
    pub keep_table: bool,
}

/// How a table was understood: its layout, its roles, the rows that were dropped and why, and the first derived rows.
pub struct Reading(Account);

/// Reads data as every analysis would, and says how.
///
/// ```
/// use shoalscan::{Columns, Context, Data, DataOptions, ReadOptions};
///
/// let log = Columns::new().with("trial", [1, 1, 1, 2]).with("choice", ["x", "x", "y", "y"]);
/// let data = Data::columns(&log).read_with(ReadOptions::default().sequence(&["trial"]));
/// let reading = shoalscan::data(data, &DataOptions::default(), &Context::default())?;
/// assert_eq!(reading.observations().conditions(), 3);
/// # Ok::<(), shoalscan::Error>(())
/// ```
///
/// # Errors
/// As [`Observations::read`].
pub fn data(data: Data, options: &DataOptions, context: &Context) -> Result<Reading> {
    context.run(|| data::read_account(data, options.keep_table).map(Reading))
}

impl Reading {
    /// The rows, pooled by condition.
    pub fn observations(&self) -> &Observations {
        &self.0.data
    }

    /// What may not mean what it was read as.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.data.warnings
    }

    /// Writes the table that would be fitted, under the standard headers, with the sources' other columns.
    ///
    /// # Errors
    /// Those of `out`, and one if [`DataOptions::keep_table`] was not set.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        if !self.0.is_whole() {
            return Err(io::Error::other("the rows were not kept; set `keep_table`"));
        }
        self.0.write_csv(out)
    }
}

presented!(Reading, json: |it: &Reading| reading::json(&it.0), text: |it: &Reading| reading::text(&it.0));

impl ReadOptions {
    /// Also reads the columns that a model's formula and its terms use, beside `n_x` and `n_y`.
    pub fn columns_for(self, model: &Model) -> Self {
        self.columns_for_all(std::slice::from_ref(model))
    }

    pub(super) fn columns_for_all(mut self, models: &[Model]) -> Self {
        self.covariates = distinct(&Vec::from_iter(models.iter().flat_map(Model::covariates)));
        self.factors = distinct(&Vec::from_iter(models.iter().flat_map(Model::factors)));
        self.columns_are_sideless = models.iter().all(|model| model.formula_columns().is_empty());
        self
    }
}

impl Observations {
    /// Reads a text file or a workbook, as it is or packed with gzip or zip. The path `-` is standard input.
    ///
    /// ```no_run
    /// use shoalscan::{Observations, ReadOptions};
    ///
    /// let options = ReadOptions::default().column("n_x", "left").column("n_y", "right").choices(&["L", "R"]);
    /// let data = Observations::read("trials.xlsx", &options.filter("day>1")?)?;
    /// # Ok::<(), shoalscan::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Data`](crate::Error::Data) for whatever is wrong or ambiguous in the file,
    /// [`Error::Usage`](crate::Error::Usage) for options that do not suit it, and [`Error::Io`](crate::Error::Io).
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::read_from(Data::path(path).read_with(options.clone()))
    }

    /// The same from any source.
    pub fn read_from(mut data: Data) -> Result<Self> {
        data.options.keep_row_shares = true;
        data::read(data)
    }

    /// The number of rows that were used.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// The number of rows that were left out for a missing value.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    /// The number of distinct conditions.
    pub fn conditions(&self) -> usize {
        self.conditions.len()
    }

    /// What to know about how the file was read. Fits and scans repeat these.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
