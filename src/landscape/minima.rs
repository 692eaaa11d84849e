//! The minimum over the hidden parameters at every point of a panel, in f64.
//!
//! A coarse lattice is searched thoroughly. Each finer one starts from the hidden values of the points
//! around it, and is refined only where that still gained something. So every value is the objective
//! at real parameters, and most cost one evaluation.

use std::collections::BTreeSet;

use super::hidden::HiddenParameters;
use crate::optimise::Point;
use crate::parallel;

/// The most intervals along an axis of the coarsest lattice: of a profile, and of a map. An objective that
/// integrates over animals gets half as many.
const FIRST_INTERVALS: [usize; 2] = [32, 8];
/// Hidden values further apart than this share of their range may lie in different basins.
const APART: f64 = 0.05;
/// Halving the spacing shrinks the error of interpolation by at least this, even at a kink.
const SHRINKAGE: f64 = 4.0;

/// How exact a panel's values need to be.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    pub best: f64,
    /// How far the objective rises from the best fit to the contour.
    pub rise: f64,
}

impl Precision {
    /// The error that neither a contour nor a colour would show, at this value.
    pub(super) fn at(self, value: f64) -> f64 {
        const SHARE: f64 = 1e-3;
        const ROUNDING: f64 = 1e-12;
        if value.is_finite() { SHARE * (self.rise + (value - self.best).abs()) + ROUNDING * value } else { 0.0 }
    }

    fn beats(self, challenger: &Point, holder: &Point) -> bool {
        challenger.value + self.at(challenger.value) < holder.value
    }
}

pub(super) struct PanelMinima<'a> {
    hidden: &'a HiddenParameters<'a>,
    /// Each shown parameter with its values.
    axes: &'a [(usize, Vec<f64>)],
    /// A profile is a map of one column.
    size: [usize; 2],
    precision: Precision,
    /// The last axis varies fastest.
    pub points: Vec<Point>,
}

impl<'a> PanelMinima<'a> {
    pub(super) fn trace(
        hidden: &'a HiddenParameters<'a>,
        axes: &'a [(usize, Vec<f64>)],
        best: &Point,
        precision: Precision,
    ) -> Self {
        let size = [0, 1].map(|axis| axes.get(axis).map_or(1, |(_, values)| values.len()));
        let unset = Point { parameters: Vec::new(), value: f64::INFINITY };
        let mut minima = Self { hidden, axes, size, precision, points: vec![unset; size[0] * size[1]] };
        let intervals = FIRST_INTERVALS[axes.len() - 1] >> usize::from(hidden.problem.is_marginal());
        let mut strides = size.map(|points| (points - 1).div_ceil(intervals).next_power_of_two());
        minima.search(strides, best);
        let mut gains = vec![f64::INFINITY; minima.points.len()];
        while strides != [1, 1] {
            let finer = strides.map(|stride| stride.div_ceil(2));
            gains = minima.subdivide(strides, finer, &gains);
            strides = finer;
        }
        minima
    }

    /// Takes a point that was found by other means if it is better, and lets its neighbours learn from it.
    pub(super) fn offer(&mut self, entry: usize, point: Point) {
        if point.value < self.points[entry].value {
            self.points[entry] = point;
            self.spread(vec![entry], [1, 1], 0.0);
        }
    }

    fn steps(&self, entry: usize) -> [usize; 2] {
        [entry / self.size[1], entry % self.size[1]]
    }

    /// Every `strides`-th point, and the last of each axis.
    fn lattice(&self, strides: [usize; 2]) -> Vec<usize> {
        let along = |axis: usize| (0..self.size[axis] - 1).step_by(strides[axis]).chain([self.size[axis] - 1]);
        along(0).flat_map(|row| along(1).map(move |column| row * self.size[1] + column)).collect()
    }

    /// The hidden values of `from`, at a point of the panel.
    fn moved(&self, from: &Point, entry: usize) -> Vec<f64> {
        let mut parameters = from.parameters.clone();
        for ((parameter, values), step) in self.axes.iter().zip(self.steps(entry)) {
            parameters[*parameter] = values[step];
        }
        parameters
    }

    /// Fills the coarsest lattice, from three starts at each point.
    fn search(&mut self, strides: [usize; 2], best: &Point) {
        let lattice = self.lattice(strides);
        let search = |&entry: &usize| {
            let start = self.moved(best, entry);
            // The best trial point usually lies in the widest basin, so also start from one that may lie in any basin.
            let others = [self.hidden.best_trial(&start, entry).parameters, self.hidden.trial(&start, entry)];
            let others = others
                .iter()
                .take(2 - usize::from(self.hidden.problem.is_marginal()))
                .map(|other| self.hidden.descend(other));
            let better = |held, other| if self.precision.beats(&other, &held) { other } else { held };
            others.fold(self.hidden.descend(&start), better)
        };
        let found: Vec<Point> = parallel::map(&lattice, search);
        lattice.iter().zip(found).for_each(|(&entry, point)| self.points[entry] = point);
        self.spread(lattice, strides, APART);
    }

