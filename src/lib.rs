//! Fit rules of collective animal decisions by exhaustive grid scans.

// Each module imports only from those above it.
mod error;

mod warning;

mod output;

mod data;

mod model;

mod problem;

mod grid;

mod backend;

mod scan;

mod inference;

mod design;

mod study;

mod landscape;

mod slurm;

mod report;

mod paper;

mod cli;

#[cfg(test)]
mod testing;

#[doc(hidden)]
pub use cli::run_command_line;
pub use error::{Error, Result};
