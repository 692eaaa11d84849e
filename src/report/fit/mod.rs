//! A fit as text, as JSON, and its resamples as CSV.

mod json;
pub(crate) mod methods;
mod samples;
pub(super) mod terms;
pub(super) mod text;

pub(crate) use json::json;
pub(crate) use samples::write_samples;
pub(crate) use terms::write_individuals;
pub(crate) use text::text;
