//! Rows that can be read, but may not hold what they seem to.

use super::columns::{ColumnRoles, Outcome};
use super::headers::Headers;
use super::number::plain_number;
use super::quote::{shown, word};
use super::row::Row;
use super::table::{Noted, Origins, Place};
use super::time::DATE_SERIALS;
use crate::spelling::COLUMN;

/// Beside counts below this, the serial number of a date is out of place.
const SMALL_COUNT: f64 = 1000.0;

/// The sizes of the numbers in a column of counts.
struct Sizes {
    column: usize,
    serials: Noted,
    any_small: bool,
    any_other: bool,
}

pub(super) struct Suspects {
    /// The columns that count outcomes, which a merged cell would count twice.
    outcomes: Vec<usize>,
    /// The columns of `group_size`, `went_x` and an ignored `went_y`.
    sides: Option<[usize; 3]>,
    sizes: Vec<Sizes>,
    hidden: Noted,
    swallowing: Noted,
    merged: Noted,
    uneven: Noted,
}

impl Suspects {
    pub(super) fn new(headers: &Headers, columns: &ColumnRoles) -> Self {
        let outcomes =
            if let Outcome::Counts(_) | Outcome::WentX(_) = columns.outcome { columns.outcome.columns() } else { &[] };
        let sides = match (&columns.group_size[..], columns.outcome, headers.role("went_y")) {
            (&[size], Outcome::WentX(x), Ok(Some(y))) => Some([size, x, y]),
            _ => None,
        };
        let sizes = |column| Sizes { column, serials: Noted::default(), any_small: false, any_other: false };
        Self {
            outcomes: headers.sources(outcomes.iter().chain(&columns.weight).chain(columns.group_size.get(1)).copied()),
            sides,
            sizes: headers.sources(columns.amounts()).into_iter().map(sizes).collect(),
            hidden: Noted::default(),
            swallowing: Noted::default(),
            merged: Noted::default(),
            uneven: Noted::default(),
        }
    }

    /// Takes every row, fitted or not.
    pub(super) fn see(&mut self, row: &Row, place: Place) {
        if row.holds_rows {
            self.swallowing.note(place);
        }
    }

    pub(super) fn see_used(&mut self, row: &Row, place: Place) {
        if row.hidden {
            self.hidden.note(place);
        }
        if self.outcomes.iter().any(|&column| row.repeats_merged(column)) {
            self.merged.note(place);
        }
        if let Some([Some(size), Some(x), Some(y)]) = self.sides.map(|sides| sides.map(|it| plain_number(row.cell(it))))
            && size != x + y
        {
            self.uneven.note(place);
        }
        for sizes in self.sizes.iter_mut().filter(|sizes| !sizes.any_other) {
            let cell = row.cell(sizes.column);
            match if cell.len() <= 3 { Some(0.0) } else { plain_number(cell) } {
                Some(..SMALL_COUNT) => sizes.any_small = true,
                Some(number) if DATE_SERIALS.contains(&number) && number.fract() == 0.0 => sizes.serials.note(place),
                _ => sizes.any_other = true,
            }
        }
    }

    pub(super) fn doubts(&self, headers: &Headers, origins: &Origins) -> Vec<String> {
        let went_y = self.sides.map_or("", |[.., y]| headers.name(y));
        let mut doubts = Vec::from_iter(
            [
                origins.rows(self.hidden).map(|rows| {
                    format!("hidden rows were read too: {rows}; if they are no part of the data, delete them")
                }),
                origins.rows(self.swallowing).map(|rows| {
                    format!(
                        "a cell in quotes holds what look like further rows, which were not read: {rows}; if the \
                         quotes are stray, such as inch or ditto marks, delete them"
                    )
                }),
                origins.rows(self.merged).map(|rows| {
                    format!(
                        "a merged cell's count of outcomes was counted again in each cell that it covers: {rows}; if it is \
                         their total, give each its own"
                    )
                }),
                origins.rows(self.uneven).map(|rows| {
                    format!(
                        "went_x and {} do not add up to group_size, and all who did not go to x are counted at y: \
                         {rows}; if they made no choice, add `{}`",
                        shown(went_y),
                        COLUMN.entry("went_y", word(went_y))
                    )
                }),
            ]
            .into_iter()
            .flatten(),
        );
        let dated = self.sizes.iter().filter(|sizes| sizes.any_small && !sizes.any_other);
        doubts.extend(dated.filter_map(|sizes| {
            Some(format!(
                "among the small counts of column {} is what looks like the serial number of a date: {}; \
                 spreadsheets make dates of entries such as 1/2, so check it",
                shown(headers.name(sizes.column)),
                origins.rows(sizes.serials)?
            ))
        }));
        doubts
    }
}
