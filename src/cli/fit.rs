//! `shoalscan fit`.

use super::backend_args::BackendArgs;
use super::fit_files::{FileArgs, Files};
use super::model_args::ProblemArgs;
use super::progress::with_bars;
use super::terminal;
use crate::{BootstrapOptions, Error, FitOptions, IntervalMethod, Resampling, Result, Search};

const EXAMPLES: &str = "\
Examples:
  shoalscan fit data/simulated-ants.csv
  shoalscan fit data/simulated-zebrafish.csv --model eq3 -p k=0 --bootstrap 1000
  shoalscan fit trials.csv --cluster fish --vary s --preference --report fit.html
  shoalscan fit trials.csv --cluster fish --vary s --effect s=treatment --slope s=day
  shoalscan fit trials.csv --by treatment --plot fits.svg
  shoalscan fit data/simulated-ants.csv --search pairs --json";

/// Fit a model, and say how sure the fit is
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Fit the rows of each value in this column, and test whether one set of parameters serves all
    #[arg(long, value_name = "HEADER", help_heading = "Fitting")]
    by: Option<String>,
    /// How to search the grid before refining
    #[arg(long, value_enum, default_value_t, help_heading = "Fitting")]
    search: Search,
    /// How many random starts `--search pairs` has [default: 10]
    #[arg(long, value_name = "N", help_heading = "Fitting")]
    starts: Option<usize>,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = FitOptions::default().seed, help_heading = "Fitting")]
    seed: u64,
    #[command(flatten)]
    intervals: IntervalArgs,
    #[command(flatten)]
    files: FileArgs,
    #[command(flatten)]
    backend: BackendArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Intervals")]
struct IntervalArgs {
    /// The level of every interval
    #[arg(long, value_name = "LEVEL", default_value_t = FitOptions::default().confidence)]
    confidence: f64,
    /// Add bootstrap intervals from N resamples; 1000 is usual
    #[arg(long, value_name = "N")]
    bootstrap: Option<usize>,
    /// Where resamples come from
    #[arg(long, value_enum, value_name = "KIND", default_value_t, requires = "bootstrap")]
    resample: Resampling,
    /// How bootstrap intervals are read from the resamples
    #[arg(long, value_enum, value_name = "METHOD", default_value_t, requires = "bootstrap")]
    interval: IntervalMethod,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let options = args.options()?;
    if args.files.individuals.is_some()
        && (args.problem.model.terms.vary.is_empty() || !args.problem.data.table.names_animals())
    {
        let [individuals, vary, cluster] = ["--individuals", "--vary", "--cluster"].map(terminal::option);
        let problem = format!("{individuals} saves each animal's own values, which need {vary} and {cluster}");
        return Err(Error::Usage(problem).into());
    }
    let files = Files::create(&args.files, &args.problem.data)?;
    let (data, context) = (args.problem.data.data()?, args.backend.context());
    let fit = with_bars(&context, |context| crate::fit(data, &args.problem.options(), &options, context))?;

    // A file that cannot be written must not cost the result, nor the other way round.
    let printed = terminal::print_result(&fit, args.files.json);
    terminal::warn(fit.warnings());
    files.write(&fit, &context)?;
    printed
}

impl Args {
    fn options(&self) -> Result<FitOptions> {
        if self.starts.is_some() && self.search != Search::Pairs {
            let (starts, pairs) = (terminal::option("--starts"), terminal::spelling().option_with("search", "pairs"));
            return Err(Error::Usage(format!("{starts} belongs to a search by pairs; add `{pairs}`")));
        }
        let mut options = FitOptions::default();
        (options.confidence, options.seed, options.search) = (self.intervals.confidence, self.seed, self.search);
        options.starts = self.starts.unwrap_or(options.starts);
        options.by.clone_from(&self.by);
        options.bootstrap = self.intervals.bootstrap.map(|resamples| {
            let mut bootstrap = BootstrapOptions::new(resamples);
            (bootstrap.resampling, bootstrap.method) = (self.intervals.resample, self.intervals.interval);
            bootstrap
        });
        Ok(options)
    }
}
