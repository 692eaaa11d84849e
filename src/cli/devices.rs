//! `shoalscan devices`.

use super::backend_args::{context, thread_count};
use super::progress::with_bars;
use super::terminal;

const EXAMPLES: &str = "Examples:
  shoalscan devices
  shoalscan devices --benchmark
  shoalscan devices --check --adapter '#0'";

/// List the processors that can run scans
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Measure each one on three simulated scans, for about half a second each
    #[arg(long)]
    benchmark: bool,
    /// Compare each one with the reference, cell by cell; the status is 1 if any differs
    #[arg(long, conflicts_with = "benchmark")]
    check: bool,
    /// List only the GPUs whose names contain TEXT, or those numbered as in '#0,#1'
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
    let find =
        |context: &_| if args.check { crate::check_devices(context) } else { crate::devices(args.benchmark, context) };
    let devices = with_bars(&context, find)?;
    terminal::print_result(&devices, args.json)?;
    anyhow::ensure!(devices.are_sound(), "a device failed its check");
    Ok(())
}
