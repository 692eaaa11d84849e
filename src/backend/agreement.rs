//! How closely a fast backend must follow the reference.

use crate::problem::{Objective, Problem};

/// The most by which a backend's value may differ from the `expected` one.
pub(crate) fn tolerance(problem: &Problem, expected: f64) -> f64 {
    let per_trial = if problem.objective == Objective::Likelihood { 1e-6 * problem.data.trials() } else { 0.0 };
    1e-4 * expected.abs().max(1.0) + per_trial
}

/// How far `found` is from `expected`, as a multiple of that.
pub(super) fn error(problem: &Problem, found: f64, expected: f64) -> f64 {
    if found.is_finite() && expected.is_finite() {
        (found - expected).abs() / tolerance(problem, expected)
    } else if found == expected || (found.is_nan() && expected.is_nan()) {
        0.0
    } else {
        f64::INFINITY
    }
}
