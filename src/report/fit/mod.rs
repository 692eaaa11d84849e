//! A fit as text, as JSON, and its resamples as CSV.

mod json;
mod samples;
pub(super) mod text;

pub(crate) use json::json;
pub(crate) use samples::write_samples;
pub(crate) use text::text;
