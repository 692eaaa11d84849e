//! A sheet of an .xlsx, .xls or .ods workbook as a table.
//!
//! calamine gives the values. It does not say which rows are hidden or which formulas lack a result, so a scan of each
//! format finds those [`Marks`].

mod formulas;
mod marks;
mod ods;
mod values;
mod xls;
mod xlsx;
mod xml;

use std::collections::VecDeque;
use std::io::Cursor;
use std::iter::{Peekable, from_fn};

use calamine::{Data, Ods, OdsError, Reader, SheetType, SheetVisible, Sheets, Xls, XlsError};
use marks::Marks;

use super::bytes::{XLS_MAGIC, damaged, open_zip};
use super::shape::{self, Shape};
use super::split::Fault;
use super::{Consume, HEAD_LINES, IsHeader, MAX_COLUMNS, Origin, RowSource, Table, pick};
use crate::data::quote::shown;
use crate::data::row::{Kind, Row};
use crate::spelling::SHEET;
use crate::text::count;
use crate::{Error, Result};

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;
/// A row and a column, from 0.
type Position = (u32, u32);
/// The cells of a sheet, in reading order.
type Cells<'a> = Box<dyn Iterator<Item = Result<(Position, Data)>> + 'a>;

pub(super) fn with_table<T>(
    bytes: &[u8],
    origin: &Origin,
    wanted: Option<&str>,
    is_header: IsHeader,
    consume: Consume<T>,
) -> Result<T> {
    let mut workbook =
        guarded(|| calamine::open_workbook_auto_from_rs(Cursor::new(bytes))).map_err(|_| unopened(bytes, origin))?;
    let name = match wanted {
        Some(wanted) => pick::named(&workbook.sheet_names(), wanted, "sheet", origin)?,
        None => sheet_with_data(&mut workbook, origin, is_header)?,
    };
    let marks = match &mut workbook {
        Sheets::Xlsx(_) => xlsx::marks(&mut open_zip(bytes, origin)?, &name),
        Sheets::Ods(_) => ods::marks(&mut open_zip(bytes, origin)?, &name),
        Sheets::Xls(workbook) => guarded(|| xls::marks(workbook, bytes, &name)),
        Sheets::Xlsb(workbook) => guarded(|| workbook.merge_cells_by_sheet_name(&name)).map(Marks::of_merged),
    };
    crate::cancel::check()?;
    let marks = marks.map_err(|cause| damaged(origin, cause))?;
    marks.check_rows().map_err(|problem| origin.error(problem))?;
    let empty = || origin.error(format!("the sheet {} is empty; choose another with {SHEET}", shown(&name)));
    consume(table(&mut workbook, &name, marks, origin, is_header)?.ok_or_else(empty)?)
}

/// The parser panics on some damaged files.
fn guarded<T, E: std::fmt::Display>(parse: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    crate::guard::unless_it_panics(parse).ok_or("its structure is invalid")?.map_err(|cause| cause.to_string())
}

/// Why no reader took the file.
fn unopened(bytes: &[u8], origin: &Origin) -> Error {
    let limit = guarded(|| {
        let bytes = Cursor::new(bytes);
        Ok::<_, String>(if bytes.get_ref().starts_with(XLS_MAGIC) {
            if let Err(XlsError::CellLimitExceeded { max, .. }) = Xls::new(bytes) { Some(max) } else { None }
        } else if let Err(OdsError::CellLimitExceeded { max, .. }) = Ods::new(bytes) {
            Some(max)
        } else {
            None
        })
    });
    origin.error(match limit {
        Ok(Some(limit)) => format!(
            "its sheets span more than the limit of {} cells; delete what is far from the table, or save that as CSV",
            count(limit as u64)
        ),
        _ => "this is no .xlsx, .xls or .ods workbook, or is damaged or has a password; save it again".to_owned(),
    })
}

fn sheet_with_data(workbook: &mut Workbook, origin: &Origin, is_header: IsHeader) -> Result<String> {
    let mut tables = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let table = table(workbook, &sheet.name, Marks::default(), origin, is_header)?;
            tables.extend(table.map(|table| (sheet.name, table.evidence)));
        }
    }
    pick::likeliest(tables, "sheets", origin)?
        .ok_or_else(|| origin.error(format!("every visible sheet is empty; name a hidden one with {SHEET}")))
}

