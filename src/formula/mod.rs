//! The formula language: P_x, an option's weight, or a value computed from a row.

mod parse;
mod program;
mod steps;
#[cfg(test)]
mod tests;
mod tokens;
mod weights;

pub(crate) use parse::{COUNTS, WEIGHT_COUNTS, mentions, point_at_name};
pub(crate) use program::{Binary, Covariate, Formula, Step, Unary};
