//! The rule's objective for one vector of (s, k, a) and a run of p_rand.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::choices::{self, APair};
use super::chunks::{Chunk, ChunkedData};
use super::math::{Sum, splat, vectorized};
use super::options;
use super::products::{NOISE_BLOCK, NoiseBlock};
use super::quotients::{self, Quotients};
use super::rule::Powers;
use super::score::{self, Scorer};
use crate::backend::f32_inputs::{LEAST_TRUSTED, Noise};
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

    /// How many at the start are in no block.
    fn alone(&self) -> usize {
        if self.are_blocked() { self.zeros } else { self.values.len() }
    }

    /// Those values, with 0 only once.
    pub(super) fn distinct_alone(&self) -> impl Iterator<Item = f32> {
        self.values[self.zeros.saturating_sub(1)..self.alone()].iter().map(|noise| noise.p_rand)
    }
}

/// What differs from one batch to the next.
pub(super) struct Lanes<'a, S: Simd> {
    pub a_xy: APair<S>,
    /// The ratio of the largest of 1, a_x and a_y to the least.
    pub a_spread: S::f32s,
    /// The most binary orders of magnitude between 1 and u, v or a probability, apart from any shift.
    pub bits: S::f32s,
    /// One for each of [`Noises::distinct_alone`], where the row has them.
    pub quotients: &'a [Quotients<S>],
    /// The lanes within the limits of f32.
    pub supported: S::mask32s,
    pub noises: Range<usize>,
}

/// Evaluates batches, in scratch space of its own.
pub(super) struct Batch<'a, S: Simd> {
    simd: S,
    data: &'a ChunkedData,
    noises: &'a Noises,
    /// The data's Σ count.
    trials: f32,
    /// For each p_rand, what multiplies the two sums of [`choices::squares`], and what is added to them.
    quadratics: Vec<[f32; 3]>,
    slots: Vec<S::f32s>,
    sums: Vec<Sum<S>>,
    scorer: Scorer<S>,
}

