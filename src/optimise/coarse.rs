//! A modest grid over the whole search space, with every value kept: the source of starting points.

use std::cmp::Ordering;

use super::axes::{POINTS_WITH_ENDS, Role, cell_parameters, even_grid};
use super::study::{self, Levels};
use crate::backend::{Backend, BackendKind, Best};
use crate::grid::{Axis, Grid, Space};
use crate::model::{Model, Range};
use crate::problem::Problem;
use crate::scan::{ScannedGrid, scan_for_starts};
use crate::{Error, Result};

/// The fewest and the most cells in a default grid. Refinement does the rest.
pub(crate) const FEWEST_CELLS: u64 = 1 << 10;
const MOST_CELLS: u64 = 1 << 16;
/// The points on an axis that are enough for the rule, which is smooth. All four of its parameters get 16.
const RULE_POINTS: u64 = 24;
/// Terms in all of a default grid's cells: under a second on a CPU.
const GRID_TERMS: u64 = 2_000_000_000;
/// The terms that take as long as one step in the recursion of a group, which shares nothing along p_rand.
const RECURSION_TERMS: u64 = 8;
/// [`GRID_TERMS`] for a model with terms, whose table is made in f64.
const STUDY_TERMS: u64 = 12_000_000;
/// The steps of a formula that take as long as one of the rule's terms.
const STEPS_IN_TERM: u64 = 5;
/// Values this close, relatively, are one plateau as far as f32 can tell.
const SAME_VALUE: f64 = 1e-6;

/// Distances from the end of a range, in steps of the grid, at which a basin can hide from it.
const NEAR_END: [f64; 5] = [0.5, 0.2, 0.07, 0.02, 0.004];

/// None for a scan that found no valid cell.
pub(crate) fn unless_hopeless<T>(scanned: Result<T>) -> Result<Option<T>> {
    match scanned {
        Err(Error::Failed(_)) => Ok(None),
        other => other.map(Some),
    }
}

/// Whether hundreds of fits to simulated data would take many seconds.
pub(crate) fn is_costly(problem: &Problem) -> bool {
    const COSTLY_TERMS: u64 = 20_000;
    problem.cost() > COSTLY_TERMS
}

/// The cells of a grid over `space` whose size the user left open.
pub(crate) fn default_cells(problem: &Problem, space: &Space) -> u64 {
    let is_plain_rule = problem.model.rule().is_some() && problem.model.map().is_none();
    let enough = if is_plain_rule { RULE_POINTS.saturating_pow(space.free_count() as u32) } else { u64::MAX };
    affordable_cells(problem).min(enough.max(4 * FEWEST_CELLS))
}

pub(crate) fn affordable_cells(problem: &Problem) -> u64 {
    let steps = problem.model.core_formula().map_or(0, |formula| formula.steps.len() as u64);
    let cells = match problem.model.map() {
        None => GRID_TERMS / (problem.cost() + (RECURSION_TERMS - 1) * problem.nodes.steps() as u64),
        // A cell takes about one animal of the lattice, and one logarithm for each unit.
        Some(_) => {
            STUDY_TERMS / (problem.cost_for_one() * (1 + steps / STEPS_IN_TERM) + problem.units().len() as u64 / 2)
        }
    };
    cells.clamp(FEWEST_CELLS, MOST_CELLS)
}

pub(crate) struct CoarseScan {
    pub grid: Grid,
    pub scan: ScannedGrid,
    model: Model,
    space: Space,
    /// Whether the levels of an effect may differ, and the best that they then have.
    separate: bool,
    levels: Levels,
}

impl CoarseScan {
    /// `space` comes from [`super::search_space`].
    pub(crate) fn new(problem: &Problem, space: &Space, backend: &Backend, cells: u64) -> Result<Self> {
        Self::of_grid((problem, space), even_grid(problem, space, cells)?, backend, true)
    }

    fn of_grid((problem, space): (&Problem, &Space), grid: Grid, backend: &Backend, separate: bool) -> Result<Self> {
        let (scan, levels) = match problem.model.map() {
            None => (scan_for_starts(problem, &grid, backend)?, Levels::default()),
            Some(_) => study::scan((problem, space), &grid, backend, separate)?,
        };
        Ok(Self { grid, scan, model: problem.model.clone(), space: space.clone(), separate, levels })
    }

    /// A small scan beside a fit's own; none if no cell is valid.
    pub(crate) fn small(problem: &Problem, space: &Space, cells: u64) -> Result<Option<Self>> {
        Self::on_cpu((problem, space), even_grid(problem, space, cells)?, true)
    }

