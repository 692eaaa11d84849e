//! Dates, with every reading that their spelling allows.

use chrono::{Datelike, NaiveDate};

use super::clock::{Clock, digits};

/// The order of the numbers in a date such as 03/04/24.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year
    Dmy,
    /// Month, day, year
    Mdy,
    /// Year, month, day
    Ymd,
}

/// A date's day of the common era under each [`DateOrder`] that makes a date of it.
pub(super) type Readings = [Option<i32>; 3];

/// The serial numbers that spreadsheets give the days from 1990 to 2059.
pub(in crate::data) const DATE_SERIALS: std::ops::RangeInclusive<f64> = 32_874.0..=58_440.0;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// The date in `text` and its time, either of which may be empty.
pub(super) fn split(text: &str) -> (&str, &str) {
    // Cameras write 2024:03:01 10:15:30.
    let has_colons = matches!(text.as_bytes(), [_, _, _, _, b':', _, _, b':', _, _, b' ', ..]);
    let time = if has_colons {
        10
    } else if let Some(colon) = text.find(':') {
        text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len()
    } else {
        text.len()
    };
    match text.split_at(time) {
        ("-", _) => ("", text),
        (date, time) => {
            let before_t = date.strip_suffix(['T', 't']).filter(|date| date.ends_with(|c: char| c.is_ascii_digit()));
            (before_t.unwrap_or(date).trim_end_matches([' ', ',', '_']), time.trim_start())
        }
    }
}

/// 20240301101530, with or without a mark between the date and the time.
pub(super) fn compact(text: &str) -> Option<(Readings, Clock)> {
    let (date, rest) = text.split_at_checked(8).filter(|_| text.len() >= 14)?;
    let (time, rest) = rest.strip_prefix(['T', '_', '-', ' ']).unwrap_or(rest).split_at_checked(6)?;
    let ((time, _), date) = (digits(time, 6..=6)?, eight_digits(date)?);
    let clock = Clock::parse(&format!("{}:{}:{}{rest}", time / 10_000, time / 100 % 100, time % 100), true)?;
    (time < 240_000 && !rest.starts_with(|c: char| c.is_ascii_digit())).then_some((date, clock))
}

/// 20240301.
pub(super) fn eight_digits(text: &str) -> Option<Readings> {
    let (date, "") = digits(text, 8..=8)? else { return None };
    let day =
        day_of(date / 10_000, date / 100 % 100, date % 100).filter(|_| (1900..2100).contains(&(date / 10_000)))?;
    Some([Some(day); 3])
}

/// None if `text` is no date under any order.
pub(super) fn readings(text: &str, stated: Option<DateOrder>) -> Option<Readings> {
    let named = |word: &str, names: &[&str]| {
        let starts = |name: &&str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        names.iter().position(starts).filter(|_| word.len() >= 3)
    };
    // Each number, and whether it has the four digits of a year.
    let (mut numbers, mut month) = (Vec::with_capacity(3), None);
    for word in text.split(['-', '/', '.', ':', ',', ' ']).filter(|word| !word.is_empty()) {
        match (digits(word, 1..=2), digits(word, 4..=4)) {
            (Some((number, "" | "st" | "nd" | "rd" | "th")), _) => numbers.push((number, false)),
            (_, Some((year, ""))) => numbers.push((year, true)),
            _ if word == "at" || named(word, &WEEKDAYS).is_some() => {}
            _ if month.is_none() => month = Some(named(word, &MONTHS)? as u32 + 1),
            _ => return None,
        }
    }
    let year = |(year, is_whole): (u32, bool)| match year {
        _ if is_whole => year,
        ..69 => 2000 + year,
        _ => 1900 + year,
    };
    let readings = match (month, &numbers[..]) {
        (Some(month), &[first, (day, false)]) if first.1 || stated == Some(DateOrder::Ymd) => {
            [day_of(year(first), month, day); 3]
        }
        (Some(month), &[(day, false), last]) => [day_of(year(last), month, day); 3],
        (None, &[(year, true), (month, false), (day, false)]) => [day_of(year, month, day); 3],
        (None, &[(a, false), (b, false), c]) => {
            [day_of(year(c), b, a), day_of(year(c), a, b), day_of(year((a, false)), b, c.0)]
        }
        _ => return None,
    };
    readings.iter().any(Option::is_some).then_some(readings)
}

/// Whether a day is one of those that programs put before a time that has no date.
pub(super) fn is_placeholder(day: i32) -> bool {
    NaiveDate::from_num_days_from_ce_opt(day).is_some_and(|date| matches!(date.year(), 1899..=1904 | 1970))
}

fn day_of(year: u32, month: u32, day: u32) -> Option<i32> {
    Some(NaiveDate::from_ymd_opt(year as i32, month, day)?.num_days_from_ce())
}
