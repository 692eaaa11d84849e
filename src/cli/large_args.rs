//! The flags for checkpoints and shards.

use std::path::PathBuf;

use crate::scan::Shard;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Large scans")]
pub(super) struct LargeArgs {
    /// Save the progress in FILE; the same command then resumes from it
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
    /// Save that often, as well as on Ctrl-C and SIGTERM
    #[arg(long, value_name = "SECONDS", default_value = "3", value_parser = not_negative)]
    pub checkpoint_every: f64,
    /// Scan only part I of N (from 1), and save it in the --out file for `shoalscan merge`
    #[arg(long, value_name = "I/N", requires = "out")]
    pub shard: Option<Shard>,
}

pub(super) fn not_negative(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| (0.0..f64::INFINITY).contains(value)).ok_or("write a number, 0 or more")
}
