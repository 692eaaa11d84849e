//! `shoalscan anova`.

use std::path::PathBuf;

use super::terminal;
use crate::RecordedFit;

const EXAMPLES: &str = "\
Examples:
  shoalscan anova pooled.json with-vary.json with-vary-and-effect.json";

/// Test saved fits of nested models against each other
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Two or more fits to the same data, saved by `fit --out`
    #[arg(value_name = "FIT.json", required = true, value_hint = clap::ValueHint::FilePath)]
    fits: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let fits = args.fits.iter().map(RecordedFit::read).collect::<Result<Vec<_>, _>>()?;
    terminal::print_result(&crate::anova(&fits)?, args.json)
}