    /// The same with all the levels of an effect alike.
    pub(crate) fn small_with_levels_alike(problem: &Problem, space: &Space, cells: u64) -> Result<Option<Self>> {
        Self::on_cpu((problem, space), even_grid(problem, space, cells)?, false)
    }

    /// A GPU would spend longer compiling a shader for the shape of a small grid.
    fn on_cpu(asked: (&Problem, &Space), grid: Grid, separate: bool) -> Result<Option<Self>> {
        unless_hopeless(Self::of_grid(asked, grid, &Backend::open(BackendKind::Cpu, None)?, separate))
    }

    /// The values of all parameters in a cell.
    pub(crate) fn parameters(&self, cell: u64) -> Vec<f64> {
        self.levels.parameters(&self.grid, cell, &|cell| cell_parameters(&self.model, &self.space, &self.grid, cell))
    }

    /// Whether a plateau at an end of this parameter's range could hide a basin from the grid.
    pub(crate) fn may_hide_basins(&self, parameter: usize) -> bool {
        matches!(Role::of(&self.model, &self.space, parameter), Role::Plain | Role::Median)
    }

    /// The same axes, but for one parameter's, whose points lie between one end of `range` and the next point in.
    pub(crate) fn near_end(
        &self,
        problem: &Problem,
        (parameter, range): (usize, Range),
        upper: bool,
    ) -> Result<Option<Self>> {
        let axis = |axis: &Axis| {
            let step = 1.0 / (axis.values.len().max(POINTS_WITH_ENDS) - 1) as f64;
            let mut near =
                Vec::from_iter(NEAR_END.map(|share| range.at(if upper { 1.0 - share * step } else { share * step })));
            near.sort_by(f64::total_cmp);
            (axis.parameter, if axis.parameter == parameter { near } else { axis.values.clone() })
        };
        let grid = Grid::from_values(problem, self.grid.parameters(0), self.grid.axes.iter().map(axis).collect())?;
        Self::on_cpu((problem, &self.space), grid, self.separate)
    }

    /// The least value at each point of a parameter's axis, and its cell.
    pub(crate) fn least_along(&self, parameter: usize) -> Vec<(f64, Option<u64>)> {
        let Some(axis) = self.grid.axis_of(parameter).map(|axis| &self.grid.axes[axis]) else { return Vec::new() };
        let mut least = vec![(f64::INFINITY, None); axis.values.len()];
        // In runs of equal steps, as finding each cell's own step would cost more than its scan did.
        let runs = self.scan.values.chunks(axis.stride as usize).zip((0..).step_by(axis.stride as usize));
        for ((run, first), step) in runs.zip((0..least.len()).cycle()) {
            for (cell, &value) in (first..).zip(run) {
                if value < least[step].0 {
                    least[step] = (value, Some(cell));
                }
            }
        }
        least
    }

    /// The cells where the objective is finite, with its value.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (u64, f64)> {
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
        let values = &self.scan.values;
        let mut unbeaten = Vec::from_iter(values.iter().map(|value| value.is_finite()));
        for axis in &self.grid.axes {
            let (stride, length) = (axis.stride as usize, axis.stride as usize * axis.values.len());
            for (values, unbeaten) in values.chunks(length).zip(unbeaten.chunks_mut(length)) {
                for (cell, (value, next)) in values.iter().zip(&values[stride..]).enumerate() {
                    unbeaten[cell] &= next.partial_cmp(value) != Some(Ordering::Less);
                    unbeaten[cell + stride] &= value.partial_cmp(next) != Some(Ordering::Less);
                }
            }
        }
        let mut minima: Vec<(u64, f64)> = self.cells().filter(|&(cell, _)| unbeaten[cell as usize]).collect();
        minima.sort_by(|a, b| a.1.total_cmp(&b.1));
        minima.dedup_by(|next, kept| next.1 - kept.1 <= SAME_VALUE * kept.1);
        minima.into_iter().map(|(cell, _)| cell).collect()
    }

    /// The best cell in each of up to `count` slices across a parameter's axis, both ends among them.
    pub(crate) fn slice_minima(&self, parameter: usize, count: usize) -> Vec<u64> {
        let least = self.least_along(parameter);
        let count = count.min(least.len());
        (0..count).filter_map(|slice| least[slice * (least.len() - 1) / (count - 1).max(1)].1).collect()
    }
}
