//! The native half of the Python package: it passes requests to the library, and its results back.

mod analyses;
mod columns;
mod error;
mod figure;
mod outcome;
mod request;
mod tables;
mod worker;

use std::ffi::OsString;
use std::io::{self, Write};

use pyo3::prelude::*;

/// Runs the `shoalscan` command, and gives its exit status.
#[pyfunction]
fn run_command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    let status = py.detach(|| shoalscan::run_command_line_of_script(words));
    // Only a Rust program's own `main` does this on its way out. The command has reported any failure to print.
    let _ = io::stdout().flush();
    status
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{analyses::run, columns::Columns, figure::Figure, outcome::Outcome, run_command};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
