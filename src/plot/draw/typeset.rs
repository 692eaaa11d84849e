//! Type sizes, and breaking text into lines that fit.

use super::super::label::Style;
use super::super::{Colour, Label};
use super::fonts;

/// The size of subscripts and superscripts, relative to their line.
pub(super) const SCRIPT_SIZE: f64 = 0.78;

#[derive(Clone, Copy, Debug)]
pub(super) struct Type {
    pub size: f64,
    pub bold: bool,
    pub colour: Colour,
}

impl Type {
    pub(super) const TICK: Self = Self { size: 8.0, bold: false, colour: Colour::BLACK };
    pub(super) const LABEL: Self = Self { size: 9.0, ..Self::TICK };
    pub(super) const TITLE: Self = Self { size: 10.0, ..Self::TICK };
    pub(super) const LETTER: Self = Self { bold: true, ..Self::TITLE };
    pub(super) const NOTE: Self = Self { size: 7.5, bold: false, colour: Colour([70, 70, 70]) };

    pub(super) fn line_height(self) -> f64 {
        1.3 * self.size
    }

    /// A little generous, as a viewer of the SVG may use another font.
    pub(super) fn width(self, label: &Label) -> f64 {
        label.0.iter().map(|&glyph| self.advance(glyph)).sum()
    }

    fn advance(self, (character, style): (char, Style)) -> f64 {
        let script = if matches!(style, Style::Subscript | Style::Superscript) { SCRIPT_SIZE } else { 1.0 };
        fonts::advance(character) * self.size * script * if self.bold { 1.16 } else { 1.02 }
    }

    /// Breaks text at spaces where it can, and ends it with an ellipsis where `most_lines` do not hold it.
    pub(super) fn wrap(self, label: &Label, width: f64, most_lines: usize) -> Paragraph {
        let (mut lines, mut is_broken) = (Vec::new(), false);
        let mut rest = &label.0[..];
        while !rest.is_empty() {
            let fitting = |room: f64| {
                let mut used = 0.0;
                let fits = |&&glyph: &&(char, Style)| {
                    used += self.advance(glyph);
                    used <= room + 1e-9
                };
                rest.iter().take_while(fits).count().max(1)
            };
            let mut end = fitting(width);
            if end < rest.len() && lines.len() + 1 >= most_lines {
                lines.push(Label(rest[..fitting(width - self.size)].to_vec()) + "…");
                is_broken = true;
                break;
            }
            if end < rest.len() {
                // A comma is the better place, as it keeps `a = 1` together.
                let spaces = || (1..=end).rev().filter(|&at| rest[at].0 == ' ');
                let wastes_little = |at: usize| 2 * at > end || self.width(&Label(rest[at + 1..].to_vec())) <= width;
                let after_comma = spaces().find(|&at| matches!(rest[at - 1].0, ',' | ';' | ':') && wastes_little(at));
                is_broken |= spaces().next().is_none();
                end = after_comma.or_else(|| spaces().next()).unwrap_or(end);
            }
            lines.push(Label(rest[..end].to_vec()));
            rest = &rest[end + rest[end..].iter().take_while(|glyph| glyph.0 == ' ').count()..];
        }
        Paragraph { lines, font: self, is_broken }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Paragraph {
    pub lines: Vec<Label>,
    pub font: Type,
    /// Whether a word is split, or the end is missing.
    pub is_broken: bool,
}

impl Paragraph {
    pub(super) fn is_cut_short(&self) -> bool {
        self.is_broken && self.lines.last().and_then(|line| line.0.last()).is_some_and(|glyph| glyph.0 == '…')
    }

    pub(super) fn height(&self) -> f64 {
        self.lines.len() as f64 * self.font.line_height()
    }

    pub(super) fn width(&self) -> f64 {
        self.lines.iter().map(|line| self.font.width(line)).fold(0.0, f64::max)
    }
}
