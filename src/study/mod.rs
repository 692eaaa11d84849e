//! Predictions, model comparison and power.

pub(crate) mod candidates;
mod compare;
mod cross_validation;
pub(crate) mod evidence;
mod nested;
mod power;
mod predict;
mod rows;
mod suitability;

pub use compare::{Comparison, RankedModel, Tie};
pub(crate) use compare::{Measure, compare};
pub(crate) use cross_validation::Unit;
pub(crate) use nested::anova;
pub use nested::{Anova, NestedTest, RecordedFit, TestedFit};
pub(crate) use power::{ENOUGH_POWER, Runs, check_runs, fitted_run, power, rules_out};
pub use power::{ExpectedInterval, Power, PowerAtSize, PowerForK, PowerForTerm};
pub use predict::{Prediction, Predictions};
pub(crate) use predict::{Whom, predict};
pub(crate) use rows::predict_rows;
pub use rows::{RowPrediction, RowPredictions};
pub use suitability::LeftOut;
pub(crate) use suitability::suitable_models;

use crate::grid::Space;
use crate::problem::Problem;

/// A model to fit. All those compared must have the same data and objective.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub problem: Problem,
    pub space: Space,
}
