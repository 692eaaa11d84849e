//! Turns a figure into SVG, and SVG into PNG. Lengths are printer's points, with y downwards.

mod canvas;
mod field;
mod fonts;
mod frame;
mod layout;
mod legend;
mod marks;
mod markup;
mod ruler;
#[cfg(test)]
mod tests;
mod ticks;
mod typeset;

pub(super) use fonts::png;
pub(super) use layout::svg;
pub(crate) use markup::escape;
