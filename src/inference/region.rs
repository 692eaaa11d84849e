//! The parameters that the data do not rule out, and how far a quantity can go among them.

use super::Fit;
use crate::model::Range;
use crate::optimise::starts::affordable_starts;
use crate::optimise::{Point, Surface, Tether, search_space};
use crate::parallel;
use crate::problem::Objective;

/// How near to 1 the [`Region::height`] of a limit is.
const PRECISION: f64 = 5e-4;
/// How many times stiffer a tether is than a profile that is a parabola. A weak one would skip over flat stretches.
const STIFFNESS: f64 = 12.0;
const MAX_STEPS: usize = 40;
/// The most scattered points that are tried, and the most terms of the objective that they may cost.
const SCATTER: [u64; 2] = [4096, 20_000_000];
/// The most of them that are kept.
const MOST_SCATTERED: usize = 200;
const MOST_STARTS: usize = 8;
/// Starts differ in some parameter by this share of its interval.
const START_SPACING: f64 = 0.3;

/// Some function of the parameters that is 0 at the best fit.
pub(super) type Distance<'a> = &'a (dyn Fn(&[f64]) -> f64 + Sync);

/// Where the objective is below the threshold of the profile intervals.
pub(super) struct Region<'a> {
    surface: Surface<'a>,
    best: &'a Point,
    /// How far the loss may rise above the best fit's.
    rise: f64,
    /// Each free parameter, with the stretch of its range that the region spans.
    bounds: Vec<(usize, Range)>,
    starts: usize,
    /// Points all over the region.
    pub known: Vec<Vec<f64>>,
}

impl<'a> Region<'a> {
    pub(super) fn of(fit: &'a Fit) -> Self {
        let problem = &fit.problem;
        let surface = Surface::new(problem, problem.tallies(), &search_space(problem, &fit.space)).roughly();
        // An RMSE with no degree of freedom left has no threshold, but it cannot pass 1.
        let threshold = if problem.objective == Objective::Rmse { fit.threshold.min(1.0) } else { fit.threshold };
        let rise = surface.loss_of(threshold) - surface.loss_of(fit.best.value);
        let starts = if problem.is_marginal() { 2 } else { affordable_starts(&surface).min(MOST_STARTS) };
        let mut region = Self { surface, best: &fit.best, rise, bounds: Vec::new(), starts, known: Vec::new() };

        let points = fit.optima.iter().chain(fit.profiles.iter().flat_map(|profile| &profile.extremes));
        region.known = points.map(|point| point.parameters.clone()).filter(|point| region.holds(point)).collect();
        let spanned = |&(parameter, range): &(usize, Range)| {
            let best = fit.best.parameters[parameter];
            let values = region.known.iter().map(|point| point[parameter]);
            let [low, high] = values.fold([best; 2], |[low, high], value| [low.min(value), high.max(value)]);
            (low < high).then_some((parameter, Range { low, high, ..range }))
        };
        region.bounds = region.surface.free.iter().filter_map(spanned).collect();
        let scattered = region.scattered();
        region.known.extend(scattered);
        region
    }

    /// Points spread evenly over it. They find the lobes that weak data give it, where no profile need end.
    fn scattered(&self) -> Vec<Vec<f64>> {
        let affordable =
            if self.surface.problem.is_marginal() { 0 } else { SCATTER[1] / self.surface.problem.cost().max(1) };
        let inside = parallel::map_indices(affordable.min(SCATTER[0]) as usize, |index| {
            let mut point = self.best.parameters.clone();
            for (axis, (parameter, range)) in (0..sobol_burley::NUM_DIMENSIONS).zip(&self.bounds) {
                point[*parameter] = range.at(sobol_burley::sample(index as u32, axis, 0).into());
            }
            self.holds(&point).then_some(point)
        });
        inside.into_iter().flatten().take(MOST_SCATTERED).collect()
    }

    /// 0 at the best fit and 1 on the border; linear in a quantity whose profile is a parabola.
    fn height(&self, parameters: &[f64]) -> f64 {
        let [here, best] = [self.surface.problem.value(parameters), self.best.value].map(|it| self.surface.loss_of(it));
        ((here - best).max(0.0) / self.rise).sqrt()
    }

    fn holds(&self, parameters: &[f64]) -> bool {
        self.height(parameters) <= 1.0 + PRECISION
    }

    /// Seeks the greatest `distance`, from the `known` points that are furthest, and adds what it finds to them.
    /// Returns the share of that distance that was gained.
    pub(super) fn push_further(&self, distance: Distance, known: &mut Vec<Vec<f64>>) -> f64 {
        let mut ranked = Vec::from_iter(known.iter().map(|point| (distance(point), point)).filter(|it| !it.0.is_nan()));
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let spread = ranked.iter().map(|(distance, _)| distance.abs()).fold(0.0, f64::max);
        // What no known point moves is fixed, as P_x is at equal counts.
        let Some(&(before, _)) = ranked.first().filter(|_| spread > 1e-9) else { return 0.0 };
        let mut starts: Vec<Vec<f64>> = Vec::new();
        for (_, point) in ranked {
            if starts.len() < self.starts && starts.iter().all(|start| self.are_apart(start, point)) {
                starts.push(point.clone());
            }
        }
        let mut furthest = before;
        for start in starts {
            let found = self.trace(distance, start, furthest, furthest.max(0.1 * spread));
            if let Some((reached, point)) = found.filter(|(reached, _)| *reached > furthest) {
                furthest = reached;
                known.push(point);
            }
        }
        if furthest > before { 1.0 - before / furthest } else { 0.0 }
    }

    fn are_apart(&self, a: &[f64], b: &[f64]) -> bool {
        self.bounds.iter().any(|&(at, range)| (range.fraction(a[at]) - range.fraction(b[at])).abs() > START_SPACING)
    }

    /// The greatest `distance` near `start`, and where it is; it gives up once `to_beat` is out of reach.
    /// A descent that is tethered to any target ends on the
    /// profile of that distance, so the target is moved until the descent ends on the region's border.
    fn trace(&self, distance: Distance, start: Vec<f64>, to_beat: f64, guess: f64) -> Option<(f64, Vec<f64>)> {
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
            } else if reached <= to_beat {
                break;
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
