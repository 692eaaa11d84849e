//! The powers of one row of the grid, computed once for all its values of a.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::chunks::ChunkedData;
use super::math::{splat, vectorized};
use super::quotients::Quotients;
use super::rule::{CommonScale, Counts, Powers, Rivals, Row, Scaled, both_scaled, common_scale};
use crate::backend::f32_inputs::Rival;

/// Which forms of the powers a scan reads.
pub(super) struct Forms {
    pub common_scale: bool,
    pub scaled: bool,
    /// The values of p_rand that have [`Quotients`].
    pub quotients: Vec<f32>,
    pub is_symmetric: bool,
}

pub(super) struct Table<S: Simd> {
    common_scale: Vec<CommonScale<f32>>,
    scaled: Vec<[Scaled<f32>; 2]>,
    pub quotients: Vec<Quotients<S>>,
    /// With many options, those of a condition in each lane, and their powers.
    rivals: Vec<Rivals<S>>,
    options: Vec<Scaled<S::f32s>>,
}

impl<S: Simd> Table<S> {
    pub(super) fn new(simd: S, data: &ChunkedData, counts: &Counts, forms: &Forms) -> Self {
        let (nodes, blank) = (counts.plain[0].len(), Scaled { one: 0.0, power: 0.0, shift: 0.0, weight: 0.0 });
        let in_lanes = |conditions: &[Rival], option: usize| {
            let rival = |lane: usize| conditions[(lane * data.options + option) % conditions.len()];
            (
                std::array::from_fn(|part| S::f32s::from_fn(simd, |lane| rival(lane).counts[part])),
                std::array::from_fn(|part| S::f32s::from_fn(simd, |lane| rival(lane).gaps[part])),
            )
        };
        let blocks = counts.rivals.chunks(S::f32s::LEN * data.options);
        Self {
            common_scale: vec![CommonScale { one: 0.0, x: 0.0, y: 0.0 }; if forms.common_scale { nodes } else { 0 }],
            scaled: vec![[blank; 2]; if forms.scaled { nodes } else { 0 }],
            quotients: Vec::from_iter(
                forms.quotients.iter().map(|&p_rand| Quotients::new(simd, data, p_rand, forms.is_symmetric)),
            ),
            rivals: blocks.flat_map(|block| (0..data.options).map(move |option| in_lanes(block, option))).collect(),
            options: Vec::new(),
        }
    }

    /// `row` must be the same in every lane, because here each lane takes a different node.
    pub(super) fn fill(&mut self, simd: S, row: &Row<S>, counts: &Counts, data: &ChunkedData) {
        let (lanes, options) = (S::f32s::LEN, data.options);
        vectorized!(simd, {
            self.options.clear();
            for rivals in self.rivals.chunks(options) {
                row.each_option(
                    options,
                    #[inline(always)]
                    |option| rivals[option],
                    #[inline(always)]
                    |_, power| self.options.push(power),
                );
            }
            for first in (0..counts.plain[0].len()).step_by(lanes) {
                let parts = parts_of_nodes(simd, row, counts, first);
                if let Some(out) = self.common_scale.get_mut(first..first + lanes) {
                    let CommonScale { one, x, y } = common_scale::<S>(parts);
                    for (at, entry) in out.iter_mut().enumerate() {
                        *entry = CommonScale { one: one[at], x: x[at], y: y[at] };
                    }
                }
                if let Some(out) = self.scaled.get_mut(first..first + lanes) {
                    let [x, y] = both_scaled::<S>(parts);
                    for (at, entry) in out.iter_mut().enumerate() {
                        *entry = [in_lane::<S>(&x, at), in_lane::<S>(&y, at)];
                    }
                }
                for quotients in &mut self.quotients {
                    quotients.fill(first, parts);
                }
            }
        });
        self.quotients.iter_mut().for_each(|quotients| quotients.finish(data));
    }

    pub(super) fn powers(&self, simd: S) -> Tabled<'_, S> {
        Tabled { simd, common_scale: &self.common_scale, scaled: &self.scaled, options: &self.options }
    }
}

/// [`Row::parts`] of a node in each lane, from `first` on.
#[inline(always)]
fn parts_of_nodes<S: Simd>(simd: S, row: &Row<S>, counts: &Counts, first: usize) -> [(S::f32s, S::f32s); 2] {
    let (nodes, mut plain) = (first..first + S::f32s::LEN, [splat(simd, 0.0); 4]);
    for (part, column) in plain.iter_mut().zip(&counts.plain) {
        *part = S::f32s::from_slice(simd, &column[nodes.clone()]);
    }
    let Some(nodes) = counts.typed.get(nodes) else { return row.parts(plain, None) };
    let evidence = |(kind, count): (usize, f32)| row.log2_s_of_type[kind][0] * count;
    let typed =
        [S::f32s::from_fn(simd, |at| evidence(nodes[at][0])), S::f32s::from_fn(simd, |at| evidence(nodes[at][1]))];
    row.parts(plain, Some(typed))
}

#[inline(always)]
fn in_lane<S: Simd>(all: &Scaled<S::f32s>, at: usize) -> Scaled<f32> {
    Scaled { one: all.one[at], power: all.power[at], shift: all.shift[at], weight: all.weight[at] }
}

/// Powers looked up, for lanes in one row.
#[derive(Clone, Copy)]
pub(super) struct Tabled<'a, S: Simd> {
    simd: S,
    common_scale: &'a [CommonScale<f32>],
    scaled: &'a [[Scaled<f32>; 2]],
    options: &'a [Scaled<S::f32s>],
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
        let common_scale = self.common_scale.get(range.clone()).unwrap_or_default();
        Self { common_scale, scaled: self.scaled.get(range).unwrap_or_default(), ..self }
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

    #[inline(always)]
    fn each_option(self, condition: usize, options: usize, mut take: impl FnMut(usize, Scaled<S::f32s>)) {
        for (option, all) in self.options[condition / S::f32s::LEN * options..][..options].iter().enumerate() {
            take(option, self.spread(in_lane::<S>(all, condition % S::f32s::LEN)));
        }
    }
}
