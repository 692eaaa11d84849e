//! P_x as an expression in the counts, other columns and parameters.

mod declare;
mod parse;
mod program;
mod steps;
#[cfg(test)]
mod tests;
mod tokens;
mod weights;

pub(crate) use parse::mentions;
pub(crate) use program::{Binary, Covariate, Formula, Step, Unary};
