//! Formulas, comparison, prediction, simulation and power.
