//! Narrows a range that the user left open to where the fit is good.

use super::hidden::HiddenParameters;
use super::layout::PanelLayout;
use super::minima::{PanelMinima, Precision};
use crate::grid::Space;
use crate::model::{Range, Spacing};
use crate::optimise::{Point, search_space};

/// A point is *good* if it is above the best fit by at most this many times the contour's height. The view holds all
/// good points, which leaves a margin around the contour.
const HEADROOM: f64 = 3.0;
/// Points of the first look along the whole range.
const FIRST_POINTS: usize = 33;
/// Bisection places each end to within this share of the good stretch's length.
const END_SHARE: f64 = 1.0 / 16.0;
/// Bisections of each end: down to about 10⁻⁹ of the range.
const MAX_BISECTIONS: usize = 24;

/// The part of `range` that holds every good value of `parameter`, whatever the others in `space` are.
pub(super) fn zoom(layout: &PanelLayout, space: &Space, best: &Point, parameter: usize, range: Range) -> Range {
    let rise = layout.rise(best.value).max(layout.view.level.map_or(0.0, |level| level - best.value));
    if rise <= 0.0 || !best.value.is_finite() {
        return range;
    }
    let good = |point: &Point| point.value <= best.value + HEADROOM * rise;
    let place = |point: &Point| range.fraction(point.parameters[parameter]);
    let hidden = HiddenParameters::new(layout.problem, &search_space(layout.problem, space), &[parameter]);
    let axes = [(parameter, range.values(FIRST_POINTS))];
    let mut profile = PanelMinima::trace(&hidden, &axes, best, Precision { best: best.value, rise }).points;
    profile.insert(profile.partition_point(|point| place(point) < place(best)), best.clone());

    // For each end, the outermost good point and the place of the bad one beyond it.
    let first = profile.iter().position(good).unwrap_or(0);
    let last = profile.iter().rposition(good).unwrap_or(0);
    let mut inside = [profile[first].clone(), profile[last].clone()];
    let mut outside = [place(&profile[first.saturating_sub(1)]), place(&profile[(last + 1).min(FIRST_POINTS)])];
    for end in [0, 1].repeat(MAX_BISECTIONS) {
        if (outside[end] - place(&inside[end])).abs() > END_SHARE * (place(&inside[1]) - place(&inside[0])) {
            let middle = (outside[end] + place(&inside[end])) / 2.0;
            let mut start = inside[end].parameters.clone();
            start[parameter] = range.at(middle);
            match hidden.descend(&start) {
                point if good(&point) => inside[end] = point,
                _ => outside[end] = middle,
            }
        }
    }

    let margin = END_SHARE * (outside[1] - outside[0]);
    let low = rounded(range, outside[0], -margin, f64::floor);
    let high = rounded(range, outside[1], margin, f64::ceil);
    if low < high { Range { low, high, ..range } } else { range }
}

/// A short decimal between a place in the range and `margin` beyond it. It makes for tidy axes,
/// and hides the last bits, in which machines may differ.
fn rounded(range: Range, place: f64, margin: f64, outward: fn(f64) -> f64) -> f64 {
    let (value, limit) = (range.at(place), range.at(place + margin));
    if limit == range.low || limit == range.high {
        return limit;
    }
    let room = (limit - value).abs();
    let exponent = if range.spacing == Spacing::Linear { room } else { room.min(value) }.log10().floor();
    let text = format!("{}e{exponent}", outward(value / 10_f64.powf(exponent)) + 0.0);
    text.parse().unwrap_or(value).clamp(range.low, range.high)
}
