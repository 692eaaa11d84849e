//! The command line compiled as another crate, where only the public library is in reach.
//!
//! There is nothing to run: `cargo check --test cli_outside` is the check.

#[path = "../src/cli/mod.rs"]
mod cli;

pub use cli::{run_command_line, run_command_line_of_script};
use shoalscan::*;
