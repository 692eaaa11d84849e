//! The tile loop: a whole grid reduced to its best cells, minima and values.

mod checkpoint;
mod envelope;
mod grid_file;
mod lock;
mod merge;
mod part;
mod recipe;
mod settle;
mod shard;
mod stored;
mod stored_data;

use std::ops::ControlFlow;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use envelope::Kind as FileKind;
pub(crate) use grid_file::GridFile;
pub(crate) use lock::Lock;
pub(crate) use merge::{finished_shard, merge};
pub(crate) use part::{OPEN_CELLS, Part, Plan, Task};
pub(crate) use recipe::{Goal, Recipe, Request};
pub(crate) use settle::{Cell, candidates_for, settle};
pub(crate) use shard::{Shard, list_numbers};
pub(crate) use stored::encode;

use crate::Result;
use crate::backend::{Backend, Job, Tally, Wants};
use crate::grid::Grid;
use crate::problem::Problem;

/// Hears how many of how many cells are done.
pub(crate) type Progress<'a> = dyn Fn(u64, u64) + Sync + 'a;

/// A scanned grid.
#[derive(Clone, Debug)]
pub(crate) struct Scan {
    /// Best first, scored in f64; never empty.
    pub best: Vec<Cell>,
    pub invalid: u64,
    /// As in [`Tally::values`].
    pub values: Vec<f64>,
}

/// Evaluates every cell of `grid`.
pub(crate) fn scan(
    problem: &Problem,
    grid: &Grid,
    backend: &Backend,
    wants: &Wants,
    progress: &Progress,
) -> Result<Scan> {
    let top = wants.best.max(1);
    let wants = &Wants { best: candidates_for(top), ..wants.clone() };
    let mut tally = Tally::new(grid, wants, 0..0);
    backend.scan(Job { problem, grid, wants }, 0..grid.cells(), &mut |tile| {
        tally.append(tile);
        progress(tally.cells.end, grid.cells());
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(Scan { best: settle(problem, grid, &tally.best, top)?, invalid: tally.invalid, values: tally.values })
}
