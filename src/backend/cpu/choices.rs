//! The rule's probabilities for two options, from its powers and a in each lane.
//! The twin of `choices.wgsl` and `shares.wgsl`.

use fearless_simd::prelude::*;

use super::chunks::Bin;
use super::math::{splat, vectorized};
use super::rule::{CommonScale, Powers};

/// a_x and a_y, in each lane.
pub(super) type APair<S> = [<S as Simd>::f32s; 2];

/// u and v of Eq. 1, on a scale that puts the larger between 2⁻⁵⁷ and 2⁵⁷.
#[inline(always)]
fn u_and_v<S: Simd>(powers: impl Powers<S>, [a_x, a_y]: APair<S>, node: usize) -> [S::f32s; 2] {
    let CommonScale { one, x, y } = powers.common_scale(node);
    [a_x.mul_add(x, one), a_y.mul_add(y, one)]
}

/// Fills `slots` with P_x and P_y of each node, by Eq. 4. A probability below 2⁻¹²⁶ may become 0.
pub(super) fn fill<S: Simd>(simd: S, powers: impl Powers<S>, a_xy: APair<S>, p_rand: f32, slots: &mut [S::f32s]) {
    vectorized!(simd, {
        let (floor, scale) = (splat(simd, p_rand / 2.0), splat(simd, 1.0 - p_rand));
        // Division is the slowest step, so two nodes share one.
        let last = (slots.len() / 2).saturating_sub(1);
        let (twos, odd) = slots.as_chunks_mut();
        for (two, out) in twos.iter_mut().enumerate() {
            let [u, v] = u_and_v(powers, a_xy, 2 * two);
            let [next_u, next_v] = u_and_v(powers, a_xy, 2 * two + 1);
            let (sum, next_sum) = (u + v, next_u + next_v);
            let both = scale / (sum * next_sum);
            let (part, next_part) = (both * next_sum, both * sum);
            *out = [
                v.mul_add(part, floor),
                u.mul_add(part, floor),
                next_v.mul_add(next_part, floor),
                next_u.mul_add(next_part, floor),
            ];
        }
        if let [p_x, p_y] = odd {
            let [u, v] = u_and_v(powers, a_xy, last);
            let part = scale / (u + v);
            (*p_x, *p_y) = (v.mul_add(part, floor), u.mul_add(part, floor));
        }
    });
}

/// P_x and P_y without noise, each as a moderate factor and a whole power of two, however small they are.
#[inline(always)]
pub(super) fn exact<S: Simd>(powers: impl Powers<S>, [a_x, a_y]: APair<S>, node: usize) -> [(S::f32s, S::f32s); 2] {
    let [x, y] = powers.scaled(node);
    let (u, v) = (a_x.mul_add(x.power, x.one), a_y.mul_add(y.power, y.one));
    let part = u.mul_add(x.weight, v * y.weight).recip();
    [(v * part, y.shift), (u * part, x.shift)]
}

/// Fills `slots` with the factors of [`exact`], and returns Σ count·shift over its powers of two, 2^shift.
pub(super) fn fill_factors<S: Simd>(
    simd: S,
    powers: impl Powers<S>,
    a_xy: APair<S>,
    counts: &[f32],
    slots: &mut [S::f32s],
) -> S::f32s {
    vectorized!(simd, {
        let (mut shifts_x, mut shifts_y) = (splat(simd, 0.0), splat(simd, 0.0));
        for (node, (pair, &[chose_x, chose_y])) in
            slots.as_chunks_mut().0.iter_mut().zip(counts.as_chunks().0).enumerate()
        {
            let [(x, shift_x), (y, shift_y)] = exact(powers, a_xy, node);
            *pair = [x, y];
            shifts_x = shift_x.mul_add(chose_x, shifts_x);
            shifts_y = shift_y.mul_add(chose_y, shifts_y);
        }
        shifts_x + shifts_y
    })
}

/// With the miss m of a node without noise, and c by chance, the squared error is Σ ((1 − p_rand)·m + p_rand·c)².
/// This gives Σ m² and, if `NOISY`, Σ m·c.
pub(super) fn squares<S: Simd, const NOISY: bool>(
    simd: S,
    powers: impl Powers<S>,
    a_xy: APair<S>,
    bins: &[Bin],
) -> [S::f32s; 2] {
    vectorized!(simd, {
        let [mut misses, mut crossed] = [splat(simd, 0.0); 2];
        for (node, bin) in bins.iter().enumerate() {
            let [u, v] = u_and_v(powers, a_xy, node);
            let miss = (v / (u + v)).mul_sub(bin.root_weight, bin.target);
            misses = miss.mul_add(miss, misses);
            if NOISY {
                crossed = miss.mul_add(bin.miss_by_chance, crossed);
            }
        }
        [misses, crossed]
    })
}
