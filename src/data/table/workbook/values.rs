//! A workbook's values as a text file would hold them.

use calamine::{Data, ExcelDateTime};

use crate::data::row::Kind;

/// A date or a time is written as one, so that its serial number is never taken for a count.
pub(super) fn text(value: &Data) -> (String, Kind) {
    let text = match value {
        Data::Int(_) | Data::Float(_) => return (value.to_string(), Kind::Number),
        Data::DateTime(moment) => date_or_time(moment),
        Data::DurationIso(span) => iso_seconds(span).map_or_else(|| span.clone(), clock),
        Data::Bool(truth) => if *truth { "TRUE" } else { "FALSE" }.to_owned(),
        other => other.to_string(),
    };
    (text, Kind::Bare)
}

fn date_or_time(moment: &ExcelDateTime) -> String {
    /// A serial number below this is a time that has run on past midnight, sooner than a moment in early 1900.
    const FIRST_DATE: f64 = 60.0;
    let days = moment.as_f64();
    if moment.is_duration() || days <= 1.0 || (days < FIRST_DATE && days.fract() != 0.0) {
        return clock(days * 86_400.0);
    }
    let (year, month, day, hour, minute, second, millisecond) = moment.to_ymd_hms_milli();
    let seconds =
        (f64::from(hour) * 60.0 + f64::from(minute)) * 60.0 + f64::from(second) + f64::from(millisecond) / 1e3;
    let time = if seconds == 0.0 { String::new() } else { format!("T{}", clock(seconds)) };
    format!("{year:04}-{month:02}-{day:02}{time}")
}

/// To the millisecond, which is all that a spreadsheet keeps.
fn clock(seconds: f64) -> String {
    let (sign, total) = (if seconds < 0.0 { "-" } else { "" }, (seconds.abs() * 1e3).round() as u64);
    let fraction = if total.is_multiple_of(1000) { String::new() } else { format!(".{:03}", total % 1000) };
    format!("{sign}{:02}:{:02}:{:02}{fraction}", total / 3_600_000, total / 60_000 % 60, total / 1000 % 60)
}

/// The length of `PT10H30M5.5S` or `P1DT2H`.
fn iso_seconds(span: &str) -> Option<f64> {
    let (days, time) = span.strip_prefix('P')?.split_once('T')?;
    let (mut rest, mut seconds) = (&*format!("{days}{time}"), 0.0);
    for (unit, size) in [('D', 86_400.0), ('H', 3600.0), ('M', 60.0), ('S', 1.0)] {
        if let Some((number, after)) = rest.split_once(unit) {
            seconds += number.parse::<f64>().ok()? * size;
            rest = after;
        }
    }
    rest.is_empty().then_some(seconds)
}
