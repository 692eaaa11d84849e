//! One row of a table, and what its source says of each cell.

use std::fmt::{Display, Write};
use std::ops::Range;

/// The column at fault, and what is wrong there.
pub(super) type CellFault = (usize, String);

/// What a cell's text stands for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Bare,
    Quoted,
    /// A number that the source holds as one. Its point is a decimal point, whatever the options say of text.
    Number,
    /// The same from an expression, which no code for "no value" applies to.
    Computed,
    /// A workbook's formula without its result.
    Uncalculated,
    /// A workbook's formula that sums or averages its own column.
    Summary,
}

#[derive(Clone, Default)]
pub(super) struct Cell {
    /// Where its content lies in the row's text, without quotes or padding.
    pub span: Range<usize>,
    pub kind: Kind,
    /// It repeats a merged cell that starts above it or to its left.
    pub repeated: bool,
}

impl Cell {
    pub(super) fn is_quoted(&self) -> bool {
        self.kind == Kind::Quoted
    }
}

/// One row's cells, in buffers that serve the next row too.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// Where it starts in the file, from 1.
    pub line: u64,
    /// Its sheet does not show it.
    pub hidden: bool,
    /// One of its quoted cells holds lines that look like rows.
    pub holds_rows: bool,
    pub(super) text: String,
    pub(super) cells: Vec<Cell>,
}

impl Row {
    /// A cell's content; empty past the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &self.text[cell.span.clone()])
    }

    pub(super) fn kind(&self, column: usize) -> Kind {
        self.cells.get(column).map_or(Kind::Bare, |cell| cell.kind)
    }

    /// Whether the source holds the cell as a number, and not as text.
    pub(super) fn is_number(&self, column: usize) -> bool {
        matches!(self.kind(column), Kind::Number | Kind::Computed | Kind::Summary)
    }

    pub(super) fn repeats_merged(&self, column: usize) -> bool {
        self.cells.get(column).is_some_and(|cell| cell.repeated)
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.cells.len()).map(|column| self.cell(column))
    }

    /// Replaces a cell, or adds it.
    pub(super) fn set(&mut self, column: usize, content: impl Display, kind: Kind) {
        if self.cells.len() <= column {
            self.cells.resize(column + 1, Cell::default());
        }
        let start = self.text.len();
        // Writing to memory cannot fail.
        let _ = write!(self.text, "{content}");
        self.cells[column] = Cell { span: trimmed(&self.text, start..self.text.len()), kind, repeated: false };
    }

    /// Puts the cells in another order, given where each now stands, if anywhere.
    pub(super) fn rearrange(&mut self, from: &[Option<usize>]) {
        let width = self.cells.len();
        for column in from {
            let cell = column.filter(|&column| column < width).map(|column| self.cells[column].clone());
            self.cells.push(cell.unwrap_or_default());
        }
        self.cells.drain(..width);
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
        (self.hidden, self.holds_rows) = (false, false);
    }

    /// The number of cells up to the last that holds anything.
    pub(super) fn filled_width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.span.is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn starts_with_hash(&self) -> bool {
        self.cell(0).starts_with('#') && !self.cells[0].is_quoted()
    }
}

/// The span without spaces, visible or not, at its ends.
pub(super) fn trimmed(text: &str, span: Range<usize>) -> Range<usize> {
    let bytes = &text.as_bytes()[span.clone()];
    if bytes.first().is_none_or(u8::is_ascii_graphic) && bytes.last().is_none_or(u8::is_ascii_graphic) {
        return span;
    }
    let is_space = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
    let rest = text[span.clone()].trim_start_matches(is_space);
    let start = span.end - rest.len();
    start..start + rest.trim_end_matches(is_space).len()
}
