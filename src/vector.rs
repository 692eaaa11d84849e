//! f64 arithmetic that the compiler turns into vector instructions. Nothing here is regrouped, so a value has the same
//! bits in any lane and at any width.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

/// Adding this rounds a number below 2⁵¹ to a whole one, which then sits in its low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
/// ln 2 as its top 32 bits, which any exponent multiplies exactly, and the rest.
const LN_2_PARTS: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
/// Sums that are kept side by side.
const LANES: usize = 8;

/// Runs `work` with AVX2 where there is that. It reaches only code that is inlined, so use it through [`wide`].
#[inline(always)]
pub(crate) fn with_wide_vectors<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        if let Some(avx2) = avx2() {
            return fearless_simd::Simd::vectorize(avx2, work);
        }
    }
    work()
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[inline]
fn avx2() -> Option<fearless_simd::x86::Avx2> {
    static AVX2: std::sync::OnceLock<Option<fearless_simd::x86::Avx2>> = std::sync::OnceLock::new();
    *AVX2.get_or_init(|| fearless_simd::Level::new().as_avx2())
}

/// Compiles a block's loops for wide vectors.
macro_rules! wide {
    ($body:expr) => {
        $crate::vector::with_wide_vectors(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use wide;

/// Whether [`wide`] code has an instruction for a·b + c. Without one, that would be far slower than the two steps.
fn can_fuse() -> bool {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return avx2().is_some();
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    cfg!(target_arch = "aarch64")
}

#[inline(always)]
fn mul_add<const FUSED: bool>(a: f64, b: f64, c: f64) -> f64 {
    if FUSED { a.mul_add(b, c) } else { a * b + c }
}

/// Σ coefficient·xⁱ, in two halves that do not wait for each other.
#[inline(always)]
fn series<const N: usize, const FUSED: bool>(x: f64, pairs: [[f64; 2]; N]) -> f64 {
    let (square, [mut even, mut odd]) = (x * x, pairs[N - 1]);
    for at in (0..N - 1).rev() {
        (even, odd) = (mul_add::<FUSED>(even, square, pairs[at][0]), mul_add::<FUSED>(odd, square, pairs[at][1]));
    }
    mul_add::<FUSED>(odd, x, even)
}

/// eˣ of any x, to within 2 in the last place.
#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    exp_by::<false>(x)
}

#[inline(always)]
fn exp_by<const FUSED: bool>(x: f64) -> f64 {
    /// 1/n!, from n = 2 on.
    const TAYLOR: [[f64; 2]; 6] = {
        let (mut all, mut factorial, mut at) = ([[0.0; 2]; 6], 1.0, 0);
        while at < 12 {
            factorial *= (at + 2) as f64;
            all[at / 2][at % 2] = 1.0 / factorial;
            at += 1;
        }
        all
    };
    let power_of_two = |whole: f64| f64::from_bits((whole + (ROUNDER + 1023.0)).to_bits() << 52);
    let x = x.clamp(-746.0, 710.0);
    let whole = mul_add::<FUSED>(x, LOG2_E, ROUNDER) - ROUNDER;
    let rest = mul_add::<FUSED>(whole, -LN_2_PARTS[1], mul_add::<FUSED>(whole, -LN_2_PARTS[0], x));
    // Two factors, as 2^whole may lie beyond the normal numbers.
    let half = mul_add::<FUSED>(whole, 0.5, ROUNDER) - ROUNDER;
    let excess = mul_add::<FUSED>(rest * rest, series::<6, FUSED>(rest, TAYLOR), rest);
    (1.0 + excess) * power_of_two(half) * power_of_two(whole - half)
}

#[inline(always)]
#[expect(clippy::manual_range_contains, reason = "`contains` branches")]
fn is_ordinary(x: f64) -> bool {
    (x >= f64::MIN_POSITIVE) & (x <= f64::MAX)
}

/// ln x = 2·atanh(s) + exponent·ln 2, with s = (m − 1)/(m + 1) for a mantissa m in √½..√2.
#[inline(always)]
fn ordinary_ln<const FUSED: bool>(x: f64) -> f64 {
    /// 2/3, 2/5, 2/7, …
    const ATANH: [[f64; 2]; 5] = {
        let (mut all, mut at) = ([[0.0; 2]; 5], 0);
        while at < 10 {
            all[at / 2][at % 2] = 2.0 / (2 * at + 3) as f64;
            at += 1;
        }
        all
    };
    let shifted = x.to_bits() + (1_f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(ROUNDER.to_bits() | (shifted >> 52)) - (ROUNDER + 1023.0);
    let excess = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits()) - 1.0;
    let s = excess / (2.0 + excess);
    let lowered = mul_add::<FUSED>(-(s * s), series::<5, FUSED>(s * s, ATANH), excess);
    mul_add::<FUSED>(exponent, LN_2_PARTS[0], excess - mul_add::<FUSED>(s, lowered, -exponent * LN_2_PARTS[1]))
}

/// ln x of any x, to within 2 in the last place.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    ln_by::<false>(x)
}

#[inline(always)]
fn ln_by<const FUSED: bool>(x: f64) -> f64 {
    if is_ordinary(x) { ordinary_ln::<FUSED>(x) } else { x.ln() }
}

pub(crate) fn exp_all(values: &mut [f64]) {
    fn by<const FUSED: bool>(values: &mut [f64]) {
        wide!(for value in values {
            *value = exp_by::<FUSED>(*value);
        });
    }
    if can_fuse() { by::<true>(values) } else { by::<false>(values) }
}

pub(crate) fn ln_all(values: &mut [f64]) {
    /// Values that are tested together, so that one rare value slows only its neighbours.
    const BATCH: usize = 256;
    fn by<const FUSED: bool>(values: &mut [f64]) {
        wide!(for batch in values.chunks_mut(BATCH) {
            if all(batch, is_ordinary) {
                for value in batch {
                    *value = ordinary_ln::<FUSED>(*value);
                }
            } else {
                for value in batch {
                    *value = ln_by::<FUSED>(*value);
                }
            }
        });
    }
    if can_fuse() { by::<true>(values) } else { by::<false>(values) }
}

/// Without an early exit, which would need a branch for each value.
#[inline(always)]
pub(crate) fn all(values: &[f64], holds: impl Fn(f64) -> bool) -> bool {
    let mut failures = 0_u64;
    for &value in values {
        failures |= u64::from(!holds(value));
    }
    failures == 0
}

/// Σ term(a, b).
#[inline(always)]
pub(crate) fn sum_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane], b[lane]);
        }
    }
    let rest = a_rest.iter().zip(b_rest).fold(0.0, |sum, (&a, &b)| sum + term(a, b));
    sums.iter().fold(rest, |total, sum| total + sum)
}

