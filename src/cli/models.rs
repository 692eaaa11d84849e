//! `shoalscan models`.

use super::terminal;

const EXAMPLES: &str = "\
Examples:
  shoalscan models
  shoalscan models weber";

/// List the built-in models and designs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Show only this model
    name: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    terminal::print_result(&crate::models(args.name.as_deref())?, args.json)
}
