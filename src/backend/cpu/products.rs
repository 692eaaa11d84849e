//! Σ count·log₂ P as running products with integer exponents. The twin of `products.wgsl`.

use fearless_simd::prelude::*;

use super::ladders::Terms;
use super::math::{log2_scaled, splat, take_apart, vectorized};
use crate::backend::f32_inputs::{HEADROOM, Noise};

/// Values of p_rand that share one pass over the terms: enough products to hide a multiply's latency.
pub(super) const NOISE_BLOCK: usize = 8;
/// The same for the points of a blended axis.
pub(super) const BLEND_BLOCK: usize = 6;
/// 2⁻¹⁰. A blend is taken only where each outcome is at least this likely at one of the two ends.
pub(super) const LEAST_BLENDED: f32 = 1.0 / 1024.0;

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

impl Terms {
    /// Σ count·log₂ `factor` of `items`, which stand for [`Self::slots`]. No factor may be more than `bits` binary
    /// orders of magnitude from 1, and the result does not depend on that bound.
    #[inline(always)]
    pub(super) fn log_sum<S: Simd, T>(
        &self,
        simd: S,
        bits: f32,
        items: &[T],
        factor: impl Fn(&T) -> S::f32s,
    ) -> S::f32s {
        if 4.0 * bits <= HEADROOM {
            self.bundled_log_sum::<S, T, 4>(simd, items, factor)
        } else if 2.0 * bits <= HEADROOM {
            self.bundled_log_sum::<S, T, 2>(simd, items, factor)
        } else {
            self.bundled_log_sum::<S, T, 1>(simd, items, factor)
        }
    }

    /// Σ count·log₂ P with Eq. 4's noise.
    #[inline(always)]
    pub(super) fn noisy_log_sum<S: Simd>(&self, simd: S, slots: &[S::f32s], noise: Noise, bits: f32) -> S::f32s {
        let offset = splat(simd, noise.offset);
        let sum = self.log_sum(
            simd,
            bits,
            &self.slots,
            #[inline(always)]
            move |&slot| slots[slot as usize] + offset,
        );
        sum + noise.log2_scale * self.trials
    }

    /// Σ count·log₂ P for any normal P, and the least P.
    pub(super) fn log_sum_and_least<S: Simd>(&self, simd: S, slots: &[S::f32s]) -> (S::f32s, S::f32s) {
        vectorized!(simd, {
            let mut least = splat(simd, 1.0).bitcast::<S::i32s>();
            let sum = self.climb_alone::<S, u32, 1>(
                simd,
                &self.slots,
                #[inline(always)]
                |&slot| {
                    // Positive floats are ordered as their bits, whose minimum has a shorter latency.
                    least = least.min(slots[slot as usize].bitcast::<S::i32s>());
                    slots[slot as usize]
                },
            );
            (sum, least.bitcast())
        })
    }

    #[inline(never)]
    fn bundled_log_sum<S: Simd, T, const BUNDLE: usize>(
        &self,
        simd: S,
        items: &[T],
        factor: impl Fn(&T) -> S::f32s,
    ) -> S::f32s {
        vectorized!(simd, { self.climb_alone::<S, T, BUNDLE>(simd, items, factor) })
    }

    /// The product of `BUNDLE` factors must be a normal number.
    #[inline(always)]
    fn climb_alone<S: Simd, T, const BUNDLE: usize>(
        &self,
        simd: S,
        mut items: &[T],
        mut factor: impl FnMut(&T) -> S::f32s,
    ) -> S::f32s {
        let mut sum = splat(simd, 0.0);
        for (weight, rungs) in self.ladders() {
            let [mut running, mut climbed] = [Product::new(simd); 2];
            let (mut taken, mut biases) = (0, 0);
            for rung in rungs {
                let joining;
                (joining, items) = items.split_at(rung.joining);
                let (fours, rest) = joining.as_chunks();
                for [a, b, c, d] in fours {
                    running.multiply_four::<BUNDLE>([factor(a), factor(b), factor(c), factor(d)]);
                }
                for item in rest {
                    let mantissa = running.take_exponent(factor(item));
                    running.mantissa *= mantissa;
                }
                running.rescale();
                taken += fours.len() * (4 / BUNDLE) + rest.len() + 1;
                let mut climbs = rung.climbs;
                while climbs > 0 {
                    climbed.multiply(running);
                    biases += taken;
                    // Few rungs have more than one, so unrolling this would only cost time.
                    climbs = std::hint::black_box(climbs - 1);
                }
            }
            sum = climbed.log2(biases).mul_add(weight, sum);
        }
        sum
    }

    /// Σ count·log₂ of each of several `factors` at a slot, of which `stretch` can be multiplied without rescaling.
    #[inline(always)]
    fn climb_together<S: Simd, const N: usize>(
        &self,
        simd: S,
        stretch: usize,
        factors: impl Fn(usize) -> [S::f32s; N],
    ) -> [S::f32s; N] {
        macro_rules! all {
            ($at:ident => $work:expr) => {
                each!($at in [0, 1, 2, 3, 4, 5, 6, 7], { if $at < N { $work } })
            };
        }
        let (mut sums, mut slots) = ([splat(simd, 0.0); N], &self.slots[..]);
        for (weight, rungs) in self.ladders() {
            let [mut running, mut climbed] = [[Product::new(simd); N]; 2];
            let (mut taken, mut biases) = (0, 0);
            for rung in rungs {
                for slots in slots.split_off(..rung.joining).unwrap_or_default().chunks(stretch) {
                    for &slot in slots {
                        let factors = factors(slot as usize);
                        all!(at => running[at].mantissa *= factors[at]);
                    }
                    all!(at => running[at].rescale());
                    taken += 1;
                }
                for _ in 0..rung.climbs {
                    all!(at => climbed[at].multiply(running[at]));
                    // In memory, it leaves the registers to the loop above.
                    std::hint::black_box(&mut climbed);
                }
                biases += taken * rung.climbs;
            }
            all!(at => sums[at] = climbed[at].log2(biases).mul_add(weight, sums[at]));
        }
        sums
    }

