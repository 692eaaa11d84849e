//! Keeps the device busy with tiles, and turns what it reports into reductions.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Instant;

use wgpu::BufferUsages as Usage;

use super::Gpu;
use super::device::Readback;
use super::layout::{self, Axis, Tile};
use super::plan::{MAX_AXES, REDUCE_RUN, ShaderPlan};
use super::records::{CHUNK_ENTRIES, Entry};
use super::source::WORKGROUP;
use crate::Result;
use crate::backend::pace::Pace;
use crate::backend::{Best, Job, OnTile, Reduction};
use crate::parallel;
use crate::spelling::BACKEND;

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
    submitted: Instant,
    /// This tile's cells plus those queued ahead of it when it was submitted: the work that its wait covers.
    queued_cells: u64,
}

pub(super) struct TileQueue<'a> {
    gpu: &'a Gpu,
    job: Job<'a>,
    plan: ShaderPlan,
    pipelines: [wgpu::ComputePipeline; 2],
    chunks: wgpu::Buffer,
    parameter_values: wgpu::Buffer,
    table_words: usize,
    pace: Pace,
    waiting: Range<u64>,
    running: VecDeque<Running>,
    idle: Vec<Slot>,
    best: Best,
}

impl<'a> TileQueue<'a> {
    pub(super) fn new(gpu: &'a Gpu, job: Job<'a>, cells: Range<u64>) -> Result<Self> {
        let device = &gpu.device;
        // A software adapter pays dearly for each read of the data, and spills registers cheaply.
        let plan = ShaderPlan::new(job, if device.is_software() { 32 } else { 16 });
        let mut parameter_values = plan.parameters.concat();
        parameter_values.push([0.0; 4]);
        let table_words: usize = Reduction::new(job.grid, job.keep, 0..0).minima.iter().map(Vec::len).sum();
        let largest = size_of_val(&parameter_values[..]).max(4 * table_words + (1 << 20)) as u64;
        if largest > device.largest_buffer() || plan.parameters.len() + 2 * job.keep.minima.len() > MAX_AXES {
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
            best: Best::new(job.keep.best),
            running: VecDeque::new(),
            idle: Vec::new(),
            waiting: cells,
            gpu,
            job,
            plan,
            table_words,
        })
    }

    pub(super) fn run(mut self, on_tile: &mut OnTile) -> Result<()> {
        let device = &self.gpu.device;
        self.submit_more();
        while let Some(Running { cells, slot, summary, threads, submitted, queued_cells }) = self.running.pop_front() {
            let summary: Vec<u32> = device.finish_read(summary)?;
            if summary[0] != threads {
                return Err(device.failed(format!("only {} of {threads} threads finished their work", summary[0])));
            }
            let length = (cells.end - cells.start) as usize;
            self.pace.measured(length as u64, submitted.elapsed().as_secs_f64() * length as f64 / queued_cells as f64);
            let (block_keys, table_keys) = summary[1..].split_at(length.div_ceil(BLOCK));
            let mut wanted = self.blocks_to_fetch(cells.start, length, block_keys);
            let fetch = (!wanted.is_empty()).then(|| device.start_read(&slot.values, &wanted));
            self.submit_more();

            let mut tile = Reduction::new(self.job.grid, self.job.keep, cells);
            std::mem::swap(&mut tile.best, &mut self.best);
            for (least, &key) in tile.minima.iter_mut().flatten().zip(table_keys).filter(|(_, key)| **key > 0) {
                *least = value_of(key);
            }
            if let Some(fetch) = fetch {
                let fetched: Vec<f32> = device.finish_read(fetch)?;
                self.check_fetched(&wanted, &fetched, block_keys)?;
                self.record(&mut tile, wanted.drain(..).flatten(), &fetched);
            }
            tile.best.trim();
            self.best = tile.best.clone();
            self.idle.push(slot);
            if on_tile(tile)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn submit_more(&mut self) {
        let device = &self.gpu.device;
        while self.running.len() < IN_FLIGHT && !self.waiting.is_empty() {
            let cells = self.waiting.start..self.waiting.end.min(self.waiting.start + self.pace.cells());
            self.waiting.start = cells.end;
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
            let words = 1 + blocks + self.table_words;
            device.queue.write_buffer(&slot.summary, 0, &vec![0; 4 * words]);

            let submitted = Instant::now();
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
            self.running.push_back(Running {
                summary: device.start_read(&slot.summary, std::slice::from_ref(&(0..words))),
                threads: tile
                    .threads
                    .wrapping_mul(self.plan.chunk_count() as u32)
                    .wrapping_add((blocks * WORKGROUP) as u32),
                queued_cells: cells.end - self.running.front().map_or(cells.start, |ahead| ahead.cells.start),
                cells,
                slot,
                submitted,
            });
        }
    }

    fn slot(&self, cells: usize) -> Slot {
        let device = &self.gpu.device;
        let room = cells.next_power_of_two().min(device.largest_buffer() as usize / 4);
        let uniform = |bytes| device.buffer(bytes, Usage::UNIFORM | Usage::COPY_DST);
        let storage = |words: usize| device.buffer(4 * words, Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST);
        let (tile, axes) = (uniform(size_of::<Tile>()), uniform(MAX_AXES * size_of::<Axis>()));
        let (values, summary) = (storage(room), storage(1 + room.div_ceil(BLOCK) + self.table_words));
        let size = wgpu::BufferSize::new((CHUNK_ENTRIES * size_of::<Entry>()) as u64);
        let mut resources = Vec::from([&tile, &axes, &values, &summary].map(wgpu::Buffer::as_entire_binding));
        resources.push(wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: &self.chunks, offset: 0, size }));
        resources.push(self.parameter_values.as_entire_binding());
        Slot { bindings: device.bind(&self.gpu.scan_layout, resources), tile, axes, values, summary }
    }

    /// The offsets whose values the host must see: blocks with a doubtful cell, and the few that
    /// can hold one of the best cells. Once a scan has passed its lowest values, there are usually none.
    fn blocks_to_fetch(&self, first: u64, length: usize, keys: &[u32]) -> Vec<Range<usize>> {
        let (mut blocks, mut promising): (Vec<usize>, Vec<usize>) =
            (0..keys.len()).partition(|&block| self.job.keep.values || keys[block] == DOUBTFUL_KEY);
        promising.retain(|&block| self.best.admits(value_of(keys[block]), first + (block * BLOCK) as u64));
        promising.sort_by_key(|&block| std::cmp::Reverse(keys[block]));
        blocks.extend(promising.into_iter().take(self.job.keep.best));
        blocks.sort_unstable();
        let neighbours = blocks.chunk_by(|a, b| a + 1 == *b);
        neighbours.map(|run| run[0] * BLOCK..length.min((run[run.len() - 1] + 1) * BLOCK)).collect()
    }

    /// Each fetched block must have the least value that the device reported for it.
    fn check_fetched(&self, wanted: &[Range<usize>], fetched: &[f32], keys: &[u32]) -> Result<()> {
        let blocks = wanted.iter().flat_map(|range| range.clone().step_by(BLOCK)).map(|offset| keys[offset / BLOCK]);
        let key_of = |&value: &f32| if value >= 0.0 { ZERO_KEY - value.abs().to_bits() } else { DOUBTFUL_KEY };
        let whole = blocks.zip(fetched.chunks(BLOCK)).all(|(key, values)| values.iter().map(key_of).max() == Some(key));
        if whole { Ok(()) } else { Err(self.gpu.device.failed("the values that it sent back are incomplete")) }
    }

    /// Offers fetched cells to the reduction, scoring the doubtful ones in f64.
    fn record(&self, tile: &mut Reduction, offsets: impl Iterator<Item = usize>, fetched: &[f32]) {
        let (Job { problem, grid, keep }, first) = (self.job, tile.cells.start);
        let mut doubtful = Vec::new();
        for (offset, &value) in offsets.zip(fetched) {
            if value >= 0.0 {
                tile.offer(value.abs().into(), first + offset as u64);
            } else {
                doubtful.push(first + offset as u64);
            }
        }
        if keep.values {
            tile.values = fetched.iter().map(|value| f64::from(value.abs())).collect();
        }
        let scores: Vec<f64> = parallel::map(&doubtful, |&cell| problem.value(&grid.parameters(cell)));
        for (cell, value) in doubtful.into_iter().zip(scores) {
            tile.record(grid, keep, cell, &[value]);
            if keep.values {
                tile.values[(cell - first) as usize] = value;
            }
        }
    }
}

fn value_of(key: u32) -> f64 {
    f32::from_bits(ZERO_KEY - key).into()
}
