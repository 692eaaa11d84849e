//! `shoalscan merge`.

use std::path::{Path, PathBuf};

use super::backend_args::BackendArgs;
use super::scan::results::Results;
use crate::backend::BackendKind;
use crate::scan::Goal;
use crate::{Error, output};

const EXAMPLES: &str = "\
Examples:
  shoalscan scan data/simulated-ants.csv --shard 1/2 --out 1.shard
  shoalscan scan data/simulated-ants.csv --shard 2/2 --out 2.shard
  shoalscan merge 1.shard 2.shard
  shoalscan merge results/*.shard --plot landscape.svg";

/// Join shards into one result
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The files that `--shard I/N --out FILE` wrote, in any order
    #[arg(value_name = "FILE", required = true)]
    shards: Vec<PathBuf>,
    /// Save the result, as --out of `scan` or `landscape` does: .json or .csv
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw a landscape in this file: .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Use at most N cores [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    output::distinct(&[("--out", args.out.as_deref()), ("--plot", args.plot.as_deref())])?;
    let inputs: Vec<&Path> = args.shards.iter().map(PathBuf::as_path).collect();
    let results = Results::open(args.out.as_deref(), args.plot.as_deref(), args.json, &inputs)?;
    // What is left to do is in f64, so only the limit on threads matters.
    BackendArgs { backend: BackendKind::Reference, adapter: None, threads: args.threads }.open()?;
    let whole = crate::store::merge(&args.shards)?;
    if args.plot.is_some() && matches!(whole.task.goal, Goal::Top(_)) {
        anyhow::bail!(Error::Usage("these are shards of `scan`, which has no figure; leave out --plot".into()));
    }
    results.deliver(&whole, None)
}
