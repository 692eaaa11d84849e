//! A formula over a block of cells. The twin of `formula_choices.wgsl`, but only the score is in f32.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::chunks::{Chunk, ChunkedData, SMALL_CHUNK};
use super::hoisting::{BlockEvaluator, Schedule, Sides};
use super::math::{Sum, splat, vectorized};
use super::products::{BLEND_BLOCK, BlendBlock, LEAST_BLENDED};
use super::score::{self, Scorer};
use super::sink::{INVALID, Sink};
use super::{Kernel, Prepared};
use crate::backend::Job;
use crate::backend::blend::Blend;
use crate::backend::f32_inputs::LEAST_TRUSTED;
use crate::formula::{BLOCK, Formula, Tape};
use crate::problem::Objective;

/// The most points of a blended axis, which bounds a batch's memory and time.
const MAX_BLENDED: usize = 1024;

/// What all threads share in a scan of a formula.
pub(super) struct FormulaScan<'a> {
    data: ChunkedData,
    by_cell: Schedule<'a>,
    blended: Option<Blended<'a>>,
}

struct Blended<'a> {
    schedule: Schedule<'a>,
    weights: Vec<[f32; 2]>,
    /// The weights between the two ends, if the objective is a product over single choices.
    blocks: Vec<BlendBlock>,
}

impl<'a> FormulaScan<'a> {
    pub(super) fn new(job: Job<'a>, formula: &Formula) -> Self {
        let data = ChunkedData::new(job.problem, SMALL_CHUNK);
        let blended = |Blend { tape, weights, .. }| {
            let is_product = data.objective == Objective::Likelihood && !data.grouped;
            let inner = if is_product { &weights[1..weights.len() - 1] } else { &[] };
            let blocks = inner.chunks(BLEND_BLOCK).map(BlendBlock::new).collect();
            Blended { schedule: Schedule::new(job, tape, weights.len() as u64, &data.nodes), weights, blocks }
        };
        Self {
            by_cell: Schedule::new(job, Tape::new(formula), 1, &data.nodes),
            blended: Blend::of(job, formula).filter(|blend| blend.weights.len() <= MAX_BLENDED).map(blended),
            data,
        }
    }
}

impl<S: Simd> Prepared<S> for FormulaScan<'_> {
    fn batch(&self) -> (u64, u64) {
        let schedule = self.blended.as_ref().map_or(&self.by_cell, |blended| &blended.schedule);
        // Long data take a vector of units at a time, so that a batch stays short.
        let units = if self.data.steps() as u64 * schedule.unit_cells > 1 << 22 { S::f32s::LEN } else { BLOCK };
        let cells = units as u64 * schedule.unit_cells;
        (cells, cells * self.data.steps() as u64 / 2 + (self.data.nodes.len() * schedule.cost()) as u64)
    }

    fn kernel(&self, simd: S) -> Box<dyn Kernel + '_> {
        let (slots, ends) = (vec![splat(simd, 0.0); self.data.most_slots()], 1 + usize::from(self.blended.is_some()));
        Box::new(FormulaKernel {
            simd,
            scan: self,
            by_cell: self.by_cell.evaluator(),
            at_ends: self.blended.as_ref().map(|blended| blended.schedule.evaluator()),
            choices: vec![slots.clone(); ends * BLOCK / S::f32s::LEN],
            mixture: slots,
            scorer: Scorer::new(simd, &self.data),
        })
    }
}

struct FormulaKernel<'a, S: Simd> {
    simd: S,
    scan: &'a FormulaScan<'a>,
    by_cell: BlockEvaluator<'a>,
    at_ends: Option<BlockEvaluator<'a>>,
    /// For each vector of units, and each result of the tape, P_x and P_y at a chunk's nodes.
    choices: Vec<Vec<S::f32s>>,
    mixture: Vec<S::f32s>,
    scorer: Scorer<S>,
}

/// A vector of cells' sum so far, and the lanes in which f32 could hold its probabilities.
#[derive(Clone, Copy)]
struct Score<S: Simd>(Sum<S>, S::mask32s);

