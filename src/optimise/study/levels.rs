//! Given the shared parameters, the levels of a treatment separate: one axis serves them all, and each takes its best.

use rustc_hash::FxHashMap;

use crate::grid::{Grid, Space};
use crate::model::Link;
use crate::optimise::axes::lead;
use crate::problem::Problem;

/// The levels of one column. Without such a column there is one level.
#[derive(Default)]
pub(crate) struct Levels {
    /// A link with an effect of the column.
    pub(super) link: Option<usize>,
    count: usize,
    /// The level whose values the grid's axes are.
    shown: usize,
    /// For each parameter that differs between the levels: the position of its first level, and its axis.
    own: Vec<(usize, usize)>,
    /// For the first cell of each set that agrees in all other axes: each level's least loss there, and its cell.
    best: FxHashMap<u64, Vec<(f64, u64)>>,
}

impl Levels {
    pub(super) fn one() -> Self {
        Self { count: 1, ..Self::default() }
    }

    /// Those of the column that has the most. An animal that met several levels would bind them together.
    pub(super) fn new(problem: &Problem, space: &Space, grid: &Grid) -> Self {
        let links = problem.model.map().map_or(&[][..], |map| &map.links);
        let separate = |at: &usize| !problem.is_marginal() || problem.levels_of_units(*at).is_some();
        let open = (0..links.len()).filter(|&at| links[at].effect.is_some()).filter(separate);
        let open = open.filter_map(|at| Some((at, lead(&links[at], space)?)));
        let Some((at, first_free)) = open.max_by_key(|&(at, _)| links[at].positions().len()) else {
            return Self::one();
        };
        let own = |link: &Link| Some((link.first, grid.axis_of(lead(link, space)?)?));
        Self {
            link: Some(at),
            count: links[at].positions().len(),
            shown: first_free - links[at].first,
            own: links.iter().filter(|link| link.effect == links[at].effect).filter_map(own).collect(),
            best: FxHashMap::default(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    fn first_alike(&self, grid: &Grid, cell: u64) -> u64 {
        let own = self.own.iter().map(|&(_, axis)| &grid.axes[axis]);
        cell - own.map(|axis| axis.step(cell) as u64 * axis.stride).sum::<u64>()
    }

    /// From each cell's loss at each level to its total, with all levels but the shown one at their best.
    pub(super) fn totals(&mut self, grid: &Grid, losses: Vec<f64>) -> Vec<f64> {
        if self.count == 1 {
            return losses;
        }
        let by_cell = || (0..).zip(losses.chunks(self.count));
        for (cell, losses) in by_cell() {
            let first = self.first_alike(grid, cell);
            let best = self.best.entry(first).or_insert_with(|| vec![(f64::INFINITY, cell); losses.len()]);
            best.iter_mut()
                .zip(losses)
                .filter(|(best, loss)| **loss < best.0)
                .for_each(|(best, &loss)| *best = (loss, cell));
        }
        let total = |(cell, losses): (u64, &[f64])| {
            let best = self.best[&self.first_alike(grid, cell)].iter().enumerate();
            best.map(|(level, best)| if level == self.shown { losses[level] } else { best.0 }).sum()
        };
        by_cell().map(total).collect()
    }

    /// The parameters behind a cell's total, given those of any cell with its levels `alike`.
    pub(crate) fn parameters(&self, grid: &Grid, cell: u64, alike: &dyn Fn(u64) -> Vec<f64>) -> Vec<f64> {
        let mut parameters = alike(cell);
        let best = self.best.get(&self.first_alike(grid, cell)).into_iter().flatten().enumerate();
        for (level, &(_, best)) in best.filter(|&(level, _)| level != self.shown) {
            let best = alike(best);
            self.own.iter().for_each(|&(first, _)| parameters[first + level] = best[first + level]);
        }
        parameters
    }
}
