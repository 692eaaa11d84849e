//! Pointwise confidence limits for what a fit predicts.
//!
//! Without resamples, they are the least and the greatest prediction over the region that gives the profile intervals.
//! That is the profile interval of the prediction itself, so it follows curved ridges and stops at bounds.

use super::Fit;
use super::bootstrap::{percentile_levels, quantiles};
use super::region::Region;
use crate::data::{Condition, Observations};
use crate::model::Deviates;
use crate::parallel;
use crate::problem::Problem;
use crate::progress::{Stage, Steps};

/// Along a curve, at least every so many points are searched for themselves.
const LONGEST_GAP: usize = 8;
/// Between two points that were searched, the rest are too unless the middle one gains less than this share of its limit's
/// distance from the fit.
const SMALL_GAIN: f64 = 2e-3;
/// Probabilities nearer than this to 0 or 1 are not told apart.
const LEAST_PROBABILITY: f64 = 1e-9;

/// The probability of an outcome, or the weighted mean of several.
pub(crate) struct Predicted {
    /// None if the model has no value there.
    problem: Option<Problem>,
    /// Each outcome's position among the problem's, and its share of the weight.
    weights: Vec<(usize, f64)>,
    animal: Option<Deviates>,
}

impl Predicted {
    /// `outcomes` are each a condition like those of `like`, one of its outcomes and a weight.
    pub(crate) fn new(
        fit: &Fit,
        like: &Observations,
        outcomes: &[(&Condition, usize, f64)],
        animal: Option<Deviates>,
    ) -> Self {
        let conditions = outcomes.iter().map(|(condition, ..)| (*condition).clone()).collect();
        let design = Observations::design(like.layout, like.names.clone(), conditions);
        let total: f64 = outcomes.iter().map(|(.., weight)| weight).sum();
        let weights =
            design.outcome_ranges().zip(outcomes).map(|(all, (_, at, weight))| (all.start + at, weight / total));
        let weights = weights.collect();
        Self { problem: Problem::new(design, fit.problem.model.clone(), None).ok(), weights, animal }
    }

    fn at(&self, parameters: &[f64]) -> f64 {
        let Some(problem) = &self.problem else { return f64::NAN };
        let probabilities = problem.probabilities(parameters, self.animal);
        self.weights.iter().map(|&(outcome, weight)| weight * probabilities[outcome]).sum()
    }

    /// Its log-odds, in which profiles are nearest to parabolas.
    fn log_odds_at(&self, parameters: &[f64]) -> f64 {
        let p = self.at(parameters).clamp(LEAST_PROBABILITY, 1.0 - LEAST_PROBABILITY);
        (p / (1.0 - p)).ln()
    }
}

/// The lower and the upper limit at each point of a `curve`; NaN where the fit predicts nothing.
pub(crate) fn limits(fit: &Fit, curve: &[Predicted]) -> Vec<[f64; 2]> {
    if let Some(bootstrap) = &fit.bootstrap {
        return parallel::map(curve, |predicted| {
            let values = Vec::from_iter(bootstrap.samples.iter().map(|sample| predicted.at(&sample.parameters)));
            quantiles(&values, percentile_levels(fit.confidence)).map(|limit| limit.unwrap_or(f64::NAN))
        });
    }
    let region = Region::of(fit);
    let steps = Steps::begin(Stage::Intervals, 2 * curve.len() as u64);
    let found = parallel::map(&[-1.0, 1.0], |&side| extremes_along((fit, &region), curve, side, &steps)).concat();
    parallel::map(curve, |predicted| {
        let best = predicted.at(&fit.best.parameters);
        let values = found.iter().map(|parameters| predicted.at(parameters)).filter(|_| !best.is_nan());
        values.fold([best; 2], |[low, high], value| [low.min(value), high.max(value)])
    })
}

/// Parameters in the region, among them those that push the curve furthest to one `side`. Those of a point serve its
/// neighbours nearly as well, so stretches are halved only while that gains something.
fn extremes_along((fit, region): (&Fit, &Region), curve: &[Predicted], side: f64, steps: &Steps) -> Vec<Vec<f64>> {
    let mut known = region.known.clone();
    let mut push_further = |predicted: &Predicted| {
        let centre = predicted.log_odds_at(&fit.best.parameters);
        steps.one(|| region.push_further(&|parameters| side * (predicted.log_odds_at(parameters) - centre), &mut known))
    };
    for end in [curve.first(), curve.last()].into_iter().flatten() {
        push_further(end);
    }
    let mut stretches = vec![[0, curve.len().saturating_sub(1)]];
    while let Some([from, to]) = stretches.pop() {
        let middle = from.midpoint(to);
        if middle > from {
            let gain = push_further(&curve[middle]);
            // Few points are a pooled line or a histogram, whose neighbours may have little in common.
            if gain > SMALL_GAIN || to - from > LONGEST_GAP || curve.len() < 3 * LONGEST_GAP {
                stretches.extend([[from, middle], [middle, to]]);
            }
        }
    }
    known
}
