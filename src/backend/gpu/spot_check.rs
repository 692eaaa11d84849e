//! Compares a few of a GPU's results with f64, since a driver can compute wrongly and report nothing.

use rand::RngExt;

use crate::backend::reference::dot;
use crate::backend::{Job, Matrix, agreement};
use crate::text::significant;
use crate::{parallel, random};

/// The most cells that are checked in a tile, and the entries in a matrix product.
const SPOTS: usize = 16;
/// The probabilities that the host may evaluate for a tile: about a fiftieth of the time that the tile aims at.
const BUDGET: u64 = 1 << 15;
/// An error of this many times the promised agreement is no rounding.
const SURELY_WRONG: f64 = 2.0;

/// `count` places below `length`, which depend only on `salt`.
fn places(count: usize, length: usize, salt: u64) -> impl Iterator<Item = usize> {
    let mut stream = random::stream(random::DEFAULT_SEED, "spot check", salt);
    (0..count.min(length)).map(move |_| stream.random_range(0..length))
}

/// The offsets of the cells to check in a tile.
pub(super) fn offsets(job: Job, first: u64, length: usize) -> Vec<usize> {
    places(((BUDGET / job.problem.cost()) as usize).clamp(2, SPOTS), length, first).collect()
}

/// Takes cells with the values that the device gave them.
pub(super) fn cells(Job { problem, grid, .. }: Job, found: &[(u64, f64)]) -> Result<(), String> {
    let expected = parallel::map(found, |&(cell, _)| problem.value(&grid.parameters(cell)));
    let is_wrong =
        |&(&(_, found), expected): &(&(u64, f64), f64)| agreement::error(problem, found, expected) > SURELY_WRONG;
    found.iter().zip(expected).find(is_wrong).map_or(Ok(()), |(&(cell, found), expected)| {
        Err(format!("cell {cell} is {}, and it gave {}", significant(expected, 7), significant(found, 7)))
    })
}

/// The exact product of two rows, and how far f32 may be from it.
fn exact(table: Matrix, row: usize, weights: Matrix, weight: usize) -> (f64, f64) {
    let columns = table.columns;
    let (a, b) = (&table.values[row * columns..][..columns], &weights.values[weight * columns..][..columns]);
    let size: f64 = a.iter().zip(b).map(|(&a, &b)| (f64::from(a) * f64::from(b)).abs()).sum();
    (dot(a, b), size * (1e-4 + columns as f64 * f64::from(f32::EPSILON)) + 1e-30)
}

fn entry(table: Matrix, row: usize, weights: Matrix, weight: usize, found: f32) -> Result<(), String> {
    let (expected, slack) = exact(table, row, weights, weight);
    if (f64::from(found) - expected).abs() <= slack {
        return Ok(());
    }
    Err(format!("a product is {}, and it gave {}", significant(expected, 7), significant(found.into(), 7)))
}

pub(super) fn product(table: Matrix, weights: Matrix, products: &[f32]) -> Result<(), String> {
    let width = weights.rows();
    places(SPOTS, products.len(), 0).try_for_each(|at| entry(table, at / width, weights, at % width, products[at]))
}

/// The row that was named must have the product that was given, and another row no lower one.
pub(super) fn best_rows(table: Matrix, weights: Matrix, best: &[(usize, f32)]) -> Result<(), String> {
    for (weight, other) in places(SPOTS, best.len(), 0).zip(places(SPOTS, table.rows(), 1)) {
        let ((row, least), (rival, slack)) = (best[weight], exact(table, other, weights, weight));
        if row >= table.rows() || rival + slack < f64::from(least) {
            return Err("it missed the least of some products".to_owned());
        }
        entry(table, row, weights, weight, least)?;
    }
    Ok(())
}
