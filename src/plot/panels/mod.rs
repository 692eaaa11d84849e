//! The kinds of panel that figures are put together from.

mod agreement;
mod curves;
mod distribution;
mod maps;
mod splits;

pub(crate) use agreement::{Outcomes, against_prediction};
pub(crate) use curves::Curves;
pub(crate) use distribution::distribution;
pub(crate) use maps::{Plane, probability_colours};
pub(crate) use splits::{split_grid, splits};

/// The distinct values, ascending.
pub(crate) fn distinct(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}
