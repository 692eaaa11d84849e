//! `shoalscan simulate`.

use std::path::{Path, PathBuf};

use super::backend_args::{IdleBackendArgs, context};
use super::design_args::{DesignArgs, ShareArgs};
use super::{outputs, terminal};
use crate::{Design, PairLayout, SimulateOptions};

const EXAMPLES: &str = "\
Examples:
  shoalscan simulate --design ants --out simulated-ants.csv
  shoalscan simulate --design sticklebacks -p k=0.5 -p a=5 --trials 50 --seed 1
  shoalscan simulate --design plan.csv --model weber -p delta=0.4 -p epsilon=1 --trials 30
  shoalscan simulate --design trials.csv --from fit.json | shoalscan fit -";

/// Draw a data file from a model
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Choices, groups or animals in every condition [default: as in the design]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Design::MAX_TRIALS))]
    trials: Option<u64>,
    /// So many animals, each of which does the design's trials; with --cluster, those of one of its animals
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Design::MAX_ANIMALS))]
    animals: Option<u64>,
    /// How to record choices between x and y [default: as in the design]
    #[arg(long, value_enum)]
    layout: Option<PairLayout>,
    #[command(flatten)]
    shares: ShareArgs,
    /// The same seed gives the same file
    #[arg(long, value_name = "N", default_value_t = SimulateOptions::default().seed)]
    seed: u64,
    /// Write the CSV here, and not to standard output
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    /// With --out, print what was simulated as one JSON object
    #[arg(long, requires = "out")]
    json: bool,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    backend: IdleBackendArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let mut options = SimulateOptions::default();
    (options.trials, options.animals, options.layout) = (args.trials, args.animals, args.layout);
    (options.decisions, options.seed) = (args.shares.decisions, args.seed);
    let (assumptions, design) = (args.design.assumptions()?, args.design.required_design()?);
    let path = args.out.as_deref().filter(|path| args.json || *path != Path::new("-"));
    let file = outputs::open(path, &args.design.inputs(Some(&design)), &["csv"])?;
    let simulation = crate::simulate(design, &assumptions, &options, &context(args.backend.threads))?;

    terminal::warn(simulation.warnings());
    let Some(file) = file else { return terminal::print_by(|out| simulation.write_csv(out)) };
    file.finish_by(|file| simulation.write_csv(file))?;
    if args.json { terminal::print(&format!("{}\n", simulation.to_json())) } else { Ok(()) }
}
