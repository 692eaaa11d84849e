//! The host's side of `matrix.wgsl`.

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages as Usage;

use super::Gpu;
use super::source::{self, ShaderSource, WORKGROUP};
use crate::Result;
use crate::backend::Matrix;

/// A thread's loop over a row must fit lavapipe's budget.
pub(super) const MAX_COLUMNS: usize = 60_000;
/// The most workgroups that WebGPU promises along one axis of a dispatch.
const MAX_SLABS: usize = 65_535;
/// Entries in one buffer: 16 MB.
const MAX_ENTRIES: usize = 1 << 22;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Shape {
    pub columns: u32,
    pub weight_quads: u32,
    pub table_quads: u32,
    pub quads_per_slab: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Best {
    pub products: [f32; 4],
    pub rows: [u32; 4],
    pub steps: u32,
    padding: [u32; 3],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Products {
    pub sums: [[f32; 4]; 4],
    pub steps: u32,
    padding: [u32; 3],
}

/// What a thread of one of the two shaders leaves.
pub(super) trait Kept: Pod {
    const FILE: &str;
    /// Loop iterations that a thread aims at.
    const THREAD_STEPS: usize;
    fn steps(&self) -> u32;

    fn shader() -> String {
        ShaderSource::new().with_files(&[source::MATRIX, Self::FILE])
    }
}

impl Kept for Best {
    const FILE: &str = source::BEST_ROWS;
    const THREAD_STEPS: usize = 2048;
    fn steps(&self) -> u32 {
        self.steps
    }
}

impl Kept for Products {
    const FILE: &str = source::ALL_ROWS;
    const THREAD_STEPS: usize = 1;
    fn steps(&self) -> u32 {
        self.steps
    }
}

/// The entries of four rows in one column; past the end, the last row repeats.
fn quad(rows: &[f32], columns: usize, quad: usize, column: usize) -> [f32; 4] {
    std::array::from_fn(|row| rows[((4 * quad + row) * columns).min(rows.len() - columns) + column])
}

pub(super) fn best_rows(gpu: &Gpu, table: Matrix, weights: Matrix) -> Result<Vec<(usize, f32)>> {
    let mut best = vec![(0, f32::INFINITY); weights.rows()];
    multiply(gpu, table, weights, &mut |first_row, _, first_weight, thread: &Best| {
        for (best, (row, product)) in best[first_weight..].iter_mut().zip(thread.rows.into_iter().zip(thread.products))
        {
            if product < best.1 {
                *best = (first_row + row as usize, product);
            }
        }
    })?;
    Ok(best)
}

pub(super) fn product(gpu: &Gpu, table: Matrix, weights: Matrix) -> Result<Vec<f32>> {
    let width = weights.rows();
    let mut out = vec![0.0; table.rows() * width];
    multiply(gpu, table, weights, &mut |first_row, slab, first_weight, thread: &Products| {
        for (row, sums) in out[(first_row + 4 * slab) * width..].chunks_mut(width).zip(thread.sums) {
            row[first_weight..].iter_mut().zip(sums).for_each(|(out, sum)| *out = sum);
        }
    })?;
    Ok(out)
}

/// Multiplies in parts that each fit one dispatch. `take` gets every thread's result, in the order of the table's rows,
/// after the part's first row, the thread's slab in the part, and its first row of weights.
fn multiply<T: Kept>(
    gpu: &Gpu,
    table: Matrix,
    weights: Matrix,
    take: &mut dyn FnMut(usize, usize, usize, &T),
) -> Result<()> {
    let (device, columns) = (&gpu.device, table.columns);
    let pipeline = device.pipeline(&T::shader(), &gpu.matrix_layout)?;
    let products_per_dispatch: usize = if device.is_software() { 1 << 27 } else { 1 << 31 };
    let (weight_rows, quads_per_slab) = ((MAX_ENTRIES / columns).min(4096) / 4 * 4, (T::THREAD_STEPS / columns).max(1));
    for (first_weight, weights) in (0..).step_by(weight_rows).zip(weights.values.chunks(weight_rows * columns)) {
        let weight_quads = (weights.len() / columns).div_ceil(4);
        let entries: Vec<_> = (0..columns * weight_quads)
            .map(|at| quad(weights, columns, at % weight_quads, at / weight_quads))
            .collect();
        let weight_buffer = device.buffer_of(&entries, Usage::STORAGE);

        let most_slabs = MAX_SLABS.min(4 * MAX_ENTRIES / size_of::<T>() / weight_quads);
        let most_quads = (products_per_dispatch / (4 * weight_quads)).min(MAX_ENTRIES) / columns / 4;
        let part_rows = 4 * most_quads.clamp(1, most_slabs * quads_per_slab);
        for (first_row, part) in (0..).step_by(part_rows).zip(table.values.chunks(part_rows * columns)) {
            let table_quads = (part.len() / columns).div_ceil(4);
            let slabs = table_quads.div_ceil(quads_per_slab);
            let shape: Shape =
                bytemuck::cast([columns, weight_quads, table_quads, quads_per_slab].map(|size| size as u32));
            let entries: Vec<_> =
                (0..table_quads * columns).map(|at| quad(part, columns, at / columns, at % columns)).collect();
            let bytes = slabs * weight_quads * size_of::<T>();
            let results = device.buffer(bytes, Usage::STORAGE | Usage::COPY_SRC);
            let buffers = [
                &device.buffer_of(&[shape], Usage::UNIFORM),
                &device.buffer_of(&entries, Usage::STORAGE),
                &weight_buffer,
                &results,
            ];
            let bindings = device.bind(&gpu.matrix_layout, buffers.map(wgpu::Buffer::as_entire_binding).into());
            device.dispatch(&pipeline, &bindings, &[], [weight_quads.div_ceil(WORKGROUP) as u32, slabs as u32]);

            let results: Vec<T> =
                device.finish_read(device.start_read(&[(&results, 0..bytes / 4)]), &crate::cancel::check)?;
            if results.iter().map(|thread| thread.steps() as usize).sum::<usize>()
                != weight_quads * table_quads * columns
            {
                return Err(device.failed("some threads did not finish their work"));
            }
            for (at, thread) in results.iter().enumerate() {
                take(first_row, at / weight_quads, first_weight + 4 * (at % weight_quads), thread);
            }
        }
    }
    Ok(())
}
