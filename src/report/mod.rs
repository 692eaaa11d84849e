//! Text, JSON, plots and HTML: draws results, and computes none.

pub(crate) mod fit;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod plot;
pub(crate) mod scan;
pub(crate) mod study;
pub(crate) mod text;
