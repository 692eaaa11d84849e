//! The objective over the unit cube of the free parameters, with its slopes.

use nalgebra::{DMatrix, DVector};

use super::Point;
use crate::grid::Space;
use crate::model::{Range, Setting};
use crate::problem::{Objective, Problem};

/// A descent ends when it can gain less than this much log-likelihood.
const TOLERANCE: f64 = 1e-7;
/// The most log-likelihood, and the greatest share of a loss, that may be due to rounding.
const ROUNDING: [f64; 2] = [1e-4, 1e-7];
/// The step of a finite difference, as a fraction of a range: near the root of f64's precision.
const DIFFERENCE: f64 = 1e-7;
/// A step that changes ln P by more than this on average is too long, as in a very wide range.
const LARGEST_CHANGE: f64 = 1e-4;

/// A problem's objective for some counts: its own, or a resample's.
#[derive(Clone)]
pub(crate) struct Surface<'a> {
    pub problem: &'a Problem,
    counts: &'a [f64],
    /// For each outcome, the sum of its condition's counts.
    trials: Vec<f64>,
    /// The outcomes of conditions that have any count.
    bins: f64,
    /// The cube's axes: a parameter and its range.
    pub free: Vec<(usize, Range)>,
    fixed: Vec<f64>,
    tolerance: f64,
    /// Whether a position at which rounding could change the loss counts as undefined.
    shuns_rounding: bool,
}

/// An evaluated position in the cube.
#[derive(Clone)]
pub(super) struct Probe {
    pub position: DVector<f64>,
    pub ln_p: Vec<f64>,
    /// The negative log-likelihood, or the mean squared error; infinite rather than NaN.
    pub loss: f64,
}

/// The loss near a probe, to second order.
pub(crate) struct Derivatives {
    /// ∂ ln P/∂ position: a row for each outcome.
    pub jacobian: DMatrix<f64>,
    /// The loss's expected curvature in each ln P.
    pub weights: DVector<f64>,
    pub gradient: DVector<f64>,
    /// Fisher's information, or Gauss and Newton's approximation for squares.
    pub curvature: DMatrix<f64>,
}

impl<'a> Surface<'a> {
    /// `space` comes from [`super::search_space`].
    pub(crate) fn new(problem: &'a Problem, counts: &'a [f64], space: &Space) -> Self {
        let mut trials = Vec::with_capacity(counts.len());
        for outcomes in problem.data.outcome_ranges() {
            trials.resize(outcomes.end, counts[outcomes].iter().sum());
        }
        let first = |setting: &Setting| match *setting {
            Setting::Fixed(value) => value,
            Setting::Free(range) => range.low,
        };
        Self {
            problem,
            counts,
            bins: trials.iter().filter(|&&trials| trials > 0.0).count() as f64,
            trials,
            free: space.free().collect(),
            fixed: space.settings.iter().map(first).collect(),
            tolerance: TOLERANCE,
            shuns_rounding: false,
        }
    }

    /// The slice on which `parameter` has `value`.
    pub(crate) fn holding(&self, parameter: usize, value: f64) -> Self {
        let mut slice = self.clone();
        slice.free.retain(|&(free, _)| free != parameter);
        slice.fixed[parameter] = value;
        slice
    }

    /// For one of many resamples, whose estimates need only be good to a hundredth of a standard error.
    pub(crate) fn roughly(self) -> Self {
        Self { tolerance: 100.0 * TOLERANCE, ..self }
    }

    /// The change in a loss that is worth one unit of log-likelihood.
    pub(super) fn unit(&self, loss: f64) -> f64 {
        match self.problem.objective {
            Objective::Likelihood => 1.0,
            Objective::Rmse => (2.0 * loss / self.bins).max(1e-18),
        }
    }

    /// The same for a value of the objective, which for RMSE is the root of the loss.
    pub(crate) fn likelihood_unit(&self, value: f64) -> f64 {
        match self.problem.objective {
            Objective::Likelihood => 1.0,
            Objective::Rmse => value / self.bins,
        }
    }

    pub(super) fn shunning_rounding(&self) -> Self {
        Self { shuns_rounding: true, ..self.clone() }
    }

    /// Whether the loss at a probe may be an accident of a formula's rounding.
    pub(super) fn is_rounding(&self, probe: &Probe) -> bool {
        let allowed = ROUNDING[0] * self.unit(probe.loss) + ROUNDING[1] * probe.loss;
        let least = self.problem.least_log_probabilities(&self.parameters(&probe.position));
        probe.loss.is_finite() && least.is_some_and(|ln_p| (self.loss(&ln_p) - probe.loss).abs() > allowed)
    }

    /// The gain that is too small to go on for.
    pub(super) fn tolerance(&self, loss: f64) -> f64 {
        self.tolerance * self.unit(loss) + 1e-14 * loss.abs()
    }

    pub(super) fn position(&self, parameters: &[f64]) -> DVector<f64> {
        let fraction =
            |&(parameter, range): &(usize, Range)| range.fraction(parameters[parameter].clamp(range.low, range.high));
        DVector::from_iterator(self.free.len(), self.free.iter().map(fraction))
    }

