//! What a sheet says about its cells, beside their values.

use std::ops::Range;

use calamine::Dimensions;

use super::formulas::Formulas;
use crate::data::row::{Kind, Row};
use crate::data::table::MAX_COLUMNS;
use crate::text::count;

/// The rows of a sheet. calamine would drop further ones from an .ods file without a word.
pub(super) const MAX_ROWS: u32 = 1 << 20;

#[derive(Default)]
pub(super) struct Marks {
    pub formulas: Formulas,
    /// Rows from 0, ascending.
    pub hidden: Vec<Range<u32>>,
    /// A row beyond [`MAX_ROWS`] holds something.
    pub overflows: bool,
    /// The merged cells that no row has reached yet, the topmost last.
    merged: Vec<Dimensions>,
    /// Those that the last row was in, each with its content.
    open: Vec<(Dimensions, String, Kind)>,
}

impl Marks {
    pub(super) fn of_merged(merged: Vec<Dimensions>) -> Self {
        Self::default().with_merged(merged)
    }

    pub(super) fn with_merged(self, mut merged: Vec<Dimensions>) -> Self {
        merged.sort_by_key(|area| std::cmp::Reverse(area.start));
        Self { merged, ..self }
    }

    pub(super) fn check_rows(&self) -> Result<(), String> {
        let problem =
            || format!("the sheet has more than the limit of {} rows; save it as CSV", count(MAX_ROWS.into()));
        if self.overflows { Err(problem()) } else { Ok(()) }
    }

    /// Marks the next row below the header, and gives each cell of a merged one its content.
    pub(super) fn apply(&mut self, row: &mut Row) {
        let number = (row.line - 1) as u32;
        let hidden = self.hidden.get(self.hidden.partition_point(|rows| rows.end <= number));
        row.hidden = hidden.is_some_and(|rows| rows.contains(&number));
        self.open.retain(|(area, ..)| area.end.0 >= number);
        // Text that is merged across an otherwise empty row is a heading, and no value of the columns under it.
        let is_heading =
            |area: &Dimensions| area.start.0 == area.end.0 && row.texts().filter(|text| !text.is_empty()).count() == 1;
        while let Some(area) = self.merged.pop_if(|area| area.start.0 <= number) {
            let column = area.start.1 as usize;
            if area.start.0 == number && !row.cell(column).is_empty() && !is_heading(&area) {
                self.open.push((area, row.cell(column).to_owned(), row.kind(column)));
            }
        }
        // Merged cells do not overlap, so only a damaged file has more in one row.
        let cells = self.open.iter().flat_map(|merged| (merged.0.start.1..=merged.0.end.1).map(move |at| (at, merged)));
        for (column, (area, text, kind)) in cells.take(MAX_COLUMNS).filter(|(at, _)| (*at as usize) < MAX_COLUMNS) {
            row.set(column as usize, text, *kind);
            row.cells[column as usize].repeated = area.start != (number, column);
        }
    }
}
