//! Columns in memory as a table.

use std::collections::VecDeque;

use super::shape::{Evidence, Shape};
use super::{Origin, RowSource, Table};
use crate::Result;
use crate::data::quote::shown;
use crate::data::row::{Kind, Row};
use crate::data::source::{Column, Columns};
use crate::text::counted;

pub(super) fn table(Columns(columns): &Columns, name: String) -> Result<Table<'_>> {
    let origin = Origin { name, unit: "row" };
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
        evidence: Evidence::default(),
        shape: Shape::aligned(),
        ahead: VecDeque::new(),
        source: Box::new(MemoryRows { columns, rows: 0..rows }),
    })
}

struct MemoryRows<'a> {
    columns: &'a [Column],
    rows: std::ops::Range<usize>,
}

impl RowSource for MemoryRows<'_> {
    fn next(&mut self, row: &mut Row) -> Result<bool> {
        let Some(at) = self.rows.next() else { return Ok(false) };
        row.line = at as u64 + 1;
        for (index, column) in self.columns.iter().enumerate() {
            // Text is as if in quotes, so that a value that starts with `#` makes no comment of its row.
            row.set(index, column.cell(at), if column.numeric { Kind::Number } else { Kind::Quoted });
        }
        Ok(true)
    }
}
