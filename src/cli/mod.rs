//! The command line: a small file for each command, and the only place that prints.
//!
//! It uses only the public library, which `tests/cli_outside.rs` checks.

// Outside this crate, the options can only be changed from their defaults field by field.
#![allow(clippy::field_reassign_with_default)]

mod anova;
mod backend_args;
mod compare;
mod completions;
mod data;
mod data_args;
mod design;
mod design_args;
mod devices;
mod figure_args;
mod fit;
mod fit_files;
mod grid_results;
mod grid_run;
mod invocation;
mod landscape;
mod merge;
mod model_args;
mod models;
mod outputs;
mod paper;
mod patterns;
mod posterior;
mod power;
mod predict;
mod progress;
mod r;
mod scan;
mod signals;
mod simulate;
mod submit;
mod terminal;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Error;

const EXAMPLES: &str = "\
Examples:
  shoalscan fit data/simulated-ants.csv --report fit.html
  shoalscan compare data/simulated-zebrafish.csv
  shoalscan paper --out tour
  shoalscan fit --help";

/// Which rule do your animals follow when they choose in groups, and how sure can you be?
#[derive(Parser)]
#[command(name = "shoalscan", version, max_term_width = 110, after_help = EXAMPLES)]
#[command(mut_subcommands(common_flags_first))]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Data(data::Args),
    Fit(fit::Args),
    Compare(compare::Args),
    Anova(anova::Args),
    Posterior(posterior::Args),
    Design(design::Args),
    Power(power::Args),
    Predict(predict::Args),
    Simulate(simulate::Args),
    Landscape(landscape::Args),
    Scan(scan::Args),
    Paper(paper::Args),
    Submit(submit::Args),
    Merge(merge::Args),
    Models(models::Args),
    Devices(devices::Args),
    Completions(completions::Args),
}

/// Takes the flags that most users need out of their sections, so that the help shows them at its top.
fn common_flags_first(command: clap::Command) -> clap::Command {
    const COMMON: [&str; 13] = [
        "column",
        "cluster",
        "from",
        "model",
        "models",
        "param",
        "preference",
        "vary",
        "effect",
        "plot",
        "report",
        "out",
        "json",
    ];
    command.mut_args(|flag| match flag.get_long() {
        Some(name) if COMMON.contains(&name) => flag.help_heading(None::<&str>),
        _ => flag,
    })
}

/// Runs the `shoalscan` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    ExitCode::from(exit_status())
}

/// The same for a script that stands in for the binary, whose path is the first of `words`. Gives the exit status.
///
/// Call it once, before the process has a second thread.
pub fn run_command_line_of_script(words: Vec<OsString>) -> u8 {
    invocation::set_script(words);
    exit_status()
}

fn exit_status() -> u8 {
    backend_args::quieten_mesa();
    quieten_handled_panics();
    if r::is_caller() {
        return r::serve(|| Cli::try_parse_from(invocation::words()).map(|cli| cli.command), run);
    }
    match run(Cli::parse_from(invocation::words()).command) {
        Ok(()) => 0,
        Err(error) => {
            terminal::note(&format!("error: {error:#}"));
            if matches!(error.downcast_ref(), Some(Error::Usage(_))) { 2 } else { 1 }
        }
    }
}

fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Data(args) => data::run(args),
        Command::Fit(args) => fit::run(args),
        Command::Posterior(args) => posterior::run(args),
        Command::Scan(args) => scan::run(args),
        Command::Landscape(args) => landscape::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Anova(args) => anova::run(args),
        Command::Predict(args) => predict::run(args),
        Command::Simulate(args) => simulate::run(args),
        Command::Power(args) => power::run(args),
        Command::Design(args) => design::run(args),
        Command::Paper(args) => paper::run(args),
        Command::Submit(args) => submit::run(args),
        Command::Merge(args) => merge::run(args),
        Command::Models(args) => models::run(args),
        Command::Devices(args) => devices::run(args),
        Command::Completions(args) => completions::run(args),
    }
}

/// A panic that comes back as an error needs no message of its own.
fn quieten_handled_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::panic_becomes_error() {
            usual(panic);
        }
    }));
}
