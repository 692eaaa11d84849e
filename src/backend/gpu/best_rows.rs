//! The host's side of `best_rows.wgsl`.

use bytemuck::{Pod, Zeroable};
use wgpu::BufferUsages as Usage;

use super::Gpu;
use super::source::{self, ShaderSource, WORKGROUP};
use crate::Result;
use crate::backend::Matrix;

/// A thread's loop over a row must fit lavapipe's budget.
pub(super) const MAX_COLUMNS: usize = 60_000;
/// Loop iterations that a thread aims at.
const THREAD_STEPS: usize = 2048;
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

pub(super) fn shader() -> String {
    ShaderSource::new().with_files(&[source::BEST_ROWS])
}

/// The entries of four rows in one column; past the end, the last row repeats.
fn quad(rows: &[f32], columns: usize, quad: usize, column: usize) -> [f32; 4] {
    std::array::from_fn(|row| rows[((4 * quad + row) * columns).min(rows.len() - columns) + column])
}

pub(super) fn best_rows(gpu: &Gpu, table: Matrix, weights: Matrix) -> Result<Vec<(usize, f32)>> {
    let (device, columns) = (&gpu.device, table.columns);
    let pipeline = device.pipeline(&shader(), &gpu.matrix_layout)?;
    let products_per_dispatch: usize = if device.is_software() { 1 << 27 } else { 1 << 31 };
    let mut found = Vec::new();
    for weights in weights.values.chunks((MAX_ENTRIES / columns).min(4096) * columns) {
        let weight_quads = (weights.len() / columns).div_ceil(4);
        let entries: Vec<_> = (0..columns * weight_quads)
            .map(|at| quad(weights, columns, at % weight_quads, at / weight_quads))
            .collect();
        let weight_buffer = device.buffer_of(&entries, Usage::STORAGE);
        let mut best = vec![(0, f32::INFINITY); weights.len() / columns];

        let part_rows = ((products_per_dispatch / (4 * weight_quads)).min(MAX_ENTRIES) / columns).max(4);
        for (first_row, part) in (0..).step_by(part_rows).zip(table.values.chunks(part_rows * columns)) {
            let table_quads = (part.len() / columns).div_ceil(4);
            let quads_per_slab = (THREAD_STEPS / columns).max(1);
            let slabs = table_quads.div_ceil(quads_per_slab);
            let shape: Shape =
                bytemuck::cast([columns, weight_quads, table_quads, quads_per_slab].map(|size| size as u32));
            let entries: Vec<_> =
                (0..table_quads * columns).map(|at| quad(part, columns, at / columns, at % columns)).collect();
            let bytes = slabs * weight_quads * size_of::<Best>();
            let results = device.buffer(bytes, Usage::STORAGE | Usage::COPY_SRC);
            let buffers = [
                &device.buffer_of(&[shape], Usage::UNIFORM),
                &device.buffer_of(&entries, Usage::STORAGE),
                &weight_buffer,
                &results,
            ];
            let bindings = device.bind(&gpu.matrix_layout, buffers.map(wgpu::Buffer::as_entire_binding).into());
            device.dispatch(&pipeline, &bindings, &[], [weight_quads.div_ceil(WORKGROUP) as u32, slabs as u32]);

            let results: Vec<Best> =
                device.finish_read(device.start_read(&results, std::slice::from_ref(&(0..bytes / 4))))?;
            if results.iter().map(|thread| thread.steps as usize).sum::<usize>() != weight_quads * table_quads * columns
            {
                return Err(device.failed("some threads did not finish their work"));
            }
            for slab in results.chunks(weight_quads) {
                let candidates = slab.iter().flat_map(|thread| thread.rows.into_iter().zip(thread.products));
                for (best, (row, product)) in
                    best.iter_mut().zip(candidates).filter(|(best, (_, product))| *product < best.1)
                {
                    *best = (first_row + row as usize, product);
                }
            }
        }
        found.extend(best);
    }
    Ok(found)
}
