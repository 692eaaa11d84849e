//! The tile loop: a whole grid reduced to its best cells, minima and values.

mod rank;
mod shard;
mod state;
mod task;

use std::ops::{ControlFlow, Range};

pub(crate) use rank::{Cell, candidates_for, no_valid_cell, rank_in_f64};
pub use shard::Shard;
pub(crate) use shard::list_numbers;
pub(crate) use state::ScanState;
pub(crate) use task::{Goal, GridPlan, LandscapeView, Task};

use crate::backend::{Backend, Job, Keep, Reduction};
use crate::grid::Grid;
use crate::problem::Problem;
use crate::progress::{Stage, Steps};
use crate::{Result, cancel};

/// A scanned grid.
#[derive(Clone, Debug)]
pub(crate) struct ScannedGrid {
    /// Best first, scored in f64; never empty.
    pub best: Vec<Cell>,
    pub invalid: u64,
    /// As in [`Reduction::values`].
    pub values: Vec<f64>,
}

/// Evaluates every cell of `grid`, and keeps the `top` best.
pub(crate) fn scan(problem: &Problem, grid: &Grid, backend: &Backend, top: usize) -> Result<ScannedGrid> {
    scan_keeping((problem, grid), backend, &Keep { best: candidates_for(top), ..Keep::default() }, top)
}

/// The same with every value, as a source of starts. For those, a cell that is all but the best will do.
pub(crate) fn scan_for_starts(problem: &Problem, grid: &Grid, backend: &Backend) -> Result<ScannedGrid> {
    const CANDIDATES: usize = 4;
    scan_keeping((problem, grid), backend, &Keep { best: CANDIDATES, values: true, ..Keep::default() }, 1)
}

fn scan_keeping((problem, grid): (&Problem, &Grid), backend: &Backend, keep: &Keep, top: usize) -> Result<ScannedGrid> {
    let reduction = reduce(Job { problem, grid, keep }, backend)?;
    Ok(ScannedGrid {
        best: rank_in_f64(problem, grid, &reduction.best, top)?,
        invalid: reduction.invalid,
        values: reduction.values,
    })
}

/// The reduction of a whole grid, as the backend gives it.
pub(crate) fn reduce(job: Job, backend: &Backend) -> Result<Reduction> {
    let (mut reduction, steps) =
        (Reduction::new(job.grid, job.keep, 0..0), Steps::begin(Stage::Scan, job.grid.cells()));
    scan_tiles(job, backend, 0..job.grid.cells(), &mut |tile| {
        reduction.append(tile);
        steps.reach(reduction.cells.end);
        Ok(())
    })?;
    Ok(reduction)
}

/// Hands each tile of `cells` to `on_tile`, in order. A tile that a cancellation cuts short is dropped whole.
fn scan_tiles(
    job: Job,
    backend: &Backend,
    cells: Range<u64>,
    on_tile: &mut dyn FnMut(Reduction) -> Result<()>,
) -> Result<()> {
    cancel::catching(|| {
        backend.scan(job, cells, &mut |tile| on_tile(tile).and_then(|()| cancel::check()).map(ControlFlow::Continue))
    })
}
