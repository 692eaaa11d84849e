//! Pointwise confidence limits for what a fit predicts.
//!
//! Without resamples, they are the least and the greatest prediction over the region that gives the profile intervals.
//! That is the profile interval of the prediction itself, so it follows curved ridges and stops at bounds.

use super::Fit;
use super::bootstrap::{percentile_levels, quantiles};
use crate::data::{Condition, Observations};
use crate::model::Deviates;
use crate::optimise::{Point, Surface, Tether, search_space};
use crate::parallel;
use crate::problem::{Objective, Problem};

/// Along a curve, at least every so many points are searched for themselves.
const LONGEST_GAP: usize = 16;
/// Between two points that were searched, the rest are too unless the middle one gains less than this share of its limit's
/// distance from the fit.
const SMALL_GAIN: f64 = 2e-3;
/// How near to 1 the [`Region::height`] of a limit is.
const PRECISION: f64 = 5e-4;
/// How many times stiffer a tether is than a profile that is a parabola. A weak one would skip over flat stretches.
const STIFFNESS: f64 = 12.0;
/// Probabilities nearer than this to 0 or 1 are not told apart.
const LEAST_PROBABILITY: f64 = 1e-9;
const MAX_STEPS: usize = 40;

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
    let known = region.known_points(fit);
    let found = parallel::map(&[-1.0, 1.0], |&side| region.extremes_along(curve, side, known.clone())).concat();
    parallel::map(curve, |predicted| {
        let best = predicted.at(&fit.best.parameters);
        let values = found.iter().map(|parameters| predicted.at(parameters)).filter(|_| !best.is_nan());
        values.fold([best; 2], |[low, high], value| [low.min(value), high.max(value)])
    })
}

/// The parameters that the data do not rule out.
struct Region<'a> {
    surface: Surface<'a>,
    best: &'a Point,
    /// How far the loss may rise above the best fit's.
    rise: f64,
}

impl<'a> Region<'a> {
    fn of(fit: &'a Fit) -> Self {
        let problem = &fit.problem;
        let surface = Surface::new(problem, problem.tallies(), &search_space(problem, &fit.space)).roughly();
        // An RMSE with no degree of freedom left has no threshold, but it cannot pass 1.
        let threshold = if problem.objective == Objective::Rmse { fit.threshold.min(1.0) } else { fit.threshold };
        let rise = surface.loss_of(threshold) - surface.loss_of(fit.best.value);
        Self { surface, best: &fit.best, rise }
    }

    /// 0 at the best fit and 1 on the border; linear in a prediction whose profile is a parabola.
    fn height(&self, parameters: &[f64]) -> f64 {
        let [here, best] = [self.surface.problem.value(parameters), self.best.value].map(|it| self.surface.loss_of(it));
        ((here - best).max(0.0) / self.rise).sqrt()
    }

    /// The best fit first, then the other optima and the profiles' ends, which reach every part of the region.
    fn known_points(&self, fit: &Fit) -> Vec<Vec<f64>> {
        let points = fit.optima.iter().chain(fit.profiles.iter().flat_map(|profile| &profile.extremes));
        let mut known = Vec::from_iter(points.map(|point| point.parameters.clone()));
        known.retain(|parameters| self.height(parameters) <= 1.0 + PRECISION);
        known
    }

    /// Adds to `known` the parameters that push the curve furthest to one `side`. Those of a point serve its
    /// neighbours nearly as well, so stretches are halved only while that gains something.
    fn extremes_along(&self, curve: &[Predicted], side: f64, mut known: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        let Some(last) = curve.len().checked_sub(1) else { return known };
        for end in [0, last] {
            self.push_further(&curve[end], side, &mut known);
        }
        let mut stretches = vec![[0, last]];
        while let Some([from, to]) = stretches.pop() {
            let middle = from.midpoint(to);
            if middle > from {
                let gain = self.push_further(&curve[middle], side, &mut known);
                // Few points are a pooled line or a histogram, whose neighbours may have little in common.
                if gain > SMALL_GAIN || to - from > LONGEST_GAP || curve.len() < 2 * LONGEST_GAP {
                    stretches.extend([[from, middle], [middle, to]]);
                }
            }
        }
        known
    }

    /// Finds one limit, from the known point that is nearest to it. Returns the share of its distance that was gained.
    fn push_further(&self, predicted: &Predicted, side: f64, known: &mut Vec<Vec<f64>>) -> f64 {
        let centre = predicted.log_odds_at(&self.best.parameters);
        let distance = |parameters: &[f64]| side * (predicted.log_odds_at(parameters) - centre);
        let distances = known.iter().map(|point| (distance(point), point)).filter(|(distance, _)| !distance.is_nan());
        let spread = distances.clone().map(|(distance, _)| distance.abs()).fold(0.0, f64::max);
        // What no known point moves is fixed, as P_x is at equal counts.
        let Some((before, start)) = distances.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| spread > 1e-9) else {
            return 0.0;
        };
        let Some((after, parameters)) = self.trace(&distance, start.clone(), before.max(0.1 * spread)) else {
            return 0.0;
        };
        if after <= before {
            return 0.0;
        }
        known.push(parameters);
        1.0 - before / after
    }

    /// The greatest `distance` within the region, and where it is. A descent that is tethered to any target ends on the
    /// profile of that distance, so the target is moved until the descent ends on the region's border.
    fn trace(&self, distance: &(dyn Fn(&[f64]) -> f64 + Sync), start: Vec<f64>, guess: f64) -> Option<(f64, Vec<f64>)> {
        let stiffness = STIFFNESS * 2.0 * self.rise / (guess * guess);
        let mut target = guess * (1.0 + 1.0 / STIFFNESS);
        // Targets with the heights that they led to: the last within the region, and the last beyond it.
        let (mut inside, mut outside) = ([0.0, 0.0], None::<[f64; 2]>);
        let (mut furthest, mut previous) = (None::<(f64, Vec<f64>)>, inside);
        for step in 0..MAX_STEPS {
            let from = furthest.as_ref().map_or(&start, |(_, parameters)| parameters);
            let end = self.surface.tethered(Tether { quantity: distance, target, stiffness }).descend(from).parameters;
            let (reached, height) = (distance(&end), self.height(&end));
            if height <= 1.0 + PRECISION && !reached.is_nan() {
                let has_moved = furthest.as_ref().is_none_or(|(before, _)| reached > before + PRECISION * guess);
                (inside, furthest) = ([target, height], Some((reached, end)));
                // A bound stops it if even a hard pull does not move it.
                if height >= 1.0 - PRECISION || (!has_moved && outside.is_none() && target > reached + guess) {
                    break;
                }
            } else {
                outside = Some([target, height]);
            }
            let secant = target + (target - previous[0]) * (1.0 - height) / (height - previous[1]);
            previous = [target, height];
            target = match outside {
                None if secant > target => secant.min(2.0 * target),
                None => 2.0 * target,
                Some([beyond, _]) if beyond - inside[0] < 0.1 * PRECISION * beyond => break,
                Some([beyond, _]) if inside[0] < secant && secant < beyond && (step < 5 || step % 2 == 0) => secant,
                Some([beyond, _]) => inside[0].midpoint(beyond),
            };
        }
        furthest
    }
}
