//! Axes: what they are called, how values are spread along them, and where they end.

use super::Label;
use crate::model::Spacing;

/// The share of an axis left empty at an open end.
const PADDING: f64 = 0.04;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scale {
    /// As a parameter's points are spread.
    Spaced(Spacing),
    /// Linear below this size and logarithmic above, for values that span decades and include 0.
    Asinh(f64),
}

impl Scale {
    pub(crate) const LINEAR: Self = Self::Spaced(Spacing::Linear);
    pub(crate) const LOG: Self = Self::Spaced(Spacing::Log);

    pub(crate) fn warp(self, value: f64) -> f64 {
        match self {
            Self::Spaced(spacing) => spacing.warp(value),
            Self::Asinh(size) => (value / size).asinh(),
        }
    }

    pub(crate) fn unwarp(self, warped: f64) -> f64 {
        match self {
            Self::Spaced(spacing) => spacing.unwarp(warped),
            Self::Asinh(size) => warped.sinh() * size,
        }
    }

    /// `points` values that look evenly spaced, from `low` to `high` exactly.
    pub(crate) fn spread(self, [low, high]: [f64; 2], points: usize) -> Vec<f64> {
        let (start, end) = (self.warp(low), self.warp(high));
        let at = |step: usize| match step {
            0 => low,
            _ if step + 1 == points => high,
            _ => self.unwarp(start + (end - start) * step as f64 / (points - 1) as f64),
        };
        (0..points).map(at).collect()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Ticks {
    Automatic,
    WholeNumbers,
    Named(Vec<(f64, Label)>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    pub(super) label: Label,
    pub(super) scale: Scale,
    /// An open end follows the panel's layers.
    ends: [Option<f64>; 2],
    pub(super) ticks: Ticks,
}

impl Axis {
    pub(crate) fn new(label: impl Into<Label>, scale: Scale) -> Self {
        Self { label: label.into(), scale, ends: [None; 2], ticks: Ticks::Automatic }
    }

    pub(crate) fn linear(label: impl Into<Label>) -> Self {
        Self::new(label, Scale::LINEAR)
    }

    pub(crate) fn log(label: impl Into<Label>) -> Self {
        Self::new(label, Scale::LOG)
    }

    /// From 0 to 1, with room for a point at either.
    pub(crate) fn probability(label: impl Into<Label>) -> Self {
        Self::linear(label).range(-0.03, 1.03)
    }

    pub(crate) fn range(self, low: f64, high: f64) -> Self {
        Self { ends: [Some(low), Some(high)], ..self }
    }

    /// Spans `ends`, with a margin beyond each of `room` times the distance between them.
    pub(crate) fn around(self, ends: [f64; 2], room: f64) -> Self {
        let [low, high] = ends.map(|end| self.scale.warp(end));
        let [low, high] = [low - room * (high - low), high + room * (high - low)].map(|end| self.scale.unwarp(end));
        self.range(low, high)
    }

    pub(crate) fn starting_at(self, low: f64) -> Self {
        Self { ends: [Some(low), self.ends[1]], ..self }
    }

    pub(crate) fn whole_numbers(self) -> Self {
        Self { ticks: Ticks::WholeNumbers, ..self }
    }

    /// Ticks at these values only, in ascending order.
    pub(crate) fn named_ticks(self, ticks: Vec<(f64, Label)>) -> Self {
        Self { ticks: Ticks::Named(ticks), ..self }
    }

    /// Settles the open ends around `values`. The result always has a finite, positive length.
    pub(super) fn span(&self, values: impl Iterator<Item = f64>, padded: bool) -> Span {
        let scale = self.scale;
        // Beyond this, differences and tick steps would overflow.
        let warped = |value: f64| Some(scale.warp(value)).filter(|warped| warped.abs() < 1e300);
        let given = self.ends.map(|end| end.and_then(warped));
        let seen = values.filter_map(warped).chain(given.into_iter().flatten());
        let [least, most] = seen.fold([f64::MAX, f64::MIN], |[low, high], next| [low.min(next), high.max(next)]);
        if least > most {
            return Span { scale, warped: [0.0, 1.0] };
        }
        let [low, high] = [given[0].unwrap_or(least), given[1].unwrap_or(most)];
        if high - low <= 1e-12 * high.abs() + 1e-290 {
            let reach = if scale == Scale::LINEAR && low.abs() > 1e-290 { 0.1 * low.abs() } else { 0.5 };
            let below = if given[0].is_some() && given[1].is_none() { 0.0 } else { reach };
            return Span { scale, warped: [low - below, low + reach] };
        }
        let padding = given.map(|end| if padded && end.is_none() { PADDING * (high - low) } else { 0.0 });
        Span { scale, warped: [low - padding[0], high + padding[1]] }
    }
}

/// The stretch of values that an axis shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span {
    pub scale: Scale,
    warped: [f64; 2],
}

impl Span {
    /// How far along the axis a value lies; NaN for one that the scale cannot show.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        (self.scale.warp(value) - self.warped[0]) / (self.warped[1] - self.warped[0])
    }

    pub(super) fn contains(&self, value: f64) -> bool {
        (-1e-6..=1.0 + 1e-6).contains(&self.fraction(value))
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        self.warped.map(|end| self.scale.unwarp(end).clamp(-1e305, 1e305))
    }
}
