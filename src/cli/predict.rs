//! `shoalscan predict`.

use std::num::NonZeroU32;
use std::path::PathBuf;

use super::backend_args::{IdleBackendArgs, context};
use super::design_args::DesignArgs;
use super::figure_args::FigureArgs;
use super::{outputs, terminal};
use crate::{Counts, OutputFile, PredictOptions, RowPredictions};

const EXAMPLES: &str = "\
Examples:
  shoalscan predict --model eq3 -p a=11.2 -p s=5 -p k=0 --at 3,1 --at 10,4
  shoalscan predict --from fit.json --at 2,0 --group-size 8
  shoalscan predict --design predator
  shoalscan predict -p a=100 -p s=2.5 -p k=0.5 --plot surface.svg";

/// Print a model's probabilities
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The animals seen at each option; repeatable, and with more counts for more options [default: a few small ones]
    #[arg(long, value_name = "N_X,N_Y", conflicts_with = "design", allow_hyphen_values = true)]
    at: Vec<Counts>,
    /// Predict the final splits of groups of N, which start from the counts of --at as replicas
    #[arg(long, value_name = "N", conflicts_with = "design")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=PredictOptions::MAX_GROUP_SIZE as u64))]
    group_size: Option<u64>,
    /// With --vary, predict the average over all animals [default: the median animal]
    #[arg(long)]
    population: bool,
    /// With --vary, predict this animal of the fit that --from gives
    #[arg(long, value_name = "ID")]
    animal: Option<String>,
    /// Predict each row of the design's file, in its order, as CSV
    #[arg(long, requires = "design", conflicts_with = "plot")]
    rows: bool,
    /// In those rows, predict each animal that the fit knows at its own estimates; --cluster names them
    #[arg(long, requires_all = ["rows", "from", "cluster"], conflicts_with = "animal")]
    each_animal: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Has no effect: nothing here is random
    #[arg(long = "seed", value_name = "N", hide = true)]
    _seed: Option<u64>,
    /// Also write the predictions as CSV, or as JSON if FILE ends in .json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw P_x over n_x and n_y, as .pdf, .svg or .png
    #[arg(long, value_name = "FILE", help_heading = "Figure")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    figure: FigureArgs,
    /// The largest count in the plot [default: enough to show τ and the counts asked for]
    #[arg(long, value_name = "N", requires = "plot", help_heading = "Figure")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    up_to: Option<u32>,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    backend: IdleBackendArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let mut options = PredictOptions::default();
    (options.at, options.group_size) = (args.at, args.group_size.map(|size| size as usize));
    (options.population, options.animal) = (args.population, args.animal);
    let (assumptions, design) = (args.design.assumptions()?, args.design.design()?);
    let inputs = args.design.inputs(design.as_ref());
    outputs::distinct(&[
        ("--out", args.out.as_deref()),
        ("--plot", args.plot.as_deref()),
        ("--plot-data", args.figure.plot_data.as_deref()),
    ])?;
    let out = outputs::open(args.out.as_deref(), &inputs, &["csv", "json"])?;
    let plot = args.figure.open(args.plot.as_deref(), &inputs)?;
    if args.rows {
        options.each_animal = args.each_animal;
        let (design, context) = (design.expect("--rows requires it"), context(args.backend.threads));
        return print_rows(&crate::predict_rows(design, &assumptions, &options, &context)?, args.json, out);
    }
    let found = crate::predict(design, &assumptions, &options, &context(args.backend.threads))?;
    let figure = plot.as_ref().map(|_| found.figure(args.up_to.and_then(NonZeroU32::new))).transpose()?;

    terminal::warn(found.warnings());
    terminal::print_result(&found, args.json)?;
    match out {
        Some(out) if !out.has_extension("json") => out.finish_by(|out| found.write_csv(out))?,
        out => outputs::save_json(out, &found)?,
    }
    Ok(plot.zip(figure).map_or(Ok(()), |(file, figure)| file.write(figure))?)
}

fn print_rows(found: &RowPredictions, json: bool, out: Option<OutputFile>) -> anyhow::Result<()> {
    terminal::warn(found.warnings());
    let json_line = || format!("{}\n", found.to_json());
    if json {
        terminal::print(&json_line())?;
    }
    match out {
        Some(out) if out.has_extension("json") => Ok(out.finish_with(json_line().as_bytes())?),
        Some(out) => Ok(out.finish_by(|out| found.write_csv(out))?),
        None if json => Ok(()),
        None => terminal::print_by(|out| found.write_csv(out)),
    }
}
