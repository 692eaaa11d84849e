//! The rule's objective for one vector of (s, k, a) and a run of p_rand.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::choices::{self, APair};
use super::chunks::{Chunk, ChunkedData};
use super::math::{Sum, splat, vectorized};
use super::options;
use super::products::{NOISE_BLOCK, NoiseBlock};
use super::rule::{Powers, Row};
use super::score::{self, Scorer};
use crate::backend::f32_inputs::{HEADROOM, LEAST_TRUSTED, Noise};
use crate::problem::Objective;

/// The values of p_rand, and how to go through them.
pub(super) struct Noises {
    pub values: Vec<Noise>,
    /// How many at the start are 0.
    pub zeros: usize,
    /// The values above 0, in blocks; empty if they are too few to fill half a block.
    blocks: Vec<NoiseBlock>,
}

impl Noises {
    pub(super) fn new(p_rand: &[f64], options: usize) -> Self {
        let values: Vec<Noise> = p_rand.iter().map(|&p_rand| Noise::new(p_rand, options)).collect();
        let zeros = p_rand.iter().take_while(|&&p_rand| p_rand == 0.0).count();
        let blocked = if values.len() - zeros >= NOISE_BLOCK / 2 { &values[zeros..] } else { &[] };
        Self { blocks: blocked.chunks(NOISE_BLOCK).map(NoiseBlock::new).collect(), zeros, values }
    }

    pub(super) fn are_blocked(&self) -> bool {
        !self.blocks.is_empty()
    }
}

/// What differs from one batch to the next.
pub(super) struct Lanes<'a, S: Simd> {
    pub row: &'a Row<S>,
    pub a_xy: APair<S>,
    /// The ratio of the largest of 1, a_x and a_y to the least.
    pub a_spread: S::f32s,
    /// The lanes within the limits of f32.
    pub supported: S::mask32s,
    pub noises: Range<usize>,
}

/// Evaluates batches, in scratch space of its own.
pub(super) struct Batch<'a, S: Simd> {
    simd: S,
    data: &'a ChunkedData,
    noises: &'a Noises,
    /// The most binary orders of magnitude between 1 and a factor of `choices::exact`.
    factor_bits: f32,
    slots: Vec<S::f32s>,
    sums: Vec<Sum<S>>,
    scorer: Scorer<S>,
}

impl<'a, S: Simd> Batch<'a, S> {
    pub(super) fn new(simd: S, data: &'a ChunkedData, noises: &'a Noises, factor_bits: f32) -> Self {
        let slots = vec![splat(simd, 0.0); data.most_slots()];
        Self { simd, data, noises, factor_bits, slots, sums: Vec::new(), scorer: Scorer::new(simd, data) }
    }

    /// Fills `values` with one vector for each p_rand in `lanes.noises`.
    pub(super) fn evaluate(&mut self, powers: impl Powers<S>, lanes: &Lanes<S>, values: &mut [S::f32s]) {
        let (simd, data) = (self.simd, self.data);
        vectorized!(simd, {
            if data.objective == Objective::Rmse && !data.grouped && data.options == 2 {
                return self.shares(powers, lanes, values);
            }
            self.sums.clear();
            self.sums.resize(values.len(), Sum::new(simd));
            let mut shifts = Sum::new(simd);
            for chunk in &data.chunks {
                if data.grouped {
                    self.groups(powers.part(chunk.nodes.clone()), chunk, lanes);
                } else if data.objective == Objective::Rmse {
                    self.option_shares(chunk, lanes);
                } else {
                    shifts.add(self.choices(powers, chunk, lanes));
                }
            }
            for ((value, sum), noise) in
                values.iter_mut().zip(&self.sums).zip(&self.noises.values[lanes.noises.clone()])
            {
                let mut trusted = lanes.supported & S::mask32s::splat(simd, noise.p_rand >= 0.0);
                if noise.p_rand == 0.0 && data.objective == Objective::Likelihood {
                    // The shifts and the factors' logarithms may cancel. Both totals are negative, so this requires the
                    // shifts to be at most 20 times as large as the sum.
                    trusted &= shifts.total.simd_ge(sum.total * 20.0);
                }
                *value = score::finish::<S>(data, sum.total, trusted);
            }
        });
    }

    /// RMSE of two options: three sums serve every p_rand.
    #[inline(always)]
    fn shares(&mut self, powers: impl Powers<S>, lanes: &Lanes<S>, values: &mut [S::f32s]) {
        let mut sums = [Sum::new(self.simd); 3];
        for chunk in &self.data.chunks {
            let powers = powers.part(chunk.nodes.clone());
            let parts = if lanes.noises.end > self.noises.zeros {
                choices::squares::<S, true>(self.simd, powers, lanes.a_xy, &chunk.bins)
            } else {
                choices::squares::<S, false>(self.simd, powers, lanes.a_xy, &chunk.bins)
            };
            for (sum, part) in sums.iter_mut().zip(parts) {
                sum.add(part);
            }
        }
        for (value, noise) in values.iter_mut().zip(&self.noises.values[lanes.noises.clone()]) {
            let p_rand = noise.p_rand.max(0.0);
            let positive = sums[2].total.mul_add(p_rand * p_rand, sums[0].total);
            let sum = sums[1].total.mul_add(2.0 * p_rand, positive);
            // Near a perfect fit the terms cancel, and the root magnifies what rounding leaves.
            let trusted = (sum + self.data.finish.constant).simd_ge(positive * 1e-3);
            *value = score::finish::<S>(self.data, sum, lanes.supported & trusted);
        }
    }

