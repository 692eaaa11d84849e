//! `shoalscan merge`.

use std::path::{Path, PathBuf};

use super::backend_args::{context, thread_count};
use super::figure_args::FigureArgs;
use super::grid_results::Results;
use super::progress::with_bars;
use super::{outputs, patterns};
use crate::{Error, Merged};

const EXAMPLES: &str = "\
Examples:
  shoalscan scan data/simulated-ants.csv --shard 1/2 --out 1.shard
  shoalscan scan data/simulated-ants.csv --shard 2/2 --out 2.shard
  shoalscan merge 1.shard 2.shard
  shoalscan merge results --plot landscape.svg";

/// Join shards into one result
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The files that `--shard I/N --out FILE` wrote, in any order; or a folder, for its .shard files
    #[arg(value_name = "FILE", required = true)]
    shards: Vec<PathBuf>,
    /// Save the result, as --out of `scan` or `landscape` does: .json or .csv
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw a landscape in this file: .pdf, .svg or .png
    #[arg(long, value_name = "FILE", help_heading = "Figure")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    figure: FigureArgs,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Use at most N cores [default: all]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    threads: Option<u16>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    outputs::distinct(&[
        ("--out", args.out.as_deref()),
        ("--plot", args.plot.as_deref()),
        ("--plot-data", args.figure.plot_data.as_deref()),
    ])?;
    let shards = patterns::expanded(&args.shards);
    let inputs: Vec<&Path> = shards.iter().map(PathBuf::as_path).collect();
    let results =
        Results::open(args.out.as_deref(), args.figure.open(args.plot.as_deref(), &inputs)?, args.json, &inputs)?;
    match with_bars(&context(args.threads), |context| crate::merge(&shards, context))? {
        Merged::Scan(_) if args.plot.is_some() => {
            Err(Error::Usage("these are shards of `scan`, which has no figure; leave out --plot".into()).into())
        }
        Merged::Scan(scan) => results.cells(&scan),
        Merged::Landscape(landscape) => results.landscape(&landscape, None),
    }
}
