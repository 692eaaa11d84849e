//! Minimises over the parameters that a panel does not show, at one point of the panel.

use crate::grid::Space;
use crate::model::Range;
use crate::optimise::{Point, Surface, search_space};
use crate::problem::Problem;

/// How many points `best_trial` tries, spread over the hidden ranges.
const TRIALS: usize = 32;
/// The log-likelihood at which a descent ends: a thirtieth of the least that a figure needs.
const TOLERANCE: f64 = 1e-4;

/// The free parameters that a panel does not show.
pub(super) struct HiddenParameters<'a> {
    pub problem: &'a Problem,
    surface: Surface<'a>,
    shown: Vec<usize>,
    /// Each hidden parameter and its range, with the spacing that suits a search.
    ranges: Vec<(usize, Range)>,
    /// The hidden parameters whose number of points the user gave, with that number. They take only those grid values.
    stepped: Vec<(usize, Range, usize)>,
}

impl<'a> HiddenParameters<'a> {
    pub(super) fn new(problem: &'a Problem, space: &Space, shown: &[usize]) -> Self {
        let hidden = |(parameter, _): &(usize, Range)| !shown.contains(parameter);
        let stepped =
            space.free().filter(hidden).filter_map(|(parameter, range)| Some((parameter, range, range.points?)));
        let stepped = stepped.collect();
        let space = search_space(problem, space);
        let surface = Surface::new(problem, problem.tallies(), &space).within(TOLERANCE);
        Self { problem, ranges: space.free().filter(hidden).collect(), stepped, surface, shown: shown.to_vec() }
    }

    /// Whether any hidden parameter is continuous, rather than held to the user's grid.
    pub(super) fn any_open(&self) -> bool {
        self.ranges.len() > self.stepped.len()
    }

    /// The objective at `parameters`, after rounding each stepped parameter to its nearest grid value.
    pub(super) fn point(&self, mut parameters: Vec<f64>) -> Point {
        self.stepped.iter().for_each(|axis| step(&mut parameters, axis, 0.0));
        let value = self.problem.value(&parameters);
        Point { parameters, value: if value.is_nan() { f64::INFINITY } else { value } }
    }

    /// The bottom of the basin that `start` lies in.
    pub(super) fn descend(&self, start: &[f64]) -> Point {
        let mut start = start.to_vec();
        self.stepped.iter().for_each(|axis| step(&mut start, axis, 0.0));
        let mut here = self.refine_open(&start);
        // Walk along each stepped parameter's grid in turn, doubling the stride while the value falls.
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for (axis, mut stride) in self.stepped.iter().flat_map(|axis| [(axis, -1.0), (axis, 1.0)]) {
                loop {
                    let mut next = here.parameters.clone();
                    step(&mut next, axis, stride);
                    let moved = (next != here.parameters).then(|| self.refine_open(&next));
                    let Some(lower) = moved.filter(|moved| moved.value < here.value) else { break };
                    (here, stride, improved) = (lower, 2.0 * stride, true);
                }
            }
        }
        here
    }

    fn refine_open(&self, start: &[f64]) -> Point {
        let held = self.shown.iter().copied().chain(self.stepped.iter().map(|axis| axis.0));
        held.fold(self.surface.clone(), |slice, parameter| slice.holding(parameter, start[parameter])).descend(start)
    }

    /// `parameters` with the hidden ones at point `index` of a sequence that fills their ranges evenly.
    pub(super) fn trial(&self, parameters: &[f64], index: usize) -> Vec<f64> {
        // Multiples of the square roots of primes, modulo 1, fill any number of dimensions evenly (Weyl).
        let primes = (2_u32..).filter(|&number| (2..number).all(|factor| number % factor != 0));
        let mut trial = parameters.to_vec();
        for (&(parameter, range), prime) in self.ranges.iter().zip(primes) {
            trial[parameter] = range.at((0.5 + index as f64 * f64::from(prime).sqrt()).fract());
        }
        trial
    }

    /// The best of `TRIALS` trial points. Each `round` takes a different stretch of the sequence.
    pub(super) fn best_trial(&self, parameters: &[f64], round: usize) -> Point {
        let trial = |index: usize| self.point(self.trial(parameters, round * TRIALS + index));
        let trials = if self.ranges.is_empty() { 1 } else { TRIALS };
        (1..trials).map(trial).fold(trial(0), |best, next| if next.value < best.value { next } else { best })
    }

    /// Sets the hidden parameters to a weighted mean of those of other points.
    pub(super) fn interpolate(&self, parameters: &mut [f64], from: &[(f64, &Point)]) {
        for &(parameter, range) in &self.ranges {
            let place = from.iter().map(|(weight, point)| weight * range.fraction(point.parameters[parameter]));
            parameters[parameter] = range.at(place.sum());
        }
    }

    /// How far apart two points' hidden parameters are, as the largest share of a range.
    pub(super) fn distance(&self, a: &Point, b: &Point) -> f64 {
        let along = |&(parameter, range): &(usize, Range)| {
            (range.fraction(a.parameters[parameter]) - range.fraction(b.parameters[parameter])).abs()
        };
        self.ranges.iter().map(along).fold(0.0, f64::max)
    }
}

/// Moves a stepped parameter to its nearest grid value, and then `steps` further along the grid.
fn step(parameters: &mut [f64], &(parameter, range, points): &(usize, Range, usize), steps: f64) {
    let last = (points - 1) as f64;
    parameters[parameter] = range.at(((range.fraction(parameters[parameter]) * last).round() + steps) / last);
}
