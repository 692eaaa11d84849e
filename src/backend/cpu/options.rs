//! The rule's probabilities for more than two options. The twin of `options.wgsl`.

use fearless_simd::prelude::*;

use super::chunks::Chunk;
use super::math::{splat, vectorized};
use super::rule::Powers;

/// Fills `slots` with the probability without noise of each option in a chunk. With `FACTORS` it leaves out a
/// whole power of two, 2^shift, from each, so that none underflows, and returns Σ count·shift.
pub(super) fn fill<S: Simd, const FACTORS: bool>(
    powers: impl Powers<S>,
    a: S::f32s,
    (chunk, options): (&Chunk, usize),
    slots: &mut [S::f32s],
) -> S::f32s {
    let simd = a.token();
    vectorized!(simd, {
        let mut shifts = splat(simd, 0.0);
        let conditions = slots.chunks_exact_mut(options).zip(chunk.counts.chunks_exact(options));
        for (condition, (slots, counts)) in (chunk.nodes.start / options..).zip(conditions) {
            let [mut sum, mut own_shifts] = [splat(simd, 0.0); 2];
            powers.each_option(
                condition,
                options,
                #[inline(always)]
                |option, power| {
                    let below = a.mul_add(power.power, power.one);
                    if FACTORS {
                        slots[option] = below.recip();
                        sum = slots[option].mul_add(power.weight, sum);
                        own_shifts = power.shift.mul_add(counts[option], own_shifts);
                    } else {
                        slots[option] = power.weight / below;
                        sum += slots[option];
                    }
                },
            );
            let part = sum.recip();
            for slot in slots {
                *slot *= part;
            }
            shifts += own_shifts;
        }
        shifts
    })
}
