//! Follows a profile outward from the best fit until it reaches its threshold.

use super::End;
use crate::Result;
use crate::grid::Space;
use crate::model::Range;
use crate::optimise::starts::held_basins;
use crate::optimise::{Contrast, Point, Surface};

/// The first and the longest stride away from the best fit, as fractions of the range.
const STRIDES: [f64; 2] = [0.01, 0.125];
/// How near to 1 the [`Tracer::height`] of an interval's end is.
const PRECISION: f64 = 1e-4;
/// A smaller difference in height may be only how well two descents converged.
const CLEARLY_INSIDE: f64 = 5.0 * PRECISION;
/// The most other basins that are followed from one end.
const RIVALS: usize = 3;
/// A jump in the profile within this fraction of the range from its end is at the end.
const AT_THE_END: f64 = 1e-12;
const MAX_STEPS: usize = 200;

/// Follows the profile of a parameter, or of a contrast of several, in one direction.
pub(super) struct Tracer<'a> {
    pub surface: &'a Surface<'a>,
    pub contrast: Contrast,
    pub range: Range,
    pub upward: bool,
    pub best: &'a Point,
    pub threshold: f64,
}

impl Tracer<'_> {
    fn place(&self, point: &Point) -> f64 {
        self.contrast.value(&point.parameters)
    }

    /// How far a point lies along the range in this direction, from 0 to 1.
    fn reach(&self, point: &Point) -> f64 {
        let fraction = self.range.fraction(self.place(point));
        if self.upward { fraction } else { 1.0 - fraction }
    }

    /// 0 at the best fit and 1 at the threshold; linear in the parameter where the profile is a parabola.
    fn height(&self, point: &Point) -> f64 {
        let rise = (point.value - self.best.value).max(0.0);
        if rise.is_finite() { (rise / (self.threshold - self.best.value)).sqrt() } else { f64::INFINITY }
    }

    fn is_inside(&self, point: &Point) -> bool {
        self.height(point) < 1.0 - PRECISION
    }

    pub(super) fn is_at_range_end(&self, point: &Point) -> bool {
        self.reach(point) >= 1.0
    }

    /// Whether a traced end stands, given the outermost point known to lie inside the interval.
    pub(super) fn is_final(&self, (end, _): &(Point, End), outermost: &Point) -> bool {
        let undercut = !self.is_at_range_end(end) && self.height(outermost) < self.height(end) - CLEARLY_INSIDE;
        self.reach(end) > self.reach(outermost) || (self.reach(end) >= self.reach(outermost) - 1e-9 && !undercut)
    }

    /// What a global search at an `end` finds in other basins than the end's own: their optima there, and with the
    /// parameter free again. A basin that is too high at the end may still dip below the threshold beyond it.
    pub(super) fn rivals(&self, space: &Space, end: &Point) -> Result<Vec<Point>> {
        let mut held = held_basins(self.surface, space, self.contrast.follower(), self.place(end))?;
        held.retain(|rival| (self.height(rival) - self.height(end)).abs() > CLEARLY_INSIDE);
        held.dedup_by(|next, kept| self.height(next) - self.height(kept) <= CLEARLY_INSIDE);
        held.truncate(RIVALS);
        let freed = Vec::from_iter(held.iter().map(|rival| self.surface.descend(&rival.parameters)));
        Ok([held, freed].concat())
    }

    pub(super) fn outermost<'a>(&'a self, points: &'a [Point]) -> &'a Point {
        let inside = points.iter().filter(|point| self.is_inside(point));
        let further =
            |a: &&Point, b: &&Point| self.reach(a).total_cmp(&self.reach(b)).then(b.value.total_cmp(&a.value));
        inside.max_by(further).unwrap_or(self.best)
    }

    /// The optimum with the parameter held at `reach`.
    fn hold(&self, reach: f64, start: &[f64]) -> Point {
        let value = self.range.at(if self.upward { reach } else { 1.0 - reach });
        self.surface.holding_contrast(&self.contrast, value).descend(start)
    }

    /// The start for `reach` on the line through two points of the profile.
    fn along(&self, from: &Point, through: &Point, reach: f64) -> Vec<f64> {
        let share = (reach - self.reach(from)) / (self.reach(through) - self.reach(from));
        let mut start = from.parameters.clone();
        for &(parameter, range) in self.surface.free.iter().filter(|_| share.abs() < 10.0) {
            let [from, through] = [from, through].map(|point| range.fraction(point.parameters[parameter]));
            start[parameter] = range.at(from + share * (through - from));
        }
        start
    }

    /// Where the line through two points of the profile meets the threshold.
    fn secant(&self, a: &Point, b: &Point) -> f64 {
        self.reach(a) + (self.reach(b) - self.reach(a)) * (1.0 - self.height(a)) / (self.height(b) - self.height(a))
    }

    /// Strides outward from `first`, and closes in on the threshold once a stride has passed it.
    /// `on_faces` are the optima at the ends of every range, where rival basins often lie.
    pub(super) fn trace(
        &self,
        first: &Point,
        stations: &[Point],
        on_faces: &[&Point],
        visited: &mut Vec<Point>,
    ) -> (Point, End) {
        let mut inside = self.hold(self.reach(first), &first.parameters);
        if !self.is_inside(&inside) {
            inside = first.clone();
        }
        visited.push(inside.clone());
        let mut behind = inside.clone();
        let mut stride = STRIDES[0];
        for _ in 0..MAX_STEPS {
            let from = self.reach(&inside);
            // A contrast is solved for, so it can miss the end of its range by a rounding error.
            if from >= 1.0 || (self.contrast.terms.len() > 1 && from > 1.0 - AT_THE_END) {
                break;
            }
            let expected = self.secant(&behind, &inside) - from;
            let reach = (from + if expected > 0.0 { stride.min(1.05 * expected + 1e-9) } else { stride }).min(1.0);
            stride = (3.0 * stride).min(STRIDES[1]);
            let mut next = self.hold(reach, &self.along(&inside, &behind, reach));
            if !self.is_inside(&next) {
                let (near, far) = self.close_in(inside.clone(), next);
                // The threshold may have been met in a basin that is no longer the best one here.
                let reach = self.reach(&far);
                let split = stations.partition_point(|station| self.place(station) < self.place(&far));
                let neighbours = &stations[split.saturating_sub(1)..stations.len().min(split + 1)];
                let others = on_faces.iter().copied().filter(|point| self.is_inside(point));
                let rivals =
                    neighbours.iter().chain([&near]).chain(others).map(|start| self.hold(reach, &start.parameters));
                match Point::lowest(rivals).filter(|rival| self.height(rival) < 1.0 - CLEARLY_INSIDE) {
                    Some(rival) => (inside, next) = (rival.clone(), rival),
                    None => {
                        let met = self.height(&far) <= 1.0 + PRECISION;
                        let end = if far.value.is_finite() { End::Crossed } else { End::Bound };
                        visited.push(if met { far.clone() } else { near.clone() });
                        if !met && reach > 1.0 - AT_THE_END {
                            return self.at_range_end(near);
                        }
                        return (if met { far } else { near }, end);
                    }
                }
            }
            visited.push(next.clone());
            behind = std::mem::replace(&mut inside, next);
        }
        self.at_range_end(inside)
    }

    /// The end of an interval that runs to the end of the range, where a formula may have only a limit.
    fn at_range_end(&self, mut last: Point) -> (Point, End) {
        if let [(parameter, ..)] = self.contrast.terms[..]
            && self.reach(&last) > 1.0 - AT_THE_END
        {
            last.parameters[parameter] = if self.upward { self.range.high } else { self.range.low };
        }
        let parameters = &self.surface.problem.model.parameters;
        let is_bound = |at: usize| {
            let near =
                |bound: &f64| self.contrast.terms.len() > 1 && (bound - last.parameters[at]).abs() < AT_THE_END.sqrt();
            parameters[at].natural_bounds.iter().any(|bound| *bound == last.parameters[at] || near(bound))
        };
        let end = if self.contrast.terms.iter().all(|term| is_bound(term.0)) { End::Bound } else { End::Edge };
        (last, end)
    }

    /// Narrows a bracket until its far end is on the threshold, or the profile is seen to jump.
    fn close_in(&self, mut near: Point, mut far: Point) -> (Point, Point) {
        let mut latest = [near.clone(), far.clone()];
        for step in 0..MAX_STEPS {
            let [low, high] = [&near, &far].map(|point| self.reach(point));
            let narrow = high - low <= 1e-6 * (high - self.reach(self.best)) + 1e-14;
            if narrow || self.height(&far) <= 1.0 + PRECISION {
                break;
            }
            let secant = self.secant(&latest[0], &latest[1]);
            let trusted = low < secant && secant < high && far.value.is_finite() && (step < 5 || step % 2 == 0);
            let reach = if trusted { secant } else { (low + high) / 2.0 };
            let start = if step < 3 { self.along(&near, &far, reach) } else { near.parameters.clone() };
            let point = self.hold(reach, &start);
            latest.swap(0, 1);
            latest[1] = point.clone();
            let end = if self.is_inside(&point) { &mut near } else { &mut far };
            *end = point;
        }
        (near, far)
    }
}
