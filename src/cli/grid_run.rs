//! What `scan` and `landscape` share: their flags, and their care with signals.

use std::path::{Path, PathBuf};

use anyhow::Context as _;

use super::backend_args::BackendArgs;
use super::figure_args::FigureArgs;
use super::grid_results::Results;
use super::model_args::ProblemArgs;
use super::progress::{Forecast, with_bars_if};
use super::signals::Signals;
use super::{outputs, terminal};
use crate::{CheckpointOptions, Context, Error, Progress, Shard, ShardedJob, Stage};

pub(super) const NOT_NEGATIVE: &str = "write a number, 0 or more";

/// The flags that both commands have.
#[derive(clap::Args)]
pub(super) struct SharedArgs {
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

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Large scans")]
pub(super) struct LargeArgs {
    /// Save the progress in FILE; the same command then resumes from it
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Save that often, as well as on Ctrl-C and SIGTERM
    #[arg(long, value_name = "SECONDS", default_value_t = CheckpointOptions::new("").every, value_parser = seconds)]
    checkpoint_every: f64,
    /// Scan only part I of N (from 1), and save it in the --out file for `shoalscan merge`
    #[arg(long, value_name = "I/N", requires = "out")]
    shard: Option<Shard>,
}

pub(super) fn number_if(text: &str, allowed: impl FnOnce(f64) -> bool) -> Option<f64> {
    text.parse().ok().filter(|&number| allowed(number))
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    number_if(text, |every| checkpoint(Path::new(""), every).check().is_ok()).ok_or(NOT_NEGATIVE)
}

fn checkpoint(path: &Path, every: f64) -> CheckpointOptions {
    let mut options = CheckpointOptions::new(path);
    options.every = every;
    options
}

impl LargeArgs {
    pub(super) fn checkpoint(&self) -> Option<CheckpointOptions> {
        self.checkpoint.as_deref().map(|path| checkpoint(path, self.checkpoint_every))
    }
}

/// What either command was told.
pub(super) struct Run {
    pub job: ShardedJob,
    pub plot: Option<PathBuf>,
    pub figure: FigureArgs,
    pub out: Option<PathBuf>,
    pub shared: SharedArgs,
}

impl Run {
    fn grid(&self) -> Option<&Path> {
        if let ShardedJob::Scan(options) = &self.job { options.grid.as_deref() } else { None }
    }

    /// The flags that name a file to write.
    pub(super) fn outputs(&self) -> [(&'static str, Option<&Path>); 5] {
        [
            ("--out", self.out.as_deref()),
            ("--grid", self.grid()),
            ("--plot", self.plot.as_deref()),
            ("--plot-data", self.figure.plot_data.as_deref()),
            ("--checkpoint", self.shared.large.checkpoint.as_deref()),
        ]
    }

    pub(super) fn execute(self) -> anyhow::Result<()> {
        let source = &self.shared.problem.data;
        outputs::distinct(&self.outputs())?;
        let figure = self.figure.open(self.plot.as_deref(), &source.files())?;
        let results = Results::open(self.out.as_deref(), figure, self.shared.json, &source.files())?;
        let (data, model) = (source.data()?, &self.shared.problem.options());
        match (self.shared.large.shard, &self.job) {
            (Some(shard), job) => {
                results.shard(&self.scan(|context| crate::scan_shard(data, model, job, shard, context))?)
            }
            (None, ShardedJob::Scan(options)) => {
                results.cells(&self.scan(|context| crate::scan(data, model, options, context))?)
            }
            (None, ShardedJob::Landscape(options)) => results
                .landscape(&self.scan(|context| crate::landscape(data, model, options, context))?, Some(source.name())),
        }
    }

    /// Runs `call`. While it has a file to save or to clear away, a signal cancels it and then ends the process.
    fn scan<T>(&self, call: impl FnOnce(&Context) -> crate::Result<T>) -> anyhow::Result<T> {
        let mut context = self.shared.backend.context();
        let has_files = self.shared.large.checkpoint.is_some() || self.grid().is_some();
        let signals = has_files.then(Signals::catch).transpose().context("cannot catch signals")?;
        if let Some(signals) = &signals {
            context = context.cancelled_by(signals.cancellation());
        }
        let (hold, mut forecast) = (signals.as_ref().map(Signals::holder), Forecast::default());
        let listener = move |progress: Progress| {
            // Not before a scan: reading may wait for a pipe, and no cancellation would end that.
            hold.iter().filter(|_| progress.stage == Stage::Scan).for_each(|hold| hold());
            progress.stage != Stage::Scan || forecast.update(progress)
        };
        let outcome = with_bars_if(&context, listener, call);
        match &outcome {
            Err(Error::Cancelled { saved, .. }) => saved.iter().for_each(|saved| terminal::note(saved)),
            Err(error) if signals.as_ref().is_some_and(Signals::caught) => terminal::note(&format!("error: {error}")),
            _ => {}
        }
        drop(signals);
        Ok(outcome?)
    }
}
