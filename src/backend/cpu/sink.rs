//! Takes a kernel's values, scores doubtful cells in f64, and reduces. The twin of `reduce.wgsl`.

use fearless_simd::prelude::*;

use super::math::vectorized;
use crate::backend::f32_inputs::DOUBTFUL;
use crate::backend::{Job, Reduction};

/// A kernel's value for a cell where the model is undefined.
pub(super) const INVALID: f32 = -2.0;

/// Receives the values of a range of cells.
pub(super) struct Sink<'a> {
    pub job: Job<'a>,
    pub reduction: &'a mut Reduction,
    /// Set if every value is needed: the first cell's index, and room for all values. The caller then reduces them.
    pub all: Option<(u64, &'a mut [f64])>,
}

impl Sink<'_> {
    /// Takes the cells from `first` on: all of the first lane's values, then the next lane's.
    pub(super) fn take<S: Simd>(&mut self, simd: S, first: u64, lanes: usize, values: &[S::f32s]) {
        vectorized!(simd, {
            let job = self.job;
            let resolve = |cell: u64, value: f32| match value {
                0.0.. => f64::from(value) + 0.0,
                DOUBTFUL => job.problem.value(&job.grid.parameters(cell)),
                _ => f64::NAN,
            };
            if let Some((start, all)) = &mut self.all {
                let runs = all[(first - *start) as usize..].chunks_mut(values.len());
                for (lane, run) in runs.take(lanes).enumerate() {
                    for (cell, (out, value)) in (first + (lane * values.len()) as u64..).zip(run.iter_mut().zip(values))
                    {
                        *out = resolve(cell, value[lane]);
                    }
                }
                return;
            }
            let mut least = values[0];
            for value in values {
                least = least.min(*value);
            }
            let interesting = |value: f32, best: &crate::backend::Best| value < 0.0 || best.admits(value.into(), first);
            if !interesting(least.reduce_min(), &self.reduction.best) {
                return;
            }
            for lane in 0..lanes {
                if interesting(least[lane], &self.reduction.best) {
                    for (cell, value) in (first + (lane * values.len()) as u64..).zip(values) {
                        self.reduction.offer(resolve(cell, value[lane]), cell);
                    }
                }
            }
        });
    }
}