impl<S: Simd> Score<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self(Sum::new(simd), S::mask32s::splat(simd, true))
    }

    #[inline(always)]
    fn add(&mut self, (part, reliable): (S::f32s, S::mask32s)) {
        self.0.add(part);
        self.1 &= reliable;
    }
}

impl<S: Simd> Kernel for FormulaKernel<'_, S> {
    fn evaluate(&mut self, cells: Range<u64>, sink: &mut Sink) {
        let Some(blended) = &self.scan.blended else { return self.evaluate_cells(cells, sink) };
        let unit_cells = blended.schedule.unit_cells;
        let (units, mut left) = (cells.start / unit_cells..cells.end.div_ceil(unit_cells), Vec::new());
        for first in units.clone().step_by(BLOCK) {
            let length = (units.end - first).min(BLOCK as u64) as usize;
            self.evaluate_units(blended, (first, length), &cells, sink, &mut left);
        }
        for run in left.chunk_by(|a, b| a.end == b.start) {
            self.evaluate_cells(run[0].start..run[run.len() - 1].end, sink);
        }
    }
}

impl<S: Simd> FormulaKernel<'_, S> {
    fn evaluate_cells(&mut self, cells: Range<u64>, sink: &mut Sink) {
        let (simd, data, lanes) = (self.simd, &self.scan.data, S::f32s::LEN);
        for first in cells.clone().step_by(BLOCK) {
            let length = (cells.end - first).min(BLOCK as u64) as usize;
            self.by_cell.start(first, length);
            vectorized!(simd, {
                let mut scores = vec![Score::new(simd); length.div_ceil(lanes)];
                let mut defined = vec![S::mask32s::splat(simd, true); scores.len()];
                for chunk in &data.chunks {
                    fill_choices(simd, &mut self.by_cell, chunk, &mut self.choices, &mut defined);
                    for (score, choices) in scores.iter_mut().zip(&self.choices) {
                        score.add(score_chunk(&mut self.scorer, data, chunk, choices));
                    }
                }
                for (at, (Score(sum, trusted), defined)) in (0..).step_by(lanes).zip(scores.into_iter().zip(defined)) {
                    let value = defined.select(score::finish::<S>(data, sum.total, trusted), splat(simd, INVALID));
                    sink.take(simd, first + at as u64, lanes.min(length - at), &[value]);
                }
            });
        }
    }

    /// Gives the sink those of the units' cells that are `wanted`. Where the ends cannot serve, it adds them to `left`.
    fn evaluate_units(
        &mut self,
        blended: &Blended,
        (first, length): (u64, usize),
        wanted: &Range<u64>,
        sink: &mut Sink,
        left: &mut Vec<Range<u64>>,
    ) {
        let (simd, data, lanes, points) = (self.simd, &self.scan.data, S::f32s::LEN, blended.weights.len());
        let Self { at_ends: Some(evaluator), choices, mixture, scorer, .. } = self else { return };
        evaluator.start(first, length);
        vectorized!(simd, {
            let mut served = vec![S::mask32s::splat(simd, true); length.div_ceil(lanes)];
            let mut scores = vec![Score::new(simd); served.len() * points];
            for chunk in &data.chunks {
                fill_choices(simd, evaluator, chunk, choices, &mut served);
                for ((scores, ends), served) in scores.chunks_mut(points).zip(choices.chunks(2)).zip(&mut served) {
                    if served.any_true() {
                        *served &= blended.score((scorer, data, chunk), [&ends[0], &ends[1]], mixture, scores);
                    }
                }
            }
            let mut values = Vec::with_capacity(points);
            for ((unit, scores), served) in (first..).step_by(lanes).zip(scores.chunks(points)).zip(served) {
                values.clear();
                for &Score(sum, trusted) in scores {
                    values.push(score::finish::<S>(data, sum.total, trusted));
                }
                let cells = unit * points as u64..(unit + lanes as u64) * points as u64;
                if served.all_true() && wanted.start <= cells.start && cells.end <= wanted.end {
                    sink.take(simd, cells.start, lanes, &values);
                    continue;
                }
                for (lane, start) in cells.step_by(points).enumerate() {
                    let own = start.max(wanted.start)..(start + points as u64).min(wanted.end);
                    if !own.is_empty() && served.test(lane) {
                        let alone = own.clone().map(|cell| splat(simd, values[(cell - start) as usize][lane]));
                        sink.take(simd, own.start, 1, &Vec::from_iter(alone));
                    } else if !own.is_empty() {
                        left.push(own);
                    }
                }
            }
        });
    }
}

