//! The kinds of panel that figures are put together from.

mod agreement;
mod curves;
mod distribution;
mod maps;
mod splits;

pub(crate) use agreement::{Outcomes, against_prediction};
pub(crate) use curves::{Curves, distinct};
pub(crate) use distribution::distribution;
pub(crate) use maps::{Plane, probability_colours};
pub(crate) use splits::{split_grid, splits};
