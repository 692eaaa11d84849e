//! `shoalscan design`.

use std::path::{Path, PathBuf};

use super::backend_args::BackendArgs;
use super::data_args::TableArgs;
use super::design_args::{DesignArgs, ShareArgs};
use super::figure_args::FigureArgs;
use super::progress::with_bars;
use super::{outputs, r, terminal};
use crate::{Design, DesignOptions, DesignTables, Error, PairLayout};

const EXAMPLES: &str = "\
Values are assumed as in `power`. --design is the design to improve on, and gives the default limits.
The flags for reading a file apply to --design and --done.

Examples:
  shoalscan design --design sticklebacks -p k=0 --max-count 12 --out plan.csv --plot plan.png
  shoalscan design --from pilot.json --max-count 10 --group-size 4,8 --power 0.9
  shoalscan design --design zebrafish --against weber --total 60
  shoalscan design --design ants --narrow k --within 0.1";

/// Find the experiment that answers a question with the fewest animals
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The most animals or replicas at one option [default: as in the design]
    #[arg(long, value_name = "N")]
    max_count: Option<f64>,
    /// The choices, groups or animals in all
    #[arg(long, value_name = "N")]
    total: Option<u64>,
    /// Or find the total that has this power [default: 0.8]
    #[arg(long, value_name = "CHANCE", conflicts_with = "total")]
    power: Option<f64>,
    /// Save the design, for `power` and `simulate`; or, as .json, the whole result
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    /// Draw where among the conditions the information lies: .pdf, .svg or .png
    #[arg(long, value_name = "FILE", help_heading = "Figure")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    figure: FigureArgs,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    aim: AimArgs,
    #[command(flatten)]
    lab: LabArgs,
    #[command(flatten)]
    check: CheckArgs,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    backend: BackendArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Aim (by default, to tell k)")]
struct AimArgs {
    /// Beat this built-in model, or this formula for P_x, whose parameters are declared as -p rival:b=0:5; repeatable
    #[arg(long, value_name = "MODEL", allow_hyphen_values = true)]
    against: Vec<String>,
    /// Narrow this parameter's interval
    #[arg(long, value_name = "PARAMETER", conflicts_with = "against")]
    narrow: Option<String>,
    /// Until it lies within this distance of the assumed value [default: as far as --total can]
    #[arg(long, value_name = "DISTANCE", requires = "narrow")]
    within: Option<f64>,
    /// Other values that the design should suit too (k=0.5,a=5); repeatable
    #[arg(long, value_name = "NAME=VALUE,…")]
    also: Vec<String>,
    /// Leave out the other values that a pilot, or the paper's fits to a built-in design, allow
    #[arg(long)]
    best_only: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What the lab can do")]
struct LabArgs {
    /// The sizes of group on hand [default: as in the design, or else single choices]
    #[arg(long, value_name = "N,N,…", value_delimiter = ',')]
    group_size: Vec<usize>,
    /// Let the total count the animals in the groups, and not the groups
    #[arg(long)]
    count_animals: bool,
    /// The most distinct conditions; a mirror image counts as another
    #[arg(long, value_name = "N")]
    max_conditions: Option<usize>,
    /// A design file that lists the only conditions to use
    #[arg(long, value_name = "FILE")]
    allowed: Option<PathBuf>,
    /// A data or design file of the trials already run, which the new ones will join
    #[arg(long, value_name = "FILE")]
    done: Option<PathBuf>,
    /// Let a condition come without its mirror image
    #[arg(long)]
    unbalanced: bool,
    /// So many animals, each of which does all the design's trials
    #[arg(long, value_name = "N")]
    animals: Option<u64>,
    /// How choices between x and y are recorded [default: as in the design]
    #[arg(long, value_enum)]
    layout: Option<PairLayout>,
    #[command(flatten)]
    shares: ShareArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The analysis, and its check")]
struct CheckArgs {
    /// Parameters to hold at their assumed values in the fits
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    known: Vec<String>,
    /// The level of the intervals
    #[arg(long, value_name = "LEVEL", default_value_t = DesignOptions::default().confidence)]
    confidence: f64,
    /// Simulated experiments in each check; 0 for no check
    #[arg(long, value_name = "N", default_value_t = DesignOptions::default().runs)]
    runs: u64,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = DesignOptions::default().seed)]
    seed: u64,
}

impl Args {
    fn options(&self) -> DesignOptions {
        let (aim, lab, check, mut options) = (&self.aim, &self.lab, &self.check, DesignOptions::default());
        (options.max_count, options.total, options.power) = (self.max_count, self.total, self.power);
        (options.against, options.narrow, options.within) = (aim.against.clone(), aim.narrow.clone(), aim.within);
        (options.group_size, options.count_animals) = (lab.group_size.clone(), lab.count_animals);
        (options.max_conditions, options.unbalanced, options.animals) =
            (lab.max_conditions, lab.unbalanced, lab.animals);
        (options.layout, options.decisions, options.best_only) = (lab.layout, lab.shares.decisions, aim.best_only);
        (options.known, options.confidence) = (check.known.clone(), check.confidence);
        (options.runs, options.seed, options.also) = (check.runs, check.seed, aim.also.clone());
        options
    }

    fn tables(&self) -> crate::Result<DesignTables<'static>> {
        let (mut tables, reading) =
            (DesignTables::default(), self.design.table.as_ref().map(TableArgs::options).transpose()?);
        let built_in = self.design.design.as_ref().and_then(|name| Design::named(name.to_str()?).ok());
        tables.start = match built_in.filter(|_| self.lab.done.is_some()) {
            None => self.design.design()?,
            start => start,
        };
        if reading.is_some() && tables.start.is_none() && self.lab.done.is_none() {
            let [design, done] = ["--design", "--done"].map(terminal::option);
            return Err(Error::Usage(format!(
                "the options for reading a table apply to {design} and {done}; give one, or drop them"
            )));
        }
        let [allowed, done] = [&self.lab.allowed, &self.lab.done].map(|path| path.as_deref().map(r::frame_or_file));
        tables.allowed = allowed.transpose()?.map(Design::table);
        tables.done = done.transpose()?.map(|data| Design::table(data.read_with(reading.unwrap_or_default())));
        Ok(tables)
    }
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let (assumptions, tables, options) = (args.design.assumptions()?, args.tables()?, args.options());
    let mut inputs = args.design.inputs(tables.start.as_ref());
    inputs.extend([&args.lab.allowed, &args.lab.done].into_iter().filter_map(Option::as_deref));
    let [out, plot] = [&args.out, &args.plot].map(Option::as_deref);
    outputs::distinct(&[("--out", out), ("--plot", plot), ("--plot-data", args.figure.plot_data.as_deref())])?;
    let as_json = out.and_then(Path::extension).is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    let (out, plot) = (outputs::open(out, &inputs, &["csv", "json"])?, args.figure.open(plot, &inputs)?);
    let found = with_bars(&args.backend.context(), |context| crate::design(tables, &assumptions, &options, context))?;

    let printed = terminal::print_result(&found, args.json);
    terminal::warn(found.warnings());
    match out {
        _ if as_json => outputs::save_json(out, &found)?,
        Some(_) if found.total() == 0 => anyhow::bail!("there is no design to save"),
        Some(file) => file.finish_by(|file| found.write_csv(file))?,
        None => {}
    }
    if let Some(file) = plot {
        file.write(found.figure())?;
    }
    printed
}
