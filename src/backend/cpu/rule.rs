//! The powers s^−(n_x − k·n_y) of Eq. 1, scaled by powers of two so that they never overflow.
//! The twin of `rule.wgsl`. They depend on s and k alone: one *row* of the grid.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::math::{exp2, exp2_parts, power_of_two, splat};
use crate::backend::f32_inputs::{self, Rival, SATURATED};
use crate::data::MAX_OPTIONS;
use crate::problem::Problem;

/// u and v on one scale: u = one + a_x·x, v = one + a_y·y. The smaller may underflow to 0.
#[derive(Clone, Copy)]
pub(super) struct CommonScale<V> {
    pub one: V,
    pub x: V,
    pub y: V,
}

/// u or v on a scale of its own: (one + a·power)·2^shift, where the larger shift is 0.
#[derive(Clone, Copy)]
pub(super) struct Scaled<V> {
    pub one: V,
    pub power: V,
    pub shift: V,
    /// 2^shift, or 0.
    pub weight: V,
}

/// The counts and the gaps of a [`Rival`] in each lane.
pub(super) type Rivals<S> = ([<S as Simd>::f32s; 4], [<S as Simd>::f32s; 2]);

/// The powers at each node of a chunk.
pub(super) trait Powers<S: Simd>: Copy {
    /// Whether they are known to need no scale, so that no single choice's probability underflows.
    const MODERATE: bool = false;
    /// Those of the nodes in `range`.
    fn part(self, range: Range<usize>) -> Self;
    fn common_scale(self, node: usize) -> CommonScale<S::f32s>;
    fn scaled(self, node: usize) -> [Scaled<S::f32s>; 2];
    /// Those of each of many `options` in a condition. The shift is that of the option's probability.
    fn each_option(self, condition: usize, options: usize, take: impl FnMut(usize, Scaled<S::f32s>));
}

/// s, k and the replicas' reliabilities, in each lane.
pub(super) struct Row<S: Simd> {
    pub log2_s: S::f32s,
    pub k_top: S::f32s,
    pub k_rest: S::f32s,
    pub log2_s_of_type: Vec<S::f32s>,
}

impl<S: Simd> Row<S> {
    /// log₂ s^−(here − k·there), from counts that are [`f32_inputs::split`].
    #[inline(always)]
    fn exponent(&self, [here_top, here_rest, there_top, there_rest]: [S::f32s; 4]) -> S::f32s {
        let top = self.k_top.mul_sub(there_top, here_top);
        let rest = self.k_rest.mul_add(there_top + there_rest, self.k_top.mul_sub(there_rest, here_rest));
        (top + rest) * self.log2_s
    }

    #[inline(always)]
    fn one_plus_k(&self) -> S::f32s {
        (self.k_top + 1.0) + self.k_rest
    }

    /// Both exponents as [`exp2_parts`]. `typed` is the evidence of typed replicas at x and at y.
    #[inline(always)]
    pub(super) fn parts(&self, counts: [S::f32s; 4], typed: Option<[S::f32s; 2]>) -> [(S::f32s, S::f32s); 2] {
        let [x_top, x_rest, y_top, y_rest] = counts;
        let (mut x, mut y) = (self.exponent(counts), self.exponent([y_top, y_rest, x_top, x_rest]));
        let mut lead = ((y_top - x_top) + (y_rest - x_rest)) * self.log2_s;
        if let Some([typed_x, typed_y]) = typed {
            let k = self.k_top + self.k_rest;
            x += k.mul_sub(typed_y, typed_x);
            y += k.mul_sub(typed_x, typed_y);
            lead += typed_y - typed_x;
        }
        // Two large exponents have lost their difference to rounding, so take it from the counts (Eq. S30).
        let saturated = x.min(y).simd_gt(SATURATED);
        let difference = lead * self.one_plus_k();
        let x = saturated.select(difference.max(0.0) + SATURATED, x);
        let y = saturated.select((-difference).max(0.0) + SATURATED, y);
        [exp2_parts::<S>(x), exp2_parts::<S>(y)]
    }

