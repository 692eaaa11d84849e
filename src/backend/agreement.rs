//! How closely a fast backend must follow the reference.

use crate::problem::{Objective, Problem};

/// How far `found` is from `expected`, as a multiple of what the documentation allows.
pub(super) fn error(problem: &Problem, found: f64, expected: f64) -> f64 {
    let per_trial = if problem.objective == Objective::Likelihood { 1e-6 * problem.data.trials() } else { 0.0 };
    if found.is_finite() && expected.is_finite() {
        (found - expected).abs() / (1e-4 * expected.abs().max(1.0) + per_trial)
    } else if found == expected || (found.is_nan() && expected.is_nan()) {
        0.0
    } else {
        f64::INFINITY
    }
}
