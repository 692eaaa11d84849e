//! `shoalscan paper`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::backend_args::BackendArgs;
use super::terminal;
use crate::paper::{Claim, Folder, Set, Sources, Study};
use crate::report::json::FORMAT;

const EXAMPLES: &str = "\
The paper's measurements do not come with shoalscan. A data set for which you give no file is simulated at the
paper's values, and every figure and claim that uses it says so. Files need the standard headers, as in those
that `shoalscan simulate --design NAME` writes. A claim that does not hold is a result, and not an error.

Examples:
  shoalscan paper --out paper
  shoalscan paper --out paper --png --seed 7
  shoalscan paper --out paper --zebrafish shares.csv --ants turns.csv --sticklebacks splits.csv";

/// Recompute the paper's figures and claims
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The folder for index.html, claims.json, and an SVG and a CSV of each figure
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: PathBuf,
    /// Write each figure as a PNG too
    #[arg(long)]
    png: bool,
    /// The same seed gives the same simulated data
    #[arg(long, value_name = "N", default_value_t = terminal::DEFAULT_SEED)]
    seed: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Zebrafish: shares of time, or choices
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    zebrafish: Option<PathBuf>,
    /// Ants: choices, or counts of them
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    ants: Option<PathBuf>,
    /// Sticklebacks: the final splits of groups, between like options
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    sticklebacks: Option<PathBuf>,
    /// The same with a predator at x
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    predator: Option<PathBuf>,
    /// The same with replicas that differ in looks
    #[arg(long, value_name = "FILE", help_heading = "Measurements")]
    replica_types: Option<PathBuf>,
    #[command(flatten)]
    backend: BackendArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let files = [
        (Set::Zebrafish, &args.zebrafish),
        (Set::Ants, &args.ants),
        (Set::Sticklebacks, &args.sticklebacks),
        (Set::Predator, &args.predator),
        (Set::ReplicaTypes, &args.replica_types),
    ];
    let files: Vec<(Set, &Path)> = files.into_iter().filter_map(|(set, path)| Some((set, path.as_deref()?))).collect();
    let study = Study { backend: args.backend.open()?, sources: Sources::new(&files, args.seed)? };
    let folder = Folder::create(&args.out, args.png, &Vec::from_iter(files.iter().map(|(_, path)| *path)))?;
    let index = folder.index().display().to_string();
    let claims = folder.fill(&study, &terminal::progress_bar("steps"))?;

    let warnings = [study.sources.warnings(), study.backend.warnings()].concat();
    terminal::warn(&warnings);
    if args.json {
        terminal::print_json(&json!({
            "format": FORMAT,
            "version": env!("CARGO_PKG_VERSION"),
            "seed": args.seed,
            "index": index,
            "claims": Vec::from_iter(claims.iter().map(Claim::json)),
            "warnings": warnings,
        }))
    } else {
        terminal::print(&format!("{}The figures and the claims in full: {index}\n", Claim::text(&claims)))
    }
}
