//! `shoalscan data`.

use std::path::PathBuf;

use super::backend_args::context;
use super::data_args::DataArgs;
use super::progress::with_bars;
use super::{outputs, terminal};
use crate::DataOptions;

const EXAMPLES: &str = "\
Examples:
  shoalscan data data/simulated-sticklebacks.csv
  shoalscan data tubes.xlsx --column went_x=odour --column went_y=control
  shoalscan data day1.csv day2.csv --sequence file,trial --order time --window 60 --individual id --out tidy.csv";

/// Show how a file is read, before you fit it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Save the table that would be fitted
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    #[command(flatten)]
    data: DataArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let out = outputs::open(args.out.as_deref(), &args.data.files(), &["csv"])?;
    let mut options = DataOptions::default();
    options.keep_table = out.is_some();
    let data = args.data.data()?;
    let reading = with_bars(&context(None), |context| crate::data(data, &options, context))?;

    let printed = terminal::print_result(&reading, args.json);
    terminal::warn(reading.warnings());
    if let Some(out) = out {
        out.finish_by(|out| reading.write_csv(out))?;
    }
    printed
}
