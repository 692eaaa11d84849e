//! Results as text, JSON, CSV and HTML. Nothing is computed here.

pub(crate) mod devices;
pub(crate) mod fit;
#[cfg(feature = "figures")]
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod posterior;
pub(crate) mod reading;
pub(crate) mod scan;
pub(crate) mod study;
pub(crate) mod submission;
