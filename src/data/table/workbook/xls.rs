//! The marks of a sheet in an .xls file. The records are those of MS-XLS, §2.4.

use std::error::Error;
use std::io::{Cursor, Read};
use std::iter::from_fn;

use calamine::{Reader, Xls};

use super::formulas::{Stored, is_summary};
use super::marks::Marks;

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const BOUND_SHEET: u16 = 0x0085;
const ROW: u16 = 0x0208;
const BEGINNING: u16 = 0x0809;
const HIDDEN: u8 = 0x20;
/// "Always calculate" and "calculate on load".
const ASKS_FOR_CALCULATION: u8 = 0x03;

pub(super) fn marks(workbook: &mut Xls<Cursor<&[u8]>>, bytes: &[u8], sheet: &str) -> Result<Marks, Box<dyn Error>> {
    let (mut file, mut stream) = (cfb::CompoundFile::open(Cursor::new(bytes))?, Vec::new());
    file.open_stream("Workbook").or_else(|_| file.open_stream("Book"))?.read_to_end(&mut stream)?;
    let number = workbook.sheet_names().iter().position(|name| name == sheet).unwrap_or(0);
    let entry = records(&stream).filter(|(kind, _)| *kind == BOUND_SHEET).nth(number);
    let start = entry.and_then(|(_, entry)| entry.first_chunk()).map(|start| u32::from_le_bytes(*start) as usize);
    let own = start.and_then(|start| stream.get(start..)).ok_or("the sheet's records are missing")?;

    let (texts, mut marks, mut formulas) = (workbook.worksheet_formula(sheet)?, Marks::default(), Vec::new());
    let word = |record: &[u8], at: usize| u32::from(u16::from_le_bytes([record[at], record[at + 1]]));
    for (kind, record) in records(own) {
        if kind == ROW && record.get(12).is_some_and(|flags| flags & HIDDEN != 0) {
            marks.hidden.push(word(record, 0)..word(record, 0) + 1);
        } else if kind == FORMULA && record.len() > 14 {
            let stored = match record[6..14] {
                // An empty text, which is also what programs that do not calculate write.
                [3, .., 0xff, 0xff] => Stored::Placeholder,
                [0, 0, 0, 0, 0, 0, 0, 0] if record[14] & ASKS_FOR_CALCULATION != 0 => Stored::Placeholder,
                _ => Stored::Value,
            };
            formulas.push(((word(record, 0), word(record, 2)), stored));
        }
    }
    marks.hidden.sort_by_key(|rows| rows.start);
    formulas.sort_by_key(|(at, _)| *at);
    for (at, stored) in formulas {
        marks.formulas.add(at, texts.get_value(at).is_some_and(|text| is_summary(text, at.1)), stored);
    }
    Ok(marks.with_merged(workbook.merge_cells_by_sheet_name(sheet)?))
}

/// The kind and content of each record, up to the end of the part that `stream` starts with. A chart is a part
/// within a sheet's.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let mut depth = 0;
    from_fn(move || {
        let (&[a, b, c, d], rest) = stream.split_first_chunk()?;
        let (kind, record);
        (kind, (record, stream)) =
            (u16::from_le_bytes([a, b]), rest.split_at_checked(u16::from_le_bytes([c, d]).into())?);
        depth += i32::from(kind == BEGINNING) - i32::from(kind == END);
        (depth > 0).then_some((kind, record))
    })
}
