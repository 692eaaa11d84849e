//! A fit as text, JSON and CSV.
