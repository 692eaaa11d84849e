//! Turns a figure into SVG, and SVG into PDF and PNG. Lengths are printer's points, with y downwards.

mod canvas;
mod field;
mod fonts;
mod frame;
mod grid;
mod layout;
mod legend;
mod marks;
mod markup;
mod pdf;
mod pdf_text;
mod ruler;
mod sheet;
#[cfg(test)]
mod tests;
mod ticks;
mod typeset;

pub(super) use canvas::POINTS_PER_MM;
pub(super) use fonts::png;
pub(super) use layout::{cuts_short, svg, wider_width_needed};
pub(crate) use markup::escape;
pub(super) use pdf::pdf;
