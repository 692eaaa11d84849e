//! `shoalscan predict`.

use std::path::PathBuf;
use std::str::FromStr;

use super::backend_args::{IdleBackendArgs, limit_threads};
use super::design_args::DesignArgs;
use super::terminal;
use crate::data::{Condition, Layout, MAX_GROUP_SIZE, MAX_OPTIONS, Names, Observations};
use crate::output::{OutputFile, has_extension};
use crate::plot::FigureFile;
use crate::report::study::predictions;
use crate::study::predict;
use crate::{Error, Result};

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
    #[arg(value_parser = clap::value_parser!(u64).range(1..=MAX_GROUP_SIZE as u64))]
    group_size: Option<u64>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Has no effect: nothing here is random
    #[arg(long = "seed", value_name = "N", hide = true)]
    _seed: Option<u64>,
    /// Also write the predictions as CSV, or as JSON if FILE ends in .json
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Draw P_x over n_x and n_y, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// The largest count in the plot [default: enough to show τ and the counts asked for]
    #[arg(long, value_name = "N", requires = "plot", value_parser = clap::value_parser!(u32).range(1..))]
    up_to: Option<u32>,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    backend: IdleBackendArgs,
}

/// The animals at each option.
#[derive(Clone)]
struct Counts(Vec<f64>);

impl FromStr for Counts {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let count = |word: &str| {
            let count = word.trim().parse::<f64>().ok().filter(|count| count.is_finite() && *count >= 0.0);
            count.ok_or_else(|| format!("`{word}` is not a count of 0 or more; write it like 3,1"))
        };
        let counts = text.split(',').map(count).collect::<Result<Vec<f64>, String>>()?;
        if !(2..=MAX_OPTIONS).contains(&counts.len()) {
            return Err(format!("give a count for each of 2 to {MAX_OPTIONS} options, like 3,1"));
        }
        Ok(Self(counts))
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    limit_threads(args.backend.threads)?;
    let assumptions = args.design.values_only()?;
    let (plan, warnings) = match args.design.design {
        Some(_) => args.design.plan(&assumptions.model).map(|plan| (plan.data, plan.warnings))?,
        None => (plan_at(&args)?, Vec::new()),
    };
    let experiment = assumptions.experiment(plan)?;
    let inputs = args.design.inputs();
    let out = args.out.as_deref().map(|path| OutputFile::create_as(path, &inputs, &["csv", "json"])).transpose()?;
    if args.plot.is_some() && experiment.problem.data.option_count() > 2 {
        return Err(
            Error::Usage("--plot draws a choice between two options; drop it, or give two counts".into()).into()
        );
    }
    let figure = args.plot.as_deref().map(|path| FigureFile::create(path, &inputs)).transpose()?;

    let found = predict(&experiment)?;
    terminal::warn(&warnings);
    if args.json {
        terminal::print_json(&predictions::json(&experiment, &found, &warnings))?;
    } else {
        terminal::print(&predictions::text(&experiment, &found))?;
    }
    match out {
        Some(out) if has_extension(out.path(), "json") => {
            out.finish_with_json(&predictions::json(&experiment, &found, &warnings))?
        }
        Some(mut out) => {
            predictions::csv(&experiment, &found, &mut out).map_err(|cause| Error::io("write", out.path())(cause))?;
            out.finish()?;
        }
        None => {}
    }
    if let Some(file) = figure {
        file.write(&predictions::figure(&experiment, &found, args.up_to.map(f64::from)))?;
    }
    Ok(())
}

/// The design that --at and --group-size describe.
fn plan_at(args: &Args) -> Result<Observations> {
    const SMALL_COUNTS: [[f64; 2]; 8] =
        [[1., 0.], [2., 0.], [3., 0.], [2., 1.], [3., 1.], [4., 2.], [6., 4.], [10., 5.]];
    let mut seen: Vec<Vec<f64>> = args.at.iter().map(|counts| counts.0.clone()).collect();
    if seen.is_empty() {
        seen.extend(SMALL_COUNTS.map(Vec::from));
    }
    let options = seen[0].len();
    if seen.iter().any(|counts| counts.len() != options) {
        return Err(Error::Usage("every --at needs the same number of counts, one for each option".into()));
    }
    let group_size = args.group_size.map(|size| size as usize);
    let (layout, options) = match (group_size, options) {
        (None, 2) => (Layout::Counts, Vec::new()),
        (Some(_), 2) => (Layout::Groups, Vec::new()),
        (None, _) => (Layout::Options, (0..options).map(|option| option.to_string()).collect()),
        (Some(_), _) => return Err(Error::Usage("a group splits between two options; give --at two counts".into())),
    };
    let conditions = seen.into_iter().map(|seen| Condition { group_size, seen, ..Condition::default() });
    Ok(Observations::design(layout, Names { options, ..Names::default() }, conditions.collect()))
}
