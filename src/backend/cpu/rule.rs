//! The powers s^−(n_x − k·n_y) of Eq. 1, scaled by powers of two so that they never overflow.
//! The twin of `rule.wgsl`. They depend on s and k alone: one *row* of the grid.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::math::{exp2_parts, power_of_two, splat, vectorized};
use crate::backend::f32_inputs::{self, SATURATED};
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

/// The powers at each node of a chunk.
pub(super) trait Powers<S: Simd>: Copy {
    /// Those of the nodes in `range`.
    fn part(self, range: Range<usize>) -> Self;
    fn common_scale(self, node: usize) -> CommonScale<S::f32s>;
    fn scaled(self, node: usize) -> [Scaled<S::f32s>; 2];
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
    pub(super) fn exponent(&self, [here_top, here_rest, there_top, there_rest]: [S::f32s; 4]) -> S::f32s {
        let top = self.k_top.mul_sub(there_top, here_top);
        let rest = self.k_rest.mul_add(there_top + there_rest, self.k_top.mul_sub(there_rest, here_rest));
        (top + rest) * self.log2_s
    }

    #[inline(always)]
    pub(super) fn one_plus_k(&self) -> S::f32s {
        (self.k_top + 1.0) + self.k_rest
    }

    /// Both exponents as [`exp2_parts`]. `typed` is the evidence of typed replicas at x and at y.
    #[inline(always)]
    fn parts(&self, counts: [S::f32s; 4], typed: Option<[S::f32s; 2]>) -> [(S::f32s, S::f32s); 2] {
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
}

#[inline(always)]
fn common_scale<S: Simd>([(x, x_whole), (y, y_whole)]: [(S::f32s, S::f32s); 2]) -> CommonScale<S::f32s> {
    let top = x_whole.max(y_whole).max(0.0);
    CommonScale {
        one: power_of_two::<S>(-top),
        x: x * power_of_two::<S>(x_whole - top),
        y: y * power_of_two::<S>(y_whole - top),
    }
}

/// One side's power, given as factor·2^whole, on a scale of its own. The shift is counted from the exponent `top`.
#[inline(always)]
pub(super) fn scaled<S: Simd>((factor, whole): (S::f32s, S::f32s), top: S::f32s) -> Scaled<S::f32s> {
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
fn both_scaled<S: Simd>([x, y]: [(S::f32s, S::f32s); 2]) -> [Scaled<S::f32s>; 2] {
    let top = x.1.max(y.1).max(0.0);
    [scaled::<S>(x, top), scaled::<S>(y, top)]
}

/// The nodes' counts, a column for each part, padded to whole vectors.
pub(super) struct Counts {
    plain: [Vec<f32>; 4],
    /// The type and number of typed replicas at x and at y; empty if the data have none.
    typed: Vec<[(usize, f32); 2]>,
}

impl Counts {
    pub(super) fn new(problem: &Problem, nodes: &[usize]) -> Self {
        const WIDEST_VECTOR: usize = 16;
        let padded = nodes.len().next_multiple_of(WIDEST_VECTOR);
        let sides = || (0..padded).map(|at| problem.nodes.list[nodes[at % nodes.len()]].sides);
        let typed = sides()
            .map(|sides| sides.map(|side| side.typed.map_or((0, 0.0), |(kind, n)| (kind, f32_inputs::finite(n)))));
        Self {
            plain: [0, 1, 2, 3]
                .map(|part| sides().map(|[x, y]| f32_inputs::split_both(x.plain, y.plain)[part]).collect()),
            typed: if problem.data.names.replica_types.is_empty() { Vec::new() } else { typed.collect() },
        }
    }
}

/// Powers computed as they are needed, for lanes in different rows.
#[derive(Clone, Copy)]
pub(super) struct Direct<'a, S: Simd> {
    pub row: &'a Row<S>,
    pub counts: &'a Counts,
    pub first: usize,
}

impl<S: Simd> Direct<'_, S> {
    #[inline(always)]
    fn parts(self, node: usize) -> [(S::f32s, S::f32s); 2] {
        let (simd, node, [a, b, c, d]) = (self.row.log2_s.token(), self.first + node, &self.counts.plain);
        let mut typed = None;
        if let Some(&[(x, x_count), (y, y_count)]) = self.counts.typed.get(node) {
            typed = Some([self.row.log2_s_of_type[x] * x_count, self.row.log2_s_of_type[y] * y_count]);
        }
        self.row.parts([splat(simd, a[node]), splat(simd, b[node]), splat(simd, c[node]), splat(simd, d[node])], typed)
    }
}

