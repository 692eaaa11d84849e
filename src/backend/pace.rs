//! Sizes tiles by the measured rate, so that each takes about the same time on any hardware.

use std::ops::RangeInclusive;

/// One quick tile may be luck, so the next is at most this many times larger.
const MAX_GROWTH: f64 = 8.0;

pub(super) struct Pace {
    cells: u64,
    limits: RangeInclusive<u64>,
    seconds: f64,
}

impl Pace {
    pub(super) fn new(first: u64, limits: RangeInclusive<u64>, seconds: f64) -> Self {
        Self { cells: first, limits, seconds }
    }

    /// The size of the next tile.
    pub(super) fn cells(&self) -> u64 {
        self.cells.min(*self.limits.end()).max(*self.limits.start())
    }

    pub(super) fn measured(&mut self, cells: u64, seconds: f64) {
        self.cells = (cells as f64 * (self.seconds / seconds).min(MAX_GROWTH)) as u64;
    }
}
