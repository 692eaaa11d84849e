//! Tells labels that differ only as slips of typing do.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::number::plain_number;

/// A label without its case, accents, final punctuation and the marks between its words.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Look {
    /// Its bits.
    Number(u64),
    /// `breaks` is where its words end, which tells apart codes such as the rings `R-BG` and `RB-G`.
    Text { letters: String, breaks: Vec<usize> },
}

impl Look {
    pub(super) fn of(label: &str) -> Self {
        let label = label.trim_end_matches(['.', ',', ';', ':', '?', '!']);
        let in_other_digits = || (!label.is_ascii()).then(|| plain_number(&String::from_iter(label.nfkd()))).flatten();
        if let Some(number) = plain_number(label).or_else(in_other_digits) {
            return Self::Number((number + 0.0).to_bits());
        }
        let (mut letters, mut breaks) = (String::new(), Vec::new());
        let mut rest = label.nfkd().filter(|c| !is_combining_mark(*c)).flat_map(char::to_lowercase).peekable();
        while let Some(next) = rest.next() {
            let joins_words = |before: char, after: char| {
                matches!(next, '_' | '-' | '.') && (before.is_alphabetic() || after.is_alphabetic())
            };
            let between = letters.chars().next_back().zip(rest.peek().copied());
            if next.is_whitespace() || between.is_some_and(|(before, after)| joins_words(before, after)) {
                breaks.push(letters.len());
            } else {
                letters.push(next);
            }
        }
        breaks.dedup();
        Self::Text { letters, breaks }
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Text { letters, breaks }, Self::Text { letters: others, breaks: other_breaks }) => {
                letters == others && (breaks == other_breaks || breaks.is_empty() || other_breaks.is_empty())
            }
            _ => self == other,
        }
    }
}

/// Watches a column for a cell that is not a wanted value, but looks like it.
pub(super) struct Twin {
    wanted: Look,
    /// The last cell that was looked at, since cells come in runs.
    last: String,
    pub found: Option<String>,
}

impl Twin {
    pub(super) fn of(wanted: &str) -> Self {
        Self { wanted: Look::of(wanted), last: String::new(), found: None }
    }

    /// Takes a cell that did not match.
    pub(super) fn see(&mut self, cell: &str) {
        let starts_otherwise = match (&self.wanted, cell.bytes().next()) {
            (Look::Text { letters, .. }, Some(first)) if first.is_ascii_alphanumeric() => {
                !letters.starts_with(char::from(first.to_ascii_lowercase()))
            }
            (Look::Number(_), Some(first)) => first.is_ascii_alphabetic(),
            _ => false,
        };
        if self.found.is_none() && !starts_otherwise && cell != self.last {
            cell.clone_into(&mut self.last);
            self.found = self.wanted.is_like(&Look::of(cell)).then(|| cell.to_owned());
        }
    }
}
