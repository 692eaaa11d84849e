//! Clock times as people and loggers write them.

use super::SECOND;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Clock {
    /// Since midnight, in UTC if it has a zone. A short time is taken as minutes and seconds.
    pub micros: f64,
    /// It has two parts, which may be hours and minutes, or minutes and seconds.
    pub is_short: bool,
    pub has_fraction: bool,
    /// It says am or pm.
    pub has_half: bool,
    pub has_zone: bool,
}

impl Clock {
    /// `is_of_day` says that the first part is the hour, as it is after a date.
    pub(super) fn parse(text: &str, is_of_day: bool) -> Option<Self> {
        let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
        let (first, rest) = digits(text, 1..=6)?;
        let (second, rest) = digits(rest.strip_prefix(':')?, 1..=2)?;
        let (third, rest) = match rest.strip_prefix(':') {
            Some(rest) => digits(rest, 1..=2).map(|(third, rest)| (Some(third), rest))?,
            None => (None, rest),
        };
        let (fraction, rest) = fraction(rest)?;
        let (is_after_noon, rest) = half_of_day(rest.trim_start());
        let offset = zone(rest.trim_start())?;
        let is_short = third.is_none() && !is_of_day && is_after_noon.is_none() && offset.is_none();
        // A leap second is the sixtieth.
        let is_valid = second < 60 && third.is_none_or(|third| third <= 60) && (sign > 0.0 || !is_of_day);
        if !is_valid || (fraction.is_some() && third.is_none() && !is_short) {
            return None;
        }
        let first = match is_after_noon {
            Some(_) if first > 12 => return None,
            Some(is_after_noon) => first % 12 + 12 * u32::from(is_after_noon),
            None => first,
        };
        let lower = f64::from(first) * 60.0 + f64::from(second);
        let seconds = if is_short { lower } else { lower * 60.0 + f64::from(third.unwrap_or(0)) };
        Some(Self {
            micros: sign * (seconds * SECOND + fraction.unwrap_or(0.0)) - offset.unwrap_or(0.0) + 0.0,
            is_short,
            has_fraction: fraction.is_some(),
            has_half: is_after_noon.is_some(),
            has_zone: offset.is_some(),
        })
    }
}

/// The number at the start, if it has so many digits, and what follows it.
pub(super) fn digits(text: &str, lengths: std::ops::RangeInclusive<usize>) -> Option<(u32, &str)> {
    let length = text.bytes().take_while(u8::is_ascii_digit).count();
    let value = || text.bytes().take(length).fold(0, |value, digit| value * 10 + u32::from(digit - b'0'));
    lengths.contains(&length).then(|| (value(), &text[length..]))
}

/// The decimals of a second, in microseconds.
fn fraction(text: &str) -> Option<(Option<f64>, &str)> {
    let Some(rest) = text.strip_prefix(['.', ',']) else { return Some((None, text)) };
    let (decimals, rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    let (value, _) = digits(&decimals[..decimals.len().min(9)], 1..=9)?;
    Some((Some((f64::from(value) * SECOND / 10_f64.powi(decimals.len().min(9) as i32)).round()), rest))
}

fn without_word<'a>(text: &'a str, words: &[&str]) -> Option<&'a str> {
    let starts = |word: &&&str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    words.iter().find(starts).map(|word| &text[word.len()..])
}

fn half_of_day(text: &str) -> (Option<bool>, &str) {
    match (without_word(text, &["am", "a.m.", "a. m."]), without_word(text, &["pm", "p.m.", "p. m."])) {
        (Some(rest), _) => (Some(false), rest),
        (_, Some(rest)) => (Some(true), rest),
        _ => (None, text),
    }
}

/// How far a zone is ahead of UTC, if `text` names one. None if it is anything else but empty.
fn zone(text: &str) -> Option<Option<f64>> {
    if text.is_empty() {
        return Some(None);
    }
    let offset = without_word(text, &["z", "utc", "gmt"]).unwrap_or(text);
    if offset.is_empty() {
        return Some(Some(0.0));
    }
    let sign = if offset.starts_with('-') { -1.0 } else { 1.0 };
    let offset = offset.strip_prefix(['+', '-'])?;
    let (hours, minutes) = match (digits(offset, 1..=2), digits(offset, 4..=4)) {
        (Some((hours, "")), _) => (hours, 0),
        (Some((hours, rest)), _) => (hours, digits(rest.strip_prefix(':')?, 2..=2).filter(|it| it.1.is_empty())?.0),
        (_, Some((both, ""))) => (both / 100, both % 100),
        _ => return None,
    };
    (hours <= 14 && minutes < 60).then(|| Some(sign * f64::from(hours * 60 + minutes) * 60.0 * SECOND))
}