impl Blended<'_> {
    /// Adds a chunk to the score of every point, and returns the lanes for which that could be done.
    #[inline(always)]
    fn score<S: Simd>(
        &self,
        (scorer, data, chunk): (&mut Scorer<S>, &ChunkedData, &Chunk),
        ends: [&[S::f32s]; 2],
        mixture: &mut [S::f32s],
        scores: &mut [Score<S>],
    ) -> S::mask32s {
        let simd = mixture[0].token();
        let all = S::mask32s::splat(simd, true);
        if self.blocks.is_empty() {
            for (score, &[low, high]) in scores.iter_mut().zip(&self.weights) {
                for (p, (&at_low, &at_high)) in mixture.iter_mut().zip(ends[0].iter().zip(ends[1])) {
                    *p = at_low.mul_add(low, at_high * high);
                }
                score.add(score_chunk(scorer, data, chunk, mixture));
            }
            return all;
        }
        let last = scores.len() - 1;
        scores[0].add(score_chunk(scorer, data, chunk, ends[0]));
        scores[last].add(score_chunk(scorer, data, chunk, ends[1]));
        for (scores, block) in scores[1..last].chunks_mut(BLEND_BLOCK).zip(&self.blocks) {
            for (score, part) in scores.iter_mut().zip(chunk.terms.blended_log_sums(simd, ends, block)) {
                score.0.add(part);
            }
        }
        chunk.terms.least_of_larger(simd, ends).simd_ge(LEAST_BLENDED)
    }
}

/// Clears the lanes of `defined` in which a node is undefined.
#[inline(always)]
fn fill_choices<S: Simd>(
    simd: S,
    evaluator: &mut BlockEvaluator,
    chunk: &Chunk,
    choices: &mut [Vec<S::f32s>],
    defined: &mut [S::mask32s],
) {
    let (lanes, results) = (S::f32s::LEN, evaluator.results.len());
    for (slot, node) in (0..).step_by(2).zip(chunk.nodes.clone()) {
        evaluator.evaluate(node);
        for (result, Sides([p_x, p_y])) in evaluator.results.iter().enumerate() {
            let vectors = p_x.chunks_exact(lanes).zip(p_y.chunks_exact(lanes));
            for (((p_x, p_y), defined), choices) in vectors.zip(&mut *defined).zip(choices.chunks_exact_mut(results)) {
                let pair = [S::f32s::from_slice(simd, p_x), S::f32s::from_slice(simd, p_y)];
                *defined &= pair[0].simd_ge(0.0);
                choices[result][slot..slot + 2].copy_from_slice(&pair);
            }
        }
    }
}

/// A chunk's part of the sum, and the lanes in which f32 could hold its probabilities.
#[inline(always)]
fn score_chunk<S: Simd>(
    scorer: &mut Scorer<S>,
    data: &ChunkedData,
    chunk: &Chunk,
    choices: &[S::f32s],
) -> (S::f32s, S::mask32s) {
    let choices = &choices[..2 * chunk.nodes.len()];
    let (part, least) = scorer.score(data, chunk, choices);
    let reliable = least.simd_ge(LEAST_TRUSTED);
    if !data.grouped || reliable.all_true() {
        return (part, reliable);
    }
    let none = splat(part.token(), 0.0);
    let wide = scorer.score_wide(chunk, |node| [(choices[2 * node], none), (choices[2 * node + 1], none)]);
    let mut all_normal = !reliable;
    for choice in choices {
        all_normal &= choice.simd_ge(LEAST_TRUSTED);
    }
    (reliable.select(part, wide), reliable | all_normal)
}
