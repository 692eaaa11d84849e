//! What is kept of evaluated cells: the best, minima along axes, a weighted sum, and if asked every value.

use std::ops::Range;

use crate::grid::Grid;
use crate::model::logs;
use crate::vector;

/// What a scan should keep.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Keep {
    /// How many of the best cells.
    pub best: usize,
    /// Each entry names one or two axes of the grid, and asks for the minimum over all the others.
    pub minima: Vec<Vec<usize>>,
    /// Every cell's value.
    pub values: bool,
    /// For [`Reduction::ln_sum`], the finite ln weight of each point on each axis; empty for no sum.
    pub ln_weights: Vec<Vec<f64>>,
}

impl Keep {
    /// Whether a cell that is not among the best still counts for something.
    pub(super) fn reduces_every_cell(&self) -> bool {
        !self.minima.is_empty() || !self.ln_weights.is_empty()
    }
}

/// The lowest values with their cells; among equal values, the lowest cells.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Best {
    keep: usize,
    /// Up to twice `keep` entries, in no order, so that an offer costs O(1) on average.
    pool: Vec<(f64, u64)>,
    threshold: (f64, u64),
}

impl Best {
    pub(crate) fn new(keep: usize) -> Self {
        Self { keep, pool: Vec::new(), threshold: (if keep == 0 { f64::MIN } else { f64::MAX }, u64::MAX) }
    }

    /// Whether a cell could still be among the best. NaN and infinity never are.
    pub(crate) fn admits(&self, value: f64, cell: u64) -> bool {
        (value, cell) < self.threshold
    }

    /// The same threshold without the cells, for one who only asks what it [admits](Self::admits).
    #[cfg(feature = "gpu")]
    pub(super) fn emptied(&self) -> Self {
        Self { pool: Vec::new(), ..*self }
    }

    pub(crate) fn offer(&mut self, value: f64, cell: u64) {
        if self.admits(value, cell) {
            self.pool.push((value, cell));
            if self.pool.len() >= self.keep.saturating_mul(2) {
                self.trim();
            }
        }
    }

    /// Drops what cannot be among the best, and tightens the threshold.
    pub(crate) fn trim(&mut self) {
        self.pool.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        self.pool.dedup();
        self.pool.truncate(self.keep);
        if let Some(&last) = self.pool.last().filter(|_| self.pool.len() == self.keep) {
            self.threshold = last;
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        other.pool.iter().for_each(|&(value, cell)| self.offer(value, cell));
    }

    /// The values and cells, best first.
    pub(crate) fn sorted(&self) -> Vec<(f64, u64)> {
        let mut trimmed = self.clone();
        trimmed.trim();
        trimmed.pool
    }
}

/// The reduction of a range of cells. A tile's best cells may also hold those of earlier tiles of the same call to
/// `Backend::scan`, and its minima those of any.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reduction {
    pub cells: Range<u64>,
    /// Ranked by the backend's own values, which may be f32.
    pub best: Best,
    /// Cells where the model is undefined.
    pub invalid: u64,
    /// One table for each of [`Keep::minima`], its last axis varying fastest; infinite where no cell counts.
    pub minima: Vec<Vec<f64>>,
    /// ln Σ weight·e^−value over just these cells, where a cell's weight is the product of those of its points.
    pub ln_sum: f64,
    /// The cells' values in order, if `Keep::values` is set; NaN for an invalid cell.
    pub values: Vec<f64>,
}

impl Reduction {
    /// A reduction for `cells`, with none of them recorded yet.
    pub(crate) fn new(grid: &Grid, keep: &Keep, cells: Range<u64>) -> Self {
        let table =
            |axes: &Vec<usize>| vec![f64::INFINITY; axes.iter().map(|&axis| grid.axes[axis].values.len()).product()];
        Self {
            cells,
            best: Best::new(keep.best),
            invalid: 0,
            ln_sum: f64::NEG_INFINITY,
            minima: keep.minima.iter().map(table).collect(),
            values: Vec::new(),
        }
    }

