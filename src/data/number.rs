//! Numbers as people write them, without ever taking a thousands separator for a decimal mark.

use super::quote::{shown, word};
use super::row::Row;
use crate::spelling::{DECIMAL, MISSING};

/// The mark between a number's whole part and its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl DecimalMark {
    fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

/// A number such as `1,234`, whose mark may separate thousands. It is read as a decimal, and is an error unless the
/// rest of the file confirms that.
pub(super) struct Doubt {
    pub line: u64,
    pub column: usize,
    pub problem: String,
}

/// Reads the numbers of one file, and gathers the evidence for its decimal mark.
pub(super) struct Numbers {
    stated: Option<DecimalMark>,
    /// Whether the file's form implies a decimal point, as commas between its cells do.
    point_is_usual: bool,
    /// For each mark, whether some number can only be read with it.
    proven: [bool; 2],
    doubts: [Option<Doubt>; 2],
}

impl Numbers {
    pub(super) fn new(stated: Option<DecimalMark>, point_is_usual: bool) -> Self {
        Self { stated, point_is_usual, proven: [false; 2], doubts: [None, None] }
    }

    /// A finite number, never −0; or what is wrong with the cell.
    pub(super) fn read(&mut self, row: &Row, column: usize) -> Result<f64, String> {
        let cell = row.cell(column);
        if let Some(value) = small_integer(cell) {
            return Ok(value);
        }
        let (value, doubted) = self.parse(cell, 0, row.is_number(column)).ok_or_else(|| self.not_a_number(cell))?;
        if let Some(mark) = doubted {
            let doubt = || Doubt { line: row.line, column, problem: ambiguous(cell) };
            self.doubts[mark as usize].get_or_insert_with(doubt);
        }
        Ok(value)
    }

    /// The same, with 1 for true and 0 for false.
    pub(super) fn read_with_truths(&mut self, row: &Row, column: usize) -> Result<f64, String> {
        match ["false", "true"].iter().position(|truth| row.cell(column).eq_ignore_ascii_case(truth)) {
            Some(truth) => Ok(truth as f64),
            None => self.read(row, column),
        }
    }

    /// A share, divided by 100 if it is a `percentage`. No share is in the thousands, so none is in doubt.
    pub(super) fn read_share(&mut self, row: &Row, column: usize, percentage: bool) -> Result<f64, String> {
        let cell = row.cell(column);
        let (digits, shift) = (cell.trim_end_matches('%').trim_end(), if percentage { -2 } else { 0 });
        Ok(self.parse(digits, shift, row.is_number(column)).ok_or_else(|| self.not_a_number(cell))?.0)
    }

    /// A number with a decimal point and no thousands, if the stated mark makes it read otherwise.
    pub(super) fn restated(&mut self, cell: &str) -> Option<String> {
        let mark = self.stated.filter(|_| cell.contains(['.', ',']))?;
        self.parse(cell, 0, false)?;
        Some(cell.replace(mark.other().symbol(), "").replace(',', "."))
    }

    /// The first number whose mark the file did not settle.
    pub(super) fn unsettled(&self) -> Option<&Doubt> {
        let [point, comma] = self.proven;
        let settled = [(point || self.point_is_usual) && !comma, comma && !point];
        self.doubts.iter().zip(settled).find_map(|(doubt, settled)| doubt.as_ref().filter(|_| !settled))
    }

    /// Why a cell, which had to be a whole number, is none.
    pub(super) fn not_whole(&self, row: &Row, column: usize) -> String {
        let cell = row.cell(column);
        if self.stated.is_none() && !row.is_number(column) && could_be_thousands(cell) {
            ambiguous(cell)
        } else {
            format!("{} is not a whole number, but this column counts animals or trials; correct it", shown(cell))
        }
    }