/// None if the sheet is empty.
fn table<'a>(
    workbook: &'a mut Workbook,
    name: &str,
    marks: Marks,
    origin: &Origin,
    is_header: IsHeader,
) -> Result<Option<Table<'a>>> {
    let origin = Origin { name: format!("{}, sheet {}", origin.name, shown(name)), unit: "row" };
    let cells = cells(workbook, name, &marks, origin.clone())?.peekable();
    let mut source = SheetRows { head: VecDeque::new(), cells, marks, origin: origin.clone() };
    let (mut rows, mut row) = (Vec::new(), Row::default());
    while rows.len() < HEAD_LINES && source.read(&mut row)? {
        rows.push(std::mem::take(&mut row));
    }
    let Some((at, evidence)) = shape::find_header(&rows, is_header) else { return Ok(None) };
    if evidence.recognised {
        shape::check_nothing_above(&rows, at, &origin)?;
    }
    let (header_line, (headers, shape)) = (rows[at].line, Shape::of_sheet(&rows[at]));
    source.head = rows.split_off(at + 1).into();
    let (ahead, source) = (VecDeque::new(), Box::new(source));
    Ok(Some(Table { origin, headers, header_line, point_is_usual: true, evidence, shape, ahead, source }))
}

fn cells<'a>(workbook: &'a mut Workbook, name: &str, marks: &Marks, origin: Origin) -> Result<Cells<'a>> {
    if let Sheets::Xlsx(workbook) = workbook {
        // Streamed, so that one stray cell in a far corner costs nothing.
        let reader = guarded(move || workbook.worksheet_cells_reader(name));
        let mut reader = reader.map_err(|cause| damaged(&origin, cause))?;
        return Ok(Box::new(from_fn(move || guarded(|| reader.next_cell()).transpose()).map(move |cell| {
            let cell = cell.map_err(|cause| damaged(&origin, cause))?;
            Ok((cell.get_position(), cell.get_value().clone().into()))
        })));
    }
    let range = guarded(|| workbook.worksheet_range(name)).map_err(|cause| damaged(&origin, cause))?;
    let (top, left) = range.start().unwrap_or_default();
    let filled =
        range.used_cells().map(|(row, column, value)| ((top + row as u32, left + column as u32), value.clone()));
    let mut cells = Vec::from_iter(filled.chain(marks.formulas.without_result().map(|at| (at, Data::Empty))));
    cells.sort_by_key(|(at, _)| *at);
    cells.dedup_by_key(|(at, _)| *at);
    Ok(Box::new(cells.into_iter().map(Ok)))
}

struct SheetRows<'a> {
    /// The rows below the header that were read while looking for it.
    head: VecDeque<Row>,
    cells: Peekable<Cells<'a>>,
    marks: Marks,
    origin: Origin,
}

impl SheetRows<'_> {
    /// The next row in which a cell holds anything.
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        let mut current = None;
        while let Some(cell) =
            self.cells.next_if(|cell| !matches!((cell, current), (Ok(((at, _), _)), Some(row)) if *at != row))
        {
            let (at, value) = cell?;
            let (text, kind) = match (self.marks.formulas.kind(at), values::text(&value)) {
                (Some(Kind::Uncalculated), _) => ("=".to_owned(), Kind::Uncalculated),
                (_, (text, _)) if text.trim().is_empty() => continue,
                (marked, (text, kind)) => (text, marked.unwrap_or(kind)),
            };
            (current, row.line) = (Some(at.0), u64::from(at.0) + 1);
            if at.1 as usize >= MAX_COLUMNS {
                return Err(self.origin.line_error(row.line, Fault::TooWide.problem()));
            }
            row.set(at.1 as usize, text, kind);
        }
        Ok(current.is_some())
    }
}

impl RowSource for SheetRows<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        if let Some(first) = self.head.pop_front() {
            *row = first;
        } else if !self.read(row)? {
            return Ok(false);
        }
        self.marks.apply(row);
        Ok(true)
    }
}
