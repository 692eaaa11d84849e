//! One scan as a Slurm job array.

use std::path::{Path, PathBuf};

use super::grid_job::plan;
use super::model::ModelOptions;
use super::shards::ShardedJob;
use super::{Context, presented};
use crate::data::Data;
use crate::report::submission;
use crate::scan::Shard;
use crate::slurm::{Campaign, SbatchOptions, Submitted};
use crate::spelling::SHARDS;
use crate::{Error, Result, Warning};

/// How to run a scan on a cluster, whose tasks call the `shoalscan` command.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SubmitOptions {
    /// The command, where the nodes find it.
    pub program: PathBuf,
    /// `scan` or `landscape`, and the arguments that say the same as the job's options.
    pub command: Vec<String>,
    /// How many tasks.
    pub shards: u32,
    /// The folder for shards, checkpoints, logs and the result.
    pub dir: PathBuf,
    /// More arguments for sbatch. The merge gets them too, but for those that ask for GPUs, licences or whole nodes.
    pub sbatch: Vec<String>,
    /// Further ones for the merge alone.
    pub sbatch_merge: Vec<String>,
}

impl SubmitOptions {
    /// With no further argument for sbatch.
    pub fn new(program: PathBuf, command: Vec<String>, shards: u32, dir: PathBuf) -> Self {
        Self { program, command, shards, dir, sbatch: Vec::new(), sbatch_merge: Vec::new() }
    }
}

/// Reads the data and lays out the grid. Nothing is submitted until [`Campaign::submit_tasks`].
///
/// # Errors
/// Those of [`scan_shard`](crate::scan_shard), and [`Error::Usage`] for data that the nodes could not read.
pub fn prepare_submission(
    data: Data,
    model: &ModelOptions,
    job: &ShardedJob,
    options: &SubmitOptions,
    context: &Context,
) -> Result<Campaign> {
    context.run(|| {
        SHARDS.check(options.shards, 1..=Shard::MAX_COUNT)?;
        if options.command.is_empty() {
            return Err(Error::Usage(
                "the tasks' command is empty; give `scan` or `landscape` and its arguments".into(),
            ));
        }
        let is_stream = |path: &&Path| *path == Path::new("-") || path.metadata().is_ok_and(|found| !found.is_file());
        if data.files().is_empty() || data.files().iter().any(is_stream) {
            let problem = "every task reads the data, so DATA must be a file that the cluster's nodes see";
            return Err(Error::Usage(problem.into()));
        }
        let task = job.job()?.task(data, model)?;
        let origin = std::env::current_dir();
        let campaign = Campaign {
            program: options.program.clone(),
            origin: origin.map_err(|cause| Error::Failed(format!("cannot find the current folder: {cause}")))?,
            folder: std::path::absolute(&options.dir).map_err(Error::io("use", &options.dir))?,
            command: options.command.clone(),
            threads: context.threads,
            shards: options.shards,
            sbatch: SbatchOptions::new(&options.sbatch)?,
            sbatch_merge: SbatchOptions::new(&options.sbatch_merge)?,
            plan: context.warn_if_failed(&task.problem.data.warnings, plan(&task))?,
            task,
        };
        context.warn_if_failed(campaign.warnings(), campaign.check())?;
        Ok(campaign)
    })
}

impl Campaign {
    /// Caveats on the data.
    pub fn warnings(&self) -> &[Warning] {
        &self.task.problem.data.warnings
    }
}

presented!(Submitted, json: submission::json, text: submission::text);
