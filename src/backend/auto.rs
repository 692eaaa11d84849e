//! `--backend auto`: the CPU, until a long scan shows that a hardware GPU is faster, and again if that fails.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

use super::speed::{self, MEASURED_SECONDS};
use super::{BackendInfo, Engine, Job, Matrix, OnTile};
use crate::parallel;
use crate::spelling::{BACKEND, Spelling};
use crate::warning::{Warning, WarningKind};
use crate::{Error, Result};

/// With less than this left to do, starting a GPU and timing it would not be repaid.
const LONG_SECONDS: f64 = 3.0;
/// A GPU must be this much faster, as so short a trial is not exact.
const MARGIN: f64 = 1.2;

/// Opens the hardware GPUs. None if there are none, and an error if they cannot be used.
pub(super) type OpenGpu = fn() -> Result<Option<Box<dyn Engine>>>;

pub(super) struct Auto {
    cpu: Box<dyn Engine>,
    open: OpenGpu,
    /// Opened by the first long scan, unless the user named an adapter.
    gpu: OnceLock<Option<Box<dyn Engine>>>,
    is_named: bool,
    /// For each kind of scan that was timed, whether the GPU was faster.
    verdicts: Mutex<HashMap<String, bool>>,
    /// Whether the latest scan that had the choice went to the GPU.
    is_on_gpu: AtomicBool,
    /// Whether any result came from it.
    was_used: AtomicBool,
    /// Why the GPU was given up, or never used.
    trouble: OnceLock<Warning>,
}

impl Auto {
    /// With a `named` GPU, every job goes to that.
    pub(super) fn new(cpu: Box<dyn Engine>, named: Option<Result<Box<dyn Engine>>>, open: OpenGpu) -> Self {
        let auto = Self {
            cpu,
            open,
            gpu: OnceLock::new(),
            is_named: named.is_some(),
            verdicts: Mutex::default(),
            is_on_gpu: named.is_some().into(),
            was_used: false.into(),
            trouble: OnceLock::new(),
        };
        if let Some(named) = named {
            auto.gpu.get_or_init(|| named.map_err(|error| auto.give_up(&error.to_string())).ok());
        }
        auto
    }

    fn working_gpu(&self) -> Option<&dyn Engine> {
        self.gpu.get()?.as_deref().filter(|_| self.trouble.get().is_none())
    }

    /// The outcome of `work` on the GPU, unless there is none or the device fails.
    fn try_gpu<T>(&self, work: impl FnOnce(&dyn Engine) -> Result<T>) -> Option<Result<T>> {
        match work(self.working_gpu()?) {
            Err(Error::Device(reason)) => {
                self.give_up(&reason);
                None
            }
            outcome => Some(outcome),
        }
    }

    fn give_up(&self, reason: &str) {
        let so_far = if self.was_used.load(Relaxed) && reason.contains(super::MISCOMPUTED) {
            format!("but what the GPU did before was only spot-checked; run this again with `{}`", BACKEND.with("cpu"))
        } else {
            "and the result is sound".to_owned()
        };
        let _ =
            self.trouble.set(Warning::new(WarningKind::GpuFailed, format!("{reason}. The CPU did the rest, {so_far}")));
    }

    /// The same for a result that is kept, where the GPU is the choice.
    fn on_chosen_gpu<T>(&self, work: impl FnOnce(&dyn Engine) -> Result<T>) -> Option<Result<T>> {
        let outcome = self.is_on_gpu.load(Relaxed).then(|| self.try_gpu(work)).flatten();
        outcome.inspect(|_| self.was_used.store(true, Relaxed))
    }

    fn prepare_gpu(&self, job: Job) {
        self.gpu.get_or_init(|| {
            (self.open)().unwrap_or_else(|reason| {
                let message = format!("this long scan ran on the CPU, because {reason}");
                let _ = self.trouble.set(Warning::new(WarningKind::GpuUnused, message));
                None
            })
        });
        self.try_gpu(|gpu| gpu.prepare(job));
    }

