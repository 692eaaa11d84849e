//! The host's part of a scan: takes the devices' tiles in order, checks them, and scores their doubtful cells in f64.

use std::ops::{ControlFlow, Range};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::feeder::{Board, Feeder, Finished, locked};
use super::{Gpu, spot_check};
use crate::backend::pace::Pace;
use crate::backend::{Best, Job, OnTile, Reduction};
use crate::{Result, parallel};

/// The longest that the caller hears nothing.
const SLICE: Duration = Duration::from_millis(200);
/// The probabilities in the first slice of doubtful cells: a few hundredths of a second.
const FIRST_SLICE: u64 = 1 << 20;
/// The tiles that a device may have finished before the host takes them.
const AHEAD: usize = 2;

/// Stops the feeders, however the host's part ends.
struct Ending<'a>(&'a AtomicBool);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

pub(super) fn scan(gpus: &[Gpu], job: Job, cells: Range<u64>, on_tile: &mut OnTile) -> Result<()> {
    let feeders = gpus.iter().map(|gpu| Feeder::new(gpu, job)).collect::<Result<Vec<_>>>()?;
    let ((took, order), best) = (mpsc::channel(), Best::new(job.keep.best));
    let board =
        &Board { waiting: Mutex::new((cells.clone(), took)), best: Mutex::new(best.clone()), is_over: false.into() };
    let pace =
        Pace::new(FIRST_SLICE / job.problem.cost(), parallel::threads() as u64..=u64::MAX, SLICE.as_secs_f64() / 2.0);
    let mut host = Host { job, next: cells.start, best, pace, on_tile };
    std::thread::scope(|scope| {
        let (_ending, mut tiles) = (Ending(&board.is_over), Vec::new());
        for (number, feeder) in feeders.into_iter().enumerate() {
            let (out, finished) = mpsc::sync_channel(AHEAD);
            parallel::helper(scope, "gpu-feeder", move || feeder.run(number, board, &out))?;
            tiles.push(finished);
        }
        while host.next < cells.end {
            let Some(number) = host.wait(&order)? else { break };
            let Some(finished) = host.wait(&tiles[number])?.transpose()? else { break };
            spot_check::cells(job, &finished.spots).map_err(|fault| gpus[number].device.miscomputed(&fault))?;
            if host.deliver(&finished)?.is_break() {
                break;
            }
            *locked(&board.best) = host.best.emptied();
        }
        Ok(())
    })
}

struct Host<'a, 'b> {
    job: Job<'a>,
    /// The first cell that the caller has not had.
    next: u64,
    best: Best,
    /// Of doubtful cells.
    pace: Pace,
    on_tile: &'a mut OnTile<'b>,
}

impl Host<'_, '_> {
    /// Hands over empty tiles meanwhile. None if the caller stops the scan, or a feeder has panicked.
    fn wait<T>(&mut self, receiver: &Receiver<T>) -> Result<Option<T>> {
        loop {
            match receiver.recv_timeout(SLICE) {
                Ok(message) => return Ok(Some(message)),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if (self.on_tile)(Reduction::new(self.job.grid, self.job.keep, self.next..self.next))?.is_break() {
                return Ok(None);
            }
        }
    }

    /// Hands over a device's tile, in slices if it has many doubtful cells.
    fn deliver(&mut self, finished: &Finished) -> Result<ControlFlow<()>> {
        let (Job { problem, grid, keep }, (offsets, values)) = (self.job, &finished.fetched);
        let first = finished.cells.start;
        let mut fetched = offsets.iter().cloned().flatten().map(|offset| first + offset as u64).zip(values).peekable();
        while self.next < finished.cells.end {
            let mut slice = Reduction::new(grid, keep, self.next..finished.cells.end);
            std::mem::swap(&mut slice.best, &mut self.best);
            if self.next == first {
                slice.ln_sum = finished.ln_sum;
                slice.minima.iter_mut().flatten().zip(finished.minima()).for_each(|(least, found)| *least = found);
            }
            let (mut doubtful, most) = (Vec::new(), self.pace.cells() as usize);
            while let Some((cell, &value)) = fetched.next_if(|_| doubtful.len() < most) {
                if value >= 0.0 {
                    slice.offer(value.abs().into(), cell)
                } else {
                    doubtful.push(cell)
                }
                if keep.values {
                    slice.values.push(value.abs().into());
                }
            }
            slice.cells.end = fetched.peek().map_or(finished.cells.end, |(cell, _)| *cell);

            let started = Instant::now();
            let scores: Vec<f64> = parallel::map(&doubtful, |&cell| problem.value(&grid.parameters(cell)));
            for (&cell, value) in doubtful.iter().zip(scores) {
                slice.record(grid, keep, cell, &[value]);
                if keep.values {
                    slice.values[(cell - self.next) as usize] = value;
                }
            }
            if doubtful.len() == most {
                self.pace.measured(most as u64, started.elapsed().as_secs_f64());
            }
            slice.best.trim();
            (self.best, self.next) = (slice.best.clone(), slice.cells.end);
            if (self.on_tile)(slice)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
