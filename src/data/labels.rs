//! The names in a column, such as replica types or animals.

use std::cmp::Ordering;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::look::Look;
use super::number::plain_number;
use super::quote::shown;
use crate::spelling::WHERE;

/// Numbers in order of size, then the other labels in order of their text.
pub(super) fn label_order(a: &str, b: &str) -> Ordering {
    let size = |label| plain_number(label).unwrap_or(f64::INFINITY);
    size(a).total_cmp(&size(b)).then_with(|| a.cmp(b))
}

/// Gives each label a number, in order of first occurrence.
pub(super) struct Labels {
    /// What they are, in the plural.
    what: String,
    limit: usize,
    /// Short labels stand in the table itself, which spares a shuffled log a cache miss for each.
    numbers: FxHashMap<CompactString, usize>,
}

impl Labels {
    pub(super) fn new(what: &str, limit: usize) -> Self {
        Self { what: what.to_owned(), limit, numbers: FxHashMap::default() }
    }

    pub(super) fn number(&mut self, label: &str) -> Result<usize, String> {
        let (what, limit, next) = (&self.what, self.limit, self.numbers.len());
        if let Some(known) = self.numbers.get(label) {
            return Ok(*known);
        } else if next == limit {
            return Err(format!(
                "with {} there are more than the limit of {limit} {what}; check the column, or select rows with {WHERE}",
                shown(label)
            ));
        } else if label.contains(char::is_control) {
            return Err(format!(
                "{}, one of the {what}, has a line break or control character; remove it",
                shown(label)
            ));
        }
        self.numbers.insert(label.into(), next);
        Ok(next)
    }

    pub(super) fn has(&self, label: &str) -> bool {
        self.numbers.contains_key(label)
    }

    pub(super) fn count(&self) -> usize {
        self.numbers.len()
    }

    /// A warning if a label is a spreadsheet's error, or if two differ only as slips of typing do. They stay apart:
    /// `Aa` and `AA` may be genotypes.
    pub(super) fn doubt(&self) -> Option<String> {
        let errors = ["#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"];
        if let Some(error) = errors.iter().find(|error| self.has(error)) {
            return Some(format!("the spreadsheet's error `{error}` is read as one of the {}; correct it", self.what));
        }
        let mut labels = Vec::from_iter(self.numbers.keys().map(|label| (Look::of(label), label)));
        labels.sort_unstable();
        let pair = labels.windows(2).find(|pair| pair[0].0.is_like(&pair[1].0))?;
        let (first, second) = (shown(pair[0].1), shown(pair[1].1));
        Some(format!(
            "{first} and {second} are read as different {}; if they are the same, spell them alike",
            self.what
        ))
    }

    /// The labels in order, and where each number now stands among them.
    pub(super) fn sorted(self) -> (Vec<String>, Vec<usize>) {
        let mut labels = Vec::from_iter(self.numbers);
        labels.sort_by(|a, b| label_order(&a.0, &b.0));
        let mut places = vec![0; labels.len()];
        labels.iter().enumerate().for_each(|(place, (_, number))| places[*number] = place);
        (labels.into_iter().map(|(label, _)| label.into()).collect(), places)
    }
}
