//! `shoalscan landscape`.

use std::path::PathBuf;

use super::figure_args::FigureArgs;
use super::grid_run::{NOT_NEGATIVE, Run, SharedArgs, number_if};
use crate::{LandscapeOptions, ShardedJob};

const EXAMPLES: &str = "\
Examples:
  shoalscan landscape data/simulated-ants.csv --axes a,s
  shoalscan landscape data/simulated-ants.csv --plot corner.svg
  shoalscan landscape data/simulated-zebrafish.csv --model eq3 --axes a,s --slice --level 0.05 --plot slice.png
  shoalscan landscape data/simulated-sticklebacks.csv --model eq3 --axes k --out profile.csv";

/// Map the objective over one or two parameters
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The parameters to show, horizontal first [default: every pair, in a corner plot]
    #[arg(long, value_name = "NAME[,NAME]", value_delimiter = ',')]
    axes: Vec<String>,
    /// Hold the other parameters at the best fit, rather than minimise over them
    #[arg(long)]
    slice: bool,
    /// Outline this value of the objective, rather than the confidence region
    #[arg(long, value_name = "VALUE", value_parser = level, conflicts_with = "confidence")]
    level: Option<f64>,
    /// The confidence of the region that is outlined
    #[arg(long, value_name = "LEVEL", default_value_t = LandscapeOptions::default().confidence, value_parser = confidence)]
    confidence: f64,
    /// Draw it in this file: .pdf, .svg or .png
    #[arg(long, value_name = "FILE", conflicts_with = "shard", help_heading = "Figure")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    figure: FigureArgs,
    /// Save the values as CSV, or the whole result as JSON if FILE ends in .json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    shared: SharedArgs,
}

/// Whether the options pass their checks after `change`.
fn allowed(change: impl FnOnce(&mut LandscapeOptions)) -> bool {
    let mut options = LandscapeOptions::default();
    change(&mut options);
    options.check().is_ok()
}

fn level(text: &str) -> Result<f64, &'static str> {
    number_if(text, |level| allowed(|options| options.level = Some(level))).ok_or(NOT_NEGATIVE)
}

fn confidence(text: &str) -> Result<f64, &'static str> {
    let confidence = number_if(text, |confidence| allowed(|options| options.confidence = confidence));
    confidence.ok_or("write a number between 0 and 1, such as 0.95")
}

impl From<Args> for Run {
    fn from(Args { axes, slice, level, confidence, plot, figure, out, shared }: Args) -> Self {
        let mut options = LandscapeOptions::default();
        (options.axes, options.slice, options.level, options.confidence) = (axes, slice, level, confidence);
        options.checkpoint = shared.large.checkpoint();
        Self { job: ShardedJob::Landscape(options), plot, figure, out, shared }
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    Run::from(args).execute()
}
