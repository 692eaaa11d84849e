//! Chooses round values for an axis, as many as have room for their numbers.

use super::super::axis::{Span, Ticks};
use super::super::{Label, Scale};
use super::typeset::Type;
use crate::model::Spacing;

/// The least distance between numbered ticks on a linear axis, beyond which more only clutter.
const LEAST_STEP: f64 = 17.0;

pub(super) type Tick = (f64, Label);

/// The room that an axis has for its numbers.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub span: Span,
    pub length: f64,
    pub horizontal: bool,
}

impl Room {
    pub(super) fn ticks(self, wanted: &Ticks) -> Vec<Tick> {
        let [low, high] = self.span.ends();
        let nearly_linear = (self.span.fraction(low.midpoint(high)) - 0.5).abs() < 0.13;
        match wanted {
            Ticks::Named(named) => self.thinned(self.shortened(named)),
            _ if nearly_linear => self.even(*wanted == Ticks::WholeNumbers),
            _ if self.span.scale == Scale::LOG => self.logarithmic(),
            _ => self.by_roundness(),
        }
    }

    /// Unnumbered ticks at 1 to 9 times each power of ten, where they can be told apart.
    pub(super) fn minor(self) -> Vec<f64> {
        let from = match self.span.scale {
            Scale::LOG => 0.0,
            Scale::Asinh(size) => size,
            Scale::Spaced(_) => return vec![],
        };
        let high = self.span.ends()[1];
        let decade = self.length * (1.0 - self.span.fraction(high / 10.0));
        let multiples: &[u8] = if decade >= 18.0 { &[1, 2, 3, 4, 5, 6, 7, 8, 9] } else { &[1] };
        self.multiples(multiples, 1).into_iter().filter(|&value| value >= from && decade >= 2.5).collect()
    }

    fn even(self, whole: bool) -> Vec<Tick> {
        let [low, high] = self.span.ends();
        if high - low <= 1e-13 * high.abs() + 1e-295 {
            return numbered_alike(Vec::from_iter(self.span.contains(low).then_some(low)));
        }
        // In units of this power of ten, the axis is from 10 to 100 long.
        let power = (high - low).log10().floor() as i32 - 1;
        let slack = 1e-6 * (high - low);
        let [from, to] = [low - slack, high + slack].map(|end| end / round(1, power));
        let multiples_of = |step: i64| {
            ((from / step as f64).ceil() as i64..=(to / step as f64).floor() as i64)
                .map(move |multiple| multiple * step)
        };
        let at_most = |count: usize| {
            let steps = [50, 20, 10, 5, 2, 1].into_iter().take_while(|&step| multiples_of(step).count() <= count);
            let values = multiples_of(steps.last().unwrap_or(100)).map(|digits| round(digits, power));
            numbered_alike(values.filter(|value| !whole || value.fract() == 0.0).collect())
        };

        let most = ((self.length / LEAST_STEP) as usize + 1).clamp(3, 8);
        let roomy = (2..=most).rev().map(at_most).find(|ticks| ticks.len() >= 2 && self.hold(ticks));
        roomy.unwrap_or_else(|| self.thinned(at_most(6)))
    }

    fn logarithmic(self) -> Vec<Tick> {
        let decades = [1, 2, 3, 4, 5, 10, 20, 50, 100, 200].map(|stride| self.multiples(&[1], stride));
        let finer =
            [&[1, 2, 3, 4, 5, 6, 7, 8, 9][..], &[1, 2, 5], &[1, 3]].map(|multiples| self.multiples(multiples, 1));
        let few_decades = decades[0].len() < 3;
        let choices = finer.into_iter().filter(|_| few_decades).chain(decades).map(numbered_each);
        choices
            .filter(|ticks| (2..=9).contains(&ticks.len()))
            .find(|ticks| self.hold(ticks))
            .unwrap_or_else(|| self.by_roundness())
    }

