//! Refinement, intervals and goodness of fit.

mod derived;
pub(crate) mod draw;
mod refine;
mod result;
mod search;
mod survey;
mod threshold;

pub(crate) use derived::{Derived, derived};
pub(crate) use refine::{Point, refine, search_space};
pub use result::Fit;
pub(crate) use result::*;
pub(crate) use search::optimum;
pub(crate) use threshold::{free_count, independent_values, threshold};
