//! From a chunk's choice probabilities to its part of the objective, for any model.

use std::f32::consts::LN_2;

use fearless_simd::prelude::*;

use super::chunks::{Bin, Chunk, ChunkedData};
use super::groups::{self, Wide};
use super::math::{splat, vectorized};
use crate::backend::f32_inputs::DOUBTFUL;
use crate::data::MAX_GROUP_SIZE;
use crate::problem::Objective;

/// Scratch space for scoring.
pub(super) struct Scorer<S: Simd> {
    simd: S,
    outcomes: Vec<S::f32s>,
    split: Vec<S::f32s>,
    wide: Vec<[Wide<S>; 2]>,
}

impl<S: Simd> Scorer<S> {
    pub(super) fn new(simd: S, data: &ChunkedData) -> Self {
        let room = |length| vec![splat(simd, 0.0); if data.grouped { length } else { 0 }];
        Self { simd, outcomes: room(data.most_slots()), split: room(MAX_GROUP_SIZE + 1), wide: Vec::new() }
    }

    /// The chunk's squared error or Σ count·log₂ P, and the least P in that sum.
    #[inline(always)]
    pub(super) fn score(&mut self, data: &ChunkedData, chunk: &Chunk, choices: &[S::f32s]) -> (S::f32s, S::f32s) {
        let mut slots = choices;
        if data.grouped {
            groups::fill(self.simd, &chunk.walks, choices, &mut self.split, &mut self.outcomes);
            slots = &self.outcomes;
        }
        match data.objective {
            Objective::Likelihood => chunk.terms.log_sum_and_least(self.simd, slots),
            Objective::Rmse => (squares(self.simd, &chunk.bins, slots, [0.0, 1.0]), splat(self.simd, 1.0)),
        }
    }

    /// Σ count·log₂ P of groups in whose walks something underflowed. `choice` gives a node's
    /// probabilities as a factor and a power of two.
    #[inline(always)]
    pub(super) fn score_wide(&mut self, chunk: &Chunk, choice: impl Fn(usize) -> [(S::f32s, S::f32s); 2]) -> S::f32s {
        self.wide.clear();
        for node in 0..chunk.nodes.len() {
            let [(x, shift_x), (y, shift_y)] = choice(node);
            self.wide.push([Wide::new(x, shift_x), Wide::new(y, shift_y)]);
        }
        groups::wide_log_sum(self.simd, chunk, &self.wide)
    }
}

/// Σ (floor + scale·P − share)².
pub(super) fn squares<S: Simd>(simd: S, bins: &[Bin], slots: &[S::f32s], [floor, scale]: [f32; 2]) -> S::f32s {
    vectorized!(simd, {
        let mut sum = splat(simd, 0.0);
        for bin in bins {
            let miss = slots[bin.slot as usize].mul_add(scale, floor).mul_sub(bin.root_weight, bin.target);
            sum = miss.mul_add(miss, sum);
        }
        sum
    })
}

/// The objective from the sum over all chunks, or [`DOUBTFUL`] in lanes that are not `trusted`.
#[inline(always)]
pub(super) fn finish<S: Simd>(data: &ChunkedData, sum: S::f32s, trusted: S::mask32s) -> S::f32s {
    let value = match data.objective {
        Objective::Likelihood => sum * -LN_2,
        Objective::Rmse => ((sum + data.finish.constant) * data.finish.divisor.recip()).sqrt(),
    };
    let trusted = trusted & value.simd_ge(data.finish.trusted_above) & value.simd_le(f32::MAX);
    trusted.select(value, splat(sum.token(), DOUBTFUL))
}
