//! A scan, or one shard of it, at any stage from unstarted to finished.

use std::ops::Range;
use std::time::Instant;

use super::{GridPlan, Shard, Task, scan_tiles};
use crate::Result;
use crate::backend::{Backend, BackendInfo, Job, Reduction};
use crate::progress::{Stage, Steps};
use crate::warning::Warning;

/// All that a checkpoint or a shard file holds.
#[derive(Clone, Debug)]
pub(crate) struct ScanState {
    pub task: Task,
    pub plan: GridPlan,
    pub shard: Shard,
    /// The reduction of the shard's cells that are done so far.
    pub reduction: Reduction,
    /// Spent scanning, over all runs.
    pub seconds: f64,
    /// Cells that the latest run found already done.
    pub resumed: u64,
    /// What scanned the latest cells.
    pub backend: BackendInfo,
    pub warnings: Vec<Warning>,
}

impl ScanState {
    pub(crate) fn new(task: Task, plan: GridPlan, shard: Shard, backend: &Backend) -> Self {
        let backend = backend.scanner(&task.problem);
        let start = shard.cells(plan.grid.cells()).start;
        let reduction = Reduction::new(&plan.grid, &plan.keep, start..start);
        Self { task, plan, shard, reduction, seconds: 0.0, resumed: 0, backend, warnings: Vec::new() }
    }

    pub(crate) fn done(&self) -> u64 {
        self.reduction.cells.end - self.reduction.cells.start
    }

    pub(crate) fn remaining(&self) -> Range<u64> {
        self.reduction.cells.end..self.shard.cells(self.plan.grid.cells()).end
    }

    /// Adds the warnings that it does not have yet.
    pub(crate) fn warn(&mut self, warnings: Vec<Warning>) {
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    /// Begins the stage of scanning the remaining cells.
    pub(crate) fn steps(&self) -> Steps {
        Steps::begin(Stage::Scan, self.remaining().end - self.remaining().start)
    }

    /// Scans those cells. After each tile, `on_tile` sees the state and the tile's values
    /// (empty unless `Keep::values` is set).
    pub(crate) fn advance(
        &mut self,
        backend: &Backend,
        steps: &Steps,
        mut on_tile: impl FnMut(&Self, &[f64]) -> Result<()>,
    ) -> Result<()> {
        if self.remaining().is_empty() {
            return Ok(());
        }
        let (started, earlier) = (Instant::now(), self.seconds);
        // The job cannot borrow from a state that changes under it.
        let (problem, plan) = (self.task.problem.clone(), self.plan.clone());
        scan_tiles(
            Job { problem: &problem, grid: &plan.grid, keep: &plan.keep },
            backend,
            self.remaining(),
            &mut |mut tile| {
                let values = std::mem::take(&mut tile.values);
                steps.advance(tile.cells.end - tile.cells.start);
                self.reduction.append(tile);
                self.seconds = earlier + started.elapsed().as_secs_f64();
                self.backend = backend.scanner(&problem);
                self.warn(backend.warnings());
                on_tile(self, &values)
            },
        )
    }
}
