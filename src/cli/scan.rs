//! `shoalscan scan`.

pub(super) mod drive;
pub(super) mod results;
mod signals;

use std::path::PathBuf;

use crate::Error;
use crate::scan::Goal;
use drive::{Run, SharedArgs};

const EXAMPLES: &str = "\
Examples:
  shoalscan scan data/simulated-ants.csv --top 10
  shoalscan scan data/simulated-zebrafish.csv --model eq3 -p a=1:100:200:log -p s=1:20:200 -p k=0 --grid grid.npy
  shoalscan scan data/simulated-ants.csv -p a=0.1:100:400:log -p s=1:1.2:400 -p k=0:1:200 -p p_rand=0:1:200 \\
      --checkpoint ants.checkpoint --out ants.json";

/// Evaluate every cell of a grid, and report the best
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Report the N best cells
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    top: u32,
    /// Write every cell's value to this file: .npy or .csv
    #[arg(long, value_name = "FILE")]
    grid: Option<PathBuf>,
    /// Save the result as JSON, or the best cells as CSV if FILE ends in .csv
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    shared: SharedArgs,
}

impl From<Args> for Run {
    fn from(Args { top, grid, out, shared }: Args) -> Self {
        Self { goal: Goal::Top(top as usize), grid, plot: None, out, shared }
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    if args.grid.is_some() && (args.shared.large.checkpoint.is_some() || args.shared.large.shard.is_some()) {
        anyhow::bail!(Error::Usage(
            "--grid is written in one run, so it cannot go with --checkpoint or --shard; \
             keep the best cells with --top, or the minima with `shoalscan landscape`"
                .into()
        ));
    }
    Run::from(args).execute()
}
