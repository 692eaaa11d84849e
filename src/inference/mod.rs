//! How sure a fit is: intervals, tests and warnings.

mod bootstrap;
mod caveats;
mod derived;
mod fit;
mod goodness;
mod groups;
mod profile;
mod range_limits;
pub(crate) mod residuals;
mod result;
mod threshold;
mod verdict;

pub use bootstrap::{BootstrapOptions, Resampling};
pub(crate) use derived::{Derived, derived};
pub use fit::FitOptions;
pub(crate) use fit::{Stage, fit};
pub(crate) use groups::{GroupTest, test_groups};
pub(crate) use result::{Bootstrap, BootstrapInterval, End, Goodness, Profile, Scheme, Standing, Verdict};
pub use result::{Fit, IntervalMethod};
pub(crate) use threshold::{independent_values, threshold};