    /// Scans on the CPU until `is_enough` says so, from the seconds so far and the seconds that are left. Gives the
    /// rate if it stopped for that reason, and leaves in `cells` what is still to do.
    fn scan_until(
        &self,
        job: Job,
        cells: &mut Range<u64>,
        on_tile: &mut OnTile,
        is_enough: impl Fn(f64, f64) -> bool,
    ) -> Result<Option<f64>> {
        let (first, mut busy, mut resumed, mut stopped_at) = (cells.start, 0.0, Instant::now(), None);
        self.cpu.scan(job, cells.clone(), &mut |tile| {
            busy += resumed.elapsed().as_secs_f64();
            cells.start = tile.cells.end;
            let flow = on_tile(tile)?;
            resumed = Instant::now();
            let rate = (cells.start - first) as f64 / busy;
            let stops =
                flow.is_continue() && !cells.is_empty() && is_enough(busy, (cells.end - cells.start) as f64 / rate);
            stopped_at = stops.then_some(rate);
            Ok(if stops { ControlFlow::Break(()) } else { flow })
        })?;
        Ok(stopped_at)
    }

    /// Starts a scan on the CPU, and if it is long, times the GPU on it. Says which is faster; none if the scan is over.
    fn race(&self, job: Job, cells: &mut Range<u64>, on_tile: &mut OnTile) -> Result<Option<bool>> {
        let is_long = |busy, left| busy > MEASURED_SECONDS && left > LONG_SECONDS;
        let Some(cpu_rate) = self.scan_until(job, cells, on_tile, is_long)? else { return Ok(None) };
        // The CPU goes on while the driver starts and compiles.
        let spelling = Spelling::current();
        let goes_on = std::thread::scope(|scope| {
            let preparing = parallel::helper(scope, "gpu-start", || spelling.scope(|| self.prepare_gpu(job)))?;
            self.scan_until(job, cells, on_tile, |_, _| preparing.is_finished())
        })?;
        if goes_on.is_none() {
            return Ok(None);
        }
        // The trial's cells are scanned again, so that a GPU that loses leaves no mark on the result.
        let gpu_rate = self.try_gpu(|gpu| speed::rate(gpu, job, cells.clone())).transpose()?;
        Ok(Some(gpu_rate.is_some_and(|gpu_rate| gpu_rate > MARGIN * cpu_rate)))
    }
}

impl Engine for Auto {
    fn info(&self) -> BackendInfo {
        self.working_gpu().filter(|_| self.is_on_gpu.load(Relaxed)).unwrap_or(&*self.cpu).info()
    }

    fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter(self.trouble.get().cloned())
    }

    fn scan(&self, job: Job, mut cells: Range<u64>, on_tile: &mut OnTile) -> Result<()> {
        if !self.is_named {
            let (problem, verdicts) = (job.problem, || self.verdicts.lock().unwrap_or_else(PoisonError::into_inner));
            let axes = Vec::from_iter(job.grid.axes.iter().map(|axis| (&axis.name, axis.values.len())));
            let kind =
                format!("{} {:?} {} {axes:?} {:?}", problem.model.name, problem.objective, problem.cost(), job.keep);
            let known = verdicts().get(&kind).copied();
            self.is_on_gpu.store(false, Relaxed);
            let Some(is_faster) = known.map_or_else(|| self.race(job, &mut cells, on_tile), |it| Ok(Some(it)))? else {
                return Ok(());
            };
            verdicts().insert(kind, is_faster);
            self.is_on_gpu.store(is_faster, Relaxed);
            if !is_faster {
                return self.cpu.scan(job, cells, on_tile);
            }
        }
        let on_gpu = self.try_gpu(|gpu| {
            gpu.scan(job, cells.clone(), &mut |tile| {
                self.was_used.fetch_or(!tile.cells.is_empty(), Relaxed);
                cells.start = tile.cells.end;
                on_tile(tile)
            })
        });
        on_gpu.unwrap_or_else(|| self.cpu.scan(job, cells, on_tile))
    }

    fn best_rows(&self, table: Matrix, weights: Matrix) -> Result<Vec<(usize, f32)>> {
        self.on_chosen_gpu(|gpu| gpu.best_rows(table, weights)).unwrap_or_else(|| self.cpu.best_rows(table, weights))
    }

    fn product(&self, table: Matrix, weights: Matrix) -> Result<Vec<f32>> {
        self.on_chosen_gpu(|gpu| gpu.product(table, weights)).unwrap_or_else(|| self.cpu.product(table, weights))
    }
}
