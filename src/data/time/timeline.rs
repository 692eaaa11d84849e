//! Reads a log's times, holds them to one form, and refuses what could be read in two ways.

use rustc_hash::FxHashMap;

use super::clock::{Clock, digits};
use super::date::{self, DATE_SERIALS, DateOrder, Readings};
use super::window::{Length, Reach, Window};
use super::{DAY, HOUR, SECOND};
use crate::data::number::Numbers;
use crate::data::quote::shown;
use crate::data::row::{CellFault, Row};
use crate::spelling::{DATES, ORDER, WINDOW};

const ORDERS: [&str; 3] = ["dmy", "mdy", "ymd"];

/// A time whose date may still be open to several readings.
#[derive(Clone, Copy, Default)]
pub(in crate::data) struct Time {
    /// A number, or microseconds since midnight.
    pub at: f64,
    /// Its place among the timeline's dates, if it has one.
    pub date: u32,
}

/// Times of different forms cannot be compared.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Number,
    Short,
    Clock { has_zone: bool },
    Dated { has_zone: bool },
}

pub(in crate::data) struct Timeline {
    stated: Option<DateOrder>,
    /// With the first time, as an example.
    form: Option<(Form, String)>,
    /// Each with its first spelling.
    dates: Vec<(Readings, String)>,
    known: FxHashMap<String, u32>,
    /// For each order, the first date that rules it out.
    ruled_out: [Option<String>; 3],
    has_fraction: bool,
    has_half: bool,
    /// The least and the greatest [`Time::at`].
    span: (f64, f64),
    /// Whether every number could be a clock time without its colons.
    could_be_clock: bool,
    /// Whether one has the leading zero of such a time, as 0958 has.
    has_padded_hour: bool,
    count: u64,
}

/// Whether a cell is a time other than a number.
pub(in crate::data) fn is_clock_or_date(cell: &str) -> bool {
    match date::split(cell) {
        ("", time) => Clock::parse(time, false).is_some(),
        (date, _) => date::readings(date, None).is_some(),
    }
}

impl Timeline {
    pub(in crate::data) fn new(stated: Option<DateOrder>) -> Self {
        Self {
            stated,
            form: None,
            dates: Vec::new(),
            known: FxHashMap::default(),
            ruled_out: [None, None, None],
            has_fraction: false,
            has_half: false,
            span: (f64::INFINITY, f64::NEG_INFINITY),
            could_be_clock: true,
            has_padded_hour: false,
            count: 0,
        }
    }

    /// The time in one column, or in a column of days and one of times.
    pub(in crate::data) fn read(
        &mut self,
        row: &Row,
        columns: &[usize],
        numbers: &mut Numbers,
    ) -> Result<Time, CellFault> {
        let column = columns[columns.len() - 1];
        let (cell, at) = (row.cell(column), |problem| (column, problem));
        let (form, time) = match *columns {
            [days, _] => {
                let date = self.day(row.cell(days)).map_err(|problem| (days, problem))?;
                let clock = Clock::parse(date::split(cell).1, true).ok_or_else(|| at(no_time(cell)))?;
                self.dated(date, clock)
            }
            _ if let Some((readings, clock)) = date::compact(cell) => {
                let date = self.date(&cell[..8], |_| Ok(readings)).map_err(at)?;
                self.dated(date, clock)
            }
            _ if !cell.contains(':')
                && let Ok(number) = numbers.read(row, column) =>
            {
                self.could_be_clock &= number.fract() == 0.0 && number % 100.0 < 60.0 && number % 1e4 < 6000.0;
                self.has_padded_hour |=
                    matches!(cell.as_bytes(), [b'0', b'1'..=b'9', _, _] | [b'0', b'1'..=b'9', _, _, _, _]);
                (Form::Number, Time { at: number, date: 0 })
            }
            _ => self.written(cell).map_err(at)?,
        };
        let (first_form, first) = self.form.get_or_insert_with(|| (form, cell.to_owned()));
        if form != *first_form {
            let (cell, first) = (shown(cell), shown(first));
            return Err(at(format!(
                "{cell} is written otherwise than the time {first} above; write all times in one form"
            )));
        }
        self.span = (self.span.0.min(time.at), self.span.1.max(time.at));
        self.count += 1;
        Ok(time)
    }

    fn written(&mut self, cell: &str) -> Result<(Form, Time), String> {
        let (date, time) = date::split(cell);
        if date.is_empty() {
            let clock = Clock::parse(time, false).ok_or_else(|| no_time(cell))?;
            self.note(clock);
            let form = if clock.is_short { Form::Short } else { Form::Clock { has_zone: clock.has_zone } };
            return Ok((form, Time { at: clock.micros, date: 0 }));
        }
        let could_be_clock = |mark: char| date.split(mark).count() == 3 && date.split(mark).all(|part| part.len() <= 2);
        if time.is_empty() && self.stated.is_none() && (could_be_clock('.') || could_be_clock('-')) {
            let (cell, dates) = (shown(cell), DATES.with("dmy"));
            return Err(format!(
                "{cell} may be a date or a clock time; write a time with colons, or say how a date is written, as with `{dates}`"
            ));
        }
        let clock = if time.is_empty() { Some(Clock::default()) } else { Clock::parse(time, true) };
        let clock = clock.ok_or_else(|| no_time(cell))?;
        let date = self.date(date, |stated| date::readings(date, stated).ok_or_else(|| no_time(cell)))?;
        Ok(self.dated(date, clock))
    }

