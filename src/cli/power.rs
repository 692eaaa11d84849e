//! `shoalscan power`.

use std::path::PathBuf;

use super::backend_args::BackendArgs;
use super::design_args::{DesignArgs, MAX_TRIALS, ShareArgs};
use super::terminal;
use crate::Result;
use crate::design::Experiment;
use crate::grid::Space;
use crate::model::ParameterSpec;
use crate::output::OutputFile;
use crate::report::study::power as report;
use crate::study::{PowerOptions, power};

const EXAMPLES: &str = "\
Here -p NAME=VALUE is a value to assume, and the parameter is still fitted unless --known names it.
-p NAME=LOW:HIGH, given as well, is the range that the fits search.

Examples:
  shoalscan power --design sticklebacks
  shoalscan power --design ants --trials 20,100,500
  shoalscan power --design plan.csv --model eq3 -p a=11 -p s=5 -p k=0 --trials 5,10,20
  shoalscan power --design plan.csv --from pilot.json --known a,k";

/// Multiples of a design that are tried when --trials is not given.
const MULTIPLES: [f64; 3] = [1.0, 2.0, 4.0];
/// Trials a condition to start from, for a design that only lists its conditions.
const USUAL_TRIALS: u64 = 10;

/// Say how well a planned experiment would pin the parameters down
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Numbers of choices, groups or animals in every condition [default: the design's, doubled, and doubled again]
    #[arg(long, value_name = "N,N,…", value_delimiter = ',', value_parser = clap::value_parser!(u64).range(1..=MAX_TRIALS))]
    trials: Vec<u64>,
    /// Parameters to hold at their assumed values in the fits
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    known: Vec<String>,
    /// Simulated experiments of each size; 200 give each chance to about ±7 points at worst
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    runs: u64,
    /// The level of the intervals
    #[arg(long, value_name = "LEVEL", default_value_t = 0.95)]
    confidence: f64,
    #[command(flatten)]
    shares: ShareArgs,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = terminal::DEFAULT_SEED)]
    seed: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Save the result as JSON
    #[arg(long, value_name = "FILE.json")]
    out: Option<PathBuf>,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    backend: BackendArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let assumptions = args.design.assumptions()?;
    let plan = args.design.plan(&assumptions.model)?;
    let mut experiment = assumptions.experiment(plan.data)?;
    args.shares.apply(&mut experiment)?;
    let space = space(&experiment, assumptions.ranges, &args.known)?;
    let sizes = sizes(&experiment, plan.counted, args.trials);
    let out =
        args.out.as_deref().map(|path| OutputFile::create_as(path, &args.design.inputs(), &["json"])).transpose()?;
    let backend = args.backend.open()?;
    let options = PowerOptions { runs: args.runs, confidence: args.confidence, seed: args.seed };
    let outlooks = power(&sizes, &space, options, &backend, &terminal::progress_bar("fits"))?;

    let warnings = [plan.warnings, backend.warnings()].concat();
    terminal::warn(&warnings);
    let json = report::json(&experiment, &outlooks, options, &warnings);
    let printed = if args.json {
        terminal::print_json(&json)
    } else {
        terminal::print(&report::text(&experiment, &outlooks, options))
    };
    out.map_or(Ok(()), |out| out.finish_with_json(&json))?;
    printed
}

fn space(experiment: &Experiment, mut specs: Vec<ParameterSpec>, known: &[String]) -> Result<Space> {
    let model = &experiment.problem.model;
    // An unknown name gets any value here, and its error from `Space::new`.
    let assumed = |name: &str| model.position(name).map_or(1.0, |position| experiment.parameters[position]);
    specs.extend(known.iter().map(|name| ParameterSpec::fixed(name.trim(), assumed(name.trim()))));
    Ok(experiment.held_as_assumed(Space::new(model, &specs)?))
}

fn sizes(experiment: &Experiment, counted: bool, mut trials: Vec<u64>) -> Vec<Experiment> {
    if trials.is_empty() {
        let only_listed = !counted && experiment.trials().iter().all(|&trials| trials == 1.0);
        let start = if only_listed { experiment.with_trials(USUAL_TRIALS) } else { experiment.clone() };
        return MULTIPLES.map(|times| start.repeated(times)).into();
    }
    trials.sort_unstable();
    trials.dedup();
    trials.into_iter().map(|trials| experiment.with_trials(trials)).collect()
}
