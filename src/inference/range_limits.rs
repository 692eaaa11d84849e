//! Looks past the search ranges, to tell the limits that the data set from those that a range sets.

use super::threshold::Thresholds;
use super::{End, Profile};
use crate::model::{Parameter, Range, Scale, Spacing};
use crate::optimise::{Point, Surface};
use crate::parallel;

/// A parameter within this fraction of an end of its range is pressed against it.
const PRESSED: f64 = 1e-3;
/// A wider range must gain this share of the rise to the threshold, which moves an end by about 2.5%
/// of its distance from the estimate. A plateau, such as that of a → 0, gains less.
const REAL_GAIN: f64 = 0.05;
/// How far a range is widened: by a factor, or on a linear scale by a multiple of its width.
const WIDER_FACTOR: f64 = 1e12;
const WIDER_WIDTHS: f64 = 10.0;
/// The lowest s that is tried for animals that avoid each other.
pub(super) const LOWEST_RELIABILITY: f64 = 0.01;

/// Marks as edges the crossed ends that a wider range for another parameter would move.
pub(super) fn mark_held_ends(
    surface: &Surface,
    profiles: &mut [Profile],
    landmarks: &[Point],
    best: f64,
    thresholds: &Thresholds,
) {
    parallel::for_each_mut(&mut Vec::from_iter(profiles.iter_mut().zip(&surface.free)), |(profile, free)| {
        let (parameter, range) = **free;
        let limit = thresholds.of(parameter, best);
        let enough = limit - REAL_GAIN * (limit - best);
        for (side, end) in [&mut profile.low_end, &mut profile.high_end].into_iter().enumerate() {
            if *end != End::Crossed {
                continue;
            }
            // A wider range can also open a separate region, so the far end of this one is tried too.
            let at_far_end = landmarks.iter().filter(|it| it.parameters[parameter] == [range.low, range.high][side]);
            let starts =
                Vec::from_iter([profile.extremes[side].clone()].into_iter().chain(Point::lowest(at_far_end.cloned())));
            if let Some(holders) = starts.iter().find_map(|start| holders(surface, parameter, start, enough)) {
                (*end, profile.held_by[side]) = (End::Edge, holders);
                let model = &surface.problem.model;
                let bound = model.parameters[parameter].natural_bounds[side];
                let stays_out = |start: &Point| at_bound(surface, parameter, start, bound) > limit;
                profile.bound_is_out[side] = model.k() == Some(parameter) && starts.iter().all(stays_out);
            }
        }
    });
}

/// The other parameters that leave their ranges, if that brings `start` below `enough` with `parameter` held.
fn holders(surface: &Surface, parameter: usize, start: &Point, enough: f64) -> Option<Vec<usize>> {
    let narrow = surface.holding(parameter, start.parameters[parameter]);
    let found = past_ranges(&narrow, &start.parameters).filter(|found| found.value < enough)?;
    let left =
        narrow.free.iter().filter(|(other, range)| !(range.low..=range.high).contains(&found.parameters[*other]));
    Some(Vec::from_iter(left.map(|&(other, _)| other))).filter(|left| !left.is_empty())
}

/// The objective where the ridge from `start` meets `bound`, with every range that is in its way widened.
fn at_bound(surface: &Surface, parameter: usize, start: &Point, bound: f64) -> f64 {
    const STEPS: u32 = 6;
    let (from, mut surface, mut point) = (start.parameters[parameter], surface.clone(), start.clone());
    for step in (0..=STEPS).skip(if from == bound { STEPS as usize } else { 0 }) {
        surface = surface.holding(parameter, bound + (from - bound) * f64::from(STEPS - step) / f64::from(STEPS));
        point = surface.descend(&point.parameters);
        if let Some(wide) = wider(&surface, &point.parameters) {
            (point, surface) = (wide.descend(&point.parameters), wide);
        }
    }
    point.value
}

/// The optimum from `start` with the ranges that it presses against widened; none if there are no such ranges.
pub(crate) fn past_ranges(surface: &Surface, start: &[f64]) -> Option<Point> {
    wider(surface, start).map(|wide| wide.descend(start))
}

fn wider<'a>(surface: &Surface<'a>, start: &[f64]) -> Option<Surface<'a>> {
    let mut wide = surface.clone();
    let model = &surface.problem.model;
    for (other, range) in &mut wide.free {
        let wider = widened(&model.parameters[*other], *range, start[*other]);
        // The default range of a standard deviation already reaches from one extreme of behaviour to the other.
        let is_spread = matches!(range.spacing, Spacing::Variance(_));
        let high = if is_spread {
            wider.high.min(model.parameters[*other].default.ends()[1]).max(range.high)
        } else {
            wider.high
        };
        *range = Range { high, ..wider };
    }
    (wide.free != surface.free).then_some(wide)
}

/// `range`, widened at the end that `value` presses against, but never across a natural bound.
fn widened(parameter: &Parameter, mut range: Range, value: f64) -> Range {
    let [least, most] = parameter.natural_bounds;
    let (linear, stride) = (
        matches!(range.spacing, Spacing::Linear | Spacing::AroundZero(_) | Spacing::Variance(_)),
        WIDER_WIDTHS * (range.high - range.low),
    );
    let (fraction, given) = (range.fraction(value), range);
    if fraction < PRESSED {
        let low = range.low - stride;
        let low = if linear && parameter.check(low).is_ok() { low } else { range.low / WIDER_FACTOR };
        range.low = if range.low >= least { low.max(least) } else { low };
    } else if fraction > 1.0 - PRESSED {
        let high = if linear { range.high + stride } else { range.high * WIDER_FACTOR };
        range.high = if range.high <= most { high.min(most) } else { high };
    }
    let usable = (range.high - range.low).is_finite() && (linear || range.low > 0.0);
    if usable { range } else { given }
}

/// Whether this is a reliability whose interval stops at 1, though values below 1 beat the best fit
/// by more than the rise to `limit`: twice that where other parameters give chance more ways to do so.
pub(super) fn shows_avoidance(surface: &Surface, profile: &Profile, best: &Point, limit: f64) -> bool {
    let model = &surface.problem.model;
    let Parameter { natural_bounds, scale, .. } = model.parameters[profile.parameter];
    let is_reliability = model.own_formula().is_none() && natural_bounds[0] == 1.0 && scale != Scale::LogLog;
    if !is_reliability || (profile.low, profile.low_end) != (1.0, End::Bound) {
        return false;
    }
    // At s = 1 the other parameters may have no effect, so their best values are a poor start.
    let (mut below, mut centre) = (surface.clone(), best.parameters.clone());
    for (parameter, range) in &mut below.free {
        centre[*parameter] = if model.is_added(*parameter) { 0.0 } else { range.at(0.5) };
        if *parameter == profile.parameter {
            *range = Range::new(LOWEST_RELIABILITY, 1.0, Spacing::Log);
        }
    }
    [centre, best.parameters.clone()].into_iter().any(|mut start| {
        start[profile.parameter] = 0.9;
        below.descend(&start).value < best.value - surface.free.len().min(2) as f64 * (limit - best.value)
    })
}
