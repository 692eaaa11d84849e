//! The rule's probabilities for more than two options. The twin of `options.wgsl`.

use fearless_simd::prelude::*;

use super::math::{exp2_parts, power_of_two, splat, vectorized};
use super::rule::{Row, scaled};
use crate::backend::f32_inputs::{Rival, SATURATED};
use crate::data::MAX_OPTIONS;

/// Fills `slots` with each option's probability without noise. Given `counts`, it leaves out a
/// whole power of two, 2^shift, from each, so that none underflows, and returns Σ count·shift.
pub(super) fn fill<S: Simd>(
    row: &Row<S>,
    a: S::f32s,
    (rivals, options): (&[Rival], usize),
    counts: Option<&[f32]>,
    slots: &mut [S::f32s],
) -> S::f32s {
    let simd = a.token();
    vectorized!(simd, {
        let slope = row.one_plus_k() * row.log2_s;
        let mut counted_shifts = splat(simd, 0.0);
        let mut exponents = [splat(simd, 0.0); MAX_OPTIONS];
        let mut shifts = exponents;
        for (condition, (rivals, slots)) in rivals.chunks(options).zip(slots.chunks_mut(options)).enumerate() {
            let mut least = splat(simd, f32::MAX);
            for (exponent, &Rival { counts: [a, b, c, d], .. }) in exponents.iter_mut().zip(rivals) {
                *exponent = row.exponent([splat(simd, a), splat(simd, b), splat(simd, c), splat(simd, d)]);
                least = least.min(*exponent);
            }
            let saturated = least.simd_gt(SATURATED);
            let least_whole = exp2_parts::<S>(least.min(SATURATED)).1.max(0.0);
            let mut sum = splat(simd, 0.0);
            for (option, (slot, rival)) in slots.iter_mut().zip(rivals).enumerate() {
                let behind = (slope * rival.gaps[0]).max(slope * rival.gaps[1]);
                let power =
                    scaled::<S>(exp2_parts::<S>(saturated.select(behind + SATURATED, exponents[option])), least_whole);
                *slot = a.mul_add(power.power, power.one).recip();
                shifts[option] = -power.shift;
                sum = slot.mul_add(power_of_two::<S>(shifts[option]), sum);
            }
            let part = sum.recip();
            for (option, slot) in slots.iter_mut().enumerate() {
                *slot *= part;
                match counts {
                    Some(counts) => {
                        counted_shifts = shifts[option].mul_add(counts[condition * options + option], counted_shifts)
                    }
                    None => *slot *= power_of_two::<S>(shifts[option]),
                }
            }
        }
        counted_shifts
    })
}
