//! Σ count·log₂ P as running products, with one logarithm for each distinct count.
//! The twin of `products.wgsl`.

use fearless_simd::prelude::*;

use super::math::{log2_scaled, splat, take_apart, vectorized};
use crate::backend::f32_inputs::{HEADROOM, Noise};

/// How many mantissas, each below 2, can be multiplied without overflowing f32.
const LONGEST_RUN: usize = 120;
/// Values of p_rand that share one pass over the terms: enough products to hide a multiply's latency.
pub(super) const NOISE_BLOCK: usize = 8;

/// The observed slots, in runs of equal count.
#[derive(Default)]
pub(super) struct Terms {
    slots: Vec<u32>,
    /// Each run's count and length.
    runs: Vec<(f32, usize)>,
}

impl Terms {
    pub(super) fn new(counts: &[f32]) -> Self {
        let mut slots: Vec<u32> = (0..).zip(counts).filter(|(_, count)| **count > 0.0).map(|(slot, _)| slot).collect();
        let count = |slot: &u32| counts[*slot as usize];
        slots.sort_by(|a, b| count(a).total_cmp(&count(b)));
        let runs = slots.chunk_by(|a, b| count(a) == count(b)).flat_map(|run| run.chunks(LONGEST_RUN));
        Self { runs: runs.map(|run| (count(&run[0]), run.len())).collect(), slots }
    }

    #[inline(always)]
    pub(super) fn runs(&self) -> impl Iterator<Item = (f32, &[u32])> {
        let mut rest = &self.slots[..];
        self.runs.iter().map(move |&(count, length)| {
            let run;
            (run, rest) = rest.split_at(length);
            (count, run)
        })
    }

    /// Σ count·log₂ P for any normal P, and the least P.
    pub(super) fn log_sum<S: Simd>(&self, simd: S, slots: &[S::f32s]) -> (S::f32s, S::f32s) {
        vectorized!(simd, {
            let (mut sum, mut least) = (splat(simd, 0.0), splat(simd, 1.0));
            for (count, run) in self.runs() {
                let mut product = Product::new(simd);
                for &slot in run {
                    least = least.min(slots[slot as usize]);
                    product.multiply(slots[slot as usize]);
                }
                sum = product.log2(run.len()).mul_add(count, sum);
            }
            (sum, least)
        })
    }

    /// Σ count·log₂ P with Eq. 4's noise, where a product of `BUNDLE` terms is within [`HEADROOM`].
    pub(super) fn noisy_log_sum<S: Simd, const BUNDLE: usize>(
        &self,
        simd: S,
        slots: &[S::f32s],
        noise: Noise,
    ) -> S::f32s {
        vectorized!(simd, {
            let (mut sum, offset) = (splat(simd, 0.0), splat(simd, noise.offset));
            for (count, run) in self.runs() {
                let mut product = Product::new(simd);
                let (bundles, rest) = run.as_chunks::<BUNDLE>();
                for bundle in bundles {
                    let mut factor = slots[bundle[0] as usize] + offset;
                    for &slot in &bundle[1..] {
                        factor *= slots[slot as usize] + offset;
                    }
                    product.multiply(factor);
                }
                for &slot in rest {
                    product.multiply(slots[slot as usize] + offset);
                }
                let log2 = product.log2(bundles.len() + rest.len()) + noise.log2_scale * run.len() as f32;
                sum = log2.mul_add(count, sum);
            }
            sum
        })
    }

    /// The same for a block of noises, at an addition and a multiplication for each term.
    pub(super) fn noisy_log_sums<S: Simd>(
        &self,
        simd: S,
        slots: &[S::f32s],
        block: &NoiseBlock,
    ) -> [S::f32s; NOISE_BLOCK] {
        vectorized!(simd, {
            let mut sums = [splat(simd, 0.0); NOISE_BLOCK];
            let mut offsets = sums;
            for (offset, noise) in offsets.iter_mut().zip(&block.noises) {
                *offset = splat(simd, noise.offset);
            }
            for (count, run) in self.runs() {
                let mut products = [Product::new(simd); NOISE_BLOCK];
                let (mut rest, mut rescales) = (run, 0);
                loop {
                    let stretch;
                    (stretch, rest) = rest.split_at(block.stretch.min(rest.len()));
                    for &slot in stretch {
                        let p = slots[slot as usize];
                        each!(lane in [0, 1, 2, 3, 4, 5, 6, 7], { products[lane].mantissa *= p + offsets[lane] });
                    }
                    if rest.is_empty() {
                        break;
                    }
                    each!(lane in [0, 1, 2, 3, 4, 5, 6, 7], { products[lane].rescale() });
                    rescales += 1;
                }
                let length = splat(simd, run.len() as f32);
                each!(lane in [0, 1, 2, 3, 4, 5, 6, 7], {
                    let log2 = length.mul_add(block.noises[lane].log2_scale, products[lane].log2(rescales));
                    sums[lane] = log2.mul_add(count, sums[lane]);
                });
            }
            sums
        })
    }
}

/// Repeats a block for each listed index, so that the arrays it indexes live in registers.
macro_rules! each {
    ($index:ident in [$($value:literal),*], $body:block) => {
        $({
            let $index: usize = $value;
            $body
        })*
    };
}
pub(super) use each;

/// Values of p_rand above 0 that share one pass over the terms.
pub(super) struct NoiseBlock {
    noises: [Noise; NOISE_BLOCK],
    /// Terms between one rescaling and the next.
    stretch: usize,
}

impl NoiseBlock {
    /// A short block repeats its last value.
    pub(super) fn new(noises: &[Noise]) -> Self {
        let bits = noises.iter().map(Noise::bits).fold(1.0, f32::max);
        Self { noises: std::array::from_fn(|at| noises[at.min(noises.len() - 1)]), stretch: (HEADROOM / bits) as usize }
    }
}

/// A product that keeps its exponent in an integer, where it cannot overflow or round.
#[derive(Clone, Copy)]
struct Product<S: Simd> {
    mantissa: S::f32s,
    biased_exponents: S::u32s,
}

impl<S: Simd> Product<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { mantissa: splat(simd, 1.0), biased_exponents: S::u32s::splat(simd, 0) }
    }

    #[inline(always)]
    fn multiply(&mut self, factor: S::f32s) {
        let (mantissa, exponent) = take_apart::<S>(factor);
        self.mantissa *= mantissa;
        self.biased_exponents += exponent;
    }

    #[inline(always)]
    fn rescale(&mut self) {
        let (mantissa, exponent) = take_apart::<S>(self.mantissa);
        self.mantissa = mantissa;
        self.biased_exponents += exponent;
    }

    /// log₂ of the product. `exponents` is how many biased exponents were added, so that their bias can be removed.
    #[inline(always)]
    fn log2(self, exponents: usize) -> S::f32s {
        log2_scaled::<S>(self.mantissa, self.biased_exponents.bitcast::<S::i32s>() - 127 * exponents as i32)
    }
}
