//! The slopes and the curvature of a surface: exact for the plain rule, and else by finite differences.

use nalgebra::{DMatrix, DVector};

use super::surface::{Probe, Surface};
use crate::problem::{Marginal, Objective};
use crate::vector::{self, wide};

/// The step of a finite difference, as a fraction of a range: near the root of f64's precision.
const DIFFERENCE: f64 = 1e-7;
/// A step that changes ln P by more than this on average is too long, as in a very wide range.
const LARGEST_CHANGE: f64 = 1e-4;
/// Up to this change in one ln P, P itself is taken to be a straight line.
const SMALL_CHANGE: f64 = 1e-2;

/// The loss near a probe, to second order.
pub(crate) struct Derivatives {
    /// ∂ ln P/∂ position: a row for each term.
    pub jacobian: DMatrix<f64>,
    /// The loss's expected curvature in each ln P.
    pub weights: DVector<f64>,
    pub gradient: DVector<f64>,
    /// Fisher's information, or Gauss and Newton's approximation for squares. Where the terms are animals, the scatter
    /// of their slopes stands in for the information (Berndt, Hall, Hall and Hausman).
    pub curvature: DMatrix<f64>,
}

/// A change in ln P as ΔP/P, whose errors cancel in the gradient because the ΔP of a condition sum to 0.
#[inline(always)]
fn relative(change: f64) -> f64 {
    let large = if change.abs() < f64::INFINITY { change } else { 0.0 };
    if change.abs() < SMALL_CHANGE { change + change * change / 2.0 } else { large }
}

