//! Fits and their intervals.
