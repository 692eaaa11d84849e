//! `shoalscan devices`.

use super::backend_args::{context, thread_count};
use super::progress::with_bars;
use super::terminal;

const EXAMPLES: &str = "Examples:
  shoalscan devices
  shoalscan devices --benchmark";

/// List the processors that can run scans
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Measure each one on three simulated scans, for about half a second each
    #[arg(long)]
    benchmark: bool,
    /// List only the GPUs whose names contain TEXT
    #[arg(long, value_name = "TEXT")]
    adapter: Option<String>,
    /// Use at most N cores [default: all]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    threads: Option<u16>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let context = args.adapter.iter().fold(context(args.threads), |context, text| context.adapter(text));
    terminal::print_result(&with_bars(&context, |context| crate::devices(args.benchmark, context))?, args.json)
}
