//! Finds the header among a table's first rows, and holds the other rows to its shape.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::{IsHeader, Origin};
use crate::Result;
use crate::data::number::plain_number;
use crate::data::quote::shown;
use crate::data::row::Row;

/// How strongly a row seems to be the header; later fields only break ties.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Evidence {
    /// It names the columns of a layout.
    pub recognised: bool,
    /// It has several cells, and the rows below have as many.
    pub rows_fit: bool,
    /// For a row that is only a guess: how many cells it has, if none is a number.
    names: usize,
}

/// The header's place in `rows`. If none is recognised it is a guess, whose columns an error can then list.
pub(super) fn find_header(rows: &[Row], is_header: IsHeader) -> Option<(usize, Evidence)> {
    let mut found = None;
    // A comment may describe the columns, so the last header before any data is the one.
    for (at, row) in rows.iter().enumerate() {
        if found.is_some() && numbers_in(row) > 0 && row.filled_width() > 1 && !row.starts_with_hash() {
            break;
        } else if is_header(&headers(row)) {
            found = Some(at);
        }
    }
    if let Some(at) = found {
        return Some((at, Evidence { recognised: true, rows_fit: rows_fit(&rows[at..]), names: 0 }));
    }
    /// Enough rows to tell a header from a title.
    const SAMPLE: usize = 4;
    let guess = |at: usize| {
        let names =
            if numbers_in(&rows[at]) == 0 { rows[at].texts().filter(|text| !text.is_empty()).count() } else { 0 };
        let rows_fit = names > 1 && at + 1 < rows.len() && rows_fit(&rows[at..rows.len().min(at + SAMPLE)]);
        (at, Evidence { recognised: false, rows_fit, names })
    };
    (0..rows.len()).map(guess).min_by_key(|(_, evidence)| Reverse(*evidence))
}

/// Refuses data above the header, as after sorting a file, which would be passed over as a title.
pub(super) fn check_nothing_above(rows: &[Row], header: usize, origin: &Origin) -> Result<()> {
    let is_number = |row: &Row| row.texts().take(row.filled_width()).map(|text| plain_number(text).is_some()).collect();
    let pattern: Option<Vec<bool>> = rows.get(header + 1).map(is_number);
    let is_data = |row: &&Row| {
        let like_the_rest = pattern.as_ref().is_none_or(|pattern| *pattern == is_number(row));
        numbers_in(row) >= 2 && !row.starts_with_hash() && like_the_rest
    };
    rows[..header].iter().find(is_data).map_or(Ok(()), |row| {
        let problem = format!(
            "this looks like data, but the header comes later, at {} {}; move the header above it, or put `# ` before it",
            origin.unit, rows[header].line
        );
        Err(origin.line_error(row.line, problem))
    })
}

fn numbers_in(row: &Row) -> usize {
    row.texts().filter(|text| plain_number(text).is_some()).count()
}

fn rows_fit(rows: &[Row]) -> bool {
    let (_, mut shape) = Shape::of_text(rows);
    rows[1..].iter().all(|row| shape.admit(&mut row.clone()).is_ok())
}

/// A row's cells as headers, without the `#` that NumPy puts before them.
fn headers(row: &Row) -> Vec<String> {
    let mut headers: Vec<String> = row.texts().map(str::to_owned).collect();
    if row.text.starts_with("# ") && row.starts_with_hash() {
        headers[0] = headers[0][1..].trim_start().to_owned();
        let hash_stood_alone = headers[0].is_empty()
            && row
                .cells
                .get(1)
                .is_some_and(|next| row.text.get(1..next.span.start).is_some_and(|gap| gap.trim().is_empty()));
        if hash_stood_alone {
            headers.remove(0);
        }
    }
    headers
}

/// What a row must look like to line up with the header.
pub(super) struct Shape {
    /// The header's width up to its last name, and its full width; none in a sheet, where cells cannot slip.
    widths: Option<(usize, usize)>,
    /// The most cells that a row may have, even empty ones. Set if some row leaves the last named column empty.
    widest: Option<usize>,
    /// Each row starts with a name that has no header, as R writes them.
    row_names: bool,
    /// Whether the rows so far began with `#`.
    hashed: Option<bool>,
}

impl Shape {
    /// For cells that cannot slip out of their columns.
    pub(super) fn aligned() -> Self {
        Self { widths: None, widest: None, row_names: false, hashed: None }
    }

