//! Predictions, comparisons and power as text and JSON.
