//! Runs a `scan` or a `landscape`: its files, its checkpoint, its progress and its signals.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::PathBuf;

use anyhow::Context;

use super::results::Results;
use super::signals::Signals;
use crate::backend::Backend;
use crate::cli::backend_args::BackendArgs;
use crate::cli::large_args::LargeArgs;
use crate::cli::model_args::ProblemArgs;
use crate::cli::{data_args, terminal};
use crate::scan::{Goal, GridPlan, ScanState, Shard, Task};
use crate::store::{Checkpoint, GridFile};
use crate::text::count;
use crate::text::duration;
use crate::{Result, landscape, output};

/// Seconds of scanning from which the time left is forecast.
const MEASURED_SECONDS: f64 = 0.5;
/// A scan is announced if it will take this many seconds: on a terminal, and in a log or a pipe.
const LONG_SECONDS: [f64; 2] = [10.0, 300.0];

/// The flags that both commands have.
#[derive(clap::Args)]
pub(in crate::cli) struct SharedArgs {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Has no effect: nothing here is random
    #[arg(long = "seed", value_name = "N", hide = true)]
    _seed: Option<u64>,
    #[command(flatten)]
    pub problem: ProblemArgs,
    #[command(flatten)]
    pub large: LargeArgs,
    #[command(flatten)]
    pub backend: BackendArgs,
}

/// What either command was told.
pub(in crate::cli) struct Run {
    pub goal: Goal,
    pub grid: Option<PathBuf>,
    pub plot: Option<PathBuf>,
    pub out: Option<PathBuf>,
    pub shared: SharedArgs,
}

/// The grid for a task that is not resumed.
pub(in crate::cli) fn plan(task: &Task) -> Result<GridPlan> {
    match &task.goal {
        Goal::Top(top) => GridPlan::for_top(task, *top),
        Goal::Landscape(request) => landscape::plan(task, request),
    }
}

impl Run {
    pub(in crate::cli) fn task(&self) -> Result<Task> {
        let (problem, space) = self.shared.problem.load()?;
        Ok(Task { problem, space, goal: self.goal.clone() })
    }

    /// The flags that name a file to write.
    pub(in crate::cli) fn outputs(&self) -> [(&'static str, Option<&std::path::Path>); 4] {
        [
            ("--out", &self.out),
            ("--grid", &self.grid),
            ("--plot", &self.plot),
            ("--checkpoint", &self.shared.large.checkpoint),
        ]
        .map(|(flag, path)| (flag, path.as_deref()))
    }

    pub(in crate::cli) fn execute(self) -> anyhow::Result<()> {
        let data = self.shared.problem.data.path.as_path();
        output::distinct(&self.outputs())?;
        let results = Results::open(self.out.as_deref(), self.plot.as_deref(), self.shared.json, &[data])?;
        let task = self.task()?;
        let checkpoint =
            self.shared.large.checkpoint.as_deref().map(|path| Checkpoint::open(path, &[data])).transpose()?;
        let shard = self.shared.large.shard.unwrap_or(Shard::WHOLE);
        let resumed = checkpoint.as_ref().map(|checkpoint| checkpoint.resume(&task, shard)).transpose()?.flatten();
        let backend = self.shared.backend.open()?;
        let mut part = match resumed {
            Some(part) => part,
            None => {
                let plan = plan(&task)?;
                ScanState::new(task, plan, shard, backend.info())
            }
        };
        part.warn(data_args::warnings(&part.task.problem.data));
        let grid = self.grid.as_deref().map(|path| GridFile::create(path, &part.plan.grid, &[data])).transpose()?;
        part.plan.keep.values = grid.is_some();

        // The files are closed by the time that a signal which was held back ends the process.
        let signals = (checkpoint.is_some() || grid.is_some()).then(Signals::hold);
        let signals = signals.transpose().context("cannot catch signals")?;
        let stopped = || signals.as_ref().is_some_and(Signals::caught);
        let outcome = self.scan(&mut part, &backend, checkpoint, grid, stopped);
        if let (Err(error), true) = (&outcome, stopped()) {
            terminal::note(&format!("error: {error}"));
        }
        drop(signals);
        outcome?;
        if self.shared.large.shard.is_some() {
            results.deliver_shard(&part)
        } else {
            results.deliver(&part, Some(data))
        }
    }

    fn scan(
        &self,
        part: &mut ScanState,
        backend: &Backend,
        mut checkpoint: Option<Checkpoint>,
        mut grid: Option<GridFile>,
        stopped: impl Fn() -> bool,
    ) -> Result<()> {
        if let Some(checkpoint) = &mut checkpoint {
            if !checkpoint.lock.held {
                terminal::note(
                    "warning: this file system has no locks, so nothing keeps a second run off the checkpoint",
                );
            }
            // Saving at once shows a disk that is too small before any work is at stake.
            checkpoint.save(part)?;
        }
        let mut progress = progress(part);
        let outcome = part.advance(backend, |part, values| {
            if let Some(grid) = &mut grid {
                grid.append(&part.plan.grid, values)?;
            }
            progress(part);
            if let Some(checkpoint) = checkpoint.as_mut().filter(|file| file.is_due(self.shared.large.checkpoint_every))
            {
                checkpoint.save(part)?;
            }
            Ok(if stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        });
        drop(progress);
        // Tiles that were finished before a device failed are worth keeping too.
        let saved = checkpoint.as_mut().map_or(Ok(()), |checkpoint| checkpoint.save(part));
        outcome.and(saved)?;
        if !stopped() {
            return grid.map_or(Ok(()), GridFile::finish);
        }
        if let Some(checkpoint) = checkpoint {
            let (done, path) = (count(part.done()), checkpoint.path().display());
            terminal::note(&format!("stopped after {done} cells, saved in {path}; the same command resumes"));
        }
        Ok(())
    }
}

/// Moves the bar, and announces a long scan once its rate is known. The first tile is left out of
/// that rate, as it may include starting a device.
fn progress(start: &ScanState) -> impl FnMut(&ScanState) + use<> {
    let (bar, cells) = (terminal::progress_bar("cells"), start.remaining());
    let on_terminal = io::stderr().is_terminal();
    let (mut first, mut announced) = (None, false);
    move |part| {
        let (seconds, done) = *first.get_or_insert((part.seconds, part.done()));
        let elapsed = part.seconds - seconds;
        if !announced && elapsed >= MEASURED_SECONDS {
            announced = true;
            let expected = elapsed * (cells.end - cells.start) as f64 / (part.done() - done) as f64;
            if expected >= LONG_SECONDS[usize::from(!on_terminal)] {
                let (size, time) = (count(cells.end - cells.start), duration(expected));
                terminal::note(&format!("scanning {size} cells; expected time: about {time}"));
            }
        }
        // The bar waits, so that the announcement gets a line of its own.
        if announced {
            bar(part.reduction.cells.end - cells.start, cells.end - cells.start);
        }
    }
}