    #[inline(always)]
    fn option_shares(&mut self, chunk: &Chunk, lanes: &Lanes<S>) {
        let options = self.data.options;
        options::fill(
            lanes.row,
            lanes.a_xy[0],
            (&self.data.rivals[chunk.nodes.clone()], options),
            None,
            &mut self.slots,
        );
        for (sum, noise) in self.sums.iter_mut().zip(&self.noises.values[lanes.noises.clone()]) {
            sum.add(score::squares(
                self.simd,
                &chunk.bins,
                &self.slots,
                [noise.p_rand / options as f32, 1.0 - noise.p_rand],
            ));
        }
    }

    /// Adds a chunk's likelihood of single choices to the sums. Returns the part of the sum at p_rand = 0 that came
    /// from shifts, the whole powers of two taken out of the probabilities.
    #[inline(always)]
    fn choices(&mut self, powers: impl Powers<S>, chunk: &Chunk, lanes: &Lanes<S>) -> S::f32s {
        let (simd, data, noises, wanted) = (self.simd, self.data, self.noises, lanes.noises.clone());
        let slots = &mut self.slots[..chunk.slots];
        let rivals = || (&data.rivals[chunk.nodes.clone()], data.options);
        let bundled = |slots: &[S::f32s], noise: Noise, bits: f32| match 4.0 * bits <= HEADROOM {
            true => chunk.terms.noisy_log_sum::<S, 4>(simd, slots, noise),
            false => chunk.terms.noisy_log_sum::<S, 2>(simd, slots, noise),
        };
        let mut shifts = splat(simd, 0.0);
        if wanted.start < noises.zeros {
            shifts = match data.options {
                2 => choices::fill_factors(simd, powers.part(chunk.nodes.clone()), lanes.a_xy, &chunk.counts, slots),
                _ => options::fill(lanes.row, lanes.a_xy[0], rivals(), Some(&chunk.counts), slots),
            };
            let sum = bundled(slots, noises.values[0], self.factor_bits) + shifts;
            for total in self.sums.iter_mut().take(noises.zeros - wanted.start) {
                total.add(sum);
            }
        }
        let noisy = wanted.start.max(noises.zeros)..wanted.end;
        if noisy.is_empty() {
            return shifts;
        }
        match data.options {
            2 => choices::fill(simd, powers.part(chunk.nodes.clone()), lanes.a_xy, 0.0, slots),
            _ => _ = options::fill(lanes.row, lanes.a_xy[0], rivals(), None, slots),
        }
        if noises.are_blocked() {
            for block in (noisy.start - noises.zeros) / NOISE_BLOCK..(noisy.end - noises.zeros).div_ceil(NOISE_BLOCK) {
                let sums = chunk.terms.noisy_log_sums(simd, slots, &noises.blocks[block]);
                for (at, sum) in (noises.zeros + block * NOISE_BLOCK..).zip(sums) {
                    if noisy.contains(&at) {
                        self.sums[at - wanted.start].add(sum);
                    }
                }
            }
        } else {
            for at in noisy {
                self.sums[at - wanted.start].add(bundled(slots, noises.values[at], noises.values[at].bits()));
            }
        }
        shifts
    }

    #[inline(always)]
    fn groups(&mut self, powers: impl Powers<S>, chunk: &Chunk, lanes: &Lanes<S>) {
        let slots = &mut self.slots[..2 * chunk.nodes.len()];
        for (sum, noise) in self.sums.iter_mut().zip(&self.noises.values[lanes.noises.clone()]) {
            choices::fill(self.simd, powers, lanes.a_xy, noise.p_rand, slots);
            let (mut part, least) = self.scorer.score(self.data, chunk, slots);
            let underflowed = least.simd_lt(lanes.a_spread * LEAST_TRUSTED) & lanes.supported;
            if underflowed.any_true() {
                let (slots, none) = (&*slots, splat(self.simd, 0.0));
                let wide = self.scorer.score_wide(
                    chunk,
                    #[inline(always)]
                    |node| match noise.p_rand {
                        0.0 => choices::exact(powers, lanes.a_xy, node),
                        _ => [(slots[2 * node], none), (slots[2 * node + 1], none)],
                    },
                );
                part = underflowed.select(wide, part);
            }
            sum.add(part);
        }
    }
}
