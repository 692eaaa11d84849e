//! The value of the objective that bounds a confidence region.

use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor};

use crate::data::{Layout, Observations};
use crate::grid::Space;
use crate::optimise::{Point, Surface, coarse, search_space};
use crate::problem::{Objective, Problem};
use crate::{parallel, random};

/// Beyond this many residual degrees of freedom, F is χ² to five digits, and its inverse is unreliable.
const MANY_DEGREES: usize = 200_000;
/// An RMSE below this is rounding.
const EXACT_RMSE: f64 = 1e-9;

/// Data sets that are simulated to calibrate RMSE, for ordinary data and for costly ones.
const CALIBRATION_SETS: [usize; 2] = [399, 99];
/// A higher level would need more of them, so it is extrapolated from this one.
const CALIBRATED_CONFIDENCE: f64 = 0.95;

/// The observed shares that can vary on their own: in each condition, all but one.
pub(crate) fn independent_values(data: &Observations) -> usize {
    let observed = data.outcome_ranges().filter(|outcomes| data.counts[outcomes.clone()].iter().sum::<f64>() > 0.0);
    observed.map(|outcomes| outcomes.len() - 1).sum()
}

/// The n of an information criterion: choices or groups, or for RMSE the independent shares.
pub(crate) fn sample_size(problem: &Problem) -> f64 {
    match problem.objective {
        Objective::Likelihood => problem.data.trials(),
        Objective::Rmse => independent_values(&problem.data) as f64,
    }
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

/// How many times further than [`threshold`] says the squared RMSE must rise for the joint region of the parameters
/// in each of `regions`; at least 1. The F law takes all shares to be equally noisy and independent, which those of counts are not.
/// So data are drawn from the fit, and refitted with those parameters free and held at their true values.
pub(crate) fn inflations(
    (problem, space): (&Problem, &Space),
    best: &Point,
    regions: &[Vec<usize>],
    confidence: f64,
    seed: u64,
) -> Vec<f64> {
    let data = &problem.data;
    if problem.objective == Objective::Likelihood || data.layout == Layout::Shares || !best.value.is_finite() {
        return vec![1.0; regions.len()];
    }
    let (search, ln_p) = (search_space(problem, space), problem.log_probabilities(&best.parameters));
    let trials = data.trials_by_condition();
    let rises = parallel::map_indices(CALIBRATION_SETS[usize::from(coarse::is_costly(problem))], |set| {
        let counts = random::counts(data, &ln_p, &trials, &mut random::stream(seed, "threshold", set as u64));
        let surface = Surface::new(problem, &counts, &search).roughly();
        let hold = |region: &Vec<usize>| {
            let held = region.iter().fold(surface.clone(), |held, &it| held.holding(it, best.parameters[it]));
            held.descend(&best.parameters).value
        };
        let least = surface.descend(&best.parameters).value.max(EXACT_RMSE);
        Vec::from_iter(regions.iter().map(|region| (hold(region) / least).powi(2) - 1.0))
    });
    let confidence = confidence.min(CALIBRATED_CONFIDENCE);
    let inflation = |(at, region): (usize, &Vec<usize>)| {
        let mut rises = Vec::from_iter(rises.iter().map(|rises| rises[at]));
        rises.sort_by(f64::total_cmp);
        let simulated = rises[((confidence * (rises.len() + 1) as f64).round() as usize).max(1) - 1];
        (simulated / (threshold(problem, space, 1.0, region.len(), confidence).powi(2) - 1.0)).max(1.0)
    };
    regions.iter().enumerate().map(inflation).collect()
}

/// `limit`, with its rise above `best` inflated as [`inflations`] found.
pub(crate) fn inflated(best: f64, limit: f64, inflation: f64) -> f64 {
    if inflation == 1.0 { limit } else { (best * best + inflation * (limit * limit - best * best)).sqrt() }
}

/// Where each parameter's profile interval ends.
pub(super) struct Thresholds<'a> {
    problem: &'a Problem,
    space: &'a Space,
    confidence: f64,
    /// For each of the model's parameters.
    inflation: Vec<f64>,
    /// A value of the objective that every interval must hold.
    pub must_hold: f64,
}

impl<'a> Thresholds<'a> {
    pub(super) fn new(problem: &'a Problem, space: &'a Space, best: &Point, confidence: f64, seed: u64) -> Self {
        let free = Vec::from_iter(space.free().map(|(parameter, _)| vec![parameter]));
        let mut inflation = vec![1.0; space.settings.len()];
        for (region, found) in free.iter().zip(inflations((problem, space), best, &free, confidence, seed)) {
            inflation[region[0]] = found;
        }
        Self { problem, space, confidence, inflation, must_hold: 0.0 }
    }

    /// By χ² or F alone.
    pub(super) fn usual(&self, best: f64) -> f64 {
        threshold(self.problem, self.space, best, 1, self.confidence)
    }

    /// The likelihood ratio, or F for RMSE, and its p-value, where holding `degrees` of these `parameters` raises the
    /// objective from `best` to `held`.
    pub(super) fn test(&self, parameters: &[usize], degrees: usize, [best, held]: [f64; 2]) -> (f64, Option<f64>) {
        let degrees = degrees as f64;
        if self.problem.objective == Objective::Likelihood {
            let statistic = (2.0 * (held - best)).clamp(0.0, f64::MAX);
            return (statistic, ChiSquared::new(degrees).ok().map(|law| law.sf(statistic)));
        }
        let residual = independent_values(&self.problem.data).saturating_sub(self.space.free_count()) as f64;
        let inflation = parameters.iter().map(|&parameter| self.inflation[parameter]).fold(1.0, f64::max);
        let rise = ((held / best.max(EXACT_RMSE)).powi(2) - 1.0).clamp(0.0, 1e100);
        let statistic = rise * residual / degrees / inflation;
        (statistic, FisherSnedecor::new(degrees, residual).ok().map(|law| law.sf(statistic)))
    }

    pub(super) fn of(&self, parameter: usize, best: f64) -> f64 {
        /// Keeps `must_hold` clear of the border, as a share of its rise.
        const MARGIN: f64 = 0.01;
        inflated(best, self.usual(best), self.inflation[parameter])
            .max(self.must_hold + MARGIN * (self.must_hold - best))
    }
}