    /// Takes in the reduction of the cells that follow these.
    pub(crate) fn append(&mut self, next: Self) {
        assert_eq!(self.cells.end, next.cells.start);
        self.cells.end = next.cells.end;
        self.absorb(&next);
        self.values.extend(next.values);
    }

    /// Merges in another reduction's best cells, invalid count, sum and minima, but not its range or values.
    pub(super) fn absorb(&mut self, other: &Self) {
        self.best.merge(&other.best);
        self.invalid += other.invalid;
        self.ln_sum = logs::add(self.ln_sum, other.ln_sum);
        for (table, other) in self.minima.iter_mut().zip(&other.minima) {
            table.iter_mut().zip(other).for_each(|(least, &other)| *least = lower(*least, other));
        }
    }

    /// Offers one cell to the best and counts it if it is invalid. The minima and the sum are not updated.
    #[inline]
    pub(super) fn offer(&mut self, value: f64, cell: u64) {
        self.invalid += u64::from(value.is_nan());
        self.best.offer(value, cell);
    }

    /// Reduces the values of consecutive cells, from `first` on. It leaves `values` to the caller.
    pub(super) fn record(&mut self, grid: &Grid, keep: &Keep, first: u64, values: &[f64]) {
        for (cell, &value) in (first..).zip(values) {
            self.offer(value, cell);
        }
        if let Some(fastest) = grid.axes.last().filter(|_| keep.reduces_every_cell()) {
            // Go in runs along the fastest axis: in each table, a run maps to one entry or to evenly spaced ones.
            let (mut cell, mut rest) = (first, values);
            let mut steps: Vec<usize> = grid.axes.iter().map(|axis| axis.step(cell)).collect();
            while !rest.is_empty() {
                let run;
                (run, rest) = rest.split_at(rest.len().min(fastest.values.len() - steps[steps.len() - 1]));
                self.record_run(grid, keep, &steps, run);
                cell += run.len() as u64;
                for (step, axis) in steps.iter_mut().zip(&grid.axes).rev() {
                    *step = axis.step(cell);
                    if *step > 0 {
                        break;
                    }
                }
            }
        }
    }

    fn add_to_sum(&mut self, keep: &Keep, steps: &[usize], (run, least): (&[f64], f64)) {
        /// Runs whose terms all lie this far below the sum so far are left out. A billion of them would add 10⁻⁶.
        const NEGLIGIBLE: f64 = 40.0;
        let Some((along, across)) = keep.ln_weights.split_last() else { return };
        let (along, shared) = (&along[steps[across.len()]..], across.iter().zip(steps).map(|(axis, &step)| axis[step]));
        let (shared, heaviest) = (shared.sum::<f64>(), along.iter().copied().fold(f64::MIN, f64::max));
        if shared + heaviest - least > self.ln_sum - NEGLIGIBLE {
            let mut terms =
                Vec::from_iter(run.iter().zip(along).map(|(&value, weight)| weight - lower(f64::INFINITY, value)));
            let top = terms.iter().copied().fold(f64::MIN, f64::max);
            terms.iter_mut().for_each(|term| *term -= top);
            vector::exp_all(&mut terms);
            self.ln_sum = logs::add(self.ln_sum, shared + top + vector::sum(&terms).ln());
        }
    }

    fn record_run(&mut self, grid: &Grid, keep: &Keep, steps: &[usize], run: &[f64]) {
        let run_least = run.iter().fold(f64::INFINITY, |least, &value| lower(least, value));
        self.add_to_sum(keep, steps, (run, run_least));
        for (table, axes) in self.minima.iter_mut().zip(&keep.minima) {
            let (mut entry, mut stride) = (0, 0);
            for &axis in axes {
                let points = grid.axes[axis].values.len();
                entry = entry * points + steps[axis];
                stride = if axis + 1 == steps.len() { 1 } else { stride * points };
            }
            if stride == 0 {
                table[entry] = lower(table[entry], run_least);
            } else {
                let entries = table[entry..].iter_mut().step_by(stride);
                entries.zip(run).for_each(|(least, &value)| *least = lower(*least, value));
            }
        }
    }
}

/// The lower of the two, ignoring a `value` that is NaN.
fn lower(least: f64, value: f64) -> f64 {
    if value < least { value } else { least }
}
