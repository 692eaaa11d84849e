//! Whether the data scatter about the fit as chance alone would make them.

use nalgebra::DVector;
use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use super::{Goodness, independent_values};
use crate::data::{Layout, Observations};
use crate::grid::Space;
use crate::optimise::coarse;
use crate::optimise::{Point, Surface};
use crate::problem::{Objective, Problem};
use crate::progress::{Stage, Steps};
use crate::random;

/// The most data sets to simulate, for ordinary data and for costly ones.
const SIMULATIONS: [usize; 2] = [999, 199];
/// Simulation stops early once this many sets were as bad as the data (Besag & Clifford 1991).
const ENOUGH_WORSE: usize = 40;
const BATCH: usize = 100;

/// `space` comes from [`crate::optimise::search_space`].
pub(super) fn goodness(problem: &Problem, space: &Space, best: &Point, seed: u64) -> Goodness {
    let data = &problem.data;
    let ln_p = problem.fitted_log_probabilities(&best.parameters);
    let degrees_of_freedom = independent_values(data).saturating_sub(space.free().count());
    let rmse = Objective::Rmse.score(data, &data.counts, &ln_p);
    let basics = Goodness { degrees_of_freedom, rmse, ..Goodness::default() };
    if data.layout == Layout::Shares {
        return Goodness { p_value: lack_of_fit(data, rmse, degrees_of_freedom), ..basics };
    }

    let observed = misfits(data, &data.counts, &ln_p);
    let [deviance, pearson] = observed.map(|misfit| misfit.is_finite().then_some(misfit));
    if degrees_of_freedom == 0 {
        return Goodness { deviance, pearson, ..basics };
    }
    let trials = data.trials_by_condition();
    let costly = coarse::is_costly(problem);
    let most = SIMULATIONS[usize::from(costly || problem.is_marginal())];
    let steps = Steps::begin(Stage::Goodness, most as u64);
    let absorbed = problem.is_marginal().then(|| Absorbed::new(problem, space, &best.parameters));
    let observed = absorbed.as_ref().map_or(observed, |absorbed| absorbed.misfits(data, &ln_p));
    let simulate = |index: usize| {
        let stream = &mut random::stream(seed, "goodness", index as u64);
        if let Some(absorbed) = &absorbed {
            let drawn = problem.with_data(problem.draw(&best.parameters, stream));
            return absorbed.misfits(&drawn.data, &drawn.fitted_log_probabilities(&best.parameters));
        }
        let counts = random::counts(data, &ln_p, &trials, stream);
        // Not refitting raises p, but only by what a few parameters can absorb from thousands of degrees of freedom.
        if costly {
            return misfits(data, &counts, &ln_p);
        }
        let refitted = Surface::new(problem, &counts, space).roughly().descend(&best.parameters);
        misfits(data, &counts, &problem.log_probabilities(&refitted.parameters))
    };
    let (mut simulations, mut worse) = (0, [0; 2]);
    while simulations < most && worse.iter().any(|&worse| worse < ENOUGH_WORSE) {
        let batch: Vec<[f64; 2]> = steps.map(BATCH.min(most - simulations), |at| simulate(simulations + at));
        simulations += batch.len();
        for (statistic, worse) in worse.iter_mut().enumerate() {
            // Counts are discrete, so ties are common, and they must count whatever the rounding.
            *worse += batch.iter().filter(|misfits| misfits[statistic] >= observed[statistic] - 1e-3).count();
        }
    }
    let [p_value, dispersion_p_value] = worse.map(|worse| Some((worse + 1) as f64 / (simulations + 1) as f64));
    let dispersion = pearson.map(|pearson| pearson / degrees_of_freedom as f64);
    Goodness { deviance, p_value, simulations, pearson, dispersion, dispersion_p_value, ..basics }
}

/// The misfit that a refit would take away, to first order. Refitting integrals over animals would take far longer.
struct Absorbed {
    /// Orthonormal directions in which the parameters can move Pearson's residuals.
    directions: Vec<DVector<f64>>,
}

