//! A matrix product that keeps only each column's least entry. The twin of `best_rows.wgsl`.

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

/// Each lane has one row of weights.
fn best_for_block<S: Simd>(simd: S, table: Matrix, block: &[f32]) -> Vec<(usize, f32)> {
    let (columns, lanes, rows) = (table.columns, S::f32s::LEN, table.values.len() / table.columns);
    vectorized!(simd, {
        let mut weights = vec![[splat(simd, 0.0); 2]; columns];
        for (lane, row) in block.chunks(columns).enumerate() {
            weights.iter_mut().zip(row).for_each(|(column, &weight)| column[lane / lanes][lane % lanes] = weight);
        }
        let mut least = [splat(simd, f32::INFINITY); 2];
        let mut best = vec![(0, f32::INFINITY); 2 * lanes];
        for first in (0..rows).step_by(ROWS) {
            let entries: [&[f32]; ROWS] =
                std::array::from_fn(|at| &table.values[(first + at).min(rows - 1) * columns..][..columns]);
            let mut sums = [[splat(simd, 0.0); 2]; ROWS];
            for (column, [low, high]) in weights[..columns].iter().enumerate() {
                each!(row in [0, 1, 2, 3, 4, 5], {
                    let entry = splat(simd, entries[row][column]);
                    sums[row] = [low.mul_add(entry, sums[row][0]), high.mul_add(entry, sums[row][1])];
                });
            }
            for (row, sums) in (first..rows).zip(sums) {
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
        best.truncate(block.len() / columns);
        best
    })
}