    /// [`Powers::each_option`] for any lanes.
    #[inline(always)]
    pub(super) fn each_option(
        &self,
        options: usize,
        rival: impl Fn(usize) -> Rivals<S>,
        mut take: impl FnMut(usize, Scaled<S::f32s>),
    ) {
        let (slope, mut least) = (self.one_plus_k() * self.log2_s, splat(self.log2_s.token(), f32::MAX));
        let mut exponents = [least; MAX_OPTIONS];
        for (option, exponent) in exponents[..options].iter_mut().enumerate() {
            *exponent = self.exponent(rival(option).0);
            least = least.min(*exponent);
        }
        let saturated = least.simd_gt(SATURATED);
        let least_whole = exp2_parts::<S>(least.min(SATURATED)).1.max(0.0);
        for (option, &exponent) in exponents[..options].iter().enumerate() {
            let gaps = rival(option).1;
            let behind = (slope * gaps[0]).max(slope * gaps[1]);
            let own = scaled::<S>(exp2_parts::<S>(saturated.select(behind + SATURATED, exponent)), least_whole);
            take(option, Scaled { shift: -own.shift, weight: power_of_two::<S>(-own.shift), ..own });
        }
    }
}

#[inline(always)]
pub(super) fn common_scale<S: Simd>([(x, x_whole), (y, y_whole)]: [(S::f32s, S::f32s); 2]) -> CommonScale<S::f32s> {
    let top = x_whole.max(y_whole).max(0.0);
    CommonScale {
        one: power_of_two::<S>(-top),
        x: x * power_of_two::<S>(x_whole - top),
        y: y * power_of_two::<S>(y_whole - top),
    }
}

/// One side's power, given as factor·2^whole, on a scale of its own. The shift is counted from the exponent `top`.
#[inline(always)]
fn scaled<S: Simd>((factor, whole): (S::f32s, S::f32s), top: S::f32s) -> Scaled<S::f32s> {
    let own = whole.max(0.0);
    let shift = own - top;
    Scaled {
        one: power_of_two::<S>(-own),
        power: factor * power_of_two::<S>(whole - own),
        shift,
        weight: power_of_two::<S>(shift),
    }
}

#[inline(always)]
pub(super) fn both_scaled<S: Simd>([x, y]: [(S::f32s, S::f32s); 2]) -> [Scaled<S::f32s>; 2] {
    let top = x.1.max(y.1).max(0.0);
    [scaled::<S>(x, top), scaled::<S>(y, top)]
}

/// The lanes of the widest vector.
pub(super) const WIDEST: usize = 16;

/// The nodes' counts, a column for each part, padded to whole vectors.
pub(super) struct Counts {
    pub plain: [Vec<f32>; 4],
    /// The same at x and at y, not split.
    whole: Vec<[f32; 2]>,
    /// The type and number of typed replicas at x and at y; empty if the data have none.
    pub typed: Vec<[(usize, f32); 2]>,
    /// With more than two options, these stand in for the nodes.
    pub rivals: Vec<Rival>,
}

impl Counts {
    pub(super) fn new(problem: &Problem, nodes: &[usize]) -> Self {
        let padded = nodes.len().next_multiple_of(WIDEST);
        let sides = || (0..padded).map(|at| problem.nodes.list[nodes[at % nodes.len()]].sides);
        let typed = sides()
            .map(|sides| sides.map(|side| side.typed.map_or((0, 0.0), |(kind, n)| (kind, f32_inputs::finite(n)))));
        let many = problem.data.conditions.iter().filter(|condition| condition.seen.len() > 2);
        Self {
            plain: [0, 1, 2, 3]
                .map(|part| sides().map(|[x, y]| f32_inputs::split_both(x.plain, y.plain)[part]).collect()),
            whole: sides().map(|sides| sides.map(|side| f32_inputs::finite(side.plain))).collect(),
            typed: if problem.data.names.replica_types.is_empty() { Vec::new() } else { typed.collect() },
            rivals: many.flat_map(|condition| f32_inputs::rivals(&condition.seen)).collect(),
        }
    }

