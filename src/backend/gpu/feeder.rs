//! Keeps one device busy with tiles, on a thread of its own, and reads back what the host needs of each.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Sender, SyncSender, TrySendError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use wgpu::BufferUsages as Usage;

use super::device::Readback;
use super::layout::{self, Axis, Tile};
use super::plan::{MAX_AXES, REDUCE_RUN, ShaderPlan};
use super::records::{CHUNK_ENTRIES, Entry};
use super::source::WORKGROUP;
use super::{Gpu, spot_check};
use crate::backend::pace::Pace;
use crate::backend::{Best, Job, Reduction};
use crate::model::logs;
use crate::spelling::BACKEND;
use crate::{Error, Result};

/// Cells in a block. The device reports the least value of each block.
const BLOCK: usize = WORKGROUP * REDUCE_RUN;
/// The key of a block with a doubtful cell, and of the value 0 (`reduce.wgsl`).
const DOUBTFUL_KEY: u32 = u32::MAX;
const ZERO_KEY: u32 = 0x7fff_ffff;
/// One tile runs and the next waits behind it, while the host reads a third.
const IN_FLIGHT: usize = 2;
/// Well within the time after which drivers end a dispatch.
const DISPATCH_SECONDS: f64 = 0.04;
const MAX_TILE_SECONDS: f64 = 2.0;
/// WebGPU allows 65,535 workgroups; the rest is room for partly used threads.
const MAX_THREADS: u64 = 60_000 * WORKGROUP as u64;

/// What the feeders of one scan share with the host.
pub(super) struct Board {
    /// The cells that no device has taken, and where to say which device took the next ones.
    pub waiting: Mutex<(Range<u64>, Sender<usize>)>,
    /// What a cell must beat to be among the best so far.
    pub best: Mutex<Best>,
    pub is_over: AtomicBool,
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a device found in a tile. A negative value marks a doubtful cell.
pub(super) struct Finished {
    pub cells: Range<u64>,
    /// The keys of the tables of minima, one after another.
    table_keys: Vec<u32>,
    /// As [`Reduction::ln_sum`], over the cells that are not doubtful.
    pub ln_sum: f64,
    /// Ascending offsets, and the values there.
    pub fetched: (Vec<Range<usize>>, Vec<f32>),
    /// Cells for the host to check, with their values.
    pub spots: Vec<(u64, f64)>,
}

impl Finished {
    /// The minima over the cells that are not doubtful.
    pub(super) fn minima(&self) -> impl Iterator<Item = f64> {
        self.table_keys.iter().map(|&key| if key > 0 { value_of(key) } else { f64::INFINITY })
    }
}

/// The buffers of one tile.
struct Slot {
    tile: wgpu::Buffer,
    axes: wgpu::Buffer,
    values: wgpu::Buffer,
    summary: wgpu::Buffer,
    bindings: wgpu::BindGroup,
}

struct Running {
    cells: Range<u64>,
    slot: Slot,
    summary: Readback,
    threads: u32,
    /// The offsets whose values follow the summary.
    spots: Vec<usize>,
    /// None if the host has since kept the feeder waiting, so that its time says nothing of the device.
    submitted: Option<Instant>,
    /// This tile's cells plus those queued ahead of it when it was submitted: the work that its wait covers.
    queued_cells: u64,
}

pub(super) struct Feeder<'a> {
    gpu: &'a Gpu,
    job: Job<'a>,
    plan: ShaderPlan,
    pipelines: [wgpu::ComputePipeline; 2],
    chunks: wgpu::Buffer,
    parameter_values: wgpu::Buffer,
    table_words: usize,
    pace: Pace,
    running: VecDeque<Running>,
    idle: Vec<Slot>,
}

impl<'a> Feeder<'a> {
    pub(super) fn new(gpu: &'a Gpu, job: Job<'a>) -> Result<Self> {
        let device = &gpu.device;
        let plan = ShaderPlan::new(job, device.is_software());
        let mut parameter_values = plan.parameters.concat();
        parameter_values
            .extend(job.keep.ln_weights.iter().flatten().map(|&ln_weight| [ln_weight as f32, 0.0, 0.0, 0.0]));
        parameter_values.push([0.0; 4]);
        let table_words: usize = Reduction::new(job.grid, job.keep, 0..0).minima.iter().map(Vec::len).sum();
        let largest = size_of_val(&parameter_values[..]).max(4 * table_words + (1 << 20)) as u64;
        let counters = plan.parameters.len() + 2 * job.keep.minima.len() + job.keep.ln_weights.len();
        if largest > device.largest_buffer() || counters > MAX_AXES {
            return Err(device.failed(format!(
                "the axes do not fit in its buffers; use fewer points, or `{}`",
                BACKEND.with("cpu")
            )));
        }

        let thread_cells = ((plan.a_run.points * plan.noise.points) / (plan.a_run.count() * plan.noise.count())) as u64;
        let most = if job.keep.values || device.is_software() { 1 << 22 } else { 1 << 25 };
        let most = (MAX_THREADS * thread_cells).min(most).min(device.largest_buffer() / 4);
        let seconds = (DISPATCH_SECONDS * plan.chunk_count() as f64).min(MAX_TILE_SECONDS);
        let fewest_workgroups = if device.is_software() { 4 } else { 64 };
        let fewest = (fewest_workgroups * WORKGROUP as u64 * thread_cells).min(most);
        Ok(Self {
            pipelines: [
                device.pipeline(&plan.evaluate, &gpu.scan_layout)?,
                device.pipeline(&plan.reduce, &gpu.scan_layout)?,
            ],
            chunks: device.buffer_of(&plan.chunks, Usage::UNIFORM),
            parameter_values: device.buffer_of(&parameter_values, Usage::STORAGE),
            pace: Pace::new(fewest, fewest..=most, seconds),
            running: VecDeque::new(),
            idle: Vec::new(),
            gpu,
            job,
            plan,
            table_words,
        })
    }

