//! The distribution of a group's final split, from the probabilities at its nodes.
//! The twin of `small_groups.wgsl` and `groups.wgsl`.

use fearless_simd::prelude::*;

use super::chunks::{Chunk, Walk};
use super::math::{BIAS, log2_scaled, normal_power_of_two, splat, take_apart, to_float, vectorized};
use super::products::each;
use crate::data::MAX_GROUP_SIZE;

/// The first steps of a walk keep their splits in registers.
const UNROLLED: usize = 8;
/// A row of the recursion multiplies a [`Wide`] mantissa by at most 4.
const ROWS_BETWEEN_RESCALES: usize = 12;

/// Fills `slots` with the probability of each bin of each observed group size.
/// A probability below about 2⁻¹⁰⁰ may be wrong, or 0. `split` is scratch, with room for the largest group.
pub(super) fn fill<S: Simd>(
    simd: S,
    walks: &[Walk],
    choices: &[S::f32s],
    split: &mut [S::f32s],
    slots: &mut [S::f32s],
) {
    let choices = choices.as_chunks().0;
    vectorized!(simd, {
        let mut slots = slots;
        for walk in walks {
            let mut sizes = &walk.sizes[..];
            let mut small = [splat(simd, 1.0); UNROLLED + 1];
            each!(size in [1, 2, 3, 4, 5, 6, 7, 8], {
                if let Some(&start) = walk.rows.get(size - 1) {
                    let row = &choices[start..][..size];
                    let mut from_below = splat(simd, 0.0);
                    each!(at_x in [0, 1, 2, 3, 4, 5, 6, 7], {
                        if at_x < size {
                            from_below = step::<S>(&mut small[at_x], from_below, row[at_x]);
                        }
                    });
                    small[size] = from_below;
                    if sizes[0] == size {
                        let observed;
                        (observed, slots) = std::mem::take(&mut slots).split_at_mut(size + 1);
                        each!(at_x in [0, 1, 2, 3, 4, 5, 6, 7, 8], {
                            if at_x <= size {
                                observed[at_x] = small[at_x];
                            }
                        });
                        sizes = &sizes[1..];
                    }
                }
            });
            if sizes.is_empty() {
                continue;
            }
            each!(at_x in [0, 1, 2, 3, 4, 5, 6, 7, 8], { split[at_x] = small[at_x] });
            let mut size = UNROLLED;
            for &observed_size in sizes {
                while size < observed_size {
                    let row = &choices[walk.rows[size]..][..=size];
                    size += 1;
                    let mut from_below = splat(simd, 0.0);
                    for (mass, &choice) in split.iter_mut().zip(row) {
                        from_below = step::<S>(mass, from_below, choice);
                    }
                    split[size] = from_below;
                }
                let observed;
                (observed, slots) = std::mem::take(&mut slots).split_at_mut(size + 1);
                observed.copy_from_slice(&split[..=size]);
            }
        }
    });
}

/// One more animal chooses. `mass` becomes its own part that chose y, plus `from_below`: the part that chose x in the
/// bin with one animal fewer at x. Returns its own part that chose x, for the next bin.
#[inline(always)]
fn step<S: Simd>(mass: &mut S::f32s, from_below: S::f32s, [p_x, p_y]: [S::f32s; 2]) -> S::f32s {
    let to_x = *mass * p_x;
    *mass = mass.mul_add(p_y, from_below);
    to_x
}

/// A probability that cannot underflow: mantissa·2^exponent.
#[derive(Clone, Copy)]
pub(super) struct Wide<S: Simd> {
    mantissa: S::f32s,
    exponent: S::f32s,
}

impl<S: Simd> Wide<S> {
    /// factor·2^shift, for a positive normal factor.
    #[inline(always)]
    pub(super) fn new(factor: S::f32s, shift: S::f32s) -> Self {
        let (mantissa, exponent) = take_apart::<S>(factor);
        Self { mantissa, exponent: (to_float::<S>(exponent) - BIAS) + shift }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self { mantissa: self.mantissa * other.mantissa, exponent: self.exponent + other.exponent }
    }

    /// It leaves the mantissa to grow.
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let top = self.exponent.max(other.exponent);
        // The floor of 2⁻⁶⁰ is far above the subnormal numbers, which are slow, and far below the sum's last bit.
        let own = self.mantissa * normal_power_of_two::<S>((self.exponent - top).max(-60.0));
        let scale = normal_power_of_two::<S>((other.exponent - top).max(-60.0));
        Self { mantissa: other.mantissa.mul_add(scale, own), exponent: top }
    }
}

/// Σ count·log₂ P of a chunk's splits, however unlikely they are.
pub(super) fn wide_log_sum<S: Simd>(simd: S, chunk: &Chunk, choices: &[[Wide<S>; 2]]) -> S::f32s {
    vectorized!(simd, {
        let certain = Wide::<S> { mantissa: splat(simd, 1.0), exponent: splat(simd, 0.0) };
        let mut split = [certain; MAX_GROUP_SIZE + 1];
        let (mut sum, mut counts) = (splat(simd, 0.0), chunk.counts.iter());
        for walk in &chunk.walks {
            split[0] = certain;
            let mut size = 0;
            for &observed_size in &walk.sizes {
                while size < observed_size {
                    let row = &choices[walk.rows[size]..][..=size];
                    size += 1;
                    let mut from_below = Wide { exponent: splat(simd, f32::MIN), ..certain };
                    for (mass, &[p_x, p_y]) in split.iter_mut().zip(row) {
                        (*mass, from_below) = (mass.times(p_y).plus(from_below), mass.times(p_x));
                    }
                    split[size] = from_below;
                    if size % ROWS_BETWEEN_RESCALES == 0 {
                        for mass in &mut split[..=size] {
                            *mass = Wide::new(mass.mantissa, mass.exponent);
                        }
                    }
                }
                let mut histogram = splat(simd, 0.0);
                for (mass, &count) in split[..=size].iter().zip(counts.by_ref()).filter(|(_, count)| **count > 0.0) {
                    histogram = log2_scaled::<S>(mass.mantissa, mass.exponent.to_int()).mul_add(count, histogram);
                }
                sum += histogram;
            }
        }
        sum
    })
}
