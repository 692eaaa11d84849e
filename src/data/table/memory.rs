//! Columns in memory as a table.

use std::collections::VecDeque;

use super::shape::Shape;
use super::split::trimmed;
use super::{Cell, Origin, Row, RowSource, Table};
use crate::Result;
use crate::data::DecimalMark;
use crate::data::quote::shown;
use crate::data::source::{Column, Columns};
use crate::text::counted;

pub(super) fn table(Columns(columns): &Columns, decimal: Option<DecimalMark>) -> Result<Table<'_>> {
    let origin = Origin { name: "the data".to_owned(), unit: "row" };
    let rows = columns.first().map_or(0, Column::rows);
    if let Some(uneven) = columns.iter().find(|column| column.rows() != rows) {
        return Err(origin.error(format!(
            "the column {} has {}, and {} has {rows}; give every column a value for each row",
            shown(&uneven.header),
            counted(uneven.rows() as u64, "value"),
            shown(&columns[0].header),
        )));
    }
    if rows == 0 {
        return Err(origin.error("there are no rows; add the data"));
    }
    Ok(Table {
        origin,
        headers: columns.iter().map(|column| column.header.trim().to_owned()).collect(),
        header_line: 0,
        point_is_usual: true,
        shape: Shape::aligned(),
        ahead: VecDeque::new(),
        source: Box::new(MemoryRows { columns, rows: 0..rows, decimal }),
    })
}

struct MemoryRows<'a> {
    columns: &'a [Column],
    rows: std::ops::Range<usize>,
    decimal: Option<DecimalMark>,
}

impl RowSource for MemoryRows<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        let Some(at) = self.rows.next() else { return Ok(false) };
        row.line = at as u64 + 1;
        row.text.clear();
        row.cells.clear();
        for column in self.columns {
            let start = row.text.len();
            if column.numeric && self.decimal == Some(DecimalMark::Comma) {
                row.text += &column.cell(at).replace('.', ",");
            } else {
                row.text += column.cell(at);
            }
            // As if in quotes, so that a value that starts with `#` makes no comment of its row.
            row.cells.push(Cell { span: trimmed(&row.text, start..row.text.len()), quoted: true });
        }
        Ok(true)
    }
}