    /// The value times 10^`shift`, and its decimal mark if that might also separate thousands.
    fn parse(&mut self, cell: &str, shift: i32, has_point: bool) -> Option<(f64, Option<DecimalMark>)> {
        let (sign, unsigned) = cell.strip_prefix(['-', '−']).map_or((1.0, cell), |rest| (-1.0, rest));
        let unsigned = unsigned.strip_prefix('+').unwrap_or(unsigned);
        let (digits, exponent) = match unsigned.split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, exponent.parse::<i32>().ok()?.checked_add(shift)?),
            None => (unsigned, shift),
        };
        let known = if has_point { Some(DecimalMark::Point) } else { self.stated };
        let mark = known.unwrap_or_else(|| likely_mark(digits));
        let (whole, decimals) = digits.split_once(mark.symbol()).unwrap_or((digits, ""));
        if !all_digits(decimals) || !(all_digits(whole) || is_grouped(whole, mark)) {
            return None;
        }
        let value = decimal(whole, decimals, exponent)?;
        let doubted = known.is_none() && could_be_thousands(unsigned);
        self.proven[mark as usize] |= known.is_none() && !doubted && digits.contains(['.', ',']);
        value.is_finite().then_some((sign * value + 0.0, doubted.then_some(mark)))
    }

    fn not_a_number(&self, cell: &str) -> String {
        let parts = cell.split(['-', '/', ':', '.']).filter(|part| !part.is_empty()).count();
        let is_date = cell.starts_with(|c: char| c.is_ascii_digit()) && (parts > 2 || cell.contains(['-', ':']));
        let mend = if is_date {
            "it looks like a date or a time, which a spreadsheet may have made of a number; type the number again"
                .into()
        } else if self.stated.is_some() && cell.contains(['.', ',']) {
            format!("correct it, or check {DECIMAL}")
        } else {
            format!("correct it, or if it means \"no value\" add {}", MISSING.with(word(cell)))
        };
        format!("{} is not a number; {mend}", shown(cell))
    }
}

/// The fast path for up to nine plain digits, which is nearly every cell of a long file.
fn small_integer(cell: &str) -> Option<f64> {
    let fits = (1..=9).contains(&cell.len()) && all_digits(cell);
    fits.then(|| f64::from(cell.bytes().fold(0, |value, digit| value * 10 + u32::from(digit - b'0'))))
}

/// The nearest f64 to the digits times 10^`exponent`. One rounding makes 46.66% the very same number as 0.4666.
fn decimal(whole: &str, decimals: &str, exponent: i32) -> Option<f64> {
    let digits = whole.bytes().chain(decimals.bytes()).filter(u8::is_ascii_digit);
    let exponent = i64::from(exponent) - decimals.len() as i64;
    if (1..=15).contains(&(whole.len() + decimals.len())) && (-15..=0).contains(&exponent) {
        // Both sides of this division are exact.
        let value = digits.fold(0, |value, digit| value * 10 + u64::from(digit - b'0'));
        return Some(value as f64 / 10_u64.pow(-exponent as u32) as f64);
    }
    format!("{}e{exponent}", digits.map(char::from).collect::<String>()).parse().ok()
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The last mark starts the decimals, unless it is repeated.
fn likely_mark(digits: &str) -> DecimalMark {
    let Some(last) = digits.rfind(['.', ',']) else { return DecimalMark::Point };
    let mark = if digits.as_bytes()[last] == b'.' { DecimalMark::Point } else { DecimalMark::Comma };
    if digits[..last].contains(mark.symbol()) { mark.other() } else { mark }
}

fn is_leading_group(group: &str) -> bool {
    (1..=3).contains(&group.len()) && all_digits(group) && !group.starts_with('0')
}

/// Whether `whole` is digits in threes, as in 1,234,567 or 1 234.
fn is_grouped(whole: &str, decimal: DecimalMark) -> bool {
    let mut groups = whole.split([decimal.other().symbol(), ' ', '\u{a0}', '\u{202f}', '\'', '’']);
    groups.next().is_some_and(is_leading_group) && groups.all(|group| group.len() == 3 && all_digits(group))
}

fn could_be_thousands(text: &str) -> bool {
    text.split_once(['.', ','])
        .is_some_and(|(left, right)| is_leading_group(left) && right.len() == 3 && all_digits(right))
}

fn ambiguous(cell: &str) -> String {
    let (as_decimal, as_thousands) = if cell.contains(',') { ("comma", "point") } else { ("point", "comma") };
    format!(
        "{} is ambiguous; add `{}` if it means {}, or `{}` if it has decimals",
        shown(cell),
        DECIMAL.with(as_thousands),
        cell.replace(['.', ','], ""),
        DECIMAL.with(as_decimal)
    )
}

/// The value of a code or label that happens to be a number.
pub(super) fn plain_number(text: &str) -> Option<f64> {
    small_integer(text).or_else(|| {
        let is_numeric = text.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '-' | '+' | '.'));
        let parse = || if text.contains(',') { text.replace(',', ".").parse().ok() } else { text.parse().ok() };
        is_numeric.then(parse).flatten().filter(|value: &f64| value.is_finite())
    })
}

pub(super) fn same_but_for_case(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b) || (!a.is_ascii() && a.to_lowercase() == b.to_lowercase())
}

/// Whether two codes are the same but for case, or are the same number.
pub(super) fn same_code(a: &str, b: &str) -> bool {
    same_but_for_case(a, b) || plain_number(a).is_some_and(|a| plain_number(b) == Some(a))
}