impl Surface<'_> {
    /// The slopes at a set of parameter values.
    pub(crate) fn derivatives_at(&self, parameters: &[f64]) -> Derivatives {
        self.derivatives(&self.probe(self.position(parameters)))
    }

    pub(super) fn derivatives(&self, probe: &Probe) -> Derivatives {
        let (terms, axes, by_animal) = (self.counts.len(), self.free.len(), self.problem.is_by_animal());
        let free = Vec::from_iter(self.free.iter().map(|&(parameter, _)| parameter));
        let (probabilities, exact) = match self.problem.exact_slopes(&probe.parameters, &free) {
            Some(exact) => (Some(exact.probabilities), exact.columns),
            None => (None, Vec::new()),
        };
        let (weights, pulls) = self.weights_and_pulls(probe, probabilities);
        let mut jacobian = DMatrix::zeros(terms, axes);
        match &probe.marginal {
            Some(marginal) => {
                let columns = self.marginal_slopes(probe, marginal);
                columns.iter().enumerate().for_each(|(axis, column)| jacobian.set_column(axis, column));
            }
            None => {
                let (total, mut exact) = (vector::sum(&weights), exact.chunks_exact(terms));
                for (axis, column) in jacobian.as_mut_slice().chunks_exact_mut(terms).enumerate() {
                    self.slope(probe, (axis, exact.next()), (&weights, total), column);
                }
            }
        }
        let column = |axis: usize| &jacobian.as_slice()[axis * terms..][..terms];
        let (mut curvature, mut weighted) = (DMatrix::zeros(axes, axes), vec![0.0; terms]);
        for axis in 0..axes {
            let mean = if by_animal { vector::dot(column(axis), &weights) / vector::sum(&weights) } else { 0.0 };
            wide!(for (weighted, (slope, weight)) in weighted.iter_mut().zip(column(axis).iter().zip(&weights)) {
                *weighted = (slope - mean) * weight;
            });
            for other in 0..=axis {
                curvature[(axis, other)] = vector::dot(&weighted, column(other));
                curvature[(other, axis)] = curvature[(axis, other)];
            }
        }
        let mut gradient = DVector::from_fn(axes, |axis, _| vector::dot(column(axis), &pulls));
        if let Some(tether) = &self.tether {
            let steps = probe.position.iter().map(|from| DIFFERENCE.copysign(0.5 - from)).enumerate();
            let moved = Vec::from_iter(steps.map(|(axis, step)| (step, self.moved(probe, axis, step))));
            let (slopes, force) = tether.slopes_and_force(&probe.parameters, &moved);
            gradient.axpy(force, &slopes, 1.0);
            curvature.ger(tether.stiffness, &slopes, &slopes, 1.0);
        }
        Derivatives { gradient, jacobian, weights: DVector::from_vec(weights), curvature }
    }

    /// The loss's expected curvature and its slope in each ln P.
    fn weights_and_pulls(&self, probe: &Probe, probabilities: Option<Vec<f64>>) -> (Vec<f64>, Vec<f64>) {
        let mut pulls = Vec::from_iter(self.counts.iter().map(|count| -count));
        if self.problem.is_by_animal() {
            return (self.counts.to_vec(), pulls);
        }
        let mut weights = probabilities.unwrap_or_else(|| {
            let mut ln_p = probe.ln_p.clone();
            vector::exp_all(&mut ln_p);
            ln_p
        });
        let terms = weights.iter_mut().zip(self.trials.iter());
        match self.problem.objective {
            Objective::Likelihood => terms.for_each(|(p, &trials)| *p = if trials > 0.0 { trials * *p } else { 0.0 }),
            Objective::Rmse => {
                for ((weight, &trials), pull) in terms.zip(&mut pulls) {
                    let (p, factor) = (*weight, 2.0 * *weight / self.bins);
                    (*weight, *pull) =
                        if trials > 0.0 { (factor * p, factor * (p + *pull / trials)) } else { (0.0, 0.0) };
                }
            }
        }
        (weights, pulls)
    }

    /// ∂ ln P along every axis, from steps towards the middle of the cube.
    fn marginal_slopes(&self, probe: &Probe, marginal: &Marginal) -> Vec<DVector<f64>> {
        let steps = Vec::from_iter(probe.position.iter().map(|from| DIFFERENCE.copysign(0.5 - from)));
        let moved = Vec::from_iter(steps.iter().enumerate().map(|(axis, step)| self.moved(probe, axis, *step)));
        let changes = self.problem.changes(marginal, &probe.parameters, &moved).into_iter().zip(steps);
        changes.map(|(changes, step)| DVector::from_vec(changes).map(|change| relative(change) / step)).collect()
    }

    /// Writes ∂ ln P along an axis, from a step to whichever side is within the cube and defined. The `exact` slopes in
    /// its parameter spare an evaluation. They too take the step, as a P near 0 has an all but infinite slope in p_rand.
    fn slope(
        &self,
        probe: &Probe,
        (axis, exact): (usize, Option<&[f64]>),
        (weights, total): (&[f64], f64),
        out: &mut [f64],
    ) {
        let (from, parameter) = (probe.position[axis], self.free[axis].0);
        let measure = |step: f64, out: &mut [f64]| {
            if !(0.0..=1.0).contains(&(from + step)) {
                return false;
            }
            let (moved, per_step) = (self.moved(probe, axis, step), step.recip());
            if let Some(exact) = exact {
                let change = moved[parameter] - probe.parameters[parameter];
                wide!(for (slope, exact) in out.iter_mut().zip(exact) {
                    *slope = exact * (change * per_step);
                });
                if wide!(!vector::all(out, |slope| slope.abs() < SMALL_CHANGE * per_step.abs())) {
                    out.iter_mut().for_each(|slope| *slope = relative((*slope * step).ln_1p()) * per_step);
                }
                return true;
            }
            let ln_p = self.problem.log_probabilities_after((&probe.parameters, &probe.ln_p), &moved);
            wide!(for (slope, (after, before)) in out.iter_mut().zip(ln_p.iter().zip(&probe.ln_p)) {
                *slope = relative(after - before) * per_step;
            });
            wide!(vector::all(&ln_p, |ln_p| !ln_p.is_nan()))
        };
        let Some(step) = [DIFFERENCE, -DIFFERENCE].into_iter().find(|&step| measure(step, out)) else {
            return out.fill(0.0);
        };
        let squares = wide!(vector::sum_of(out, weights, |slope, weight| slope * slope * weight));
        let typical = DIFFERENCE * (squares / total).sqrt();
        if typical > LARGEST_CHANGE {
            _ = measure((DIFFERENCE * DIFFERENCE / typical).max(1e-13 * from).copysign(step), out)
                || measure(step, out);
        }
    }
}
