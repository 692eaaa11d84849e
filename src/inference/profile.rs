//! Profile intervals: how far each parameter can go, with the others refitted, before the objective
//! reaches its threshold.

use super::range_limits::mark_held_ends;
use super::threshold::Thresholds;
use super::tracer::Tracer;
use super::{End, Profile};
use crate::Result;
use crate::grid::Space;
use crate::model::Range;
use crate::optimise::coarse::CoarseScan;
use crate::optimise::starts::affordable_starts;
use crate::optimise::{Contrast, Point, Surface};
use crate::progress::{Stage, Steps};

/// A smaller gain, as a fraction of the rise to the threshold, is no better optimum.
const BETTER: f64 = 1e-5;
const MAX_ROUNDS: usize = 24;

pub(super) struct Profiled {
    pub best: Point,
    pub profiles: Vec<Profile>,
    /// Good points all over the space: local optima, and optima with one parameter held.
    pub landmarks: Vec<Point>,
}

/// The intervals of all free parameters. `space` is that of `surface`, and `basins` are local optima, best first.
/// An interval spans every part of the region below its threshold.
pub(super) fn profile(
    surface: &Surface,
    space: &Space,
    coarse: Option<&CoarseScan>,
    basins: Vec<Point>,
    thresholds: &Thresholds,
) -> Result<Profiled> {
    // A parameter has its stations, and two ends to trace and to confirm. A further round may follow.
    let steps = Steps::begin(Stage::Intervals, 7 * surface.free.len() as u64);
    let stations = steps.map(surface.free.len(), |axis| stations(surface, coarse, surface.free[axis].0));
    let on_faces: Vec<&Point> = stations.iter().flat_map(|row| [row.first(), row.last()]).flatten().collect();
    let mut best = basins[0].clone();
    let mut landmarks = [basins, stations.concat()].concat();
    let mut ends: Vec<Option<(Point, End)>> = vec![None; 2 * surface.free.len()];
    // The value at which each end was last confirmed.
    let mut confirmed = vec![f64::NAN; ends.len()];
    for round in 1..=MAX_ROUNDS {
        let margin = BETTER * (thresholds.usual(best.value) - best.value).min(best.value);
        let margin = if surface.problem.is_marginal() { margin.max(surface.resolution()) } else { margin };
        let lowest = landmarks.iter().min_by(|a, b| a.value.total_cmp(&b.value));
        if let Some(better) = lowest.filter(|lowest| lowest.value < best.value - margin) {
            best = surface.descend(&better.parameters);
            landmarks.push(best.clone());
            ends.fill(None);
        }
        let tracer = |index: usize| {
            let (parameter, range) = surface.free[index / 2];
            let threshold = thresholds.of(parameter, best.value);
            Tracer { surface, contrast: Contrast::of(parameter), range, upward: index % 2 == 1, best: &best, threshold }
        };
        let trace = |index: usize| {
            let tracer = tracer(index);
            // Another parameter's profile may have led further along this one than its own did.
            let outermost = tracer.outermost(&landmarks);
            if ends[index].as_ref().is_some_and(|end| tracer.is_final(end, outermost)) {
                return (ends[index].clone(), Vec::new());
            }
            let mut visited = Vec::new();
            (Some(tracer.trace(outermost, &stations[index / 2], &on_faces, &mut visited)), visited)
        };
        let visited: Vec<Vec<Point>>;
        steps.expect(2 * ends.len() as u64 + 1);
        (ends, visited) = steps.map(ends.len(), trace).into_iter().unzip();
        let mut visited = visited.concat();
        if visited.is_empty() && surface.free.len() > 1 {
            let place = |index: usize| {
                ends[index].as_ref().map_or(f64::NAN, |(end, _)| end.parameters[surface.free[index / 2].0])
            };
            let confirm = |index: usize| match &ends[index] {
                Some((end, _)) if !tracer(index).is_at_range_end(end) && place(index) != confirmed[index] => {
                    tracer(index).rivals(space, end)
                }
                _ => Ok(Vec::new()),
            };
            visited = steps.try_map(ends.len(), confirm)?.concat();
            confirmed = (0..ends.len()).map(place).collect();
        }
        if visited.is_empty() || round == MAX_ROUNDS {
            break;
        }
        landmarks.extend(visited.into_iter().filter(|point| point.value.is_finite()));
    }
    let ends: Vec<(Point, End)> = ends.into_iter().flatten().collect();
    let interval = |(&(parameter, _), [low, high]): (&(usize, Range), &[(Point, End); 2])| Profile {
        parameter,
        low: low.0.parameters[parameter].min(best.parameters[parameter]),
        high: high.0.parameters[parameter].max(best.parameters[parameter]),
        low_end: low.1,
        high_end: high.1,
        extremes: [low.0.clone(), high.0.clone()],
        held_by: Default::default(),
        bound_is_out: [false; 2],
    };
    let mut profiles: Vec<Profile> = surface.free.iter().zip(ends.as_chunks().0).map(interval).collect();
    mark_held_ends(surface, &mut profiles, &landmarks, best.value, thresholds);
    Ok(Profiled { best, profiles, landmarks })
}

/// The profile at a few values over the whole range, each found from the coarse scan and not from its neighbour.
fn stations(surface: &Surface, coarse: Option<&CoarseScan>, parameter: usize) -> Vec<Point> {
    let Some(coarse) = coarse else { return Vec::new() };
    let station = |cell: u64| {
        let start = coarse.parameters(cell);
        surface.holding(parameter, start[parameter]).descend(&start)
    };
    let cells = coarse.slice_minima(parameter, affordable_starts(surface));
    cells.into_iter().map(station).filter(|station| station.value.is_finite()).collect()
}