    /// Tries the hidden values of `sources` at their neighbours, where they differ by more than
    /// `apart`, and so on from each neighbour that gains.
    fn spread(&mut self, mut sources: Vec<usize>, strides: [usize; 2], apart: f64) {
        while !sources.is_empty() {
            let pairs: Vec<(usize, usize)> =
                sources.iter().flat_map(|&from| self.neighbours(from, strides).map(|to| (from, to))).collect();
            let attempt = |&(from, to): &(usize, usize)| {
                let (source, holder) = (&self.points[from], &self.points[to]);
                let promising = from != to && source.value.is_finite() && self.hidden.distance(source, holder) > apart;
                promising.then(|| (to, self.hidden.descend(&self.moved(source, to))))
            };
            let mut improved = BTreeSet::new();
            for (entry, point) in parallel::map(&pairs, attempt).into_iter().flatten() {
                if self.precision.beats(&point, &self.points[entry]) {
                    self.points[entry] = point;
                    improved.insert(entry);
                }
            }
            sources = improved.into_iter().collect();
        }
    }

    /// The four nearest points of a lattice; at an edge, the point itself stands in.
    fn neighbours(&self, entry: usize, strides: [usize; 2]) -> [usize; 4] {
        let [row, column] = self.steps(entry);
        let before = |step: usize, axis: usize| step.saturating_sub(1) / strides[axis] * strides[axis];
        let after = |step: usize, axis: usize| (step + strides[axis]).min(self.size[axis] - 1);
        [(before(row, 0), column), (after(row, 0), column), (row, before(column, 1)), (row, after(column, 1))]
            .map(|(row, column)| row * self.size[1] + column)
    }

    /// Fills the `finer` lattice from the `coarse` one. `gains` holds what refinement gained at the
    /// points last filled, and the result the same for the new ones.
    fn subdivide(&mut self, coarse: [usize; 2], finer: [usize; 2], gains: &[f64]) -> Vec<f64> {
        let mut entries = self.lattice(finer);
        entries.retain(|&entry| self.points[entry].parameters.is_empty());
        let found: Vec<(Point, f64)> = parallel::map(&entries, |&entry| self.between(entry, coarse, gains));
        let mut gains = vec![0.0; gains.len()];
        for (&entry, found) in entries.iter().zip(found) {
            (self.points[entry], gains[entry]) = found;
        }
        // Where refinement improved on interpolation, two basins may meet: try the better one at the neighbours.
        entries.retain(|&entry| gains[entry] > self.precision.at(self.points[entry].value));
        self.spread(entries, finer, 2.0 * APART);
        gains
    }

    fn between(&self, entry: usize, coarse: [usize; 2], gains: &[f64]) -> (Point, f64) {
        let corners = self.corners(entry, coarse);
        let weighted: Vec<(f64, &Point)> =
            corners.iter().map(|&(weight, corner)| (weight, &self.points[corner])).collect();
        let mut parameters = self.moved(weighted[0].1, entry);
        self.hidden.interpolate(&mut parameters, &weighted);
        let mean = self.hidden.point(parameters);
        let apart = weighted.iter().filter(|(_, corner)| self.hidden.distance(corner, &mean) > APART / SHRINKAGE);
        let copied = Point::lowest(apart.map(|(_, corner)| self.hidden.point(self.moved(corner, entry))));
        let expected = corners.iter().map(|&(_, corner)| gains[corner]).fold(0.0, f64::max) / SHRINKAGE;

        let interpolated = mean.value;
        let start = match copied {
            Some(copied) if self.precision.beats(&copied, &mean) => copied,
            _ if expected <= self.precision.at(mean.value) && mean.value.is_finite() => return (mean, expected),
            _ => mean,
        };
        let refined = self.hidden.descend(&start.parameters);
        let gain = if refined.value.is_finite() { interpolated - refined.value } else { 0.0 };
        (refined, gain)
    }

    /// The points of a lattice around `entry`, with their bilinear weights.
    fn corners(&self, entry: usize, strides: [usize; 2]) -> Vec<(f64, usize)> {
        let steps = self.steps(entry);
        let [rows, columns] = [0, 1].map(|axis| {
            let before = steps[axis] / strides[axis] * strides[axis];
            let after = (before + strides[axis]).min(self.size[axis] - 1);
            let share = (steps[axis] - before) as f64 / (after - before).max(1) as f64;
            [(1.0 - share, before), (share, after)]
        });
        let row =
            |(share, row): (f64, usize)| columns.map(|(other, column)| (share * other, row * self.size[1] + column));
        rows.into_iter().flat_map(row).filter(|&(weight, _)| weight > 0.0).collect()
    }
}
