//! The value of the objective that bounds a confidence region.

use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor};

use crate::data::Observations;
use crate::grid::Space;
use crate::problem::{Objective, Problem};

/// Beyond this many residual degrees of freedom, F is χ² to five digits, and its inverse is unreliable.
const MANY_DEGREES: usize = 200_000;
/// An RMSE below this is rounding.
const EXACT_RMSE: f64 = 1e-9;

/// The observed shares that can vary on their own: in each condition, all but one.
pub(crate) fn independent_values(data: &Observations) -> usize {
    let observed = data.outcome_ranges().filter(|outcomes| data.counts[outcomes.clone()].iter().sum::<f64>() > 0.0);
    observed.map(|outcomes| outcomes.len() - 1).sum()
}

/// The objective on the border of the joint confidence region of `dimensions` parameters, where the
/// best fit in `space` has the value `best`: by χ² for the likelihood, and by F for RMSE.
/// It is infinite for an RMSE fit that leaves no degree of freedom to estimate the noise.
pub(crate) fn threshold(problem: &Problem, space: &Space, best: f64, dimensions: usize, confidence: f64) -> f64 {
    let dimensions = dimensions as f64;
    let Ok(chi_squared) = ChiSquared::new(dimensions).map(|law| law.inverse_cdf(confidence)) else { return best };
    if problem.objective == Objective::Likelihood {
        return best + chi_squared / 2.0;
    }
    let residual = independent_values(&problem.data).saturating_sub(space.free_count());
    let rise = match FisherSnedecor::new(dimensions, residual as f64) {
        Ok(_) if residual > MANY_DEGREES => chi_squared,
        Ok(law) => dimensions * law.inverse_cdf(confidence),
        Err(_) => return f64::INFINITY,
    };
    best.max(EXACT_RMSE) * (1.0 + rise / residual as f64).sqrt()
}
