//! `auto` between engines whose speeds are set by how long they sleep.

use std::ops::{ControlFlow, Range};
use std::time::Duration;

use super::every_kernel;
use crate::backend::auto::{Auto, OpenGpu};
use crate::backend::{BackendInfo, BackendKind, Engine, Job, Keep, Matrix, OnTile, Reduction};
use crate::warning::WarningKind;
use crate::{Error, Result};

/// Takes a fiftieth of a second for so many cells.
struct Paced(BackendKind, u64);

impl Engine for Paced {
    fn info(&self) -> BackendInfo {
        BackendInfo { kind: self.0, name: String::new() }
    }

    fn scan(&self, job: Job, cells: Range<u64>, on_tile: &mut OnTile) -> Result<()> {
        for start in cells.clone().step_by(self.1 as usize) {
            std::thread::sleep(Duration::from_millis(20));
            if on_tile(Reduction::new(job.grid, job.keep, start..cells.end.min(start + self.1)))?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn best_rows(&self, _: Matrix, _: Matrix) -> Result<Vec<(usize, f32)>> {
        unreachable!("only scans are asked for")
    }

    fn product(&self, _: Matrix, _: Matrix) -> Result<Vec<f32>> {
        unreachable!("only scans are asked for")
    }
}

/// What scans the first `wanted` of so many cells by the end, and the warnings.
fn outcome(open: OpenGpu, cells: u64, wanted: u64) -> (BackendKind, Vec<WarningKind>) {
    let (auto, (problem, grid)) = (Auto::new(Box::new(Paced(BackendKind::Cpu, 1000)), None, open), &every_kernel()[0]);
    let mut next = 0;
    let mut take = |tile: Reduction| {
        assert_eq!(std::mem::replace(&mut next, tile.cells.end), tile.cells.start);
        Ok(if next < wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    };
    auto.scan(Job { problem, grid, keep: &Keep::default() }, 0..cells, &mut take).unwrap();
    assert!(next >= wanted);
    (auto.info().kind, auto.warnings().iter().map(|warning| warning.kind).collect())
}

#[test]
fn a_long_scan_goes_to_the_faster_engine() {
    let (long, cpu) = (1 << 40, BackendKind::Cpu);
    assert_eq!(
        outcome(|| Ok(Some(Box::new(Paced(BackendKind::Gpu, 100_000)))), long, 50_000),
        (BackendKind::Gpu, vec![])
    );
    assert_eq!(outcome(|| Ok(Some(Box::new(Paced(BackendKind::Gpu, 10)))), long, 50_000), (cpu, vec![]));
    assert_eq!(outcome(|| Err(Error::Device("no driver".into())), long, 50_000), (cpu, vec![WarningKind::GpuUnused]));
    assert_eq!(outcome(|| panic!("a short scan looked for a GPU"), 3000, 3000), (cpu, vec![]));
}
