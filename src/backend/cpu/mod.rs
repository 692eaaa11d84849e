//! The CPU backend: f32 vectors with a cell in each lane, on all cores.

mod batch;
mod choices;
mod chunks;
mod formula;
mod groups;
mod hoisting;
mod ladders;
mod math;
mod matrix;
mod options;
mod products;
mod quotients;
mod rule;
mod rule_kernel;
mod score;
mod sink;
mod table;
mod tiles;

use std::ops::Range;

use fearless_simd::{Fallback, Level, Simd};

use super::{BackendInfo, BackendKind, Engine, Job, Matrix, OnTile};
use crate::model::Kind;
use crate::parallel;
use crate::text::suggest;
use crate::{Error, Result};

/// Names a level of vector instructions to use in place of the best.
const LEVEL_VARIABLE: &str = "SHOALSCAN_SIMD";

/// What all threads share in one scan.
trait Prepared<S: Simd> {
    /// The cells in one batch, and roughly the vector instructions that they take.
    fn batch(&self) -> (u64, u64);
    fn kernel(&self, simd: S) -> Box<dyn Kernel + '_>;
}

/// One thread's evaluator, with its scratch space.
trait Kernel: Send {
    fn evaluate(&mut self, cells: Range<u64>, sink: &mut sink::Sink);
}

struct Cpu<S> {
    simd: S,
    level: &'static str,
}

/// An engine for each level of vector instructions that this processor has, the best first.
pub(super) fn levels() -> Vec<(&'static str, Box<dyn Engine>)> {
    fn engine<S: Simd>(level: &'static str, simd: Option<S>) -> Option<(&'static str, Box<dyn Engine>)> {
        Some((level, Box::new(Cpu { simd: simd?, level })))
    }
    let levels = [
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        engine("avx512", Level::new().as_avx512()),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        engine("avx2", Level::new().as_avx2()),
        #[cfg(target_arch = "aarch64")]
        engine("neon", Level::new().as_neon()),
        engine("portable", Some(Fallback::new())),
    ];
    levels.into_iter().flatten().collect()
}

pub(super) fn open() -> Result<Box<dyn Engine>> {
    let mut levels = levels();
    let names: Vec<&str> = levels.iter().map(|(name, _)| *name).collect();
    let wanted = std::env::var(LEVEL_VARIABLE).unwrap_or_default().to_lowercase();
    let position = names.iter().position(|name| wanted.is_empty() || *name == wanted).ok_or_else(|| {
        Error::Usage(format!(
            "{LEVEL_VARIABLE} is `{wanted}`, which this processor lacks; {}",
            suggest(&wanted, &names)
        ))
    })?;
    Ok(levels.swap_remove(position).1)
}

impl<S: Simd> Engine for Cpu<S> {
    fn info(&self) -> BackendInfo {
        let threads = parallel::threads();
        let name = format!("{}, {threads} thread{}", self.level, if threads == 1 { "" } else { "s" });
        BackendInfo { kind: BackendKind::Cpu, name }
    }

    fn scan(&self, job: Job, cells: Range<u64>, on_tile: &mut OnTile) -> Result<()> {
        match &job.problem.model.kind {
            Kind::Rule(rule) => tiles::scan(self.simd, &rule_kernel::RuleScan::new(job, rule), job, cells, on_tile),
            Kind::Formula(formula) => {
                tiles::scan(self.simd, &formula::FormulaScan::new(job, formula), job, cells, on_tile)
            }
            Kind::Study(_) => unreachable!("a study is scanned in f64"),
        }
    }

    fn best_rows(&self, table: Matrix, weights: Matrix) -> Result<Vec<(usize, f32)>> {
        Ok(matrix::best_rows(self.simd, table, weights))
    }

    fn product(&self, table: Matrix, weights: Matrix) -> Result<Vec<f32>> {
        Ok(matrix::product(self.simd, table, weights))
    }
}
