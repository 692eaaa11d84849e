//! Corrects a rough curvature by what the latest steps showed (Broyden, Fletcher, Goldfarb and Shanno).

use std::collections::VecDeque;

use nalgebra::{DMatrix, DVector};

/// The steps that are remembered.
const MEMORY: usize = 6;
/// One step leaves at least this share of the curvature along it, which keeps that positive (Powell).
const LEAST_SHARE: f64 = 0.2;

#[derive(Default)]
pub(super) struct Secants {
    /// Positions and their gradients, the latest last.
    visited: VecDeque<[DVector<f64>; 2]>,
}

impl Secants {
    pub(super) fn correct(&mut self, curvature: &mut DMatrix<f64>, position: &DVector<f64>, gradient: &DVector<f64>) {
        if self.visited.len() > MEMORY {
            self.visited.pop_front();
        }
        self.visited.push_back([position.clone(), gradient.clone()]);
        for (from, to) in self.visited.iter().zip(self.visited.iter().skip(1)) {
            let (step, mut change) = (&to[0] - &from[0], &to[1] - &from[1]);
            let expected = &*curvature * &step;
            let (bend, seen) = (step.dot(&expected), step.dot(&change));
            if !(bend > 0.0 && bend.is_finite() && seen.is_finite()) {
                continue;
            }
            if seen < LEAST_SHARE * bend {
                let trust = (1.0 - LEAST_SHARE) * bend / (bend - seen);
                change = trust * change + (1.0 - trust) * &expected;
            }
            curvature.ger(-1.0 / bend, &expected, &expected, 1.0);
            curvature.ger(1.0 / step.dot(&change), &change, &change, 1.0);
        }
    }
}
