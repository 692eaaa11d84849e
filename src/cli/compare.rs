//! `shoalscan compare`.

use std::path::PathBuf;

use super::backend_args::BackendArgs;
use super::data_args::DataArgs;
use super::figure_args::FigureArgs;
use super::model_args::TermArgs;
use super::progress::with_bars;
use super::{outputs, terminal};
use crate::{CompareOptions, Objective, ParameterSpec, PriorSpec};

const EXAMPLES: &str = "\
--vary, --effect and --slope reach every model in which their parameter is free (s), or one model (weber:delta).

Examples:
  shoalscan compare data/simulated-zebrafish.csv --plot models.svg
  shoalscan compare trials.csv --models eq3,weber,chance --cluster fish -p eq3:k=0
  shoalscan compare trials.csv --models eq3,logistic,weber --cluster fish --vary s,weber:delta
  shoalscan compare trials.csv --models eq3 --formula '1/(1 + exp(b*(n_y - n_x)))' -p b=0:5";

/// Fit several models and rank them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Folds of cross-validation; 0 for none
    #[arg(long, value_name = "N", default_value_t = CompareOptions::default().folds as u16)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=CompareOptions::MAX_FOLDS as i64))]
    folds: u16,
    /// Add each model's evidence, and its probability among these models
    #[arg(long)]
    evidence: bool,
    /// A prior for that (see `shoalscan posterior --help`), in every model that has the parameter or in one; repeatable
    #[arg(long = "prior", value_name = "[MODEL:]NAME=DISTRIBUTION")]
    priors: Vec<PriorSpec>,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = CompareOptions::default().seed)]
    seed: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Save the result as JSON
    #[arg(long, value_name = "FILE.json")]
    out: Option<PathBuf>,
    /// Draw the data against each model's best fit, as .pdf, .svg or .png
    #[arg(long, value_name = "FILE", help_heading = "Figure")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    figure: FigureArgs,
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    models: CandidateArgs,
    #[command(flatten)]
    terms: TermArgs,
    #[command(flatten)]
    backend: BackendArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Models")]
struct CandidateArgs {
    /// Built-in models (see `shoalscan models`) [default: all that suit the data]
    #[arg(long, alias = "model", value_name = "A,B,…", value_delimiter = ',')]
    models: Vec<String>,
    /// Add your own P_x; repeatable. One is named formula, and several formula1, formula2, …
    #[arg(long = "formula", value_name = "TEXT", allow_hyphen_values = true)]
    formulas: Vec<String>,
    /// Add your own weight of an option, for any number of them; repeatable, and named likewise
    #[arg(long = "weight", value_name = "TEXT", allow_hyphen_values = true)]
    weights: Vec<String>,
    /// Fix a parameter or give its range, in every model that has it (k=0) or in one (eq3:k=0)
    #[arg(short = 'p', long = "param", value_name = "[MODEL:]NAME=VALUE")]
    parameters: Vec<ParameterSpec>,
    /// What to minimise [default: likelihood; rmse for shares]
    #[arg(long, value_enum)]
    objective: Option<Objective>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let (CandidateArgs { models, formulas, weights, parameters, objective }, mut options) =
        (args.models, CompareOptions::default());
    (options.models, options.formulas, options.params, options.objective) = (models, formulas, parameters, objective);
    (options.weights, options.terms) = (weights, args.terms.terms());
    (options.folds, options.seed) = (args.folds.into(), args.seed);
    (options.evidence, options.priors) = (args.evidence, args.priors);
    outputs::distinct(&[
        ("--out", args.out.as_deref()),
        ("--plot", args.plot.as_deref()),
        ("--plot-data", args.figure.plot_data.as_deref()),
    ])?;
    let out = outputs::open(args.out.as_deref(), &args.data.files(), &["json"])?;
    let figure = args.figure.open(args.plot.as_deref(), &args.data.files())?;
    let data = args.data.data()?;
    let found = with_bars(&args.backend.context(), |context| crate::compare(data, &options, context))?;

    terminal::warn(found.warnings());
    let printed = terminal::print_result(&found, args.json);
    outputs::save_json(out, &found)?;
    if let Some(file) = figure {
        file.write(found.figure().of_data(args.data.name()))?;
    }
    printed
}
