//! The command line: a small file for each command, and the only place that prints.

mod backend_args;
mod data_args;
mod model_args;
mod scan;
mod terminal;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Error;

/// Which rule do your animals follow when they choose in groups, and how sure can you be?
#[derive(Parser)]
#[command(name = "shoalscan", version, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Scan(scan::Args),
}

/// Runs the `shoalscan` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Scan(args) => scan::run(args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::note(&format!("error: {error:#}"));
            ExitCode::from(if matches!(error.downcast_ref(), Some(Error::Usage(_))) { 2 } else { 1 })
        }
    }
}
