//! Fit rules of collective animal decisions by exhaustive grid scans, on a GPU or with vector instructions.
//!
//! Each analysis is one call, from options to a typed result. This fits the paper's Eq. 3 to zebrafish that were
//! simulated with s = 5:
//!
//! ```
//! use shoalscan::{Context, Data, FitOptions, ModelOptions};
//!
//! # fn main() -> shoalscan::Result<()> {
//! // k is fixed, a has this range, and s keeps its default one.
//! let model = ModelOptions::named("eq3").param("k=0")?.param("a=1:1000:log")?;
//! let data = Data::path("data/simulated-zebrafish.csv");
//! let fit = shoalscan::fit(data, &model, &FitOptions::default(), &Context::default())?;
//! println!("{fit}");
//!
//! let s = fit.profile_interval("s").expect("s is free");
//! assert!(s.low < 5.0 && 5.0 < s.high);
//! # Ok(())
//! # }
//! ```
//!
//! | to | call |
//! |---|---|
//! | see how a file is read | [`data()`] |
//! | estimate parameters, with intervals | [`fit()`] |
//! | find their posterior, and the evidence | [`posterior()`] |
//! | rank models, or test nested ones | [`compare()`], [`anova()`] |
//! | evaluate a grid, or map the objective | [`scan()`], [`landscape()`] |
//! | do that in parts | [`scan_shard`], [`merge`], [`prepare_submission`] |
//! | plan an experiment | [`predict()`], [`simulate()`], [`power()`], [`design()`] |
//! | list what there is | [`models`], [`devices`], [`check_devices`] |
//!
//! [`Data`] come from a path, a reader or [`Columns`] in memory. A [`Context`] supplies the hardware, the threads,
//! progress and cancellation. A result prints as its command does, and serialises to its command's JSON. To fit data
//! that are read once, join [`Observations`] and a [`Model`] into a [`Problem`].
//!
//! The library prints nothing. Failures are an [`Error`], and caveats on a result are its [`Warning`]s. Both name
//! options in the context's [`Spelling`].
//!
//! The features `gpu`, `figures` and `cli` are on by default. A program that only fits on the CPU needs none.

#![warn(missing_docs)]

// Each module imports only from those above it.
mod error;

pub mod text;

mod spelling;

mod cancel;

mod guard;

mod parallel;

mod progress;

mod warning;

mod output;

mod vector;

mod formula;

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

mod posterior;

mod design;

mod study;

mod planning;

mod landscape;

mod slurm;

#[cfg(feature = "figures")]
mod plot;

mod report;

#[cfg(feature = "figures")]
mod paper;

mod api;

#[cfg(feature = "cli")]
mod cli;

#[cfg(test)]
mod testing;

pub use api::*;
pub use backend::{Backend, BackendKind, CheckedScan, Device, Devices};
pub use cancel::Cancellation;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{run_command_line, run_command_line_of_script};
pub use data::{CellValue, Columns, Data, DateOrder, DecimalMark, Observations, ReadOptions};
pub use design::SavedFit;
pub use error::{Error, Result};
pub use guard::panic_becomes_error;
pub use inference::{
    BootstrapOptions, Difference, Fit, FitOptions, Goodness, GroupTest, Groups, Individual, IntervalMethod, OwnValue,
    Resampling, SocialEffect, Standing, Term, TermTest, Verdict,
};
pub use landscape::{Contour, Panel, PanelAxis};
pub use model::{Model, ParameterSpec, Scale, Terms};
pub use optimise::Search;
pub use output::OutputFile;
pub use planning::{DesignCheck, FoundDesign};
pub use posterior::{Accounts, Evidence, Marginal, Posterior, PosteriorOptions, PriorSpec};
pub use problem::{Objective, Problem};
pub use progress::{Progress, Stage};
pub use scan::Shard;
pub use slurm::{Campaign, Submitted};
pub use spelling::Spelling;
pub use study::{
    Anova, Comparison, ExpectedInterval, LeftOut, NestedTest, Power, PowerAtSize, PowerForK, PowerForTerm, Prediction,
    Predictions, RankedModel, RecordedFit, RowPrediction, RowPredictions, TestedFit, Tie,
};
pub use warning::{Warning, WarningKind};
#[cfg(feature = "figures")]
pub use {
    paper::Claim,
    plot::{Figure, FigureFile, FigureStyle},
    report::html::Provenance,
};
