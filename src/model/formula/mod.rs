//! P_x as an expression in the counts, other columns and parameters.

mod program;

pub(crate) use program::{Binary, Formula, Step, Unary};