    fn note(&mut self, clock: Clock) {
        self.has_fraction |= clock.has_fraction;
        self.has_half |= clock.has_half;
    }

    fn dated(&mut self, date: u32, clock: Clock) -> (Form, Time) {
        self.note(clock);
        (Form::Dated { has_zone: clock.has_zone }, Time { at: clock.micros, date })
    }

    /// A cell in a column of days: a date, or the number of a day.
    fn day(&mut self, cell: &str) -> Result<u32, String> {
        let (date, _) = date::split(cell);
        self.date(date, |stated| {
            let counted =
                || digits(date, 1..=5).filter(|(_, rest)| rest.is_empty()).map(|(day, _)| [Some(day as i32); 3]);
            let found = counted().or_else(|| date::eight_digits(date)).or_else(|| date::readings(date, stated));
            found.ok_or_else(|| format!("{} is no date; write it as 2024-03-31, or number the days", shown(cell)))
        })
    }

    fn date(
        &mut self,
        text: &str,
        read: impl FnOnce(Option<DateOrder>) -> Result<Readings, String>,
    ) -> Result<u32, String> {
        if let Some(known) = self.known.get(text) {
            return Ok(*known);
        }
        let readings = read(self.stated)?;
        if !self.orders().any(|order| readings[order].is_some()) {
            let other =
                (0..ORDERS.len()).filter(|&order| readings[order].is_some()).find_map(|it| self.ruled_out[it].as_ref());
            return Err(match (self.stated, other) {
                (None, Some(other)) => format!(
                    "{} and {} above cannot both be dates in one order of day and month; write all dates as 2024-03-31",
                    shown(text),
                    shown(other)
                ),
                _ => format!("{} is no date in that order; correct it, or check {DATES}", shown(text)),
            });
        }
        for (ruled_out, _) in self.ruled_out.iter_mut().zip(readings).filter(|(_, day)| day.is_none()) {
            ruled_out.get_or_insert_with(|| text.to_owned());
        }
        self.known.insert(text.to_owned(), self.dates.len() as u32);
        self.dates.push((readings, text.to_owned()));
        Ok(self.dates.len() as u32 - 1)
    }

    /// The orders under which every date so far is one.
    fn orders(&self) -> impl Iterator<Item = usize> {
        let is_stated = |order: usize| self.stated.is_none_or(|stated| stated as usize == order);
        (0..ORDERS.len()).filter(move |&order| self.ruled_out[order].is_none() && is_stated(order))
    }

    /// A time as a number that can be compared with others of its trial, of which `first` is one.
    pub(in crate::data) fn settled(&self, time: Time, first: Time) -> Result<f64, String> {
        if time.date == first.date {
            return Ok(time.at);
        }
        let [(to, text), (from, first_text)] = [time, first].map(|time| &self.dates[time.date as usize]);
        let days = |order: usize| to[order].unwrap_or(0) - from[order].unwrap_or(0);
        let apart = self.orders().next().map_or(0, days);
        if self.orders().all(|order| days(order) == apart) {
            return Ok(time.at + f64::from(apart) * DAY);
        }
        let flags = Vec::from_iter(self.orders().map(|order| format!("`{}`", DATES.with(ORDERS[order]))));
        Err(format!(
            "the date {} is ambiguous, and so is how far it lies from {} in the same trial; say in which order the \
             day, month and year stand, with {}",
            shown(text),
            shown(first_text),
            crate::text::joined(&flags, "or")
        ))
    }

    /// Refuses a gap between one trial's ascending times that is likelier to be the clock's starting again. The
    /// error has the place of the time after the gap.
    pub(in crate::data) fn check_gaps(&self, times: &[f64]) -> Result<(), (usize, String)> {
        let has_placeholder = || matches!(self.dates[..], [([Some(day), ..], _)] if date::is_placeholder(day));
        let hour = match self.form {
            Some((Form::Short, _)) if !self.has_fraction => 60.0 * SECOND,
            Some((Form::Clock { .. }, _)) => HOUR,
            Some((Form::Dated { .. }, _)) if has_placeholder() => HOUR,
            _ => return Ok(()),
        };
        let Some((at, gap)) = widest_gap(times) else { return Ok(()) };
        let is_within = |from: f64, to: f64| self.span.0 >= from * hour && self.span.1 < to * hour;
        let or_elapsed = if hour == HOUR { "" } else { "; if they are minutes and seconds, write them as 0:12:30" };
        let is_of_day = is_within(0.0, 24.0) || matches!(self.form, Some((Form::Clock { has_zone: true }, _)));
        let problem = if is_of_day && gap > 24.0 * hour - (times[times.len() - 1] - times[0]) {
            format!(
                "the clock times of this trial seem to pass midnight, so their order is in doubt; give each its date, \
                 in the same cell or with `{}`{or_elapsed}",
                ORDER.with("DATE,TIME")
            )
        } else if !self.has_half && is_within(1.0, 13.0) && gap > 9.0 * hour {
            format!(
                "the clock times of this trial seem to pass 12 o'clock on a 12-hour clock, so their order is in \
                 doubt; add am and pm, or use a 24-hour clock{or_elapsed}"
            )
        } else {
            return Ok(());
        };
        Err((at, problem))
    }

