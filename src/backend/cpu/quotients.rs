//! The likelihood of single choices at one p_rand, without a division.
//!
//! Within a row of the grid, each probability is a quotient of two straight lines in a_x and a_y. So the likelihood is
//! the product of the numerators over that of the denominators, and a factor costs one multiply-add.

use fearless_simd::prelude::*;

use super::choices::APair;
use super::chunks::{Chunk, ChunkedData};
use super::ladders::Terms;
use super::math::{Sum, splat};
use super::rule::{CommonScale, WIDEST, both_scaled, common_scale};

/// Lines as a constant and the slopes in a_x and a_y; or, where those are one parameter, the slope in that.
struct Lines {
    columns: Vec<Vec<f32>>,
    /// For each chunk, those of its terms in turn.
    in_order: Vec<Vec<[f32; 3]>>,
}

impl Lines {
    #[inline(always)]
    fn set<S: Simd>(&mut self, first: usize, [constant, by_x, by_y]: [S::f32s; 3]) {
        let parts = if self.columns.len() == 2 { [constant, by_x + by_y, by_y] } else { [constant, by_x, by_y] };
        for (column, part) in self.columns.iter_mut().zip(parts) {
            // Some processors are very slow on subnormal numbers.
            part.max(f32::MIN_POSITIVE).store_slice(&mut column[first..first + S::f32s::LEN]);
        }
    }

    /// A chunk's lines start at `first`.
    fn put_in_order(&mut self, chunk: usize, terms: &Terms, first: usize) {
        let constants = &self.columns[0][first..];
        let [by_x, by_y] = [1, self.columns.len() - 1].map(|column| &self.columns[column][first..][..constants.len()]);
        self.in_order[chunk].clear();
        let line = |&slot: &u32| [constants[slot as usize], by_x[slot as usize], by_y[slot as usize]];
        self.in_order[chunk].extend(terms.slots.iter().map(line));
    }

    #[inline(always)]
    fn log_sum<S: Simd>(&self, chunk: usize, terms: &Terms, [a_x, a_y]: APair<S>, bits: f32) -> S::f32s {
        if self.columns.len() == 2 {
            return terms.log_sum(
                a_x.token(),
                bits,
                &self.in_order[chunk],
                #[inline(always)]
                move |&[constant, by_a, _]| a_x.mul_add(by_a, constant),
            );
        }
        terms.log_sum(
            a_x.token(),
            bits,
            &self.in_order[chunk],
            #[inline(always)]
            move |&[constant, by_x, by_y]| a_y.mul_add(by_y, a_x.mul_add(by_x, constant)),
        )
    }
}

pub(super) struct Quotients<S: Simd> {
    p_rand: f32,
    /// How many binary orders of magnitude a numerator may lie below its denominator.
    noise_bits: f32,
    /// A line for each outcome, and one for each node.
    numerators: Lines,
    denominators: Lines,
    /// The choices of x and of y at each node.
    chose: [Vec<f32>; 2],
    /// Σ count·shift over the powers of two, 2^shift, that the numerators leave out.
    shifts: Sum<S>,
}

impl<S: Simd> Quotients<S> {
    pub(super) fn new(simd: S, data: &ChunkedData, p_rand: f32, is_symmetric: bool) -> Self {
        let nodes = data.nodes.len().next_multiple_of(WIDEST);
        let lines = |length: usize| Lines {
            columns: vec![vec![0.0; length]; if is_symmetric { 2 } else { 3 }],
            in_order: vec![Vec::new(); data.chunks.len()],
        };
        let chose = [0, 1].map(|side| {
            let counts = data.chunks.iter().flat_map(|chunk| &chunk.counts).skip(side).step_by(2);
            counts.copied().chain(std::iter::repeat(0.0)).take(nodes).collect()
        });
        let noise_bits = if p_rand > 0.0 { 1.0 - p_rand.log2() } else { 0.0 };
        Self {
            p_rand,
            noise_bits,
            numerators: lines(2 * nodes),
            denominators: lines(nodes),
            chose,
            shifts: Sum::new(simd),
        }
    }

    /// Takes the powers of a node in each lane. A row starts with `first` at 0.
    #[inline(always)]
    pub(super) fn fill(&mut self, first: usize, parts: [(S::f32s, S::f32s); 2]) {
        let (simd, lanes) = (parts[0].0.token(), S::f32s::LEN);
        let (mut to_x, mut to_y, none);
        if self.p_rand > 0.0 {
            let (CommonScale { one, x, y }, floor) = (common_scale::<S>(parts), self.p_rand / 2.0);
            (to_x, to_y) = ([one, x * floor, y * (1.0 - floor)], [one, x * (1.0 - floor), y * floor]);
            self.denominators.set::<S>(first, [one + one, x, y]);
        } else {
            let [x, y] = both_scaled::<S>(parts);
            none = splat(simd, 0.0);
            (to_x, to_y) = ([y.one, none, y.power], [x.one, x.power, none]);
            let constant = x.one.mul_add(x.weight, y.one * y.weight);
            self.denominators.set::<S>(first, [constant, x.power * x.weight, y.power * y.weight]);
            let chose_x = S::f32s::from_slice(simd, &self.chose[0][first..first + lanes]);
            let chose_y = S::f32s::from_slice(simd, &self.chose[1][first..first + lanes]);
            if first == 0 {
                self.shifts = Sum::new(simd);
            }
            self.shifts.add(chose_x.mul_add(y.shift, chose_y * x.shift));
        }
        for (x, y) in to_x.iter_mut().zip(&mut to_y) {
            (*x, *y) = x.interleave(*y);
        }
        self.numerators.set::<S>(2 * first, to_x);
        self.numerators.set::<S>(2 * first + lanes, to_y);
    }

    /// Ends a row.
    pub(super) fn finish(&mut self, data: &ChunkedData) {
        for (at, chunk) in data.chunks.iter().enumerate() {
            self.numerators.put_in_order(at, &chunk.terms, 2 * chunk.nodes.start);
            self.denominators.put_in_order(at, &chunk.trials, chunk.nodes.start);
        }
    }

    /// The part of Σ count·log₂ P that no chunk's [`Self::log_sum`] holds.
    #[inline(always)]
    pub(super) fn shifts(&self) -> f32 {
        self.shifts.total.reduce_sum()
    }

    /// `bits` bounds the binary orders of magnitude between 1 and a denominator.
    #[inline(always)]
    pub(super) fn log_sum(&self, (at, chunk): (usize, &Chunk), a_xy: APair<S>, bits: f32) -> S::f32s {
        let numerators = self.numerators.log_sum::<S>(at, &chunk.terms, a_xy, bits + self.noise_bits);
        numerators - self.denominators.log_sum::<S>(at, &chunk.trials, a_xy, bits)
    }
}

/// The lanes whose Σ count·log₂ P is within half the tolerance, though the two products cancel. Each of their factors
/// lay within `bits` binary orders of magnitude of 1.
#[inline(always)]
pub(super) fn is_trusted<S: Simd>(sum: S::f32s, bits: S::f32s, trials: f32) -> S::mask32s {
    let error = bits * (2.0 * f32::EPSILON * trials);
    error.simd_le(sum.mul_add(-5e-5, 7e-7 * trials))
}