    /// Works as device `number` until the cells run out, the device fails or the host has gone.
    pub(super) fn run(mut self, number: usize, board: &Board, out: &SyncSender<Result<Finished>>) {
        self.submit_more(number, board);
        while let Some(running) = self.running.pop_front() {
            let finished = self.finish(running, number, board);
            let has_failed = finished.is_err();
            let is_heard = match out.try_send(finished) {
                Err(TrySendError::Full(finished)) => {
                    self.running.iter_mut().for_each(|running| running.submitted = None);
                    out.send(finished).is_ok()
                }
                sent => sent.is_ok(),
            };
            if has_failed || !is_heard {
                return;
            }
        }
    }

    fn finish(&mut self, running: Running, number: usize, board: &Board) -> Result<Finished> {
        let (Running { cells, slot, summary, threads, spots, submitted, queued_cells }, device) =
            (running, &self.gpu.device);
        let goes_on = || if board.is_over.load(Relaxed) { Err(Error::Cancelled { saved: None }) } else { Ok(()) };
        let mut summary: Vec<u32> = device.finish_read(summary, &goes_on)?;
        if summary[0] != threads {
            return Err(device.failed(format!("only {} of {threads} threads finished their work", summary[0])));
        }
        let length = (cells.end - cells.start) as usize;
        if let Some(submitted) = submitted {
            self.pace.measured(length as u64, submitted.elapsed().as_secs_f64() * length as f64 / queued_cells as f64);
        }
        let spot_values = summary.split_off(summary.len() - spots.len());
        let sums = summary.split_off(summary.len() - self.sum_words(length));
        let ln_term = |sum: &[u32]| f64::from(f32::from_bits(sum[1])).ln() - f64::from(f32::from_bits(sum[0]));
        let ln_sum = sums.chunks(2).map(ln_term).fold(f64::NEG_INFINITY, logs::add);
        let (table_keys, keys) = (summary.split_off(1 + length.div_ceil(BLOCK)), &summary[1..]);
        let wanted = self.blocks_to_fetch(cells.start, length, keys, &locked(&board.best).clone());
        let ranges = Vec::from_iter(wanted.iter().map(|range| (&slot.values, range.clone())));
        let fetch = (!wanted.is_empty()).then(|| device.start_read(&ranges));
        self.submit_more(number, board);
        let values: Vec<f32> = fetch.map_or(Ok(Vec::new()), |fetch| device.finish_read(fetch, &goes_on))?;
        self.idle.push(slot);

        // Each fetched block must have the least value that the device reported for it, and no spot a lower one.
        let blocks = wanted.iter().flat_map(|range| range.clone().step_by(BLOCK)).map(|offset| keys[offset / BLOCK]);
        if !blocks.zip(values.chunks(BLOCK)).all(|(key, values)| values.iter().copied().map(key_of).max() == Some(key))
        {
            return Err(device.failed("the values that it sent back are incomplete"));
        }
        let mut spots = Vec::from_iter(spots.into_iter().zip(spot_values.into_iter().map(f32::from_bits)));
        if spots.iter().any(|&(offset, value)| key_of(value) > keys[offset / BLOCK]) {
            return Err(device.miscomputed("it missed the least of some values"));
        }
        // A value that is too low does the most harm, as it would push out the best cells.
        let trusted = wanted.iter().cloned().flatten().zip(values.iter().copied()).filter(|(_, value)| *value >= 0.0);
        spots.extend(trusted.min_by(|a, b| a.1.total_cmp(&b.1)));
        spots.retain(|(_, value)| *value >= 0.0);
        let spots = spots.into_iter().map(|(offset, value)| (cells.start + offset as u64, value.into())).collect();
        Ok(Finished { cells, table_keys, ln_sum, fetched: (wanted, values), spots })
    }

