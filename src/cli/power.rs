//! `shoalscan power`.

use std::path::PathBuf;

use super::backend_args::BackendArgs;
use super::design_args::{DesignArgs, ShareArgs};
use super::progress::with_bars;
use super::{outputs, terminal};
use crate::{Design, PowerOptions};

const EXAMPLES: &str = "\
Here -p NAME=VALUE is a value to assume, and the parameter is still fitted unless --known names it.
-p NAME=LOW:HIGH, given as well, is the range that the fits search.

Examples:
  shoalscan power --design sticklebacks
  shoalscan power --design ants --trials 20,100,500
  shoalscan power --design plan.csv --model eq3 -p a=11 -p s=5 -p k=0 --trials 5,10,20
  shoalscan power --design plan.csv --from pilot.json --known a,k
  shoalscan power --design plan.csv --from pilot-with-vary.json --animals 10,20 --trials 2,4";

/// Say how well a planned experiment would pin the parameters down
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Numbers of choices, groups or animals in every condition [default: the design's, doubled, and doubled again]
    #[arg(long, value_name = "N,N,…", value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=Design::MAX_TRIALS))]
    trials: Vec<u64>,
    /// Numbers of animals, each of which does those trials [default with --vary: the design's or 10, and doubled twice]
    #[arg(long, value_name = "N,N,…", value_delimiter = ',')]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=Design::MAX_ANIMALS))]
    animals: Vec<u64>,
    /// Parameters to hold at their assumed values in the fits
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    known: Vec<String>,
    /// Simulated experiments of each size; 200 give each chance to about ±7 points at worst
    #[arg(long, value_name = "N", default_value_t = PowerOptions::default().runs)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=PowerOptions::MAX_RUNS))]
    runs: u64,
    /// The level of the intervals
    #[arg(long, value_name = "LEVEL", default_value_t = PowerOptions::default().confidence)]
    confidence: f64,
    #[command(flatten)]
    shares: ShareArgs,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = PowerOptions::default().seed)]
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
    let mut options = PowerOptions::default();
    (options.trials, options.known, options.runs) = (args.trials, args.known, args.runs);
    options.animals = args.animals;
    (options.confidence, options.decisions, options.seed) = (args.confidence, args.shares.decisions, args.seed);
    let (assumptions, design) = (args.design.assumptions()?, args.design.required_design()?);
    let out = outputs::open(args.out.as_deref(), &args.design.inputs(Some(&design)), &["json"])?;
    let power = with_bars(&args.backend.context(), |context| crate::power(design, &assumptions, &options, context))?;

    terminal::warn(power.warnings());
    let printed = terminal::print_result(&power, args.json);
    outputs::save_json(out, &power)?;
    printed
}