    /// For uneven scales: takes the roundest values first, and then others where there is room.
    fn by_roundness(self) -> Vec<Tick> {
        let around_one = matches!(self.span.scale, Scale::Spaced(Spacing::Reliability(_)));
        let least = if let Scale::Asinh(size) = self.span.scale { 0.5 * size } else { 0.0 };
        let mut values = vec![f64::from(u8::from(around_one))];
        for multiples in [&[1][..], &[2, 5], &[3]] {
            values.extend(self.multiples(multiples, 1).into_iter().rev().filter(|&value| value >= least));
            if around_one {
                let above_one =
                    |power: u32| multiples.iter().map(move |&by| (10_i64.pow(power) + i64::from(by), power));
                values.extend((1..9).flat_map(above_one).map(|(digits, power)| round(digits, -(power as i32))));
            } else if values.iter().filter(|&&value| self.span.contains(value)).count() >= 4 {
                break;
            }
        }
        values.retain(|&value| self.span.contains(value));
        let ticks = Self { length: 0.75 * self.length, ..self }.thinned(numbered_each(values));
        if ticks.len() >= 2 { ticks } else { self.even(false) }
    }

    /// These multiples of every `stride`th power of ten on the axis.
    fn multiples(self, multiples: &[u8], stride: i32) -> Vec<f64> {
        let [low, high] = self.span.ends();
        let last = high.max(1e-300).log10().ceil() as i32;
        let first = if low > 0.0 { low.log10().floor() as i32 } else { last - 20 };
        let powers = (first..=last).filter(|power| power % stride == 0);
        let values = powers.flat_map(|power| multiples.iter().map(move |&multiple| round(multiple.into(), power)));
        values.filter(|&value| self.span.contains(value)).collect()
    }

    fn shortened(self, named: &[Tick]) -> Vec<Tick> {
        let width = if self.horizontal { (self.length / named.len() as f64 - 4.0).max(24.0) } else { 90.0 };
        let shorten = |(value, name): &Tick| Some((*value, Type::TICK.wrap(name, width, 1).lines.pop()?));
        named.iter().filter(|tick| self.span.contains(tick.0)).filter_map(shorten).collect()
    }

    /// Keeps each tick that clears those kept before it.
    fn thinned(self, ticks: Vec<Tick>) -> Vec<Tick> {
        let mut kept: Vec<Tick> = Vec::new();
        for tick in ticks {
            if kept.iter().all(|other| self.apart(&tick, other)) {
                kept.push(tick);
            }
        }
        kept
    }

    fn hold(self, ticks: &[Tick]) -> bool {
        ticks.windows(2).all(|pair| self.apart(&pair[0], &pair[1]))
    }

    fn apart(self, one: &Tick, other: &Tick) -> bool {
        let widths = Type::TICK.width(&one.1) + Type::TICK.width(&other.1);
        let needed = if self.horizontal { 0.5 * widths + 3.9 } else { Type::TICK.line_height() };
        (self.span.fraction(one.0) - self.span.fraction(other.0)).abs() * self.length >= needed
    }
}

/// The f64 nearest to `digits`·10^`power`, which therefore prints as just those digits.
fn round(digits: i64, power: i32) -> f64 {
    format!("{digits}e{power}").parse().unwrap_or(f64::NAN)
}

/// Evenly spaced values, all with as many decimals.
fn numbered_alike(values: Vec<f64>) -> Vec<Tick> {
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let decimals = |value: &f64| value.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let decimals = values.iter().map(decimals).max().unwrap_or(0);
    let plain = |value: f64| Label::number(&format!("{value:.decimals$}"));
    let number = |value: f64| if (1e-3..1e6).contains(&largest) { plain(value) } else { scientific(value) };
    values.into_iter().map(|value| (value, number(value))).collect()
}

/// Values of different sizes, each as short as it can be.
fn numbered_each(values: Vec<f64>) -> Vec<Tick> {
    let plain = values.iter().all(|&value| value == 0.0 || (0.01..1e4).contains(&value));
    values.into_iter().map(|value| (value, if plain { value.to_string().into() } else { scientific(value) })).collect()
}

fn scientific(value: f64) -> Label {
    Label::number(&format!("{value:e}"))
}
