//! Text, JSON, plots and HTML: draws results, and computes none.

pub(crate) mod json;
pub(crate) mod text;
