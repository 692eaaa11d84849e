//! Runs the grid of a scan or a landscape, with its checkpoint and its file of values.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Context;
use super::model::{ModelOptions, read_for};
use crate::backend::Backend;
use crate::data::Data;
use crate::scan::{Goal, GridPlan, ScanState, Shard, Task};
use crate::spelling::{CHECKPOINT, CHECKPOINT_EVERY, GRID, OptionName, SHARD, TOP, command};
use crate::store::{Checkpoint, GridFile};
use crate::text::count;
use crate::{Error, Result, landscape};

/// A file in which a long scan saves its progress. The same call then resumes from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CheckpointOptions {
    /// The file.
    pub path: PathBuf,
    /// Seconds between saves. It is also saved when the call fails or is cancelled.
    #[serde(default = "CheckpointOptions::default_every")]
    pub every: f64,
}

impl CheckpointOptions {
    /// Saves in `path` every few seconds.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), every: Self::default_every() }
    }

    fn default_every() -> f64 {
        3.0
    }

    /// Refuses a time that is negative or not finite.
    pub fn check(&self) -> Result<()> {
        check_not_negative(CHECKPOINT_EVERY, self.every)
    }
}

pub(super) fn check_not_negative(option: OptionName, value: f64) -> Result<()> {
    if (0.0..f64::INFINITY).contains(&value) {
        return Ok(());
    }
    Err(Error::Usage(format!("{option} must be a number, 0 or more, not {value}")))
}

/// What the options of a scan or a landscape come to, once checked.
pub(super) struct GridJob<'a> {
    pub goal: Goal,
    pub grid: Option<&'a Path>,
    pub checkpoint: Option<&'a CheckpointOptions>,
}

impl GridJob<'_> {
    pub(super) fn task(&self, data: Data, options: &ModelOptions) -> Result<Task> {
        let model = options.build()?;
        let (problem, space) = options.problem(read_for(&model, data, None)?.all, model)?;
        Ok(Task { problem, space, goal: self.goal.clone() })
    }

    /// Scans the whole grid, or one `shard` of it.
    pub(super) fn run(
        &self,
        data: Data,
        model: &ModelOptions,
        shard: Option<Shard>,
        context: &Context,
    ) -> Result<ScanState> {
        if self.grid.is_some() && (self.checkpoint.is_some() || shard.is_some()) {
            return Err(Error::Usage(format!(
                "{GRID} is written in one run, so it cannot go with {CHECKPOINT} or {SHARD}; \
                 keep the best cells with {TOP}, or the minima with `{}`",
                command("landscape")
            )));
        }
        self.checkpoint.map_or(Ok(()), CheckpointOptions::check)?;
        let files = Vec::from_iter(data.files().into_iter().map(Path::to_owned));
        let inputs = Vec::from_iter(files.iter().map(PathBuf::as_path));
        let (task, shard) = (self.task(data, model)?, shard.unwrap_or(Shard::WHOLE));
        let checkpoint = self.checkpoint.map(|it| Checkpoint::open(&it.path, it.every, &inputs)).transpose()?;
        let resumed = checkpoint.as_ref().map(|checkpoint| checkpoint.resume(&task, shard)).transpose()?.flatten();
        let backend = context.open_backend()?;
        let mut state = match resumed {
            Some(state) => state,
            None => {
                let plan = plan(&task)?;
                ScanState::new(task, plan, shard, &backend)
            }
        };
        state.warn(state.task.problem.data.warnings.clone());
        let grid = self.grid.map(|path| GridFile::create(path, &state.plan.grid, &inputs)).transpose()?;
        state.plan.keep.values = grid.is_some();
        scan_to_files(&mut state, &backend, checkpoint, grid, context)?;
        Ok(state)
    }
}

/// The grid for a task that is not resumed.
pub(super) fn plan(task: &Task) -> Result<GridPlan> {
    match &task.goal {
        Goal::Top(top) => GridPlan::for_top(task, *top),
        Goal::Landscape(view) => landscape::plan(task, view),
    }
}

fn scan_to_files(
    state: &mut ScanState,
    backend: &Backend,
    mut checkpoint: Option<Checkpoint>,
    mut grid: Option<GridFile>,
    context: &Context,
) -> Result<()> {
    let steps = state.steps();
    if let Some(checkpoint) = &mut checkpoint {
        if !checkpoint.lock.held {
            context.warn("this file system has no locks, so nothing keeps a second run off the checkpoint");
        }
        // Saving at once shows a disk that is too small before any work is at stake.
        checkpoint.save(state)?;
    }
    let outcome = state.advance(backend, &steps, |state, values| {
        if let Some(grid) = &mut grid {
            grid.append(&state.plan.grid, values)?;
        }
        checkpoint.as_mut().filter(|checkpoint| checkpoint.is_due()).map_or(Ok(()), |checkpoint| checkpoint.save(state))
    });
    // Tiles that were finished before a failure or a cancellation are worth keeping too.
    let saved = checkpoint.as_mut().map_or(Ok(()), |checkpoint| checkpoint.save(state));
    if let (Err(Error::Cancelled { .. }), Some(checkpoint)) = (&outcome, &checkpoint) {
        let (done, path) = (count(state.done()), checkpoint.path().display());
        let sentence = format!("stopped after {done} cells, saved in {path}; the same command resumes");
        return saved.and(Err(Error::Cancelled { saved: Some(sentence) }));
    }
    outcome.and(saved)?;
    grid.map_or(Ok(()), GridFile::finish)
}
