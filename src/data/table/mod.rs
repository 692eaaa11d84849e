//! Any source as a header and rows of text cells.

mod archive;
mod bytes;
mod foreign;
mod lines;
mod memory;
mod origin;
mod pick;
mod shape;
mod split;
mod text;
mod workbook;

use std::collections::VecDeque;
use std::fs::File;
use std::io;
use std::path::Path;

use bytes::{Content, Stream};
pub(super) use origin::{Noted, Origin, Origins, Place};
use shape::{Evidence, Shape};

use super::row::Row;
use super::source::DataSource;
use crate::spelling::SHEET;
use crate::{Error, Result};

/// The most columns, which is as many as a spreadsheet has.
const MAX_COLUMNS: usize = 16_384;
/// How many lines, not counting empty ones, are searched for the header and used to judge the rows' shape.
const HEAD_LINES: usize = 500;
/// Ends a look at the first lines early where they are very long.
const MAX_HEAD_BYTES: usize = 4 << 20;

/// Says whether a row's cells are the header that is looked for.
pub(super) type IsHeader<'a> = &'a dyn Fn(&[String]) -> bool;
/// What is done with a table while its source is open.
pub(super) type Consume<'a, T> = Box<dyn FnOnce(Table) -> Result<T> + 'a>;

/// Opens the source, finds its header, and hands the table to `consume`.
pub(super) fn with_table<T>(
    source: DataSource,
    sheet: Option<&str>,
    is_header: IsHeader,
    consume: Consume<T>,
) -> Result<T> {
    let name = source.name();
    let stream: Stream = match source {
        DataSource::Path(path) if path == Path::new("-") => Box::new(io::stdin().lock()),
        DataSource::Path(path) => {
            let file = File::open(&path).map_err(Error::io("read", &path))?;
            let bytes = file.metadata().map_or(0, |metadata| metadata.len());
            Box::new(crate::progress::reading(file, bytes))
        }
        DataSource::Reader { reader, .. } => reader,
        DataSource::Columns(_) if sheet.is_some() => {
            return Err(Error::Usage(format!("columns in memory have no sheets; leave out {SHEET}")));
        }
        DataSource::Columns(columns) => return consume(memory::table(columns, name)?),
    };
    let origin = Origin { name, unit: "line" };
    let content = bytes::open(stream, &origin)?;
    let Content::Archive(bytes) = &content else { return with_content(content, origin, sheet, is_header, consume) };
    let evidence = |content: Content, origin: Origin| {
        with_content(content, origin, None, is_header, Box::new(|table| Ok(table.evidence)))
    };
    let member = archive::member(bytes, &origin, sheet, &evidence)?;
    let content = bytes::open(Box::new(&member.bytes[..]), &member.origin)?;
    with_content(content, member.origin.clone(), member.sheet, is_header, consume)
}

fn with_content<T>(
    content: Content,
    origin: Origin,
    sheet: Option<&str>,
    is_header: IsHeader,
    consume: Consume<T>,
) -> Result<T> {
    match content {
        Content::Workbook(bytes) => workbook::with_table(&bytes, &origin, sheet, is_header, consume),
        Content::Archive(_) => Err(origin.error("this is one .zip within another; unpack the outer one first")),
        Content::Text(_) if sheet.is_some() => {
            Err(Error::Usage(format!("{} is text and has no sheets; leave out {SHEET}", origin.name)))
        }
        Content::Text(stream) => consume(text::table(stream, origin, is_header)?),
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
    evidence: Evidence,
    shape: Shape,
    /// What [`Self::sample`] has read. An error waits for its turn, so that the first fault in the file is reported.
    ahead: VecDeque<Result<Row>>,
    source: Box<dyn RowSource + 'a>,
}

impl Table<'_> {
    /// Fills `row` with the next row of data, its cells lined up with `headers`; false at the end.
    pub(super) fn next(&mut self, row: &mut Row) -> Result<bool> {
        let Some(ahead) = self.ahead.pop_front() else { return self.read(row) };
        *row = ahead?;
        Ok(true)
    }

    /// The first rows, which [`Self::next`] will still give.
    pub(super) fn sample(&mut self) -> Vec<Row> {
        let (mut rows, mut bytes, mut row) = (Vec::new(), 0, Row::default());
        while rows.len() < HEAD_LINES && bytes < MAX_HEAD_BYTES {
            match self.read(&mut row) {
                Ok(true) => self.ahead.push_back(Ok(row.clone())),
                Ok(false) => break,
                Err(error) => {
                    self.ahead.push_back(Err(error));
                    break;
                }
            }
            bytes += row.text.len();
            rows.push(row.clone());
        }
        rows
    }

    fn read(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            crate::cancel::check()?;
            row.clear();
            if !self.source.next(row)? {
                return Ok(false);
            }
            if self.shape.admit(row).map_err(|problem| self.origin.line_error(row.line, problem))? {
                return Ok(true);
            }
        }
    }
}
