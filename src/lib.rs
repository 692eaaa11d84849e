//! Fit rules of collective animal decisions by exhaustive grid scans, on a GPU or with vector instructions.
//!
//! Read [`Observations`], join them with a [`Model`] into a [`Problem`], open a [`Backend`], and call
//! [`Problem::fit`] or [`Problem::scan`]. This fits the paper's Eq. 3 to zebrafish that were simulated with s = 5:
//!
//! ```
//! use shoalscan::{Backend, BackendKind, FitOptions, Model, Observations, Problem, ReadOptions};
//!
//! # fn main() -> shoalscan::Result<()> {
//! let data = Observations::read("data/simulated-zebrafish.csv", &ReadOptions::default())?;
//! let problem = Problem::new(data, Model::named("eq3")?, None)?;
//! let backend = Backend::open(BackendKind::Auto, None)?;
//!
//! // The same words as the command's -p flags: k is fixed, a has this range, and s keeps its default one.
//! let parameters = ["k=0".parse()?, "a=1:1000:log".parse()?];
//! let fit = problem.fit(&parameters, &backend, &FitOptions::default())?;
//! println!("{fit}");
//!
//! let s = fit.profile_interval("s").expect("s is free");
//! assert!(s.low < 5.0 && 5.0 < s.high);
//! # Ok(())
//! # }
//! ```
//!
//! The library prints nothing. Failures are an [`Error`], and caveats on a result are its [`Warning`]s. Both are
//! worded for the command, so a flag that one names stands for the option of the same name here.

#![warn(missing_docs)]

// Each module imports only from those above it.
mod error;

mod text;

mod warning;

mod output;

mod data;

mod random;

mod model;

mod problem;

mod grid;

mod backend;

mod scan;

mod store;

mod optimise;

mod inference;

mod design;

mod study;

mod landscape;

mod slurm;

mod plot;

mod report;

mod paper;

mod api;

mod cli;

#[cfg(test)]
mod testing;

pub use api::{BootstrapInterval, Estimate, IntervalEnd, ProfileInterval, Scan};
pub use backend::{Backend, BackendKind};
#[doc(hidden)]
pub use cli::run_command_line;
pub use data::{DecimalMark, Observations, ReadOptions};
pub use error::{Error, Result};
pub use inference::{BootstrapOptions, Fit, FitOptions, IntervalMethod, Resampling};
pub use model::{Model, ParameterSpec};
pub use optimise::Search;
pub use problem::{Objective, Problem};
pub use warning::{Warning, WarningKind};
