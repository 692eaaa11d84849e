//! Refinement, intervals and goodness of fit.

mod beyond;
mod bootstrap;
mod caveats;
mod derived;
pub(crate) mod draw;
mod fit;
mod goodness;
mod pairs;
mod profile;
mod refine;
mod result;
mod search;
mod shared;
mod survey;
mod threshold;
mod verdict;

pub use bootstrap::{BootstrapOptions, Resampling};
pub(crate) use derived::{Derived, derived};
pub use fit::{FitOptions, Search};
pub(crate) use fit::{Stage, fit};
pub(crate) use pairs::search_pairs;
pub(crate) use refine::{Point, refine, search_space};
pub(crate) use result::{Bootstrap, BootstrapInterval, End, Goodness, Pairs, Profile, Scheme, Standing, Verdict};
pub use result::{Fit, IntervalMethod};
pub(crate) use search::{optimum, optimum_from_cells};
pub(crate) use shared::{Shared, shared};
pub(crate) use threshold::{free_count, independent_values, threshold};
