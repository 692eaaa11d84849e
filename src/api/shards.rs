//! One grid scanned in parts, and joined again.

use std::path::PathBuf;

use super::grid_job::GridJob;
use super::landscape::{Landscape, LandscapeOptions};
use super::model::ModelOptions;
use super::scan::{Scan, ScanOptions};
use super::{Context, presented};
use crate::data::Data;
use crate::output::OutputFile;
use crate::report::scan as report;
use crate::scan::{Goal, ScanState, Shard};
use crate::store::{self, FileKind};
use crate::{Result, Warning};

/// What can be run in shards.
#[derive(Clone, Debug)]
pub enum ShardedJob {
    /// A search for the best cells.
    Scan(ScanOptions),
    /// A landscape.
    Landscape(LandscapeOptions),
}

impl ShardedJob {
    pub(super) fn job(&self) -> Result<GridJob<'_>> {
        match self {
            Self::Scan(options) => options.job(),
            Self::Landscape(options) => options.job(),
        }
    }
}

/// A finished shard, to be saved for [`merge`].
#[derive(Clone, Debug)]
pub struct ScannedShard(ScanState);

/// Scans one part of a grid.
///
/// # Errors
/// Those of [`scan`](crate::scan()) and [`landscape`](crate::landscape()).
pub fn scan_shard(
    data: Data,
    model: &ModelOptions,
    job: &ShardedJob,
    shard: Shard,
    context: &Context,
) -> Result<ScannedShard> {
    context.run(|| job.job()?.run(data, model, Some(shard), context).map(ScannedShard))
}

impl ScannedShard {
    /// Caveats on the data and the backend.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    /// Writes the shard file, which holds the data too.
    pub fn save(&self, file: OutputFile) -> Result<()> {
        file.finish_with(&store::encode(FileKind::Shard, &self.0)?)
    }
}

presented!(
    ScannedShard,
    json: |shard: &ScannedShard| report::shard_json(&shard.0),
    text: |shard: &ScannedShard| report::summary(&shard.0)
);

/// The result of a [`ShardedJob`].
#[derive(Clone, Debug)]
pub enum Merged {
    /// The best cells.
    Scan(Scan),
    /// The landscape.
    Landscape(Landscape),
}

/// Joins shard files, in any order, into the result that one run would have given. A folder stands for its `.shard`
/// files.
///
/// # Errors
/// [`Error::Data`](crate::Error::Data) lists the shards that are missing, repeated, foreign or damaged.
pub fn merge(shards: &[PathBuf], context: &Context) -> Result<Merged> {
    context.run(|| {
        let whole = store::merge(shards)?;
        match whole.task.goal.clone() {
            Goal::Top(top) => Scan::of(whole, top, context).map(Merged::Scan),
            Goal::Landscape(view) => Landscape::of(whole, &view, context).map(Merged::Landscape),
        }
    })
}
