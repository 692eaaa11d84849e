//! A modest grid over the whole search space, with every value kept: the source of starting points.

use crate::Result;
use crate::backend::{Backend, Best, Keep};
use crate::grid::{Grid, Space};
use crate::model::Setting;
use crate::problem::Problem;
use crate::progress::OnSteps;
use crate::scan::{ScannedGrid, scan};

/// The fewest and the most cells in a default grid. Refinement does the rest.
const CELLS: [u64; 2] = [1 << 10, 1 << 16];
/// Terms in all of a default grid's cells: under a second on a CPU.
const GRID_TERMS: u64 = 2_000_000_000;
/// More points on one axis would find no further basin.
const MAX_POINTS: usize = 512;
/// The ends of a range are often plateaus, which a shorter axis cannot afford.
const POINTS_WITH_ENDS: usize = 5;
/// Values this close, relatively, are one plateau as far as f32 can tell.
const SAME_VALUE: f64 = 1e-6;

/// The terms in one evaluation of the objective.
pub(crate) fn cost(problem: &Problem) -> u64 {
    let steps: usize = problem.nodes.lattices.iter().map(|lattice| lattice.size() * (lattice.size() + 1) / 2).sum();
    (problem.data.counts.len() + steps).max(1) as u64
}

/// The cells of a grid whose size the user left open.
pub(crate) fn default_cells(problem: &Problem) -> u64 {
    (GRID_TERMS / cost(problem)).clamp(CELLS[0], CELLS[1])
}

/// Whether every axis of an [`even_grid`] would include the ends of its range.
pub(crate) fn reaches_ends(space: &Space, cells: u64) -> bool {
    (POINTS_WITH_ENDS as f64).powi(space.free().count() as i32) <= cells as f64
}

/// A grid of at most `cells` cells, however many parameters are free.
pub(crate) fn even_grid(problem: &Problem, space: &Space, cells: u64) -> Result<Grid> {
    let mut points = vec![1; space.free().count()];
    for axis in (0..points.len()).cycle() {
        let size = points.iter().product::<usize>() / points[axis] * (points[axis] + 1);
        if size as u64 > cells || points[axis] == MAX_POINTS {
            break;
        }
        points[axis] += 1;
    }
    let axes = space.free().zip(points).map(|((parameter, range), points)| {
        let inner = (0..points).map(|step| range.at((step as f64 + 0.5) / points as f64));
        (parameter, if points < POINTS_WITH_ENDS { inner.collect() } else { range.values(points) })
    });
    let fixed = space.settings.iter().map(|setting| if let Setting::Fixed(value) = setting { *value } else { 0.0 });
    Grid::from_values(problem, fixed.collect(), axes.collect())
}

pub(crate) struct CoarseScan {
    pub grid: Grid,
    pub scan: ScannedGrid,
}

impl CoarseScan {
    /// `space` comes from [`super::search_space`].
    pub(crate) fn new(
        problem: &Problem,
        space: &Space,
        backend: &Backend,
        cells: u64,
        progress: &OnSteps,
    ) -> Result<Self> {
        let grid = even_grid(problem, space, cells)?;
        let scan = scan(problem, &grid, backend, &Keep { values: true, ..Keep::default() }, progress)?;
        Ok(Self { grid, scan })
    }

    fn cells(&self) -> impl Iterator<Item = (u64, f64)> {
        (0..).zip(self.scan.values.iter().copied()).filter(|(_, value)| value.is_finite())
    }

    /// The `count` best cells.
    pub(crate) fn best_cells(&self, count: usize) -> Vec<u64> {
        let mut best = Best::new(count);
        self.cells().for_each(|(cell, value)| best.offer(value, cell));
        best.sorted().into_iter().map(|(_, cell)| cell).collect()
    }

    /// The cells that no neighbour beats, best first, and only one of each plateau.
    pub(crate) fn local_minima(&self) -> Vec<u64> {
        let unbeaten = |&(cell, value): &(u64, f64)| {
            !self.grid.axes.iter().rev().any(|axis| {
                let beats = |other: u64| self.scan.values[other as usize] < value;
                let step = axis.step(cell);
                (step > 0 && beats(cell - axis.stride)) || (step + 1 < axis.values.len() && beats(cell + axis.stride))
            })
        };
        let mut minima: Vec<(u64, f64)> = self.cells().filter(unbeaten).collect();
        minima.sort_by(|a, b| a.1.total_cmp(&b.1));
        minima.dedup_by(|next, kept| next.1 - kept.1 <= SAME_VALUE * kept.1);
        minima.into_iter().map(|(cell, _)| cell).collect()
    }

    /// The best cell in each of up to `count` slices across a parameter's axis, both ends among them.
    pub(crate) fn slice_minima(&self, parameter: usize, count: usize) -> Vec<u64> {
        let Some(axis) = self.grid.axis_of(parameter).map(|axis| &self.grid.axes[axis]) else { return Vec::new() };
        let mut least = vec![(f64::INFINITY, None); axis.values.len()];
        for (cell, value) in self.cells() {
            let least = &mut least[axis.step(cell)];
            if value < least.0 {
                *least = (value, Some(cell));
            }
        }
        let count = count.min(least.len());
        (0..count).filter_map(|slice| least[slice * (least.len() - 1) / (count - 1).max(1)].1).collect()
    }
}