impl<'a, S: Simd> Batch<'a, S> {
    pub(super) fn new(simd: S, data: &'a ChunkedData, noises: &'a Noises) -> Self {
        let slots = vec![splat(simd, 0.0); data.most_slots()];
        let trials = data.chunks.iter().map(|chunk| chunk.terms.trials).sum();
        let misses = data.chunks.iter().flat_map(|chunk| &chunk.bins).map(|bin| f64::from(bin.miss_by_chance));
        let by_chance = misses.map(|miss| miss * miss).sum::<f64>() as f32;
        let quadratic =
            |p_rand: f32| [(1.0 - p_rand).powi(2), 2.0 * p_rand * (1.0 - p_rand), p_rand * p_rand * by_chance];
        let quadratics = noises.values.iter().map(|noise| quadratic(noise.p_rand.max(0.0))).collect();
        Self { simd, data, noises, trials, quadratics, slots, sums: Vec::new(), scorer: Scorer::new(simd, data) }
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
            for (at, chunk) in data.chunks.iter().enumerate() {
                if data.grouped {
                    self.groups(powers.part(chunk.nodes.clone()), chunk, lanes);
                } else if data.objective == Objective::Rmse {
                    self.option_shares(powers, chunk, lanes);
                } else {
                    shifts.add(self.choices(powers, (at, chunk), lanes));
                }
            }
            let has_zero = self.noises.zeros > lanes.noises.start;
            if let Some(quotients) = lanes.quotients.first().filter(|_| has_zero) {
                shifts.add(splat(simd, quotients.shifts()));
            }
            for ((value, sum), at) in values.iter_mut().zip(&self.sums).zip(lanes.noises.clone()) {
                let (p_rand, mut sum) = (self.noises.values[at].p_rand, sum.total);
                let mut trusted = lanes.supported & S::mask32s::splat(simd, p_rand >= 0.0);
                if p_rand == 0.0 && data.objective == Objective::Likelihood {
                    // The shifts and the factors' logarithms may cancel. Both totals are negative, so this requires the
                    // shifts to be at most 20 times as large as the sum.
                    sum += shifts.total;
                    trusted &= shifts.total.simd_ge(sum * 20.0);
                }
                if at < self.noises.alone() && !lanes.quotients.is_empty() {
                    trusted &= quotients::is_trusted::<S>(sum, lanes.bits, self.trials);
                }
                *value = score::finish::<S>(data, sum, trusted);
            }
        });
    }

    /// RMSE of two options: two sums serve every p_rand.
    #[inline(always)]
    fn shares(&mut self, powers: impl Powers<S>, lanes: &Lanes<S>, values: &mut [S::f32s]) {
        let [mut misses, mut crossed] = [Sum::new(self.simd); 2];
        for chunk in &self.data.chunks {
            let powers = powers.part(chunk.nodes.clone());
            let parts = if lanes.noises.end > self.noises.zeros {
                choices::squares::<S, true>(self.simd, powers, lanes.a_xy, &chunk.bins)
            } else {
                choices::squares::<S, false>(self.simd, powers, lanes.a_xy, &chunk.bins)
            };
            misses.add(parts[0]);
            crossed.add(parts[1]);
        }
        for (value, quadratic) in values.iter_mut().zip(&self.quadratics[lanes.noises.clone()]) {
            let positive = misses.total.mul_add(quadratic[0], quadratic[2]);
            let sum = crossed.total.mul_add(quadratic[1], positive);
            // Near a perfect fit the terms cancel, and the root magnifies what rounding leaves.
            let trusted = (sum + self.data.finish.constant).simd_ge(positive * 1e-3);
            *value = score::finish::<S>(self.data, sum, lanes.supported & trusted);
        }
    }

    #[inline(always)]
    fn option_shares(&mut self, powers: impl Powers<S>, chunk: &Chunk, lanes: &Lanes<S>) {
        let options = self.data.options;
        options::fill::<S, false>(powers, lanes.a_xy[0], (chunk, options), &mut self.slots);
        for (sum, noise) in self.sums.iter_mut().zip(&self.noises.values[lanes.noises.clone()]) {
            let line = [noise.p_rand / options as f32, 1.0 - noise.p_rand];
            sum.add(score::squares(self.simd, &chunk.bins, &self.slots, line));
        }
    }

    /// Adds a chunk's likelihood of single choices to the sums. Returns what it left out at p_rand = 0: the shifts, or
    /// whole powers of two taken out of the probabilities.
    #[inline(always)]
    fn choices<P: Powers<S>>(&mut self, powers: P, (at, chunk): (usize, &Chunk), lanes: &Lanes<S>) -> S::f32s {
        let (simd, options, noises, wanted) = (self.simd, self.data.options, self.noises, lanes.noises.clone());
        let (slots, bits) = (&mut self.slots[..chunk.slots], lanes.bits.reduce_max());
        // The values of p_rand before this one are done.
        let (mut next, mut shifts) = (wanted.start, splat(simd, 0.0));
        while !lanes.quotients.is_empty() && next < wanted.end.min(noises.alone()) {
            let quotients = &lanes.quotients[next.saturating_sub(noises.zeros.saturating_sub(1))];
            self.sums[next - wanted.start].add(quotients.log_sum((at, chunk), lanes.a_xy, bits));
            next += 1;
        }
        if next < noises.zeros.min(wanted.end) && !P::MODERATE {
            shifts = match options {
                2 => choices::fill_factors(simd, powers.part(chunk.nodes.clone()), lanes.a_xy, &chunk.counts, slots),
                _ => options::fill::<S, true>(powers, lanes.a_xy[0], (chunk, options), slots),
            };
            let sum = chunk.terms.noisy_log_sum(simd, slots, noises.values[0], bits);
            while next < noises.zeros.min(wanted.end) {
                self.sums[next - wanted.start].add(sum);
                next += 1;
            }
        }
        if next == wanted.end {
            return shifts;
        }
        match options {
            2 => choices::fill(simd, powers.part(chunk.nodes.clone()), lanes.a_xy, 0.0, slots),
            _ => _ = options::fill::<S, false>(powers, lanes.a_xy[0], (chunk, options), slots),
        }
        while next < wanted.end.min(noises.alone()) {
            let noise = noises.values[next];
            let bits = if next < noises.zeros { bits } else { noise.bits() };
            self.sums[next - wanted.start].add(chunk.terms.noisy_log_sum(simd, slots, noise, bits));
            next += 1;
        }
        while next < wanted.end {
            let (block, within) = ((next - noises.zeros) / NOISE_BLOCK, (next - noises.zeros) % NOISE_BLOCK);
            let parts = chunk.terms.noisy_log_sums(simd, slots, &noises.blocks[block]);
            for (sum, &part) in self.sums[next - wanted.start..].iter_mut().zip(&parts[within..]) {
                sum.add(part);
            }
            next += NOISE_BLOCK - within;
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