pub(crate) fn sum(values: &[f64]) -> f64 {
    wide!(sum_of(values, values, |value, _| value))
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    wide!(sum_of(a, b, |a, b| a * b))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SPECIAL: [f64; 9] = [0.0, -0.0, 1.0, -1.0, 5e-324, f64::MAX, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];

    fn assert_follows(all_at_once: fn(&mut [f64]), alone: fn(f64) -> f64, exact: fn(f64) -> f64, inputs: &[f64]) {
        let mut found = inputs.to_vec();
        all_at_once(&mut found);
        for (&x, found) in inputs.iter().zip(found).chain(inputs.iter().map(|x| (x, alone(*x)))) {
            let last_places = found.to_bits().abs_diff(exact(x).to_bits());
            assert!(last_places <= 2 || (found.is_nan() && exact(x).is_nan()), "{found} for {} at {x}", exact(x));
        }
    }

    #[test]
    fn exp_follows_the_standard_library() {
        let steps = (-75_000..75_000).map(|step| f64::from(step) * 0.010_007);
        let small = (-300..0).map(|power| 10_f64.powi(power));
        assert_follows(exp_all, exp, f64::exp, &Vec::from_iter(steps.chain(small).chain(SPECIAL)));
        assert_eq!(exp(0.0), 1.0);
    }

    #[test]
    fn ln_follows_the_standard_library() {
        let steps = (-75_000..71_000).map(|step| (f64::from(step) * 0.010_007).exp());
        let near_one = (1..53).flat_map(|bits| [1.0 + 0.5_f64.powi(bits), 1.0 - 0.5_f64.powi(bits)]);
        assert_follows(ln_all, ln, f64::ln, &Vec::from_iter(steps.chain(near_one).chain(SPECIAL)));
        assert_eq!(ln(1.0), 0.0);
    }
}
