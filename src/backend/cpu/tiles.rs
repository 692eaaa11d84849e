//! Spreads a range of cells over the threads, a tile at a time.

use std::ops::Range;
use std::sync::Mutex;
use std::time::Instant;

use fearless_simd::Simd;

use super::sink::Sink;
use super::{Kernel, Prepared};
use crate::Result;
use crate::backend::pace::Pace;
use crate::backend::{Job, OnTile, Reduction};
use crate::parallel;

/// Vector instructions in the piece that a thread takes at a time: about 0.1 ms, which is also
/// the longest that the others wait at the end of a tile.
const PIECE_INSTRUCTIONS: u64 = 1 << 20;
const MAX_PIECE_CELLS: u64 = 1 << 16;
/// Bounds the memory of a tile when `Keep::values` is set.
const MAX_KEPT_CELLS: u64 = 1 << 21;
const TILE_SECONDS: f64 = 0.1;
/// A tile that runs into cells which are scored in f64 ends after this long.
const LONGEST_TILE_SECONDS: f64 = 0.3;

struct Worker<'a> {
    kernel: Box<dyn Kernel + 'a>,
    /// It lasts the whole scan, so that its threshold for the best cells stays tight.
    reduction: Reduction,
    scratch: Vec<f64>,
}

pub(super) fn scan<S: Simd>(
    simd: S,
    prepared: &dyn Prepared<S>,
    job: Job,
    cells: Range<u64>,
    on_tile: &mut OnTile,
) -> Result<()> {
    let (batch_cells, batch_instructions) = prepared.batch();
    let piece = batch_cells * (PIECE_INSTRUCTIONS / batch_instructions).min(MAX_PIECE_CELLS / batch_cells).max(1);
    let threads = (parallel::threads() as u64).min((cells.end - cells.start).div_ceil(piece));
    let worker = |_| Worker {
        kernel: prepared.kernel(simd),
        reduction: Reduction::new(job.grid, job.keep, 0..0),
        scratch: Vec::new(),
    };
    run(&mut (0..threads).map(worker).collect::<Vec<_>>(), piece, job, cells, on_tile)
}

fn run(workers: &mut [Worker], piece: u64, job: Job, cells: Range<u64>, on_tile: &mut OnTile) -> Result<()> {
    let fewest = piece * workers.len() as u64;
    let most = if job.keep.values { MAX_KEPT_CELLS.max(fewest) } else { u64::MAX / 4 };
    let mut pace = Pace::new(8 * fewest, fewest..=most, TILE_SECONDS);
    let mut start = cells.start;
    while start < cells.end {
        let started = Instant::now();
        // Pieces end on multiples of their size, which keeps batches full wherever a scan starts.
        let end = (start + pace.cells()).next_multiple_of(piece).min(cells.end);
        let mut tile = Reduction::new(job.grid, job.keep, start..end);
        if job.keep.values {
            tile.values = vec![0.0; (end - start) as usize];
        }
        let mut reached = start;
        let waiting = Mutex::new((&mut reached, &mut tile.values[..]));
        let next_piece = || {
            let (next, values) = &mut *waiting.lock().ok()?;
            if **next > start && started.elapsed().as_secs_f64() > LONGEST_TILE_SECONDS {
                return None;
            }
            let cells = **next..(**next + 1).next_multiple_of(piece).min(end);
            **next = cells.end;
            let values = values.split_off_mut(..(cells.end - cells.start) as usize).unwrap_or_default();
            (!cells.is_empty()).then_some((cells, values))
        };
        parallel::for_each_mut(workers, |worker| {
            while let Some((cells, values)) = next_piece() {
                worker.evaluate(job, cells, values);
            }
        });
        let end = reached;
        tile.cells.end = end;
        tile.values.truncate((end - start) as usize);
        for worker in workers.iter_mut() {
            tile.absorb(&worker.reduction);
            (worker.reduction.invalid, worker.reduction.ln_sum) = (0, f64::NEG_INFINITY);
        }
        pace.measured(end - start, started.elapsed().as_secs_f64());
        if on_tile(tile)?.is_break() {
            break;
        }
        start = end;
    }
    Ok(())
}

impl Worker<'_> {
    /// `values` has room for the cells' values if `Keep::values` is set, and is empty if not.
    fn evaluate(&mut self, job: Job, cells: Range<u64>, values: &mut [f64]) {
        if !job.keep.values && !job.keep.reduces_every_cell() {
            return self.kernel.evaluate(cells, &mut Sink { job, reduction: &mut self.reduction, all: None });
        }
        self.scratch.resize((cells.end - cells.start) as usize - values.len(), 0.0);
        let values = if job.keep.values { values } else { &mut self.scratch };
        self.kernel.evaluate(
            cells.clone(),
            &mut Sink { job, reduction: &mut self.reduction, all: Some((cells.start, values)) },
        );
        self.reduction.record(job.grid, job.keep, cells.start, values);
    }
}
