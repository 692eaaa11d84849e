//! The best parameters: a coarse scan gives starts, and each is refined to the bottom of its basin.

pub(crate) mod coarse;
mod pairs;
mod refine;
mod search;
pub(crate) mod starts;

pub(crate) use pairs::{Pairs, search_pairs};
pub(crate) use refine::{Derivatives, Point, Surface, refine, search_space};
pub use search::Search;
pub(crate) use search::{SearchSettings, Searched, search_grid};
pub(crate) use starts::{optimum, optimum_from_cells};
