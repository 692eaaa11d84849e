//! Turns the codes in a choice column, or in two columns of sides, into options.

use super::headers::normalised;
use super::number::{plain_number, same_code};
use super::quote::{shown, word};
use crate::spelling::{CHOICES, CHOSE_X_WHEN, MISSING, WHERE};

/// The codes for x and y that need no `--choices`. A file keeps to one pair.
pub(super) const USUAL_CODES: [[&str; 2]; 4] = [["x", "y"], ["1", "0"], ["true", "false"], ["t", "f"]];
/// Spellings that are remembered, so that a long file compares bytes only.
const MAX_SPELLINGS: usize = 64;

/// The meaning of each code in a file's choice column, or its sides.
pub(super) struct Codes {
    /// One for each option; for the usual codes and for sides, the file's first rows fill it.
    pub codes: Vec<String>,
    /// Whether `codes` are the options' labels or came from `--choices`.
    are_given: bool,
    spellings: Vec<(String, usize)>,
}

impl Codes {
    pub(super) fn new(given: &[String]) -> Self {
        Self { codes: given.to_vec(), are_given: !given.is_empty(), spellings: Vec::new() }
    }

    /// The option that a choice means.
    pub(super) fn option(&mut self, cell: &str) -> Result<usize, String> {
        self.remembering(cell, |this| {
            if this.codes.is_empty()
                && let Some(pair) = USUAL_CODES.iter().find(|pair| pair.iter().any(|code| same_code(code, cell)))
            {
                this.codes = pair.map(str::to_owned).to_vec();
            }
            this.position(cell).ok_or_else(|| this.unknown(cell))
        })
    }

    /// Which of the two sides a cell names. A third value would silently count as y, so it is refused.
    pub(super) fn side(&mut self, cell: &str) -> Result<usize, String> {
        self.remembering(cell, |this| match (this.position(cell), &this.codes[..]) {
            (Some(side), _) => Ok(side),
            (None, [first, second]) => Err(format!(
                "{} is a third side after {} and {}; the columns of {CHOSE_X_WHEN} must use the same two codes, so \
                 correct it, or name the one that means \"no choice\" with {MISSING}",
                shown(cell),
                shown(first),
                shown(second)
            )),
            (None, _) => {
                this.codes.push(cell.to_owned());
                Ok(this.codes.len() - 1)
            }
        })
    }

    fn remembering(
        &mut self,
        cell: &str,
        find: impl FnOnce(&mut Self) -> Result<usize, String>,
    ) -> Result<usize, String> {
        if let Some((_, known)) = self.spellings.iter().find(|(spelling, _)| spelling == cell) {
            return Ok(*known);
        }
        let found = find(self)?;
        if self.spellings.len() < MAX_SPELLINGS {
            self.spellings.push((cell.to_owned(), found));
        }
        Ok(found)
    }

    /// The index of the code that a cell matches, trying exact spellings first. Words may differ as headers may, in
    /// case and joining marks; numbers may not, or -1 would match 1.
    fn position(&self, cell: &str) -> Option<usize> {
        let cell = cell.strip_prefix('\'').filter(|_| !self.codes.iter().any(|code| code == cell)).unwrap_or(cell);
        let is_word = |text: &str| text.starts_with(char::is_alphabetic) && text.ends_with(char::is_alphanumeric);
        let tests: [&dyn Fn(&String) -> bool; 3] = [&|code| code == cell, &|code| same_code(code, cell), &|code| {
            is_word(code) && is_word(cell) && normalised(code) == normalised(cell)
        }];
        tests.iter().find_map(|test| self.codes.iter().position(test))
    }

    fn unknown(&self, cell: &str) -> String {
        let codes = self.codes.iter().map(|code| shown(code)).collect::<Vec<_>>().join(", ");
        // Declaring a number missing would also drop the rows with that count, so suggest a filter instead.
        let leave_out = match plain_number(cell) {
            Some(number) if number >= 0.0 => WHERE.with(word(&format!("HEADER!={cell}"))),
            _ => MISSING.with(word(cell)),
        };
        let (cell, give) = (shown(cell), format!("give the codes for x and y with `{}`", CHOICES.with("X,Y")));
        match (self.are_given, self.codes.is_empty()) {
            (true, _) => format!(
                "{cell} is none of the choice codes {codes}; correct it, give the codes in order with {CHOICES}, or \
                 leave such rows out with {leave_out}"
            ),
            (false, true) => format!(
                "{cell} is not a choice code (x/y, 1/0 or true/false); {give}, or if it is a side, name the column \
                 that has the side of x with `{}`",
                CHOSE_X_WHEN.with("HEADER=HEADER")
            ),
            (false, false) => format!(
                "{cell} is not a choice code, as the rows above were read as {codes}; {give}, or leave such rows out \
                 with {leave_out}"
            ),
        }
    }
}