    /// Σ count·log₂ P with Eq. 4's noise for a block of values, at an addition and a multiplication for each term.
    pub(super) fn noisy_log_sums<S: Simd>(
        &self,
        simd: S,
        slots: &[S::f32s],
        block: &NoiseBlock,
    ) -> [S::f32s; NOISE_BLOCK] {
        vectorized!(simd, {
            let mut offsets = [splat(simd, 0.0); NOISE_BLOCK];
            each!(at in [0, 1, 2, 3, 4, 5, 6, 7], { offsets[at] = splat(simd, block.noises[at].offset) });
            let mut sums = self.climb_together(
                simd,
                block.stretch,
                #[inline(always)]
                |slot| {
                    let mut factors = offsets;
                    each!(at in [0, 1, 2, 3, 4, 5, 6, 7], { factors[at] += slots[slot] });
                    factors
                },
            );
            each!(at in [0, 1, 2, 3, 4, 5, 6, 7], { sums[at] += block.noises[at].log2_scale * self.trials });
            sums
        })
    }

    /// Σ count·log₂ P for a block of weighted means of two `ends`, where [`Self::least_of_larger`] allows.
    pub(super) fn blended_log_sums<S: Simd>(
        &self,
        simd: S,
        [low, high]: [&[S::f32s]; 2],
        block: &BlendBlock,
    ) -> [S::f32s; BLEND_BLOCK] {
        vectorized!(simd, {
            let (mut ratios, high) = ([splat(simd, 0.0); BLEND_BLOCK], &high[..low.len()]);
            each!(at in [0, 1, 2, 3, 4, 5], { ratios[at] = splat(simd, block.ratios[at]) });
            let mut sums = self.climb_together(
                simd,
                block.stretch,
                #[inline(always)]
                |slot| {
                    let mut factors = ratios;
                    each!(at in [0, 1, 2, 3, 4, 5], { factors[at] = high[slot].mul_add(ratios[at], low[slot]) });
                    factors
                },
            );
            each!(at in [0, 1, 2, 3, 4, 5], { sums[at] += block.log2_scales[at] * self.trials });
            sums
        })
    }

    /// The least, over the terms, of the larger of the two ends.
    #[inline(always)]
    pub(super) fn least_of_larger<S: Simd>(&self, simd: S, [low, high]: [&[S::f32s]; 2]) -> S::f32s {
        let mut least = splat(simd, 1.0);
        for &slot in &self.slots {
            least = least.min(low[slot as usize].max(high[slot as usize]));
        }
        least
    }
}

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

/// Points between the ends of a blended axis that share one pass over the terms, each as scale·(low + ratio·high).
pub(super) struct BlendBlock {
    ratios: [f32; BLEND_BLOCK],
    log2_scales: [f32; BLEND_BLOCK],
    /// Terms between one rescaling and the next.
    stretch: usize,
}

impl BlendBlock {
    /// A short block repeats its last point.
    pub(super) fn new(weights: &[[f32; 2]]) -> Self {
        let weights: [[f32; 2]; BLEND_BLOCK] = std::array::from_fn(|at| weights[at.min(weights.len() - 1)]);
        let ratios = weights.map(|[low, high]| high / low);
        let bits = ratios.iter().map(|ratio| (-(LEAST_BLENDED * ratio.min(1.0)).log2()).max((1.0 + ratio).log2()));
        let stretch = (HEADROOM / bits.fold(1.0, f32::max)) as usize;
        Self { log2_scales: weights.map(|[low, _]| low.log2()), ratios, stretch }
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

    /// Adds the factor's exponent, and returns its mantissa.
    #[inline(always)]
    fn take_exponent(&mut self, factor: S::f32s) -> S::f32s {
        let (mantissa, exponent) = take_apart::<S>(factor);
        self.biased_exponents += exponent;
        mantissa
    }

    /// In pairs, so that only the last multiplication waits for the product so far.
    #[inline(always)]
    fn multiply_four<const BUNDLE: usize>(&mut self, [mut a, mut b, mut c, mut d]: [S::f32s; 4]) {
        if BUNDLE == 1 {
            (a, b, c, d) = (self.take_exponent(a), self.take_exponent(b), self.take_exponent(c), self.take_exponent(d));
        }
        let (mut left, mut right) = (a * b, c * d);
        if BUNDLE == 2 {
            (left, right) = (self.take_exponent(left), self.take_exponent(right));
        }
        let all = if BUNDLE == 4 { self.take_exponent(left * right) } else { left * right };
        self.mantissa *= all;
    }

    #[inline(always)]
    fn multiply(&mut self, other: Self) {
        self.mantissa *= other.mantissa;
        self.biased_exponents += other.biased_exponents;
    }

    #[inline(always)]
    fn rescale(&mut self) {
        self.mantissa = self.take_exponent(self.mantissa);
    }

    /// log₂ of the product. `exponents` is how many biased exponents were added, so that their bias can be removed.
    #[inline(always)]
    fn log2(self, exponents: usize) -> S::f32s {
        log2_scaled::<S>(self.mantissa, self.biased_exponents.bitcast::<S::i32s>() - 127 * exponents as i32)
    }
}
