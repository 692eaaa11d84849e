//! Splits text into cells. The `csv` crate would let an unclosed quote swallow rows, and knows no aligned columns.

use std::ops::Range;

use super::MAX_COLUMNS;
use crate::data::row::{Cell, Kind, Row, trimmed};

/// The most lines in one row, whose quoted cells may hold line breaks.
pub(super) const MAX_ROW_LINES: usize = 200;

/// What stands between cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    /// One ASCII character.
    Mark(u8),
    /// Any run of spaces and tabs.
    Spaces,
    /// A tab or at least two spaces, so that a cell may hold single ones.
    Gaps,
}

impl Separator {
    fn is_at(self, bytes: &[u8], at: usize) -> bool {
        match self {
            Self::Mark(mark) => bytes[at] == mark,
            Self::Spaces => is_blank(bytes[at]),
            Self::Gaps => bytes[at] == b'\t' || (bytes[at] == b' ' && bytes.get(at + 1).is_none_or(|&b| is_blank(b))),
        }
    }

    /// The first position from `at` that holds no padding.
    fn skip_padding(self, bytes: &[u8], at: usize) -> usize {
        at + bytes[at..].iter().take_while(|&&byte| is_blank(byte) && self != Self::Mark(byte)).count()
    }

    /// The next separator from `at`, or the end.
    fn find(self, bytes: &[u8], at: usize) -> usize {
        match self {
            Self::Mark(mark) => at + bytes[at..].iter().take_while(|&&byte| byte != mark).count(),
            _ => (at..bytes.len()).find(|&at| self.is_at(bytes, at)).unwrap_or(bytes.len()),
        }
    }
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

/// Why a text is not a row; a number is the cell at fault, from 1.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    /// The text ends inside quotes, which the next line may close.
    Open(usize),
    Misquoted(usize),
    TooWide,
}

impl Fault {
    pub(super) fn problem(self) -> String {
        const MEND: &str = "remove it, or put the whole cell in quotes and double each quote inside it";
        match self {
            Self::Open(cell) => format!(
                "the quote (\") that opens column {cell} is never closed, within the limit of {MAX_ROW_LINES} lines and 1 MiB for a row; {MEND}"
            ),
            Self::Misquoted(cell) => {
                format!("the quote (\") that opens column {cell} is not closed at the end of that cell; {MEND}")
            }
            Self::TooWide => format!("more than the limit of {MAX_COLUMNS} columns; keep only those that are needed"),
        }
    }
}

/// Finds the cells of `row.text`.
pub(super) fn split(row: &mut Row, separator: Separator) -> Result<(), Fault> {
    row.cells.clear();
    let bytes = row.text.as_bytes();
    let (mut at, mut any_quoted) = (0, false);
    loop {
        at = separator.skip_padding(bytes, at);
        if at == bytes.len() && !matches!(separator, Separator::Mark(_)) {
            break;
        }
        if row.cells.len() == MAX_COLUMNS {
            return Err(Fault::TooWide);
        }
        let quoted = bytes.get(at) == Some(&b'"');
        let (span, end) = if quoted {
            in_quotes(bytes, at, separator, row.cells.len() + 1)?
        } else {
            let end = separator.find(bytes, at);
            (at..end, end)
        };
        let kind = if quoted { Kind::Quoted } else { Kind::Bare };
        row.cells.push(Cell { span: trimmed(&row.text, span), kind, repeated: false });
        any_quoted |= quoted;
        if end == bytes.len() {
            break;
        }
        at = end + 1;
    }
    if any_quoted {
        undouble_quotes(row);
    }
    Ok(())
}

/// The content of the cell whose quote opens at `open`, and where the cell ends.
fn in_quotes(bytes: &[u8], open: usize, separator: Separator, cell: usize) -> Result<(Range<usize>, usize), Fault> {
    let mut close = open + 1;
    loop {
        close += memchr::memchr(b'"', &bytes[close..]).ok_or(Fault::Open(cell))?;
        if bytes.get(close + 1) != Some(&b'"') {
            break;
        }
        close += 2;
    }
    let end = separator.find(bytes, close + 1);
    // Ditto marks in two rows would otherwise pair up, and hide the rows between them.
    let is_edge = |at: usize| bytes[at] == b'\n' || separator.is_at(bytes, at);
    let are_ditto_marks = is_edge(open + 1) && is_edge(close - 1) && bytes[open..close].contains(&b'\n');
    if are_ditto_marks || !bytes[close + 1..end].trim_ascii().is_empty() {
        return Err(Fault::Misquoted(cell));
    }
    Ok((open + 1..close, end))
}

/// Turns `""` into `"` in quoted cells. The new content is appended to the row's text, and the cell points there.
fn undouble_quotes(row: &mut Row) {
    for cell in row.cells.iter_mut().filter(|cell| cell.is_quoted()) {
        if row.text[cell.span.clone()].contains('"') {
            let content = row.text[cell.span.clone()].replace("\"\"", "\"");
            cell.span = row.text.len()..row.text.len() + content.len();
            row.text.push_str(&content);
        }
    }
}
