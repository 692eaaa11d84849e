//! The formula language: P_x, an option's weight, or a value computed from a row.

mod blocks;
mod complement;
mod parse;
mod program;
mod steps;
mod tape;
#[cfg(test)]
mod tests;
mod tokens;
mod weights;

pub(crate) use blocks::{BLOCK, Block};
pub(crate) use parse::{COUNTS, WEIGHT_COUNTS, mentions, point_at_name};
pub(crate) use program::{Binary, Covariate, Formula, Step, Unary};
pub(crate) use tape::{Tape, both_sides};
