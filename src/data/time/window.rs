//! `--window`: how far back a choice sees.

use std::str::FromStr;

use super::clock::Clock;
use crate::data::quote::shown;
use crate::spelling::WINDOW;
use crate::{Error, Result};

/// A length of time as the user gave it. What it means depends on the form of the times.
#[derive(Clone, Debug)]
pub(crate) struct Window {
    pub text: String,
    pub(super) length: Length,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Length {
    Number(f64),
    Clock(Clock),
}

impl FromStr for Window {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let number = text.parse().ok().filter(|number: &f64| *number > 0.0 && number.is_finite());
        let clock = Clock::parse(text, false).filter(|clock| clock.micros > 0.0 && !clock.has_half && !clock.has_zone);
        let length = number.map(Length::Number).or(clock.map(Length::Clock)).ok_or_else(|| {
            Error::Usage(format!(
                "{WINDOW} takes a number above 0 in the unit of the times, which for clock times is seconds, or a \
                 time such as 0:01:30; not {}",
                shown(text)
            ))
        })?;
        Ok(Self { text: text.to_owned(), length })
    }
}

/// A window in the unit of a log's times.
#[derive(Clone, Copy)]
pub(in crate::data) struct Reach {
    pub(super) length: f64,
    /// Whether the times are decimals, whose rounding must not put 0.4 more than 0.3 after 0.1.
    pub(super) is_rounded: bool,
}

impl Reach {
    pub(in crate::data) const ENDLESS: Self = Self { length: f64::INFINITY, is_rounded: false };

    pub(in crate::data) fn spans(self, earlier: f64, later: f64) -> bool {
        let slack =
            if self.is_rounded { 2.0 * f64::EPSILON * earlier.abs().max(later.abs()).max(self.length) } else { 0.0 };
        later - earlier <= self.length + slack
    }
}
