//! A scan, or one shard of it, at any stage from unstarted to finished.

use std::ops::{ControlFlow, Range};
use std::time::Instant;

use super::{Goal, Shard, candidates_for};
use crate::Result;
use crate::backend::{Backend, BackendInfo, Job, Tally, Wants};
use crate::grid::{Grid, Space};
use crate::problem::Problem;
use crate::warning::Warning;

/// Cells in a scan's grid whose axes the user left open.
pub(crate) const OPEN_CELLS: u64 = 1 << 20;

/// What the user asked for.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub problem: Problem,
    pub space: Space,
    pub goal: Goal,
}

/// The grid chosen for a [`Task`], and what to keep of it.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub grid: Grid,
    pub wants: Wants,
    /// For a landscape, the best fit that its grid was laid around.
    pub centre: Vec<f64>,
}

impl Plan {
    /// The plan for the `top` best cells.
    pub(crate) fn for_top(task: &Task, top: usize) -> Result<Self> {
        let grid = Grid::new(&task.problem, &task.space, OPEN_CELLS)?;
        Ok(Self { grid, wants: Wants { best: candidates_for(top), ..Wants::default() }, centre: Vec::new() })
    }
}

/// All that a checkpoint or a shard file holds.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub task: Task,
    pub plan: Plan,
    pub shard: Shard,
    /// The shard's cells so far.
    pub tally: Tally,
    /// Spent scanning, over all runs.
    pub seconds: f64,
    /// Cells that the latest run found already done.
    pub resumed: u64,
    /// What scanned the latest cells.
    pub backend: BackendInfo,
    pub warnings: Vec<Warning>,
}

impl Part {
    pub(crate) fn new(task: Task, plan: Plan, shard: Shard, backend: BackendInfo) -> Self {
        let start = shard.cells(plan.grid.cells()).start;
        let tally = Tally::new(&plan.grid, &plan.wants, start..start);
        Self { task, plan, shard, tally, seconds: 0.0, resumed: 0, backend, warnings: Vec::new() }
    }

    pub(crate) fn done(&self) -> u64 {
        self.tally.cells.end - self.tally.cells.start
    }

    pub(crate) fn remaining(&self) -> Range<u64> {
        self.tally.cells.end..self.shard.cells(self.plan.grid.cells()).end
    }

    /// Adds the warnings that it does not have yet.
    pub(crate) fn warn(&mut self, warnings: Vec<Warning>) {
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    /// Scans the remaining cells. After each tile, `on_tile` sees the state and the tile's values
    /// (if wanted), and may stop the scan.
    pub(crate) fn advance(
        &mut self,
        backend: &Backend,
        mut on_tile: impl FnMut(&Self, &[f64]) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        if self.remaining().is_empty() {
            return Ok(());
        }
        let (started, earlier) = (Instant::now(), self.seconds);
        // The job cannot borrow from a state that changes under it.
        let (problem, plan) = (self.task.problem.clone(), self.plan.clone());
        backend.scan(
            Job { problem: &problem, grid: &plan.grid, wants: &plan.wants },
            self.remaining(),
            &mut |mut tile| {
                let values = std::mem::take(&mut tile.values);
                self.tally.append(tile);
                self.seconds = earlier + started.elapsed().as_secs_f64();
                self.backend = backend.info();
                self.warn(backend.warnings());
                on_tile(self, &values)
            },
        )
    }
}
