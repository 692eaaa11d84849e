//! `--backend auto`: a hardware GPU where the job repays starting it, and the CPU if that fails.

use std::ops::Range;
use std::sync::OnceLock;

use super::{BackendInfo, Engine, Job, Matrix, OnTile, gpu};
use crate::parallel;
use crate::warning::{Warning, WarningKind};
use crate::{Error, Result};

/// Nodes that one core evaluates in a second or two: the time it takes to start a GPU and compile a shader.
const WORTH_A_GPU: f64 = 2e10;

pub(super) struct Auto {
    cpu: Box<dyn Engine>,
    /// Opened by the first large job, unless the user named an adapter.
    gpu: OnceLock<Option<Box<dyn Engine>>>,
    /// Why the GPU was given up.
    failure: OnceLock<String>,
}

impl Auto {
    /// With a `gpu`, every job goes to it.
    pub(super) fn new(cpu: Box<dyn Engine>, gpu: Option<Box<dyn Engine>>) -> Self {
        Self { cpu, gpu: gpu.map_or_else(OnceLock::new, |gpu| Some(gpu).into()), failure: OnceLock::new() }
    }

    fn working_gpu(&self) -> Option<&dyn Engine> {
        self.gpu.get()?.as_deref().filter(|_| self.failure.get().is_none())
    }

    /// The outcome of `work` on the GPU, unless there is none or the device fails.
    fn try_gpu<T>(&self, work: impl FnOnce(&dyn Engine) -> Result<T>) -> Option<Result<T>> {
        match work(self.working_gpu()?) {
            Err(Error::Device(reason)) => {
                let _ = self.failure.set(reason);
                None
            }
            outcome => Some(outcome),
        }
    }
}

impl Engine for Auto {
    fn info(&self) -> BackendInfo {
        self.working_gpu().unwrap_or(&*self.cpu).info()
    }

    fn warnings(&self) -> Vec<Warning> {
        let warning = |reason| {
            Warning::new(WarningKind::GpuFailed, format!("{reason}. The CPU did the rest, and the result is sound"))
        };
        Vec::from_iter(self.failure.get().map(warning))
    }

    fn scan(&self, job: Job, mut cells: Range<u64>, on_tile: &mut OnTile) -> Result<()> {
        let nodes = job.problem.nodes.list.len().max(job.problem.data.counts.len());
        if (cells.end - cells.start) as f64 * nodes as f64 > WORTH_A_GPU * parallel::threads() as f64 {
            self.gpu.get_or_init(gpu::open_hardware);
        }
        let on_gpu = self.try_gpu(|gpu| {
            gpu.scan(job, cells.clone(), &mut |tile| {
                cells.start = tile.cells.end;
                on_tile(tile)
            })
        });
        on_gpu.unwrap_or_else(|| self.cpu.scan(job, cells, on_tile))
    }

    fn best_rows(&self, table: Matrix, weights: Matrix) -> Result<Vec<(usize, f32)>> {
        self.try_gpu(|gpu| gpu.best_rows(table, weights)).unwrap_or_else(|| self.cpu.best_rows(table, weights))
    }

    fn product(&self, table: Matrix, weights: Matrix) -> Result<Vec<f32>> {
        self.try_gpu(|gpu| gpu.product(table, weights)).unwrap_or_else(|| self.cpu.product(table, weights))
    }
}
