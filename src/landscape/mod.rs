//! The objective over one or two parameters: choose a grid, scan it once, then minimise over the others in f64.

#[cfg(feature = "figures")]
mod around_fit;
mod finish;
mod hidden;
mod layout;
mod minima;
mod plan;
mod result;
mod zoom;

#[cfg(feature = "figures")]
pub(crate) use around_fit::{Overview, around, overview};
pub(crate) use finish::finish;
pub(crate) use plan::plan;
pub use result::{Contour, Panel, PanelAxis};
pub(crate) use result::{LandscapePanels, Meaning, Others};

pub(crate) use crate::scan::LandscapeView;
