//! Three ways to evaluate and reduce a range of cells, behind one seam.

mod agreement;
mod auto;
mod blend;
mod check;
mod cpu;
mod devices;
mod f32_inputs;
#[cfg_attr(not(feature = "gpu"), path = "no_gpu.rs")]
mod gpu;
mod pace;
mod reduction;
mod reference;
mod speed;
#[cfg(test)]
mod tests;

use std::ops::{ControlFlow, Range};

pub(crate) use agreement::tolerance;
pub use check::CheckedScan;
pub use devices::{Device, Devices};
pub(crate) use reduction::{Best, Keep, Reduction};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::grid::Grid;
use crate::problem::Problem;
use crate::warning::Warning;

/// What the error of a GPU that gave a wrong value says.
const MISCOMPUTED: &str = "it computed wrongly";

/// Where to evaluate grids.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BackendKind {
    /// The CPU; in a long scan a hardware GPU, if that proves faster
    #[default]
    Auto,
    /// Compute shaders, on a software adapter if there is no other
    Gpu,
    /// Vector instructions on all cores
    Cpu,
    /// Plain double precision: slow, and the standard for the others
    Reference,
}

impl BackendKind {
    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// The backend that did the work, and its device.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BackendInfo {
    pub kind: BackendKind,
    pub name: String,
}

/// What to evaluate, and what to keep of it.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub problem: &'a Problem,
    pub grid: &'a Grid,
    pub keep: &'a Keep,
}

/// Takes each finished tile, in order and without gaps, a few times a second. A tile may be empty.
/// It may stop the scan.
pub(crate) type OnTile<'a> = dyn FnMut(Reduction) -> Result<ControlFlow<()>> + 'a;

/// A row-major matrix.
#[derive(Clone, Copy)]
pub(crate) struct Matrix<'a> {
    pub values: &'a [f32],
    pub columns: usize,
}

impl Matrix<'_> {
    fn rows(self) -> usize {
        self.values.len() / self.columns
    }
}

trait Engine: Send + Sync {
    fn info(&self) -> BackendInfo;
    fn warnings(&self) -> Vec<Warning> {
        Vec::new()
    }
    /// Does ahead what would delay the first tile of a scan.
    fn prepare(&self, _: Job) -> Result<()> {
        Ok(())
    }
    fn scan(&self, job: Job, cells: Range<u64>, on_tile: &mut OnTile) -> Result<()>;
    fn best_rows(&self, table: Matrix, weights: Matrix) -> Result<Vec<(usize, f32)>>;
    fn product(&self, table: Matrix, weights: Matrix) -> Result<Vec<f32>>;
}

/// One of the adapters that can run shaders.
struct Listing {
    /// Its place among them all.
    index: usize,
    name: String,
    pci_address: Option<String>,
    driver: String,
    is_software: bool,
}

/// An opened backend. One can serve many scans.
pub struct Backend {
    engine: Box<dyn Engine>,
}

impl Backend {
    /// Opens a backend. `adapter` picks GPUs as [`Context::adapter`](crate::Context::adapter) does.
    pub fn open(kind: BackendKind, adapter: Option<&str>) -> Result<Self> {
        let gpu = || gpu::open(adapter);
        let engine = match kind {
            BackendKind::Auto => {
                Box::new(auto::Auto::new(cpu::open()?, adapter.map(|_| gpu()).transpose()?, gpu::open_hardware))
            }
            BackendKind::Gpu => gpu()??,
            BackendKind::Cpu => cpu::open()?,
            BackendKind::Reference => Box::new(reference::Reference),
        };
        Ok(Self { engine })
    }

    /// What ran the scans so far.
    pub(crate) fn info(&self) -> BackendInfo {
        self.engine.info()
    }

    /// What went wrong so far without spoiling a result.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.engine.warnings()
    }

    /// What [`Self::scan`] runs on for this problem.
    pub(crate) fn scanner(&self, problem: &Problem) -> BackendInfo {
        if problem.model.map().is_some() { reference::Reference.info() } else { self.info() }
    }

    /// Evaluates `cells`. A cell's value does not depend on the range or the threads.
    /// No kernel knows a study's terms, so its cells are evaluated in f64.
    pub(crate) fn scan(&self, job: Job, cells: Range<u64>, on_tile: &mut OnTile) -> Result<()> {
        if job.problem.model.map().is_some() {
            return reference::scan_in_f64(job, cells, on_tile, Problem::value);
        }
        let pairs = job.problem.as_pairs()?;
        self.engine.scan(Job { problem: pairs.as_ref().unwrap_or(job.problem), ..job }, cells, on_tile)
    }

    /// For each row of `weights`, the row of `table` with the lowest dot product, and that product.
    /// All entries must be finite, and the products within f32. Ties go to the first row.
    pub(crate) fn best_rows(&self, table: Matrix, weights: Matrix) -> Result<Vec<(usize, f32)>> {
        self.engine.best_rows(table, weights)
    }

    /// All those dot products: for each row of `table`, one with each row of `weights`.
    pub(crate) fn product(&self, table: Matrix, weights: Matrix) -> Result<Vec<f32>> {
        self.engine.product(table, weights)
    }
}
