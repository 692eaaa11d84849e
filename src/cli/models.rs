//! `shoalscan models`.

use super::terminal;
use crate::model::{CATALOGUE, Entry, Model};
use crate::report::study::catalogue;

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
    let entries = match &args.name {
        Some(name) => vec![Entry::named(name)?],
        None => CATALOGUE.iter().collect(),
    };
    let models = entries.into_iter().map(|entry| Ok((entry, Model::named(entry.name)?)));
    let models = models.collect::<crate::Result<Vec<_>>>()?;
    match args.name {
        _ if args.json => terminal::print_json(&catalogue::json(&models)),
        Some(_) => terminal::print(&catalogue::models(&models)),
        None => terminal::print(&format!("{}\n{}", catalogue::models(&models), catalogue::designs())),
    }
}
