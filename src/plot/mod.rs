//! The one plotting layer: a declarative [`Figure`], rendered as SVG, PDF, PNG or a table of its numbers.

mod animals;
mod axis;
mod colour;
mod design;
mod draw;
mod figure;
mod file;
mod fits;
mod label;
mod landscapes;
mod layer;
pub(crate) mod of_fit;
pub(crate) mod panels;
mod posterior;
mod prediction;
pub(crate) mod studies;
mod style;
mod table;
mod terminal;

pub(crate) use animals::animals;
pub(crate) use axis::{Axis, Scale};
pub(crate) use colour::{Colour, ColourMap, ColourScale};
pub(crate) use design::design;
pub(crate) use draw::escape;
pub use figure::Figure;
pub(crate) use figure::Panel;
pub use file::FigureFile;
pub(crate) use fits::{Fitted, bootstrap, comparison, fit, fits_by_group, residuals, surface};
pub(crate) use label::Label;
pub(crate) use landscapes::{landscape, landscape_panel, profiles};
pub(crate) use layer::{Dash, Field, Layer, Shape};
pub(crate) use posterior::{posterior, predictive};
pub(crate) use prediction::Prediction;
pub use style::FigureStyle;
pub(crate) use terminal::landscape_as_text;
