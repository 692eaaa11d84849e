//! `shoalscan posterior`.

use std::path::PathBuf;

use super::backend_args::BackendArgs;
use super::figure_args::{FigureArgs, for_plot_or_report, plot_or_report};
use super::model_args::ProblemArgs;
use super::progress::with_bars;
use super::{outputs, terminal};
use crate::{PosteriorOptions, PriorSpec, Provenance};

const EXAMPLES: &str = "\
Examples:
  shoalscan posterior data/simulated-ants.csv
  shoalscan posterior data/simulated-sticklebacks.csv --model eq3 --prior 'a=log-normal(1,2)' --plot posterior.png
  shoalscan posterior trials.csv --cluster fish --vary s --draws draws.csv --report posterior.html";

/// Find the posterior of a model, its evidence, and the probability of each account of k
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// A parameter's prior within its range, such as 'k=beta(2,2)' or k=beta:2:2; repeatable
    ///
    /// One of uniform, log-uniform, normal(MEAN,SD), log-normal(MEANLOG,SDLOG), beta(ALPHA,BETA), exponential(RATE)
    /// and gamma(SHAPE,RATE). The default is log-uniform for a, s and a range marked :log, and uniform for the rest.
    #[arg(long = "prior", value_name = "NAME=DISTRIBUTION", help_heading = "Posterior")]
    priors: Vec<PriorSpec>,
    /// The probability in every credible interval
    #[arg(long, value_name = "LEVEL", default_value_t = PosteriorOptions::default().confidence, help_heading = "Posterior")]
    confidence: f64,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = PosteriorOptions::default().seed, help_heading = "Posterior")]
    seed: u64,
    #[command(flatten)]
    files: FileArgs,
    #[command(flatten)]
    backend: BackendArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
#[command(group = plot_or_report(), mut_arg("option_names", for_plot_or_report))]
struct FileArgs {
    /// Print one JSON object instead of the table
    #[arg(long)]
    json: bool,
    /// Save the result as JSON
    #[arg(long, value_name = "FILE.json")]
    out: Option<PathBuf>,
    /// Save up to 4,000 independent draws, for R's posterior package or ArviZ
    #[arg(long, value_name = "FILE.csv")]
    draws: Option<PathBuf>,
    /// Draw each parameter's posterior and each pair's: .pdf, .svg or .png
    #[arg(long, value_name = "FILE", help_heading = "Figure")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    figure: FigureArgs,
    /// Write one HTML file with the estimates, warnings, figures and a posterior predictive check
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let mut options = PosteriorOptions::default();
    (options.priors, options.confidence, options.seed) = (args.priors, args.confidence, args.seed);
    let (source, FileArgs { json, out, draws, plot, figure, report }) = (&args.problem.data, args.files);
    let (inputs, [out, draws, plot, report]) = (source.files(), [&out, &draws, &plot, &report].map(Option::as_deref));
    outputs::distinct(&[
        ("--out", out),
        ("--draws", draws),
        ("--plot", plot),
        ("--plot-data", figure.plot_data.as_deref()),
        ("--report", report),
    ])?;
    let (out, draws) = (outputs::open(out, &inputs, &["json"])?, outputs::open(draws, &inputs, &["csv"])?);
    let plot = figure.open(plot, &inputs)?;
    let report = outputs::open(report, &inputs, &["html"])?;
    let report = report.map(|file| (file, Provenance::of_command_on(super::invocation::words(), &inputs)));
    let (data, context) = (source.data()?, args.backend.context());
    let found = with_bars(&context, |context| crate::posterior(data, &args.problem.options(), &options, context))?;

    let printed = terminal::print_result(&found, json);
    terminal::warn(found.warnings());
    outputs::save_json(out, &found)?;
    if let Some(file) = draws {
        file.finish_by(|file| found.write_draws(file))?;
    }
    let drawn = plot.map_or(Ok(()), |files| files.write(found.figure().of_data(source.name())));
    if let Some((file, provenance)) = report {
        let names = &figure.option_names;
        file.finish_with(with_bars(&context, |context| found.report_naming(names, &provenance, context))?.as_bytes())?;
    }
    drawn?;
    printed
}
