//! Powers of two and logarithms on vectors, and floats taken apart into mantissa and exponent.

use fearless_simd::prelude::*;

/// Adding this rounds a float below 2²² to a whole number, which then sits in its low bits.
const ROUNDER: f32 = 12_582_912.0;
const ONE_BITS: u32 = 0x3f80_0000;
const MANTISSA_BITS: u32 = 0x007f_ffff;
pub(super) const BIAS: f32 = 127.0;

#[inline(always)]
pub(super) fn splat<S: Simd>(simd: S, value: f32) -> S::f32s {
    S::f32s::splat(simd, value)
}

/// 2ⁿ for whole n ≤ 127; 0 below the normal numbers.
#[inline(always)]
pub(super) fn power_of_two<S: Simd>(n: S::f32s) -> S::f32s {
    normal_power_of_two::<S>(n.max(-BIAS))
}

/// The same for n ≥ −127.
#[inline(always)]
pub(super) fn normal_power_of_two<S: Simd>(n: S::f32s) -> S::f32s {
    ((n + (ROUNDER + BIAS)).bitcast::<S::u32s>() << 23).bitcast()
}

/// 2ᵗ for |t| < 126, with the bits of [`exp2_parts`].
#[inline(always)]
pub(super) fn exp2<S: Simd>(t: S::f32s) -> S::f32s {
    let whole = (t + ROUNDER).bitcast::<S::u32s>() << 23;
    (exp2_parts::<S>(t).0.bitcast::<S::u32s>() + whole).bitcast()
}

/// 2ᵗ as a factor in √½..√2 and a whole exponent, for |t| < 2²². The factor is good to 2·10⁻⁷.
#[inline(always)]
pub(super) fn exp2_parts<S: Simd>(t: S::f32s) -> (S::f32s, S::f32s) {
    /// Near-minimax on −½..½, highest power first, before the constant 1.
    #[expect(clippy::approx_constant, reason = "the last coefficient is fitted, and only near ln 2")]
    const SERIES: [f32; 5] = [0.0013264728, 0.009671513, 0.055507336, 0.24022242, 0.693_147];
    let whole = (t + ROUNDER) - ROUNDER;
    let rest = t - whole;
    (polynomial::<S, 5>(rest, SERIES).mul_add(rest, 1.0), whole)
}

/// A positive normal float's mantissa in 1..2, and its exponent plus [`BIAS`].
#[inline(always)]
pub(super) fn take_apart<S: Simd>(value: S::f32s) -> (S::f32s, S::u32s) {
    let bits = value.bitcast::<S::u32s>();
    (((bits & MANTISSA_BITS) | ONE_BITS).bitcast(), bits >> 23)
}

#[inline(always)]
pub(super) fn to_float<S: Simd>(whole: S::u32s) -> S::f32s {
    whole.bitcast::<S::i32s>().to_float()
}

/// log₂(value·2^exponent) for a positive normal `value`. The whole parts cancel exactly, and the
/// rest is good to 10⁻⁷.
#[inline(always)]
pub(super) fn log2_scaled<S: Simd>(value: S::f32s, exponent: S::i32s) -> S::f32s {
    const SQRT_HALF_BITS: i32 = 0x3f35_04f3;
    /// log₂(1 + x)/x, near-minimax on √½ − 1..√2 − 1, highest power first.
    const SERIES: [f32; 8] =
        [-0.1457449, 0.23689055, -0.25006896, 0.28670743, -0.36008722, 0.48093945, -0.72135717, 1.4426948];
    let shifted = value.bitcast::<S::i32s>() - SQRT_HALF_BITS;
    let x = ((shifted & MANTISSA_BITS as i32) + SQRT_HALF_BITS).bitcast::<S::f32s>() - 1.0;
    polynomial::<S, 8>(x, SERIES).mul_add(x, ((shifted >> 23) + exponent).to_float::<S::f32s>())
}

#[inline(always)]
fn polynomial<S: Simd, const N: usize>(x: S::f32s, coefficients: [f32; N]) -> S::f32s {
    let mut sum = splat(x.token(), coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

/// Kahan's sum, for adding up the chunks of long data.
#[derive(Clone, Copy)]
pub(super) struct Sum<S: Simd> {
    pub total: S::f32s,
    lost: S::f32s,
}

impl<S: Simd> Sum<S> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        Self { total: splat(simd, 0.0), lost: splat(simd, 0.0) }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, value: S::f32s) {
        let value = value - self.lost;
        let total = self.total + value;
        self.lost = (total - self.total) - value;
        self.total = total;
    }
}

/// Compiles a block with a level's instructions. All vector code runs inside one.
macro_rules! vectorized {
    ($simd:expr, $body:block) => {
        $simd.vectorize(
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use vectorized;
