//! A matrix product, whole or with only each column's least entry. The twin of `matrix.wgsl`.

use fearless_simd::prelude::*;

use super::math::{splat, vectorized};
use super::products::each;
use crate::backend::Matrix;
use crate::parallel;

/// Rows of the table in one pass: with two vectors of weights, twelve sums in registers.
const ROWS: usize = 6;

pub(super) fn best_rows<S: Simd>(simd: S, table: Matrix, weights: Matrix) -> Vec<(usize, f32)> {
    let blocks = Vec::from_iter(weights.values.chunks(2 * S::f32s::LEN * weights.columns));
    parallel::map(&blocks, |block| best_for_block(simd, table, block)).concat()
}

fn best_for_block<S: Simd>(simd: S, table: Matrix, block: &[f32]) -> Vec<(usize, f32)> {
    let lanes = S::f32s::LEN;
    vectorized!(simd, {
        let weights = in_lanes(simd, block, table.columns);
        let mut least = [splat(simd, f32::INFINITY); 2];
        let mut best = vec![(0, f32::INFINITY); 2 * lanes];
        for first in (0..table.rows()).step_by(ROWS) {
            for (row, sums) in (first..table.rows()).zip(products(simd, table, first, &weights)) {
                for (half, sum) in sums.into_iter().enumerate() {
                    if sum.simd_lt(least[half]).any_true() {
                        for lane in (0..lanes).filter(|&lane| sum[lane] < least[half][lane]) {
                            best[half * lanes + lane] = (row, sum[lane]);
                        }
                        least[half] = least[half].min(sum);
                    }
                }
            }
        }
        best.truncate(block.len() / table.columns);
        best
    })
}

pub(super) fn product<S: Simd>(simd: S, table: Matrix, weights: Matrix) -> Vec<f32> {
    let (lanes, width) = (S::f32s::LEN, weights.rows());
    let slab = |values: &&[f32]| {
        let table = Matrix { values, ..table };
        let mut out = vec![0.0; table.rows() * width];
        vectorized!(simd, {
            for (start, block) in (0..).step_by(2 * lanes).zip(weights.values.chunks(2 * lanes * table.columns)) {
                let weights = in_lanes(simd, block, table.columns);
                for first in (0..table.rows()).step_by(ROWS) {
                    for (row, sums) in (first..table.rows()).zip(products(simd, table, first, &weights)) {
                        for (out, sums) in out[row * width..][start..width].chunks_mut(lanes).zip(&sums) {
                            out.copy_from_slice(&sums.as_slice()[..out.len()]);
                        }
                    }
                }
            }
        });
        out
    };
    let slab_rows = table.rows().div_ceil(parallel::threads()).next_multiple_of(ROWS);
    parallel::map(&Vec::from_iter(table.values.chunks(slab_rows * table.columns)), slab).concat()
}

/// For each column, its entries in a `block` of rows: one row in each lane of two vectors.
#[inline(always)]
fn in_lanes<S: Simd>(simd: S, block: &[f32], columns: usize) -> Vec<[S::f32s; 2]> {
    let (lanes, mut weights) = (S::f32s::LEN, vec![[splat(simd, 0.0); 2]; columns]);
    for (lane, row) in block.chunks(columns).enumerate() {
        weights.iter_mut().zip(row).for_each(|(column, &weight)| column[lane / lanes][lane % lanes] = weight);
    }
    weights
}

/// The dot products of [`ROWS`] rows of the table, from `first` on. Past the end, the last row repeats.
#[inline(always)]
fn products<S: Simd>(simd: S, table: Matrix, first: usize, weights: &[[S::f32s; 2]]) -> [[S::f32s; 2]; ROWS] {
    let columns = table.columns;
    let entries: [&[f32]; ROWS] = std::array::from_fn(|at| {
        &table.values[((first + at) * columns).min(table.values.len() - columns)..][..columns]
    });
    let mut sums = [[splat(simd, 0.0); 2]; ROWS];
    for (column, [low, high]) in weights[..columns].iter().enumerate() {
        each!(row in [0, 1, 2, 3, 4, 5], {
            let entry = splat(simd, entries[row][column]);
            sums[row] = [low.mul_add(entry, sums[row][0]), high.mul_add(entry, sums[row][1])];
        });
    }
    sums
}
