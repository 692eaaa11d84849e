//! What a column's header and first values suggest.

use crate::data::MAX_OPTIONS;
use crate::data::headers::Headers;
use crate::data::labels::label_order;
use crate::data::missing::value;
use crate::data::number::{plain_number, same_code};
use crate::data::row::Row;
use crate::data::time::is_clock_or_date;

pub(super) struct Profile {
    pub column: usize,
    pub header: String,
    /// The header's words in lower case: `nLeft2` has `n`, `left` and `2`.
    pub words: Vec<String>,
    /// Its distinct values, in order; none if they are too many to be options.
    pub codes: Vec<String>,
    /// Its greatest value, if all are numbers from 0 up.
    pub greatest: Option<f64>,
    pub is_whole: bool,
    pub has_clock: bool,
    pub has_date: bool,
}

impl Profile {
    /// None for a column without a header or values.
    pub(super) fn of(headers: &Headers, column: usize, sample: &[Row]) -> Option<Self> {
        let header = headers.names[column].clone();
        let cells = Vec::from_iter(sample.iter().filter_map(|row| value(row, column, &headers.options.missing)));
        let mut codes: Vec<String> = Vec::new();
        for cell in &cells {
            if codes.len() <= MAX_OPTIONS && !codes.iter().any(|code| same_code(code, cell)) {
                codes.push((*cell).to_owned());
            }
        }
        codes.sort_by(|a, b| label_order(a, b));
        let numbers: Option<Vec<f64>> = cells.iter().map(|cell| plain_number(cell).filter(|it| *it >= 0.0)).collect();
        let is_time = cells.iter().all(|cell| is_clock_or_date(cell));
        (!header.is_empty() && !cells.is_empty()).then(|| Self {
            column,
            words: words(&header),
            header,
            codes: if codes.len() > MAX_OPTIONS { Vec::new() } else { codes },
            is_whole: numbers.as_ref().is_some_and(|numbers| numbers.iter().all(|number| number.fract() == 0.0)),
            greatest: numbers.map(|numbers| numbers.into_iter().fold(0.0, f64::max)),
            has_clock: is_time && cells.iter().any(|cell| cell.contains(':') && !cell.contains("00:00:00")),
            has_date: is_time && cells.iter().all(|cell| cell.contains(['-', '/', ' '])),
        })
    }

    /// Whether its header has any of these words.
    pub(super) fn says(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    /// The one word in which its header differs from another's, and the other's.
    pub(super) fn contrast<'a>(&'a self, other: &'a Self) -> Option<[&'a str; 2]> {
        let mut differing = self.words.iter().zip(&other.words).filter(|(own, others)| own != others);
        let (own, others) = differing.next().filter(|_| self.words.len() == other.words.len())?;
        differing.next().is_none().then_some([own, others])
    }
}

fn words(header: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::new(), ' ');
    for next in header.chars() {
        if (before.is_lowercase() && next.is_uppercase()) || before.is_numeric() != next.is_numeric() {
            spaced.push(' ');
        }
        spaced.extend(next.to_lowercase());
        before = next;
    }
    spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
