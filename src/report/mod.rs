//! Results as text, JSON, CSV and HTML. Nothing is computed here.

pub(crate) mod fit;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod scan;
pub(crate) mod study;