impl<S: Simd> Powers<S> for Direct<'_, S> {
    #[inline(always)]
    fn part(self, range: Range<usize>) -> Self {
        Self { first: self.first + range.start, ..self }
    }

    #[inline(always)]
    fn common_scale(self, node: usize) -> CommonScale<S::f32s> {
        common_scale::<S>(self.parts(node))
    }

    #[inline(always)]
    fn scaled(self, node: usize) -> [Scaled<S::f32s>; 2] {
        both_scaled::<S>(self.parts(node))
    }
}

/// The powers of one row, computed once for all its values of a.
#[derive(Default)]
pub(super) struct Table {
    common_scale: Vec<CommonScale<f32>>,
    scaled: Vec<[Scaled<f32>; 2]>,
}

impl Table {
    /// `row` must be the same in every lane, because here each lane takes a different node.
    pub(super) fn fill<S: Simd>(&mut self, simd: S, row: &Row<S>, counts: &Counts, with_scaled: bool) {
        let lanes = S::f32s::LEN;
        let blank = Scaled { one: 0.0, power: 0.0, shift: 0.0, weight: 0.0 };
        self.common_scale.resize(counts.plain[0].len(), CommonScale { one: 0.0, x: 0.0, y: 0.0 });
        self.scaled.resize(self.common_scale.len(), [blank; 2]);
        vectorized!(simd, {
            let entries = self.common_scale.chunks_exact_mut(lanes).zip(self.scaled.chunks_exact_mut(lanes));
            for (first, (shared_out, scaled_out)) in (0..).step_by(lanes).zip(entries) {
                let mut plain = [splat(simd, 0.0); 4];
                for (part, column) in plain.iter_mut().zip(&counts.plain) {
                    *part = S::f32s::from_slice(simd, &column[first..first + lanes]);
                }
                let mut typed = None;
                if let Some(nodes) = counts.typed.get(first..first + lanes) {
                    let evidence = |(kind, count): (usize, f32)| row.log2_s_of_type[kind][0] * count;
                    typed = Some([
                        S::f32s::from_fn(simd, |at| evidence(nodes[at][0])),
                        S::f32s::from_fn(simd, |at| evidence(nodes[at][1])),
                    ]);
                }
                let parts = row.parts(plain, typed);
                let CommonScale { one, x, y } = common_scale::<S>(parts);
                for (at, entry) in shared_out.iter_mut().enumerate() {
                    *entry = CommonScale { one: one[at], x: x[at], y: y[at] };
                }
                if with_scaled {
                    for (side, all) in both_scaled::<S>(parts).iter().enumerate() {
                        for (at, entry) in scaled_out.iter_mut().enumerate() {
                            entry[side] = Scaled {
                                one: all.one[at],
                                power: all.power[at],
                                shift: all.shift[at],
                                weight: all.weight[at],
                            };
                        }
                    }
                }
            }
        });
    }

    pub(super) fn powers<S: Simd>(&self, simd: S) -> Tabled<'_, S> {
        Tabled { simd, common_scale: &self.common_scale, scaled: &self.scaled }
    }
}

/// Powers looked up, for lanes in one row.
#[derive(Clone, Copy)]
pub(super) struct Tabled<'a, S: Simd> {
    simd: S,
    common_scale: &'a [CommonScale<f32>],
    scaled: &'a [[Scaled<f32>; 2]],
}

impl<S: Simd> Tabled<'_, S> {
    #[inline(always)]
    fn spread(self, Scaled { one, power, shift, weight }: Scaled<f32>) -> Scaled<S::f32s> {
        let simd = self.simd;
        Scaled {
            one: splat(simd, one),
            power: splat(simd, power),
            shift: splat(simd, shift),
            weight: splat(simd, weight),
        }
    }
}

impl<S: Simd> Powers<S> for Tabled<'_, S> {
    #[inline(always)]
    fn part(self, range: Range<usize>) -> Self {
        Self { simd: self.simd, common_scale: &self.common_scale[range.clone()], scaled: &self.scaled[range] }
    }

    #[inline(always)]
    fn common_scale(self, node: usize) -> CommonScale<S::f32s> {
        let CommonScale { one, x, y } = self.common_scale[node];
        CommonScale { one: splat(self.simd, one), x: splat(self.simd, x), y: splat(self.simd, y) }
    }

    #[inline(always)]
    fn scaled(self, node: usize) -> [Scaled<S::f32s>; 2] {
        let [x, y] = self.scaled[node];
        [self.spread(x), self.spread(y)]
    }
}
