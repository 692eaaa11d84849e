//! P_x as an expression in the counts, other columns and parameters.

mod declare;
mod parse;
mod program;
mod steps;
#[cfg(test)]
mod tests;
mod tokens;

pub(crate) use parse::mentions;
pub(crate) use program::{Binary, Formula, Step, Unary};
