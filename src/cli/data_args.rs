//! The data file, and the flags that say how to read it.

use std::path::PathBuf;

use crate::Result;
use crate::data::{self, Observations, ReadOptions};
use crate::warning::{Warning, WarningKind};

#[derive(Clone, clap::Args)]
pub(super) struct DataArgs {
    /// The data file, or - for standard input
    #[arg(value_name = "DATA")]
    pub path: PathBuf,
}

impl DataArgs {
    /// What the flags ask for. A command may add covariates or a cluster column.
    pub(super) fn options(&self) -> Result<ReadOptions> {
        Ok(ReadOptions::default())
    }

    pub(super) fn read(&self, options: &ReadOptions) -> Result<Observations> {
        data::read(&self.path, options)
    }
}

/// What the user should know about how the data were read.
pub(super) fn warnings(data: &Observations) -> Vec<Warning> {
    let message = format!("{} rows were skipped for a missing value", data.skipped);
    Vec::from_iter((data.skipped > 0).then(|| Warning::new(WarningKind::SkippedRows, message)))
}