    /// The same where dates, or hours that are not shown, make it less sure. `has_own_dates` says that the dates
    /// stand in a column of their own, which may give the day on which a trial began.
    pub(in crate::data) fn gap_doubt(&self, times: &[f64], has_own_dates: bool) -> Option<(usize, &'static str)> {
        let ((at, gap), (first, last)) = (widest_gap(times)?, (times[0], times[times.len() - 1]));
        // The gap takes up most of a turn of the clock, and the two ends nearly meet.
        let wraps = |turn: f64| first >= 0.0 && last < turn && gap > turn / 2.0 && turn - (last - first) < turn / 8.0;
        let is_within_one_half = !self.has_half && self.span.0 >= HOUR && self.span.1 < 13.0 * HOUR;
        let problem = match self.form.as_ref()?.0 {
            Form::Short if self.has_fraction && self.span.1 < HOUR && wraps(HOUR) => {
                "may pass a full hour that they do not show; if so, save them with their hours"
            }
            Form::Dated { .. } if has_own_dates && wraps(DAY) => {
                "may pass midnight under one date; if so, give the later rows the next day's"
            }
            Form::Dated { .. } if is_within_one_half && first >= HOUR && last < 13.0 * HOUR && gap > 9.0 * HOUR => {
                "may pass 12 o'clock on a 12-hour clock; if so, add am and pm"
            }
            _ => return None,
        };
        Some((at, problem))
    }

    /// A window in the unit of these times.
    pub(in crate::data) fn reach(&self, window: &Window) -> Result<Reach, String> {
        let Some((form, example)) = &self.form else { return Ok(Reach::ENDLESS) };
        let (example, given) = (shown(example), WINDOW.with(&window.text));
        let is_unitless = *form == Form::Short && !self.has_fraction;
        let length = match (form, window.length) {
            (Form::Number, Length::Number(length)) => return Ok(Reach { length, is_rounded: true }),
            (Form::Number, _) => {
                return Err(format!(
                    "the times, such as {example}, are numbers; give {WINDOW} as a number in their unit"
                ));
            }
            (Form::Short, Length::Clock(clock)) if clock.is_short => clock.micros,
            _ if is_unitless => {
                return Err(format!(
                    "a time such as {example} may be hours and minutes, or minutes and seconds, so `{given}` is \
                     ambiguous; write the window as the times are written, as in `{}`",
                    WINDOW.with("1:30")
                ));
            }
            (_, Length::Clock(clock)) if clock.is_short => {
                return Err(format!("`{given}` may be hours and minutes, or minutes and seconds; give it in seconds"));
            }
            (_, Length::Clock(clock)) => clock.micros,
            (_, Length::Number(seconds)) => (seconds * SECOND).round(),
        };
        Ok(Reach { length, is_rounded: false })
    }

    /// A warning about numbers whose unit may not be the window's. `hid_any` says whether it ever hid a choice.
    pub(in crate::data) fn unit_doubt(&self, hid_any: bool) -> Option<String> {
        /// So many times, over more than a few minutes, do not all avoid 60 to 99 by chance.
        const FEWEST: u64 = 20;
        let (Form::Number, example) = self.form.as_ref()? else { return None };
        let ((least, greatest), example) = (self.span, shown(example));
        let are_days =
            (DATE_SERIALS.contains(&least) && DATE_SERIALS.contains(&greatest)) || (least >= 0.0 && greatest < 1.0);
        if are_days && !hid_any && !self.could_be_clock {
            return Some(format!(
                "times such as {example} look like a spreadsheet's count of days, and {WINDOW} hides no choice; if it \
                 is in seconds, format the column as times and save it again"
            ));
        }
        let are_many = least >= 1e4 && greatest - least > 200.0 && self.count >= FEWEST;
        (self.could_be_clock && greatest < 24e4 && (are_many || self.has_padded_hour)).then(|| {
            format!(
                "times such as {example} look like clock times without their colons, but are read as numbers; if \
                 they are, write them with colons, or {WINDOW} is too short wherever it spans a full minute"
            )
        })
    }
}

/// The place of the time that ends it, and its length.
fn widest_gap(times: &[f64]) -> Option<(usize, f64)> {
    (1..times.len()).map(|at| (at, times[at] - times[at - 1])).max_by(|a, b| a.1.total_cmp(&b.1))
}

fn no_time(cell: &str) -> String {
    format!(
        "{} is no time; write a number, a clock time such as 14:05:30, or a date such as 2024-03-31 14:05:30",
        shown(cell)
    )
}