impl Absorbed {
    fn new(problem: &Problem, space: &Space, parameters: &[f64]) -> Self {
        /// A share of each range: far above the errors of the integrals.
        const STEP: f64 = 1e-3;
        /// A direction of which the earlier ones leave less than this share is none of its own.
        const NEW: f64 = 1e-2;
        let data = &problem.data;
        let trials = data.trials_by_condition();
        let roots = |parameters: &[f64]| {
            let p = problem.probabilities(parameters, None);
            DVector::from_fn(p.len(), |outcome, _| (trials[data.condition_of(outcome)] * p[outcome]).sqrt())
        };
        let (here, mut directions) = (roots(parameters), Vec::<DVector<f64>>::new());
        // Differences between animals show in their scatter, so the pooled counts hardly move their estimate.
        let is_spread =
            |parameter: usize| problem.model.map().is_some_and(|map| map.spreads().any(|it| it == parameter));
        for (parameter, range) in
            space.free().filter(|&(parameter, _)| !(problem.is_by_animal() && is_spread(parameter)))
        {
            let (mut moved, from) = (parameters.to_vec(), range.fraction(parameters[parameter]));
            moved[parameter] = range.at(from + STEP.copysign(0.5 - from));
            let change = roots(&moved) - &here;
            let rest = directions.iter().fold(change.clone(), |rest, known| &rest - known * known.dot(&rest));
            directions.extend((rest.norm() > NEW * change.norm()).then(|| rest.normalize()));
        }
        Self { directions }
    }

    fn misfits(&self, data: &Observations, ln_p: &[f64]) -> [f64; 2] {
        let trials = data.trials_by_condition();
        let residuals = DVector::from_fn(ln_p.len(), |outcome, _| {
            let expected = trials[data.condition_of(outcome)] * ln_p[outcome].exp();
            if expected > 0.0 { (data.counts[outcome] - expected) / expected.sqrt() } else { 0.0 }
        });
        let absorbed: f64 = self.directions.iter().map(|direction| direction.dot(&residuals).powi(2)).sum();
        misfits(data, &data.counts, ln_p).map(|misfit| misfit - absorbed)
    }
}

/// The deviance and Pearson's χ².
pub(crate) fn misfits(data: &Observations, counts: &[f64], ln_p: &[f64]) -> [f64; 2] {
    let (mut deviance, mut pearson) = (0.0, 0.0);
    for outcomes in data.outcome_ranges() {
        let trials: f64 = counts[outcomes.clone()].iter().sum();
        for outcome in outcomes {
            let (count, expected) = (counts[outcome], trials * ln_p[outcome].exp());
            if count > 0.0 {
                deviance += 2.0 * count * ((count / trials).ln() - ln_p[outcome]);
                pearson += (count - expected).powi(2) / expected;
            } else {
                pearson += expected;
            }
        }
    }
    [deviance.max(0.0), pearson]
}

/// For shares with several rows in a condition: the F test of the misfit against the scatter between
/// rows. Satterthwaite's degrees of freedom allow for conditions that scatter unequally.
fn lack_of_fit(data: &Observations, rmse: f64, degrees_of_freedom: usize) -> Option<f64> {
    let variance = |rows: &Vec<f64>| {
        let count = rows.len() as f64;
        let mean = rows.iter().sum::<f64>() / count;
        (rows.len() > 1).then(|| (rows.iter().map(|row| (row - mean).powi(2)).sum::<f64>() / (count - 1.0), count))
    };
    let replicated: Vec<(f64, f64)> = data.row_shares.iter().filter_map(variance).collect();
    let sum =
        |term: &dyn Fn(f64, f64) -> f64| replicated.iter().map(|&(variance, rows)| term(variance, rows)).sum::<f64>();
    let pooled = sum(&|variance, rows| variance * (rows - 1.0)) / sum(&|_, rows| rows - 1.0);
    let conditions = data.row_shares.len() as f64;
    let lone = conditions - replicated.len() as f64;
    // The variances of the conditions' means, and their squares; a lone row has the pooled variance.
    let total = sum(&|variance, rows| variance / rows) + lone * pooled;
    let squares = sum(&|variance, rows| (variance / rows).powi(2)) + lone * pooled * pooled;
    let known = sum(&|variance, rows| variance / rows);
    let between = degrees_of_freedom as f64 * total * total / (conditions * squares);
    let within = known * known / sum(&|variance, rows| (variance / rows).powi(2) / (rows - 1.0));
    let ratio = (rmse * rmse * conditions / degrees_of_freedom as f64) / (total / conditions);
    // Rows that merely repeat one value say nothing of the noise.
    let law = FisherSnedecor::new(between, within).ok().filter(|_| pooled > 1e-20 && ratio.is_finite())?;
    Some(law.sf(ratio))
}
