//! `shoalscan simulate`.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::backend_args::{IdleBackendArgs, limit_threads};
use super::design_args::{DesignArgs, MAX_TRIALS, Plan, ShareArgs};
use super::terminal;
use crate::data::{Layout, Observations};
use crate::design::write_csv;
use crate::output::OutputFile;
use crate::report::study::assumed_json;
use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  shoalscan simulate --design ants --out simulated-ants.csv
  shoalscan simulate --design sticklebacks -p k=0.5 -p a=5 --trials 50 --seed 1
  shoalscan simulate --design plan.csv --model weber -p delta=0.4 -p epsilon=1 --trials 30
  shoalscan simulate --design trials.csv --from fit.json | shoalscan fit -";

/// Draw a data file from a model
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Choices, groups or animals in every condition [default: as in the design]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_TRIALS))]
    trials: Option<u64>,
    /// How to record choices between x and y [default: as in the design]
    #[arg(long, value_enum)]
    layout: Option<PairLayout>,
    #[command(flatten)]
    shares: ShareArgs,
    /// The same seed gives the same file
    #[arg(long, value_name = "N", default_value_t = terminal::DEFAULT_SEED)]
    seed: u64,
    /// Write the CSV here, and not to standard output
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    /// With --out, print what was simulated as one JSON object
    #[arg(long, requires = "out")]
    json: bool,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    backend: IdleBackendArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum PairLayout {
    /// A row for each choice
    Trials,
    /// A row for each condition
    Counts,
    /// A row for each animal, with its share of time at x
    Shares,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    limit_threads(args.backend.threads)?;
    let assumptions = args.design.values_only()?;
    let Plan { data: mut plan, warnings, .. } = args.design.plan(&assumptions.model)?;
    if let Some(layout) = args.layout {
        change_layout(&mut plan, layout)?;
    }
    let mut experiment = assumptions.experiment(plan)?;
    args.shares.apply(&mut experiment)?;
    if let Some(trials) = args.trials {
        experiment = experiment.with_trials(trials);
    }
    experiment.check_size()?;
    let path = args.out.as_deref().filter(|path| args.json || *path != Path::new("-"));
    let file = path.map(|path| OutputFile::create_as(path, &args.design.inputs(), &["csv"])).transpose()?;

    let data = experiment.simulate(args.seed, 0);
    terminal::warn(&warnings);
    let Some(mut file) = file else {
        return match write_csv(&data, io::stdout().lock()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            outcome => outcome.context("cannot write to standard output"),
        };
    };
    write_csv(&data, &mut file).map_err(|cause| Error::io("write", file.path())(cause))?;
    file.finish()?;
    if args.json {
        let mut json = assumed_json(&experiment, &warnings);
        json["seed"] = args.seed.into();
        json["data"] = serde_json::json!({"rows": data.rows, "conditions": data.conditions.len()});
        terminal::print_json(&json)?;
    }
    Ok(())
}

fn change_layout(plan: &mut Observations, layout: PairLayout) -> Result<()> {
    if plan.layout == Layout::Groups || plan.option_count() > 2 {
        return Err(Error::Usage(
            "groups, and choices among more than two options, have one layout; drop --layout".into(),
        ));
    }
    plan.names.options.clear();
    plan.layout = match layout {
        PairLayout::Trials => Layout::Trials,
        PairLayout::Counts => Layout::Counts,
        PairLayout::Shares => Layout::Shares,
    };
    Ok(())
}
