//! The reference backend: the f64 model, one cell at a time.

use std::ops::Range;

use super::{BackendInfo, BackendKind, Engine, Job, Matrix, OnTile, Reduction};
use crate::Result;
use crate::parallel;
use crate::problem::Problem;

/// Outcomes evaluated in one tile: about a tenth of a second.
const TILE_OUTCOMES: usize = 1 << 22;

pub(super) struct Reference;

impl Engine for Reference {
    fn info(&self) -> BackendInfo {
        BackendInfo { kind: BackendKind::Reference, name: "f64".to_owned() }
    }

    fn scan(&self, job: Job, cells: Range<u64>, on_tile: &mut OnTile) -> Result<()> {
        scan_in_f64(job, cells, on_tile, Problem::plain_value)
    }

    fn best_rows(&self, table: Matrix, weights: Matrix) -> Result<Vec<(usize, f32)>> {
        let best = |weights: &[f32]| {
            crate::cancel::stop_if_cancelled();
            let products = table.values.chunks(table.columns).map(|row| dot(row, weights)).enumerate();
            let (row, product) = products.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f64::INFINITY));
            (row, product as f32)
        };
        Ok(parallel::map(&Vec::from_iter(weights.values.chunks(weights.columns)), |weights| best(weights)))
    }

    fn product(&self, table: Matrix, weights: Matrix) -> Result<Vec<f32>> {
        let products = |row: &&[f32]| {
            crate::cancel::stop_if_cancelled();
            Vec::from_iter(weights.values.chunks(weights.columns).map(|weights| dot(row, weights) as f32))
        };
        Ok(parallel::map(&Vec::from_iter(table.values.chunks(table.columns)), products).concat())
    }
}

/// Scans with the `value` of each cell.
pub(super) fn scan_in_f64(
    job: Job,
    cells: Range<u64>,
    on_tile: &mut OnTile,
    value: fn(&Problem, &[f64]) -> f64,
) -> Result<()> {
    let outcomes = (job.problem.cost() as usize).max(job.problem.nodes.list.len());
    let tile = (TILE_OUTCOMES / outcomes.max(16)).max(parallel::threads());
    for start in cells.clone().step_by(tile) {
        let end = cells.end.min(start + tile as u64);
        let values: Vec<f64> = parallel::map_indices((end - start) as usize, |at| {
            value(job.problem, &job.grid.parameters(start + at as u64))
        });
        let mut reduction = Reduction::new(job.grid, job.keep, start..end);
        reduction.record(job.grid, job.keep, start, &values);
        if job.keep.values {
            reduction.values = values;
        }
        if on_tile(reduction)?.is_break() {
            break;
        }
    }
    Ok(())
}

pub(super) fn dot(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
}