    fn parameters(&self, position: &DVector<f64>) -> Vec<f64> {
        let mut parameters = self.fixed.clone();
        for (&(parameter, range), &fraction) in self.free.iter().zip(position) {
            parameters[parameter] = range.at(fraction);
        }
        parameters
    }

    /// Evaluates the nearest position within the cube.
    pub(super) fn probe(&self, mut position: DVector<f64>) -> Probe {
        position.apply(|x| *x = if *x > 1.0 - 1e-15 { 1.0 } else { x.max(0.0) });
        let ln_p = self.problem.log_probabilities(&self.parameters(&position));
        let probe = Probe { loss: self.loss(&ln_p), position, ln_p };
        if self.shuns_rounding && self.is_rounding(&probe) { Probe { loss: f64::INFINITY, ..probe } } else { probe }
    }

    fn loss(&self, ln_p: &[f64]) -> f64 {
        let value = self.problem.objective.score(&self.problem.data, self.counts, ln_p);
        match self.problem.objective {
            _ if value.is_nan() => f64::INFINITY,
            Objective::Likelihood => value,
            Objective::Rmse => value * value,
        }
    }

    pub(super) fn point(&self, probe: &Probe) -> Point {
        let value = if self.problem.objective == Objective::Rmse { probe.loss.sqrt() } else { probe.loss };
        Point { parameters: self.parameters(&probe.position), value }
    }

    /// `probe` if its loss is finite; otherwise the nearest such place along an axis, if there is one.
    pub(super) fn defined_near(&self, probe: Probe) -> Probe {
        if probe.loss.is_finite() {
            return probe;
        }
        let shifts = [1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 1.0].into_iter().flat_map(|shift| [shift, -shift]);
        let moves = shifts.flat_map(|shift| (0..self.free.len()).map(move |axis| (axis, shift)));
        let mut neighbours = moves.map(|(axis, shift)| {
            let mut position = probe.position.clone();
            position[axis] += shift;
            self.probe(position)
        });
        neighbours.find(|neighbour| neighbour.loss.is_finite()).unwrap_or(probe)
    }

    /// The slopes at a set of parameter values.
    pub(crate) fn derivatives_at(&self, parameters: &[f64]) -> Derivatives {
        self.derivatives(&self.probe(self.position(parameters)))
    }

    pub(super) fn derivatives(&self, probe: &Probe) -> Derivatives {
        let outcomes = self.counts.len();
        let (mut weights, mut pulls) = (DVector::zeros(outcomes), DVector::zeros(outcomes));
        for (outcome, (&count, &trials)) in self.counts.iter().zip(&self.trials).enumerate() {
            let p = probe.ln_p[outcome].exp();
            (weights[outcome], pulls[outcome]) = match self.problem.objective {
                _ if trials <= 0.0 => (0.0, 0.0),
                Objective::Likelihood => (trials * p, -count),
                Objective::Rmse => (2.0 * p * p / self.bins, 2.0 * p * (p - count / trials) / self.bins),
            };
        }
        let axes = self.free.len();
        let mut jacobian = DMatrix::zeros(outcomes, axes);
        let mut curvature = DMatrix::zeros(axes, axes);
        for axis in 0..axes {
            let column = self.derivative(probe, axis, &weights);
            jacobian.set_column(axis, &column);
            let weighted = column.component_mul(&weights);
            for other in 0..=axis {
                curvature[(axis, other)] = weighted.dot(&jacobian.column(other));
                curvature[(other, axis)] = curvature[(axis, other)];
            }
        }
        Derivatives { gradient: jacobian.tr_mul(&pulls), jacobian, weights, curvature }
    }

    /// ∂ ln P along an axis, from a step to whichever side is within the cube and defined.
    fn derivative(&self, probe: &Probe, axis: usize, weights: &DVector<f64>) -> DVector<f64> {
        let mut position = probe.position.clone();
        let from = position[axis];
        let mut changes = |step: f64| {
            position[axis] = from + step;
            let inside = (0.0..=1.0).contains(&position[axis]);
            let ln_p = inside.then(|| self.problem.log_probabilities(&self.parameters(&position)))?;
            // Taken as ΔP/P, whose errors cancel in the gradient because the ΔP of a condition sum to 0.
            let relative = |change: f64| match change.abs() {
                0.0..1e-2 => change + change * change / 2.0,
                1e-2..f64::INFINITY => change,
                _ => 0.0,
            };
            let changes = ln_p.iter().zip(&probe.ln_p).map(|(after, before)| relative(after - before));
            (!ln_p.iter().any(|ln_p| ln_p.is_nan())).then(|| DVector::from_iterator(ln_p.len(), changes))
        };
        for step in [DIFFERENCE, -DIFFERENCE] {
            let Some(change) = changes(step) else { continue };
            let typical = (change.component_mul(weights).dot(&change) / weights.sum()).sqrt();
            if typical > LARGEST_CHANGE {
                let shorter = (DIFFERENCE * DIFFERENCE / typical).max(1e-13 * from).copysign(step);
                if let Some(change) = changes(shorter) {
                    return change / shorter;
                }
            }
            return change / step;
        }
        DVector::zeros(weights.len())
    }
}
