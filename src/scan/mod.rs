//! The tile loop: a whole grid reduced to its best cells, minima and values.

mod rank;
mod shard;
mod state;
mod task;

use std::ops::ControlFlow;

pub(crate) use rank::{Cell, candidates_for, rank_in_f64};
pub(crate) use shard::{Shard, list_numbers};
pub(crate) use state::ScanState;
pub(crate) use task::{Goal, GridPlan, LandscapeView, OPEN_CELLS, Task};

use crate::Result;
use crate::backend::{Backend, Job, Keep, Reduction};
use crate::grid::Grid;
use crate::problem::Problem;

/// Hears how many of how many cells are done.
pub(crate) type Progress<'a> = dyn Fn(u64, u64) + Sync + 'a;

/// A scanned grid.
#[derive(Clone, Debug)]
pub(crate) struct ScannedGrid {
    /// Best first, scored in f64; never empty.
    pub best: Vec<Cell>,
    pub invalid: u64,
    /// As in [`Reduction::values`].
    pub values: Vec<f64>,
}

/// Evaluates every cell of `grid`.
pub(crate) fn scan(
    problem: &Problem,
    grid: &Grid,
    backend: &Backend,
    keep: &Keep,
    progress: &Progress,
) -> Result<ScannedGrid> {
    let top = keep.best.max(1);
    let keep = &Keep { best: candidates_for(top), ..keep.clone() };
    let mut reduction = Reduction::new(grid, keep, 0..0);
    backend.scan(Job { problem, grid, keep }, 0..grid.cells(), &mut |tile| {
        reduction.append(tile);
        progress(reduction.cells.end, grid.cells());
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(ScannedGrid {
        best: rank_in_f64(problem, grid, &reduction.best, top)?,
        invalid: reduction.invalid,
        values: reduction.values,
    })
}
