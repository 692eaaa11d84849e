//! A range of cells as the uniforms of `tile.wgsl`. A test compares the two layouts.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::plan::ShaderPlan;
use crate::backend::Job;

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Axis {
    pub until_next: u32,
    pub stride: u32,
    pub first: u32,
    pub length: u32,
    pub start: u32,
    padding: [u32; 3],
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tile {
    pub threads: u32,
    pub cells: u32,
    pub skipped: u32,
    pub line_cells: u32,
    pub a_points: u32,
    pub noises: u32,
    pub tables: u32,
    pub zero: u32,
    pub proof_loops: u32,
    pub constant: f32,
    pub divisor: f32,
    pub trusted_above: f32,
    pub largest_count: f32,
    pub largest_typed_count: f32,
    pub first_sum: u32,
    padding: u32,
    pub line: Axis,
    pub a_run: Axis,
    pub noise_run: Axis,
}

impl Axis {
    /// A counter of `length` steps of `stride`, at the position `from`.
    fn new(from: u64, stride: u64, length: usize, start: usize) -> Self {
        // No offset within a tile comes near this, so a longer stride acts the same.
        let short = |distance: u64| distance.min(u64::from(u32::MAX)) as u32;
        Self {
            until_next: short(stride - from % stride),
            stride: short(stride),
            first: (from / stride % length as u64) as u32,
            length: length as u32,
            start: start as u32,
            padding: [0; 3],
        }
    }
}

/// The uniforms for `cells`. The tables of minima start at `tables_start` in the summary.
pub(super) fn describe(
    job: Job,
    plan: &ShaderPlan,
    cells: &Range<u64>,
    tables_start: usize,
    proof_loops: u32,
) -> (Tile, Vec<Axis>) {
    let (a_run, noise) = (plan.a_run, plan.noise);
    let line_cells = (a_run.points * noise.points) as u64;
    let line_threads = (a_run.count() * noise.count()) as u64;
    // If each thread has one value of a, threads follow the order of the cells. If it has several, a thread's
    // cells are not consecutive, so the tile takes every run of p_rand for its first and last run of a.
    let thread_of = |cell: u64, outer_noise_run: usize| {
        let (a_step, noise_step) = ((cell % line_cells) as usize / noise.points, (cell % noise.points as u64) as usize);
        let noise_run = if a_run.length == 1 { noise_step / noise.length } else { outer_noise_run };
        cell / line_cells * line_threads + (a_step / a_run.length * noise.count() + noise_run) as u64
    };
    let first_thread = thread_of(cells.start, 0);
    let mut tile = Tile {
        threads: (thread_of(cells.end - 1, noise.count() - 1) + 1 - first_thread) as u32,
        cells: (cells.end - cells.start) as u32,
        skipped: (cells.start % line_cells) as u32,
        line_cells: line_cells as u32,
        a_points: a_run.points as u32,
        noises: noise.points as u32,
        tables: job.keep.minima.len() as u32,
        proof_loops,
        constant: plan.finish.constant,
        divisor: plan.finish.divisor,
        trusted_above: plan.finish.trusted_above,
        largest_count: plan.largest_counts[0],
        largest_typed_count: plan.largest_counts[1],
        line: Axis::new(first_thread, line_threads, 1, 0),
        a_run: Axis::new(first_thread, noise.count() as u64, a_run.count(), 0),
        noise_run: Axis::new(first_thread, 1, noise.count(), 0),
        ..Tile::default()
    };

    let mut axes = Vec::new();
    let mut start = 0;
    for (parameter, values) in plan.parameters.iter().enumerate() {
        let stride = job.grid.axis_of(parameter).map_or(1, |axis| job.grid.axes[axis].stride / line_cells);
        axes.push(Axis::new(cells.start / line_cells, stride.max(1), values.len(), start));
        start += values.len();
    }
    let (mut weights_start, mut start) = (start, tables_start);
    for table in &job.keep.minima {
        let counter = |axis: &usize| (job.grid.axes[*axis].stride, job.grid.axes[*axis].values.len());
        let both = [0, 1].map(|at| table.get(at).map_or((1, 1), counter));
        axes.extend(both.map(|(stride, length)| Axis::new(cells.start, stride, length, start)));
        start += both[0].1 * both[1].1;
    }
    tile.first_sum = start as u32;
    for (axis, weights) in job.grid.axes.iter().zip(&job.keep.ln_weights) {
        axes.push(Axis::new(cells.start, axis.stride, weights.len(), weights_start));
        weights_start += weights.len();
    }
    (tile, axes)
}
