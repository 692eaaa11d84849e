//! A sheet of an .xlsx, .xls or .ods workbook as a table.

use std::collections::VecDeque;
use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::iter::{Peekable, from_fn};

use calamine::{Data, Reader, SheetType, SheetVisible, Sheets};

use super::bytes::{MAX_WORKBOOK_BYTES, ZIP_MAGIC};
use super::guard::guarded;
use super::shape::{self, Shape};
use super::split::{Fault, trimmed};
use super::{Cell, HEAD_LINES, IsHeader, MAX_COLUMNS, Origin, Row, RowSource, Table};
use crate::data::quote::{shown, suggest};
use crate::spelling::SHEET;
use crate::{Error, Result};

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;
/// The row, column and text of the cells that hold anything, in reading order.
type Cells<'a> = Box<dyn Iterator<Item = Result<(u32, u32, String)>> + 'a>;

pub(super) fn with_table<T>(
    bytes: &[u8],
    origin: &Origin,
    wanted: Option<&str>,
    is_header: IsHeader,
    consume: impl FnOnce(Table) -> Result<T>,
) -> Result<T> {
    check_size(bytes, origin)?;
    let mut workbook = guarded(|| calamine::open_workbook_auto_from_rs(Cursor::new(bytes))).map_err(|_| {
        origin.error(
            "this is no .xlsx, .xls or .ods workbook, or is damaged or has a password; unpack it, or save it again",
        )
    })?;
    let name = match wanted {
        Some(wanted) => named_sheet(&workbook.sheet_names(), wanted, origin)?,
        None => sheet_with_data(&mut workbook, origin, is_header)?,
    };
    let table = table(&mut workbook, &name, origin, is_header)?;
    consume(
        table
            .ok_or_else(|| origin.error(format!("the sheet {} is empty; choose another with {SHEET}", shown(&name))))?
            .0,
    )
}

/// Refuses a workbook that is too large. It counts the unpacked bytes, as an archive's declared sizes may be false.
fn check_size(bytes: &[u8], origin: &Origin) -> Result<()> {
    let mut unpacked = 0;
    if bytes.starts_with(ZIP_MAGIC) && bytes.len() as u64 <= MAX_WORKBOOK_BYTES {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|cause| damaged(origin, cause))?;
        for index in 0..archive.len() {
            crate::cancel::check()?;
            let part = archive.by_index(index).map_err(|cause| damaged(origin, cause))?;
            unpacked += match part.size() {
                declared if declared > MAX_WORKBOOK_BYTES => MAX_WORKBOOK_BYTES + 1,
                _ => io::copy(&mut part.take(MAX_WORKBOOK_BYTES + 1), &mut io::sink())
                    .map_err(|cause| damaged(origin, cause))?,
            };
            if unpacked > MAX_WORKBOOK_BYTES {
                break;
            }
        }
    }
    if unpacked.max(bytes.len() as u64) > MAX_WORKBOOK_BYTES {
        let limit = MAX_WORKBOOK_BYTES >> 20;
        return Err(
            origin.error(format!("unpacked, the workbook is over the limit of {limit} MiB; save the sheet as CSV"))
        );
    }
    Ok(())
}

fn damaged(origin: &Origin, cause: impl Display) -> Error {
    origin.error(format!("the workbook is cut short or damaged ({cause}); copy it again, or save the sheet as CSV"))
}

fn named_sheet(names: &[String], wanted: &str, origin: &Origin) -> Result<String> {
    let by_name = names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    by_name.or_else(by_number).cloned().ok_or_else(|| {
        Error::Usage(format!("{} has no sheet {}; {}", origin.name, shown(wanted), suggest(wanted, names)))
    })
}

/// The one visible sheet that has a layout; failing that, the likeliest, whose columns an error can then list.
fn sheet_with_data(workbook: &mut Workbook, origin: &Origin, is_header: IsHeader) -> Result<String> {
    let mut candidates = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let evidence = table(workbook, &sheet.name, origin, is_header)?.map(|(_, evidence)| evidence);
            candidates.extend(evidence.map(|evidence| (sheet.name, evidence)));
        }
    }
    let recognised: Vec<String> =
        candidates.iter().filter(|(_, found)| found.recognised).map(|(name, _)| shown(name)).collect();
    if recognised.len() > 1 {
        return Err(
            origin.error(format!("several sheets hold data: {}; choose one with {SHEET}", recognised.join(", ")))
        );
    }
    let best = candidates.into_iter().rev().max_by_key(|(_, evidence)| *evidence);
    best.map(|(name, _)| name)
        .ok_or_else(|| origin.error(format!("every visible sheet is empty; name a hidden one with {SHEET}")))
}

