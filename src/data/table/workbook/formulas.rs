//! Which of a sheet's formulas were never calculated, and which sum up their own column.

use std::collections::BTreeSet;

use super::Position;
use crate::data::row::Kind;

/// What a file stores as a formula's result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stored {
    Nothing,
    /// A zero or an empty text, in a file that asks to be calculated when it is opened.
    Placeholder,
    Value,
}

#[derive(Default)]
pub(super) struct Formulas {
    /// In reading order, those whose result is in doubt.
    doubtful: Vec<(Position, Stored)>,
    /// The columns in which some formula has a value, so that a zero there is one too.
    calculated: BTreeSet<u32>,
    summaries: BTreeSet<Position>,
}

impl Formulas {
    /// Takes the formulas in reading order.
    pub(super) fn add(&mut self, at: Position, is_summary: bool, stored: Stored) {
        if is_summary {
            self.summaries.insert(at);
        }
        match stored {
            Stored::Value if is_summary => {}
            Stored::Value => _ = self.calculated.insert(at.1),
            _ => self.doubtful.push((at, stored)),
        }
    }

    pub(super) fn kind(&self, at: Position) -> Option<Kind> {
        if self.summaries.contains(&at) {
            return Some(Kind::Summary);
        }
        let (_, stored) = self.doubtful[self.doubtful.binary_search_by_key(&at, |(at, _)| *at).ok()?];
        (stored == Stored::Nothing || !self.calculated.contains(&at.1)).then_some(Kind::Uncalculated)
    }

    pub(super) fn without_result(&self) -> impl Iterator<Item = Position> {
        self.doubtful.iter().map(|(at, _)| *at)
    }
}

/// Whether a formula is one sum or average of the column that it stands in, as `SUM(C2:C9)` in column C is, or the
/// `SUBTOTAL(109,[name])` of a table's row of totals.
pub(super) fn is_summary(formula: &str, column: u32) -> bool {
    let Some((name, arguments)) = formula.trim_start_matches("of:").trim_start_matches('=').split_once('(') else {
        return false;
    };
    let is_named = |names: &[&str]| names.iter().any(|known| name.trim().eq_ignore_ascii_case(known));
    let Some(arguments) = arguments.trim_end().strip_suffix(')') else { return false };
    let range = match arguments.split_once([',', ';']) {
        Some((_, range)) if is_named(&["SUBTOTAL"]) => range.trim(),
        None if is_named(&["SUM", "AVERAGE", "MEDIAN"]) => arguments.trim(),
        _ => return false,
    };
    // OpenDocument writes a range as `[.C2:.C9]`.
    let cells = range.strip_prefix("[.").map_or(range, |range| range.trim_end_matches(']'));
    match cells.split_once(':').map(|(first, last)| (position(first), position(last))) {
        Some((Some(first), Some(last))) => first.1 == column && last.1 == column,
        _ => is_named(&["SUBTOTAL"]) && cells.ends_with(']') && !cells.contains(['@', '#', ':']),
    }
}

/// The cell that `C2` or `$C$2` names.
pub(super) fn position(name: &str) -> Option<Position> {
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let letters = letters.trim_matches(['$', '.']);
    let column = letters.bytes().try_fold(0_u32, |column, letter| {
        let number = letter.is_ascii_alphabetic().then(|| letter.to_ascii_uppercase() - b'A' + 1)?;
        column.checked_mul(26)?.checked_add(number.into())
    })?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}
