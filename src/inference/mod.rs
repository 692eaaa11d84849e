//! How sure a fit is: intervals, tests and warnings.

mod bootstrap;
mod caveats;
mod derived;
mod diagnosis;
mod fit;
mod goodness;
mod groups;
mod misfit;
mod permutation;
mod profile;
mod range_limits;
#[cfg(feature = "figures")]
pub(crate) mod residuals;
mod result;
mod simulated;
mod social;
mod threshold;
mod verdict;

pub use bootstrap::{BootstrapOptions, Resampling};
pub(crate) use derived::{Derived, derived};
pub use fit::FitOptions;
pub(crate) use fit::{DEFAULT_CONFIDENCE, fit};
pub(crate) use groups::fit_groups;
pub(crate) use result::{Bootstrap, BootstrapInterval, End, Flaw, Profile, Scheme};
pub use result::{Fit, Goodness, GroupTest, Groups, IntervalMethod, SocialEffect, Standing, Verdict};
pub(crate) use threshold::{independent_values, inflated, inflations, threshold};
