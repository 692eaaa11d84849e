//! A fit as text, as JSON, and its resamples as CSV.

mod json;
mod samples;
mod text;

pub(crate) use json::{by_json, json};
pub(crate) use samples::write_samples;
pub(crate) use text::{by_text, estimates, goodness, notes, shared, text, title};

use crate::inference::{Fit, GroupTest};

/// The fits of `fit --by`, beside the one to all rows.
pub(crate) struct Grouped {
    pub header: String,
    /// Each value of that column, and the fit to its rows.
    pub groups: Vec<(String, Fit)>,
    pub test: GroupTest,
}
