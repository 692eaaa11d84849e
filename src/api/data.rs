//! Reading a file.

use std::path::Path;

use crate::data::{self, Data, Observations, ReadOptions};
use crate::model::{Model, distinct};
use crate::{Result, Warning};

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
    /// Reads a text file, packed with gzip or not, or a workbook. The path `-` is standard input.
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
