//! A p-value from simulations, which stop once they leave no doubt about the answer.

use std::ops::Range;

use crate::Result;

/// The numbers of simulations after which to look. One more than each is round, so that p is too.
const LOOKS: [usize; 6] = [99, 199, 399, 599, 799, 999];
/// How many standard errors from the level leave no doubt.
const PLAIN: f64 = 3.0;

/// The outcome of a test by simulation.
#[derive(Clone, Copy)]
pub(super) struct Simulated {
    pub simulations: usize,
    /// Those that were at least as extreme as the data.
    pub extreme: usize,
}

impl Simulated {
    /// `count_extreme` runs the simulations with these numbers, and counts those at least as extreme as the data.
    pub(super) fn run(level: f64, mut count_extreme: impl FnMut(Range<usize>) -> Result<usize>) -> Result<Self> {
        let mut found = Self { simulations: 0, extreme: 0 };
        for look in LOOKS {
            found = Self { extreme: found.extreme + count_extreme(found.simulations..look)?, simulations: look };
            let expected = level * look as f64;
            if (found.extreme as f64 - expected).abs() > PLAIN * (expected * (1.0 - level)).sqrt() {
                break;
            }
        }
        Ok(found)
    }

    pub(super) fn p_value(self) -> f64 {
        (self.extreme + 1) as f64 / (self.simulations + 1) as f64
    }

    /// A level below the least p that simulation can give is met if nothing was as extreme as the data.
    pub(super) fn rejects_at(self, level: f64) -> bool {
        self.p_value() <= level + 1e-12 || self.extreme == 0
    }
}