    /// The next cells, unless there are none or the scan is over.
    fn take(&self, number: usize, board: &Board) -> Option<Range<u64>> {
        let (waiting, order) = &mut *locked(&board.waiting);
        let cells = waiting.start..waiting.end.min(waiting.start + self.pace.cells());
        waiting.start = cells.end;
        (!cells.is_empty() && !board.is_over.load(Relaxed) && order.send(number).is_ok()).then_some(cells)
    }

    fn submit_more(&mut self, number: usize, board: &Board) {
        let device = &self.gpu.device;
        while self.running.len() < IN_FLIGHT
            && let Some(cells) = self.take(number, board)
        {
            let length = (cells.end - cells.start) as usize;
            let blocks = length.div_ceil(BLOCK);
            let slot = self
                .idle
                .pop()
                .filter(|slot| slot.values.size() >= 4 * length as u64)
                .unwrap_or_else(|| self.slot(length));
            let (tile, axes) = layout::describe(self.job, &self.plan, &cells, 1 + blocks, self.gpu.proof_loops);
            device.queue.write_buffer(&slot.tile, 0, bytemuck::bytes_of(&tile));
            device.queue.write_buffer(&slot.axes, 0, bytemuck::cast_slice(&axes));
            let words = 1 + blocks + self.table_words + self.sum_words(length);
            device.clear(&slot.summary, words);

            let submitted = Some(Instant::now());
            for chunk in 0..self.plan.chunk_count() {
                let offset = (chunk * CHUNK_ENTRIES * size_of::<Entry>()) as u32;
                device.dispatch(
                    &self.pipelines[0],
                    &slot.bindings,
                    &[offset],
                    [tile.threads.div_ceil(WORKGROUP as u32), 1],
                );
            }
            device.dispatch(&self.pipelines[1], &slot.bindings, &[0], [blocks as u32, 1]);
            let spots = spot_check::offsets(self.job, cells.start, length);
            let read =
                [(&slot.summary, 0..words)].into_iter().chain(spots.iter().map(|&at| (&slot.values, at..at + 1)));
            let ahead: u64 = self.running.iter().map(|ahead| ahead.cells.end - ahead.cells.start).sum();
            self.running.push_back(Running {
                summary: device.start_read(&Vec::from_iter(read)),
                spots,
                threads: tile
                    .threads
                    .wrapping_mul(self.plan.chunk_count() as u32)
                    .wrapping_add((blocks * WORKGROUP) as u32),
                queued_cells: ahead + length as u64,
                cells,
                slot,
                submitted,
            });
        }
    }

    fn sum_words(&self, cells: usize) -> usize {
        if self.job.keep.ln_weights.is_empty() { 0 } else { 2 * cells.div_ceil(BLOCK) }
    }

    fn slot(&self, cells: usize) -> Slot {
        let device = &self.gpu.device;
        let room = cells.next_power_of_two().min(device.largest_buffer() as usize / 4);
        let uniform = |bytes| device.buffer(bytes, Usage::UNIFORM | Usage::COPY_DST);
        let storage = |words: usize| device.buffer(4 * words, Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST);
        let (tile, axes) = (uniform(size_of::<Tile>()), uniform(MAX_AXES * size_of::<Axis>()));
        let (values, summary) =
            (storage(room), storage(1 + room.div_ceil(BLOCK) + self.table_words + self.sum_words(room)));
        let size = wgpu::BufferSize::new((CHUNK_ENTRIES * size_of::<Entry>()) as u64);
        let mut resources = Vec::from([&tile, &axes, &values, &summary].map(wgpu::Buffer::as_entire_binding));
        resources.push(wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &self.chunks, offset: 0, size }));
        resources.push(self.parameter_values.as_entire_binding());
        Slot { bindings: device.bind(&self.gpu.scan_layout, resources), tile, axes, values, summary }
    }

    /// The offsets whose values the host must see: blocks with a doubtful cell, and the few that
    /// can hold one of the best cells. Once a scan has passed its lowest values, there are usually none.
    fn blocks_to_fetch(&self, first: u64, length: usize, keys: &[u32], best: &Best) -> Vec<Range<usize>> {
        let (mut blocks, mut promising): (Vec<usize>, Vec<usize>) =
            (0..keys.len()).partition(|&block| self.job.keep.values || keys[block] == DOUBTFUL_KEY);
        promising.retain(|&block| best.admits(value_of(keys[block]), first + (block * BLOCK) as u64));
        promising.sort_by_key(|&block| std::cmp::Reverse(keys[block]));
        blocks.extend(promising.into_iter().take(self.job.keep.best));
        blocks.sort_unstable();
        let neighbours = blocks.chunk_by(|a, b| a + 1 == *b);
        neighbours.map(|run| run[0] * BLOCK..length.min((run[run.len() - 1] + 1) * BLOCK)).collect()
    }
}

fn key_of(value: f32) -> u32 {
    if value >= 0.0 { ZERO_KEY - value.abs().to_bits() } else { DOUBTFUL_KEY }
}

fn value_of(key: u32) -> f64 {
    f32::from_bits(ZERO_KEY.wrapping_sub(key)).into()
}
