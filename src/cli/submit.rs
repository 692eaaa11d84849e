//! `shoalscan submit`.

use std::path::PathBuf;

use anyhow::{Context, bail};
use clap::Parser;

use super::grid_run::Run;
use super::terminal;
use crate::{Error, Shard, SubmitOptions};

const EXAMPLES: &str = "\
Examples:
  shoalscan submit --shards 100 --dir ants --sbatch=--cpus-per-task=8 --sbatch=--time=2:00:00 -- \\
      scan ants.csv -p a=0.1:100:2000:log -p s=1:1.2:2000 -p k=0:1:1000 -p p_rand=0:1:1000
  shoalscan submit --shards 8 --dir map --wait -- landscape ants.csv --axes a,s -p k=0:1:1000 -p p_rand=0:1:1000
  shoalscan submit --shards 8 --dir ants --dry-run -- scan ants.csv";

/// Run one scan as a Slurm job array
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Split the scan into N tasks
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(Shard::MAX_COUNT)))]
    shards: u32,
    /// The folder for shards, checkpoints, logs and result.json; submitting to it again runs what is unfinished
    #[arg(long, value_name = "DIR")]
    dir: PathBuf,
    /// Wait for the result
    #[arg(long)]
    wait: bool,
    /// One more argument for sbatch, such as --sbatch=--partition=long; repeatable
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// The same for the merge alone, which inherits the others but for GPUs, licences and whole nodes
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    sbatch_merge: Vec<String>,
    /// Print the job script, and submit nothing
    #[arg(long, conflicts_with_all = ["wait", "json"])]
    dry_run: bool,
    /// Print what was submitted as JSON
    #[arg(long)]
    json: bool,
    /// After `--`: scan or landscape, with its arguments
    #[arg(value_name = "COMMAND", last = true, required = true)]
    command: Vec<String>,
}

/// What follows `--`.
#[derive(Parser)]
#[command(no_binary_name = true, bin_name = "shoalscan submit --shards N --dir DIR --")]
enum Command {
    Scan(super::scan::Args),
    Landscape(super::landscape::Args),
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let run = match Command::parse_from(&args.command) {
        Command::Scan(args) => Run::from(args),
        Command::Landscape(args) => Run::from(args),
    };
    if let Some((flag, _)) = run.outputs().iter().find(|(_, path)| path.is_some()) {
        bail!(Error::Usage(format!(
            "submit names the tasks' files itself, so leave out {flag}; \
             the result goes to DIR/result.json, and `shoalscan merge DIR` writes other forms"
        )));
    }
    let program = super::invocation::program().context("cannot find this program's own path")?;
    let mut options = SubmitOptions::new(program, args.command, args.shards, args.dir);
    (options.sbatch, options.sbatch_merge) = (args.sbatch, args.sbatch_merge);
    let (problem, context) = (&run.shared.problem, run.shared.backend.context());
    let campaign = crate::prepare_submission(problem.data.data()?, &problem.options(), &run.job, &options, &context)?;
    terminal::warn(campaign.warnings());
    if args.dry_run {
        return terminal::print(&campaign.task_script()?);
    }
    let mut submitted = campaign.submit_tasks()?;
    if let Some(doubt) = &submitted.doubt {
        terminal::note(&format!("warning: {doubt}"));
    }
    if !args.json {
        terminal::print(&submitted.to_string())?;
    }
    campaign.submit_merge(&mut submitted, args.wait)?;
    let result = campaign.result();
    if args.json {
        return terminal::print_result(&submitted, true);
    }
    terminal::print(&match submitted.merge.filter(|_| !args.wait) {
        Some(job) => format!("Job {job} will merge them into {}\n", result.display()),
        None => format!("The result is in {}\n", result.display()),
    })
}