    /// The most plain animals at one of two options.
    pub(super) fn largest(&self) -> f32 {
        self.whole.as_flattened().iter().copied().fold(0.0, f32::max)
    }
}

/// Powers computed as they are needed, for lanes in different rows.
#[derive(Clone, Copy)]
pub(super) struct Direct<'a, S: Simd, const MODERATE: bool> {
    pub row: &'a Row<S>,
    pub counts: &'a Counts,
    pub first: usize,
}

impl<S: Simd, const MODERATE: bool> Direct<'_, S, MODERATE> {
    #[inline(always)]
    fn typed(self, node: usize) -> Option<[S::f32s; 2]> {
        let &[(x, x_count), (y, y_count)] = self.counts.typed.get(self.first + node)?;
        Some([self.row.log2_s_of_type[x] * x_count, self.row.log2_s_of_type[y] * y_count])
    }

    #[inline(always)]
    fn parts(self, node: usize) -> [(S::f32s, S::f32s); 2] {
        let (simd, at, [a, b, c, d]) = (self.row.log2_s.token(), self.first + node, &self.counts.plain);
        self.row
            .parts([splat(simd, a[at]), splat(simd, b[at]), splat(simd, c[at]), splat(simd, d[at])], self.typed(node))
    }

    /// The powers themselves. Their exponents are too small to lose anything where they cancel.
    #[inline(always)]
    fn moderate(self, node: usize) -> [S::f32s; 2] {
        let ([n_x, n_y], k) = (self.counts.whole[self.first + node], self.row.k_top + self.row.k_rest);
        let (mut x, mut y) = (self.row.log2_s * n_x, self.row.log2_s * n_y);
        if let Some([typed_x, typed_y]) = self.typed(node) {
            (x, y) = (x + typed_x, y + typed_y);
        }
        [exp2::<S>(k.mul_sub(y, x)), exp2::<S>(k.mul_sub(x, y))]
    }
}

impl<S: Simd, const MODERATE: bool> Powers<S> for Direct<'_, S, MODERATE> {
    const MODERATE: bool = MODERATE;

    #[inline(always)]
    fn part(self, range: Range<usize>) -> Self {
        Self { first: self.first + range.start, ..self }
    }

    #[inline(always)]
    fn common_scale(self, node: usize) -> CommonScale<S::f32s> {
        if !MODERATE {
            return common_scale::<S>(self.parts(node));
        }
        let [x, y] = self.moderate(node);
        CommonScale { one: splat(x.token(), 1.0), x, y }
    }

    #[inline(always)]
    fn scaled(self, node: usize) -> [Scaled<S::f32s>; 2] {
        if !MODERATE {
            return both_scaled::<S>(self.parts(node));
        }
        let CommonScale { one, x, y } = self.common_scale(node);
        let side = Scaled { one, power: x, shift: splat(x.token(), 0.0), weight: one };
        [side, Scaled { power: y, ..side }]
    }

    #[inline(always)]
    fn each_option(self, condition: usize, options: usize, take: impl FnMut(usize, Scaled<S::f32s>)) {
        let (simd, rivals) = (self.row.log2_s.token(), &self.counts.rivals[condition * options..][..options]);
        self.row.each_option(
            options,
            #[inline(always)]
            |option| {
                let Rival { counts: [a, b, c, d], gaps: [e, f] } = rivals[option];
                ([splat(simd, a), splat(simd, b), splat(simd, c), splat(simd, d)], [splat(simd, e), splat(simd, f)])
            },
            take,
        );
    }
}
