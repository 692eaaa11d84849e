//! The slopes and the curvature of a surface, by finite differences.

use nalgebra::{DMatrix, DVector};

use super::surface::{Probe, Surface};
use crate::problem::{Marginal, Objective};

/// The step of a finite difference, as a fraction of a range: near the root of f64's precision.
const DIFFERENCE: f64 = 1e-7;
/// A step that changes ln P by more than this on average is too long, as in a very wide range.
const LARGEST_CHANGE: f64 = 1e-4;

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
fn relative(change: f64) -> f64 {
    match change.abs() {
        0.0..1e-2 => change + change * change / 2.0,
        1e-2..f64::INFINITY => change,
        _ => 0.0,
    }
}

impl Surface<'_> {
    /// The slopes at a set of parameter values.
    pub(crate) fn derivatives_at(&self, parameters: &[f64]) -> Derivatives {
        self.derivatives(&self.probe(self.position(parameters)))
    }

    pub(super) fn derivatives(&self, probe: &Probe) -> Derivatives {
        let (terms, axes, by_animal) = (self.counts.len(), self.free.len(), self.problem.is_by_animal());
        let (mut weights, mut pulls) = (DVector::zeros(terms), DVector::zeros(terms));
        for (term, &count) in self.counts.iter().enumerate() {
            let (p, trials) = (probe.ln_p[term].exp(), if by_animal { count } else { self.trials[term] });
            (weights[term], pulls[term]) = match self.problem.objective {
                _ if trials <= 0.0 => (0.0, 0.0),
                _ if by_animal => (count, -count),
                Objective::Likelihood => (trials * p, -count),
                Objective::Rmse => (2.0 * p * p / self.bins, 2.0 * p * (p - count / trials) / self.bins),
            };
        }
        let columns = match &probe.marginal {
            Some(marginal) => self.marginal_slopes(probe, marginal),
            None => (0..axes).map(|axis| self.slope(probe, axis, &weights)).collect(),
        };
        let mut jacobian = DMatrix::zeros(terms, axes);
        let mut curvature = DMatrix::zeros(axes, axes);
        for (axis, mut column) in columns.into_iter().enumerate() {
            jacobian.set_column(axis, &column);
            if by_animal {
                column.add_scalar_mut(-column.dot(&weights) / weights.sum());
            }
            let weighted = column.component_mul(&weights);
            for other in 0..=axis {
                curvature[(axis, other)] = weighted.dot(&jacobian.column(other));
                curvature[(other, axis)] = curvature[(axis, other)];
            }
        }
        Derivatives { gradient: jacobian.tr_mul(&pulls), jacobian, weights, curvature }
    }

    /// ∂ ln P along every axis, from steps towards the middle of the cube.
    fn marginal_slopes(&self, probe: &Probe, marginal: &Marginal) -> Vec<DVector<f64>> {
        let steps = Vec::from_iter(probe.position.iter().map(|from| DIFFERENCE.copysign(0.5 - from)));
        let moved = |(axis, step): (usize, &f64)| {
            let mut position = probe.position.clone();
            position[axis] += step;
            self.parameters(&position)
        };
        let moved = Vec::from_iter(steps.iter().enumerate().map(moved));
        let changes = self.problem.changes(marginal, &self.parameters(&probe.position), &moved).into_iter().zip(steps);
        changes.map(|(changes, step)| DVector::from_vec(changes).map(|change| relative(change) / step)).collect()
    }

    /// ∂ ln P along an axis, from a step to whichever side is within the cube and defined.
    fn slope(&self, probe: &Probe, axis: usize, weights: &DVector<f64>) -> DVector<f64> {
        let mut position = probe.position.clone();
        let (from, before) = (position[axis], self.parameters(&position));
        let mut changes = |step: f64| {
            position[axis] = from + step;
            let inside = (0.0..=1.0).contains(&position[axis]);
            let ln_p = inside
                .then(|| self.problem.log_probabilities_after((&before, &probe.ln_p), &self.parameters(&position)))?;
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
