//! The objective over one or two parameters.

mod result;

pub(crate) use result::{Contour, Landscape, Meaning, Others, Panel, PanelAxis};
