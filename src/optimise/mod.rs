//! The best parameters: a coarse scan gives starts, and each is refined to the bottom of its basin.

mod axes;
pub(crate) mod coarse;
mod pairs;
mod refine;
mod search;
mod spacing;
pub(crate) mod starts;
mod study;
mod table;

pub(crate) use pairs::{Pairs, search_pairs};
#[cfg(feature = "figures")]
pub(crate) use refine::Tether;
pub(crate) use refine::{Contrast, Derivatives, Point, Surface, refine};
pub use search::Search;
pub(crate) use search::{SearchSettings, Searched, search_grid};
pub(crate) use spacing::{natural_space, search_space};
pub(crate) use starts::{optimum, optimum_from_cells};
pub(crate) use table::Table;
