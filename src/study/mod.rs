//! Predictions, model comparison and power.

mod compare;
mod cross_validation;
mod power;
mod predict;
mod suitability;

pub(crate) use compare::{Candidate, CompareOptions, Comparison, LeftOut, Ranked, Tie, compare};
pub(crate) use cross_validation::Unit;
pub(crate) use power::{ENOUGH_POWER, ExpectedInterval, PowerAtSize, PowerOptions, first_to_tell_k, power};
pub(crate) use predict::{Prediction, Predictions, predict};
pub(crate) use suitability::suitable_models;