/// None if the sheet is empty.
fn table<'a>(
    workbook: &'a mut Workbook,
    name: &str,
    origin: &Origin,
    is_header: IsHeader,
) -> Result<Option<(Table<'a>, shape::Evidence)>> {
    let origin = Origin { name: format!("{}, sheet {}", origin.name, shown(name)), unit: "row" };
    let mut source = SheetRows { cells: cells(workbook, name, origin.clone())?.peekable(), origin: origin.clone() };
    let (mut rows, mut row) = (Vec::new(), Row::default());
    while rows.len() < HEAD_LINES && source.next(&mut row)? {
        rows.push(row.clone());
    }
    let Some((at, evidence)) = shape::find_header(&rows, is_header) else { return Ok(None) };
    if evidence.recognised {
        shape::check_nothing_above(&rows, at, &origin)?;
    }
    let (header_line, (headers, shape)) = (rows[at].line, Shape::of_sheet(&rows[at]));
    let ahead = VecDeque::from(rows.split_off(at + 1));
    Ok(Some((
        Table { origin, headers, header_line, point_is_usual: true, shape, ahead, source: Box::new(source) },
        evidence,
    )))
}

fn cells<'a>(workbook: &'a mut Workbook, name: &str, origin: Origin) -> Result<Cells<'a>> {
    let cells: Cells = match workbook {
        // Streamed, so that one stray cell in a far corner costs nothing.
        Sheets::Xlsx(workbook) => {
            let mut reader =
                guarded(move || workbook.worksheet_cells_reader(name)).map_err(|cause| damaged(&origin, cause))?;
            Box::new(from_fn(move || guarded(|| reader.next_cell()).transpose()).map(move |cell| {
                let cell = cell.map_err(|cause| damaged(&origin, cause))?;
                let (row, column) = cell.get_position();
                Ok((row, column, text(&cell.get_value().clone().into())))
            }))
        }
        _ => {
            let range = guarded(|| workbook.worksheet_range(name)).map_err(|cause| damaged(&origin, cause))?;
            let (top, left) = range.start().unwrap_or_default();
            let cell = |(row, column, value)| Ok((top + row as u32, left + column as u32, text(value)));
            Box::new(range.used_cells().map(cell).collect::<Vec<_>>().into_iter())
        }
    };
    Ok(Box::new(cells.filter(|cell| !matches!(cell, Ok((.., text)) if text.trim().is_empty()))))
}

/// A date is written as one, so that its serial number is never taken for a count.
fn text(value: &Data) -> String {
    match value {
        Data::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            let time = if (hour, minute, second) == (0, 0, 0) {
                String::new()
            } else {
                format!("T{hour:02}:{minute:02}:{second:02}")
            };
            format!("{year:04}-{month:02}-{day:02}{time}")
        }
        Data::Bool(truth) => if *truth { "TRUE" } else { "FALSE" }.to_owned(),
        other => other.to_string(),
    }
}

struct SheetRows<'a> {
    cells: Peekable<Cells<'a>>,
    origin: Origin,
}

impl RowSource for SheetRows<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        row.text.clear();
        row.cells.clear();
        let mut current = None;
        while let Some(cell) =
            self.cells.next_if(|cell| !matches!((cell, current), (Ok((at, ..)), Some(row)) if *at != row))
        {
            let (at, column, text) = cell?;
            (current, row.line) = (Some(at), u64::from(at) + 1);
            let column = column as usize;
            if column >= MAX_COLUMNS {
                return Err(self.origin.line_error(row.line, Fault::TooWide.problem()));
            }
            row.cells.resize(row.cells.len().max(column + 1), Cell { span: 0..0, quoted: false });
            let start = row.text.len();
            row.text.push_str(&text);
            row.cells[column].span = trimmed(&row.text, start..row.text.len());
        }
        Ok(current.is_some())
    }
}
