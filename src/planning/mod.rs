//! The search for the experiment that answers a question with the fewest trials.
//!
//! A design tells the assumed values from a rival by the least Kullback–Leibler divergence over all the rival's
//! parameters, and the search maximises the smallest of these. Each point of a rival gives a cut, which is linear in
//! the trials. So the best design on the known cuts is a linear programme, and a fit of the rival to that design's
//! expected outcomes gives the next cut.

mod check;
mod contest;
mod cuts;
mod field;
mod fractions;
mod menu;
mod obstacles;
mod plan;
mod question;
mod result;
mod search;
mod sizing;
mod tables;
mod whole;

pub(crate) use field::MAX_TOTAL;
pub(crate) use menu::Limits;
pub(crate) use plan::{Goal, plan};
pub(crate) use question::{Aim, Question};
pub use result::{DesignCheck, FoundDesign};
pub(crate) use tables::Tables;
