//! Scans and landscapes as text, JSON and CSV.
