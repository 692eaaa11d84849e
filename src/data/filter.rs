//! `--where`: keeps the rows that pass a test on one column.

use std::cmp::Ordering;
use std::str::FromStr;

use rustc_hash::FxHashSet;

use super::labels::label_order;
use super::look::Twin;
use super::missing::{MissingCodes, is_missing};
use super::number::{Numbers, plain_number};
use super::quote::{shown, suggest};
use super::row::Row;
use crate::spelling::{WHERE, either};
use crate::{Error, Result};

/// Distinct values that are kept for messages.
const MAX_VALUES_SEEN: usize = 100;

/// A test such as `study=Social`, `site!=A,B` or `trial>=3`.
#[derive(Clone, Debug)]
pub(crate) struct Filter {
    pub(super) text: String,
    pub(super) header: String,
    test: Test,
}

#[derive(Clone, Debug)]
enum Test {
    /// `whole` is the list unsplit, as a value may itself hold a comma.
    Among {
        whole: String,
        values: Vec<(String, Option<f64>)>,
        wanted: bool,
    },
    Compare {
        bound: Bound,
        side: Ordering,
        or_equal: bool,
    },
}

#[derive(Clone, Debug)]
enum Bound {
    Number(f64),
    /// Year first, so that it sorts as text.
    Date(String),
}

fn is_date(text: &str) -> bool {
    let fits = |(byte, model): (u8, u8)| if model == b'-' { byte == b'-' } else { byte.is_ascii_digit() };
    text.len() >= 10 && text.bytes().zip(*b"0000-00-00").all(fits)
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || {
            Error::Usage(format!(
                "{} is no test; write HEADER=VALUE, or use !=, <, <=, > or >={}",
                shown(text),
                either(", in quotes so that the shell leaves them alone", "")
            ))
        };
        let operators = ["!=", "<=", ">=", "==", "=", "<", ">"];
        let found = operators.iter().filter_map(|operator| Some((text.find(operator)?, *operator)));
        let (at, operator) = found.min_by_key(|(at, _)| *at).ok_or_else(malformed)?;
        let (header, value) = (text[..at].trim(), text[at + operator.len()..].trim());
        if header.is_empty() {
            return Err(malformed());
        }
        let test = if operator.starts_with(['<', '>']) {
            let bound =
                value.parse().ok().filter(|number: &f64| number.is_finite()).map(|number| Bound::Number(number + 0.0));
            let bound =
                bound.or_else(|| is_date(value).then(|| Bound::Date(value.replace(' ', "T")))).ok_or_else(|| {
                    Error::Usage(format!(
                        "`{operator}` needs a number such as 2.5 or a date such as 2024-03-31, not {}",
                        shown(value)
                    ))
                })?;
            let side = if operator.starts_with('<') { Ordering::Less } else { Ordering::Greater };
            Test::Compare { bound, side, or_equal: operator.ends_with('=') }
        } else {
            let values = value.split(',').map(|value| (value.trim().to_owned(), plain_number(value.trim()))).collect();
            Test::Among { whole: value.to_owned(), values, wanted: operator != "!=" }
        };
        Ok(Self { text: text.to_owned(), header: header.to_owned(), test })
    }
}

/// A filter at work on one table.
pub(super) struct Sieve<'a> {
    pub filter: &'a Filter,
    pub column: usize,
    missing: &'a MissingCodes,
    seen: FxHashSet<String>,
    /// Which of the listed values have occurred.
    met: Vec<bool>,
    twins: Vec<Twin>,
    any_passed: bool,
}

impl<'a> Sieve<'a> {
    pub(super) fn new(filter: &'a Filter, column: usize, missing: &'a MissingCodes) -> Self {
        let listed = if let Test::Among { values, .. } = &filter.test { &values[..] } else { &[] };
        let (met, twins) = (vec![false; listed.len()], listed.iter().map(|(value, _)| Twin::of(value)).collect());
        Self { filter, column, missing, seen: FxHashSet::default(), met, twins, any_passed: false }
    }

    /// Whether a cell passes; `None` if the cell is missing and the test does not list a missing value.
    pub(super) fn passes(&mut self, row: &Row, numbers: &mut Numbers) -> Result<Option<bool>, String> {
        let cell = row.cell(self.column);
        if self.seen.len() < MAX_VALUES_SEEN && !self.seen.contains(cell) {
            self.seen.insert(cell.to_owned());
        }
        let has_no_value = is_missing(cell, self.missing);
        let passes = match &self.filter.test {
            Test::Among { whole, wanted, .. } if whole == cell => {
                self.met.fill(true);
                Some(*wanted)
            }
            Test::Among { values, wanted, .. } => {
                let could_be_number = values.iter().any(|(_, number)| number.is_some()) && plain_number(cell).is_some();
                let number = could_be_number.then(|| numbers.read(row, self.column).ok()).flatten();
                let found = values.iter().position(|(text, value)| {
                    text == cell
                        || (number.is_some() && *value == number)
                        || (has_no_value && is_missing(text, self.missing))
                });
                match found {
                    Some(at) => self.met[at] = true,
                    None => self.twins.iter_mut().for_each(|twin| twin.see(cell)),
                }
                (found.is_some() || !has_no_value).then_some(found.is_some() == *wanted)
            }
            Test::Compare { .. } if has_no_value => None,
            Test::Compare { bound, side, or_equal } => {
                let order = match bound {
                    Bound::Number(bound) => numbers.read(row, self.column)?.total_cmp(bound),
                    // A cell's time of day is ignored, unless the bound has a time too.
                    Bound::Date(bound) if is_date(cell) => {
                        cell.replace(' ', "T").bytes().take(bound.len()).cmp(bound.bytes())
                    }
                    Bound::Date(_) => {
                        return Err(format!("{} is not a date of the form 2024-03-31; write it so", shown(cell)));
                    }
                };
                Some(order == *side || (*or_equal && order == Ordering::Equal))
            }
        };
        self.any_passed |= passes == Some(true);
        Ok(passes)
    }

    /// If no row passed, a message that says so and lists the column's values.
    pub(super) fn matched_nothing(&self) -> Option<String> {
        let value = if let Test::Among { whole, wanted: true, .. } = &self.filter.test { whole.as_str() } else { "" };
        let problem = || format!("no row has {}; {}", shown(&self.filter.text), self.values_like(value));
        (!self.any_passed).then(problem)
    }

    /// A listed value that no row has, or that some rows spell otherwise, is likely a slip.
    pub(super) fn doubts(&self) -> Vec<String> {
        let Test::Among { values, .. } = &self.filter.test else { return Vec::new() };
        let test = shown(&self.filter.text);
        let doubt = |(((value, _), met), twin): ((&(String, _), &bool), &Twin)| match &twin.found {
            _ if is_missing(value, self.missing) => None,
            _ if !met => {
                Some(format!("{WHERE} {test} names {}, which no row has; {}", shown(value), self.values_like(value)))
            }
            Some(twin) => {
                Some(format!("{WHERE} {test} takes {} to be another value; list it too if it is the same", shown(twin)))
            }
            None => None,
        };
        values.iter().zip(&self.met).zip(&self.twins).filter_map(doubt).collect()
    }

    fn values_like(&self, value: &str) -> String {
        let mut seen: Vec<String> = self.seen.iter().cloned().collect();
        seen.sort_by(|a, b| label_order(a, b));
        suggest(value, &seen)
    }
}
