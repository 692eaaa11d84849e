//! `shoalscan scan`.

use std::path::PathBuf;

use super::figure_args::FigureArgs;
use super::grid_run::{Run, SharedArgs};
use crate::{ScanOptions, ShardedJob};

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
    #[arg(long, value_name = "N", default_value_t = ScanOptions::default().top as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=ScanOptions::MAX_TOP as i64))]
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
        let mut options = ScanOptions::default();
        (options.top, options.grid, options.checkpoint) = (top as usize, grid, shared.large.checkpoint());
        Self { job: ShardedJob::Scan(options), plot: None, figure: FigureArgs::default(), out, shared }
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    Run::from(args).execute()
}
