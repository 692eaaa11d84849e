//! How sure a fit is: intervals, tests and warnings.

#[cfg(feature = "figures")]
pub(crate) mod band;
mod bootstrap;
mod caveats;
mod contrasts;
mod derived;
mod diagnosis;
mod findings;
mod fit;
mod goodness;
mod groups;
mod individuals;
mod misfit;
mod permutation;
mod population;
mod profile;
mod range_limits;
#[cfg(feature = "figures")]
mod region;
#[cfg(feature = "figures")]
pub(crate) mod residuals;
mod result;
mod simulated;
mod social;
mod term_tests;
mod threshold;
mod tracer;
mod verdict;

pub use bootstrap::{BootstrapOptions, Resampling};
pub(crate) use derived::{Derived, derived};
pub(crate) use findings::End;
pub use findings::{Difference, Individual, OwnValue, Term, TermTest};
pub use fit::FitOptions;
pub(crate) use fit::{DEFAULT_CONFIDENCE, fit};
#[cfg(feature = "figures")]
pub(crate) use goodness::misfits;
pub(crate) use groups::fit_groups;
pub(crate) use range_limits::past_ranges;
pub(crate) use result::{Bootstrap, BootstrapInterval, Flaw, Profile, Scheme};
pub use result::{Fit, Goodness, GroupTest, Groups, IntervalMethod, SocialEffect, Standing, Verdict};
pub(crate) use threshold::{independent_values, inflated, inflations, sample_size, threshold};
pub(crate) use verdict::ACCOUNTS;
