//! `shoalscan paper`.

use std::path::PathBuf;

use super::backend_args::BackendArgs;
use super::progress::with_bars;
use super::terminal;
use crate::PaperOptions;

const EXAMPLES: &str = "\
The paper's measurements do not come with shoalscan. A data set for which you give no file is simulated at the
paper's values, and every figure and claim that uses it says so. Files need the standard headers, as in those
that `shoalscan simulate --design NAME` writes. A claim that does not hold is a result, and not an error.

Examples:
  shoalscan paper --out paper
  shoalscan paper --out paper --png --seed 7
  shoalscan paper --out paper --zebrafish shares.csv --ants turns.csv --sticklebacks splits.csv";

/// Recompute the paper's figures and claims
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The folder for index.html, claims.json, and an SVG and a CSV of each figure
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: PathBuf,
    /// Write each figure as a PNG too
    #[arg(long)]
    png: bool,
    /// The same seed gives the same simulated data
    #[arg(long, value_name = "N", default_value_t = PaperOptions::default().seed)]
    seed: u64,
    /// Judge each claim on N draws of the simulated data
    #[arg(long, value_name = "N", default_value_t = PaperOptions::default().runs)]
    runs: usize,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Zebrafish: shares of time, or choices
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    zebrafish: Option<PathBuf>,
    /// Ants: choices, or counts of them
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    ants: Option<PathBuf>,
    /// Sticklebacks: the final splits of groups, between like options
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    sticklebacks: Option<PathBuf>,
    /// The same with a predator at x
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    predator: Option<PathBuf>,
    /// The same with replicas that differ in looks
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    replica_types: Option<PathBuf>,
    #[command(flatten)]
    backend: BackendArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let mut options = PaperOptions::default();
    (options.png, options.seed, options.runs) = (args.png, args.seed, args.runs);
    (options.zebrafish, options.ants, options.sticklebacks) = (args.zebrafish, args.ants, args.sticklebacks);
    (options.predator, options.replica_types) = (args.predator, args.replica_types);
    let paper = with_bars(&args.backend.context(), |context| crate::paper(&args.out, &options, context))?;
    terminal::warn(paper.warnings());
    terminal::print_result(&paper, args.json)
}
