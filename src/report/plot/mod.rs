//! The one plotting layer: a declarative [`Figure`], rendered as SVG, PNG or a table of its numbers.

mod axis;
mod colour;
mod draw;
mod figure;
mod file;
mod label;
mod layer;
mod table;

pub(crate) use axis::{Axis, Scale};
pub(crate) use colour::{Colour, ColourMap, ColourScale};
pub(crate) use draw::escape;
pub(crate) use figure::{Figure, Panel};
pub(crate) use file::FigureFile;
pub(crate) use label::Label;
pub(crate) use layer::{Dash, Field, Layer, Shape};
