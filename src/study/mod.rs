//! Predictions, model comparison and power.