    pub(super) fn of_sheet(header: &Row) -> (Vec<String>, Self) {
        (headers(header), Self::aligned())
    }

    /// The headers and the shape, from the header row and the rows below it.
    pub(super) fn of_text(rows: &[Row]) -> (Vec<String>, Self) {
        let headers = headers(&rows[0]);
        let named = headers.iter().rposition(|header| !header.is_empty()).map_or(0, |last| last + 1);
        let body: Vec<&Row> = rows[1..].iter().filter(|row| !row.starts_with_hash()).collect();
        let row_names = have_row_names(&body, headers.len());
        // A stray comma pushes the cells along unseen if the last column is usually empty.
        let last_is_empty = |row: &&&Row| !row_names && row.cells.len() >= named && row.filled_width() < named;
        let widest = body.iter().find(last_is_empty).map(|row| row.cells.len().max(headers.len()));
        let widths = Some((named, headers.len()));
        (headers, Self { widths, widest, row_names, hashed: None })
    }

    /// Lines `row` up with the header. False if it is empty or a comment.
    pub(super) fn admit(&mut self, row: &mut Row) -> Result<bool, String> {
        let filled = row.filled_width();
        if filled == 0 {
            return Ok(false);
        }
        let fits = self.fits(row.cells.len(), filled);
        // Spreadsheets' error values, such as #N/A and #REF!, are cells like any other.
        let hashed = row.starts_with_hash() && row.cell(0) != "#N/A" && !row.cell(0).ends_with(['!', '?']);
        let is_note = !fits && self.hashed != Some(true);
        if hashed && (is_note || filled == 1 || row.cell(0)[1..].chars().next().is_none_or(|c| c == ' ' || c == '#')) {
            return Ok(false);
        }
        if *self.hashed.get_or_insert(hashed) != hashed {
            return Err("only some rows start with `#`, which may be part of a name or may mark a comment; \
                        start comments with `# `, or put such names in quotes"
                .into());
        }
        if !fits {
            return Err(self.ragged(row));
        }
        if self.row_names {
            row.cells.remove(0);
        }
        Ok(true)
    }

    fn fits(&self, cells: usize, filled: usize) -> bool {
        let Some((named, all)) = self.widths else { return true };
        let name = usize::from(self.row_names);
        // Notes may stand in columns without a header, but only in a row that is no wider than the header's.
        let ends_in_time = filled <= named + name || cells <= all + name;
        cells >= named + name && ends_in_time && self.widest.is_none_or(|widest| cells <= widest)
    }

    fn ragged(&self, row: &Row) -> String {
        let expected = self.widths.map_or(0, |(fewest, _)| fewest) + usize::from(self.row_names);
        let mend = if row.cells.len() < expected {
            "write NA where a value is missing, and start a line that is a note with `# `"
        } else {
            "give every column a header, row names too, and put quotes round a cell that holds the separator"
        };
        let found = if row.cells.len() == 1 { "1 cell".to_owned() } else { format!("{} cells", row.cells.len()) };
        format!("the row {} has {found} where {expected} are expected; {mend}", shown(&row.text))
    }
}

/// Whether rows with one cell more than the header start with a row name. The extra cell could also be the last, so
/// this needs evidence: first cells that are distinct and quoted as R does it, or that count the rows from 1.
fn have_row_names(body: &[&Row], width: usize) -> bool {
    // Rows of any other width are refused later, each with its own line.
    let wider: Vec<&Row> = body.iter().copied().filter(|row| row.cells.len() == width + 1).collect();
    if wider.len() * 2 <= body.len() {
        return false;
    }
    let last_is_used = wider.iter().any(|row| row.cells[width].is_quoted() || !row.cell(width).is_empty());
    let counts_from = |first: usize| body.iter().zip(first..).all(|(row, number)| row.cell(0).parse() == Ok(number));
    let distinct = wider.iter().map(|row| row.cell(0)).collect::<FxHashSet<_>>().len() == wider.len();
    let quoted_by_r =
        wider.iter().all(|row| row.cells[0].is_quoted() && !row.cells[..width].iter().all(|cell| cell.is_quoted()));
    if quoted_by_r {
        distinct && (last_is_used || counts_from(1))
    } else {
        last_is_used && body.len() >= 3 && counts_from(1)
    }
}
