//! The times in a log: numbers, clock times, and dates with or without them.

mod clock;
mod date;
mod timeline;
mod window;

pub(super) use date::DATE_SERIALS;
pub use date::DateOrder;
pub(super) use timeline::{Time, Timeline, is_clock_or_date};
pub(super) use window::Reach;
pub(crate) use window::Window;

/// Clock times are whole microseconds, which f64 holds exactly for the dates of any study.
const SECOND: f64 = 1e6;
const HOUR: f64 = 3600.0 * SECOND;
const DAY: f64 = 24.0 * HOUR;
