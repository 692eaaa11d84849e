//! Any source as a header and rows of text cells.

mod bytes;
mod guard;
mod lines;
mod memory;
mod shape;
mod sheet;
mod split;
mod text;

use std::collections::VecDeque;
use std::fmt::Display;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::Path;

use bytes::Stream;
pub use guard::panic_becomes_error;
use shape::Shape;

use super::ReadOptions;
use super::quote::shown;
use super::source::DataSource;
use crate::spelling::SHEET;
use crate::{Error, Result};

/// The most columns, which is as many as a spreadsheet has.
const MAX_COLUMNS: usize = 16_384;
/// How many lines, not counting empty ones, are searched for the header and used to judge the rows' shape.
const HEAD_LINES: usize = 500;

/// Says whether a row's cells are the header that is looked for.
pub(super) type IsHeader<'a> = &'a dyn Fn(&[String]) -> bool;

/// Opens the source, finds its header, and hands the table to `consume`.
pub(super) fn with_table<T>(
    source: DataSource,
    options: &ReadOptions,
    is_header: IsHeader,
    consume: impl FnOnce(Table) -> Result<T>,
) -> Result<T> {
    let sheet = options.sheet.as_deref();
    let (name, stream): (String, Stream) = match source {
        DataSource::Path(path) if path == Path::new("-") => ("standard input".to_owned(), Box::new(io::stdin().lock())),
        DataSource::Path(path) => {
            (path.display().to_string(), Box::new(File::open(&path).map_err(Error::io("read", &path))?))
        }
        DataSource::Reader { name, reader } => (name, reader),
        DataSource::Columns(_) if sheet.is_some() => {
            return Err(Error::Usage(format!("columns in memory have no sheets; leave out {SHEET}")));
        }
        DataSource::Columns(columns) => return consume(memory::table(columns, options.decimal)?),
    };
    let origin = Origin { name, unit: "line" };
    match bytes::open(stream, &origin)? {
        bytes::Content::Workbook(bytes) => sheet::with_table(&bytes, &origin, sheet, is_header, consume),
        bytes::Content::Text(_) if sheet.is_some() => {
            Err(Error::Usage(format!("{} is text and has no sheets; leave out {SHEET}", origin.name)))
        }
        bytes::Content::Text(stream) => consume(text::table(stream, origin, is_header)?),
    }
}

/// Where a table came from, for messages.
#[derive(Clone)]
pub(super) struct Origin {
    pub name: String,
    /// "line" or "row".
    unit: &'static str,
}

impl Origin {
    pub(super) fn position(&self, line: u64) -> String {
        format!("{} {line}", self.unit)
    }

    /// The source and line, for a message. Line 0 gives the source alone: headers of columns in memory have no line.
    pub(super) fn place(&self, line: u64) -> String {
        if line == 0 { self.name.clone() } else { format!("{}, {}", self.name, self.position(line)) }
    }

    pub(super) fn error(&self, problem: impl Display) -> Error {
        Error::Data(format!("{}: {problem}", self.name))
    }

    pub(super) fn line_error(&self, line: u64, problem: impl Display) -> Error {
        Error::Data(format!("{}: {problem}", self.place(line)))
    }
}

#[derive(Clone)]
struct Cell {
    /// Where its content lies in the row's text, without quotes or padding.
    span: Range<usize>,
    quoted: bool,
}

/// One row's cells, in buffers that serve the next row too.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// Where it starts in the file, from 1.
    pub line: u64,
    text: String,
    cells: Vec<Cell>,
}

impl Row {
    /// A cell's content; empty past the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &self.text[cell.span.clone()])
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.cells.len()).map(|column| self.cell(column))
    }

    /// The number of cells up to the last that holds anything.
    fn filled_width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.span.is_empty()).map_or(0, |last| last + 1)
    }

    fn starts_with_hash(&self) -> bool {
        self.cell(0).starts_with('#') && !self.cells[0].quoted
    }
}

trait RowSource {
    /// Fills `row` with the next one; false at the end.
    fn next(&mut self, row: &mut Row) -> Result<bool>;
}

/// A table whose header has been found, and whose rows are yet to be read.
pub(super) struct Table<'a> {
    pub origin: Origin,
    pub headers: Vec<String>,
    pub header_line: u64,
    /// Whether the file's form implies a decimal point.
    pub point_is_usual: bool,
    shape: Shape,
    /// Rows that were read while looking for the header.
    ahead: VecDeque<Row>,
    source: Box<dyn RowSource + 'a>,
}

impl Table<'_> {
    /// Fills `row` with the next row of data, its cells lined up with `headers`; false at the end.
    pub(super) fn next(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            crate::cancel::check()?;
            if let Some(ahead) = self.ahead.pop_front() {
                *row = ahead;
            } else if !self.source.next(row)? {
                return Ok(false);
            }
            if self.shape.admit(row).map_err(|problem| self.origin.line_error(row.line, problem))? {
                return Ok(true);
            }
        }
    }

    pub(super) fn cell_error(&self, line: u64, column: usize, problem: impl Display) -> Error {
        Error::Data(format!("{}, column {}: {problem}", self.origin.place(line), shown(&self.headers[column])))
    }
}
