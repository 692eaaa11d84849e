//! A formula over a block of cells. The twin of `formula.wgsl`, but in f64 with the reference's
//! own operations, so that P_x has the same bits and only the score is in f32.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::chunks::{Chunk, ChunkedData, SMALL_CHUNK};
use super::math::{Sum, splat, vectorized};
use super::score::{self, Scorer};
use super::sink::{INVALID, Sink};
use super::{Kernel, Prepared};
use crate::backend::Job;
use crate::backend::f32_inputs::LEAST_TRUSTED;
use crate::formula::{Binary, Formula, Step, Unary};

/// Cells that go through each step together, which spreads the cost of interpreting it.
const BLOCK: usize = 128;

/// A value for each cell. A vector that straddles two cache lines would take twice as long to move.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block<T>([T; BLOCK]);

/// What all threads share in a scan of a formula.
pub(super) struct FormulaScan<'a> {
    job: Job<'a>,
    formula: &'a Formula,
    data: ChunkedData,
    /// For each step, how many consecutive cells share its value.
    runs: Vec<u64>,
    uses_inputs: Vec<bool>,
}

impl<'a> FormulaScan<'a> {
    pub(super) fn new(job: Job<'a>, formula: &'a Formula) -> Self {
        let mut runs = vec![1 << 62; formula.steps.len()];
        for axis in job.grid.axes.iter().filter(|axis| axis.values.len() > 1) {
            let depends = formula.depends_on(|step| step == Step::Parameter(axis.parameter));
            runs.iter_mut().zip(depends).filter(|(_, depends)| *depends).for_each(|(run, _)| *run = axis.stride);
        }
        let uses_inputs = formula.depends_on(|step| matches!(step, Step::Input(_)));
        Self { job, formula, data: ChunkedData::new(job.problem, SMALL_CHUNK), runs, uses_inputs }
    }
}

impl<S: Simd> Prepared<S> for FormulaScan<'_> {
    fn batch(&self) -> (u64, u64) {
        (BLOCK as u64, (BLOCK * (self.data.steps() + self.data.nodes.len() * self.formula.steps.len())) as u64)
    }

    fn kernel(&self, simd: S) -> Box<dyn Kernel + '_> {
        let steps = self.formula.steps.len();
        Box::new(FormulaKernel {
            simd,
            scan: self,
            values: vec![Block([0.0; BLOCK]); steps],
            needed: vec![0; steps],
            choices: vec![vec![splat(simd, 0.0); self.data.most_slots()]; BLOCK / S::f32s::LEN],
            scorer: Scorer::new(simd, &self.data),
        })
    }
}

struct FormulaKernel<'a, S: Simd> {
    simd: S,
    scan: &'a FormulaScan<'a>,
    values: Vec<Block<f64>>,
    /// For each step, how many cells of the block need its value: the first alone, or all.
    needed: Vec<usize>,
    /// For each vector of cells, P_x and P_y at a chunk's nodes.
    choices: Vec<Vec<S::f32s>>,
    scorer: Scorer<S>,
}

impl<S: Simd> Kernel for FormulaKernel<'_, S> {
    fn evaluate(&mut self, cells: Range<u64>, sink: &mut Sink) {
        let (simd, data, lanes) = (self.simd, &self.scan.data, S::f32s::LEN);
        for first in cells.clone().step_by(BLOCK) {
            let length = (cells.end - first).min(BLOCK as u64) as usize;
            self.start_block(first, length);
            vectorized!(simd, {
                let mut sums = vec![(Sum::new(simd), S::mask32s::splat(simd, true)); length.div_ceil(lanes)];
                let Block(undefined) = &mut Block([0.0; BLOCK]);
                for chunk in &data.chunks {
                    self.fill_choices(chunk, first, length, undefined);
                    for ((sum, trusted), choices) in sums.iter_mut().zip(&self.choices) {
                        let (part, reliable) =
                            score_chunk(&mut self.scorer, data, chunk, &choices[..2 * chunk.nodes.len()]);
                        sum.add(part);
                        *trusted &= reliable;
                    }
                }
                for (at, (sum, trusted)) in (0..).step_by(lanes).zip(sums) {
                    let undefined = S::f32s::from_slice(simd, &undefined[at..at + lanes]).simd_gt(0.0);
                    let value = undefined.select(splat(simd, INVALID), score::finish::<S>(data, sum.total, trusted));
                    sink.take(simd, first + at as u64, lanes.min(length - at), &[value]);
                }
            });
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

impl<S: Simd> FormulaKernel<'_, S> {
    /// Evaluates the steps that are the same at every node.
    fn start_block(&mut self, first: u64, length: usize) {
        let (scan, last) = (self.scan, first + length as u64 - 1);
        self.needed.fill(1);
        self.needed[scan.runs.len() - 1] = length;
        for (at, step) in scan.formula.steps.iter().enumerate() {
            if first / scan.runs[at] != last / scan.runs[at] {
                step.operands().into_iter().chain([at]).for_each(|step| self.needed[step] = length);
            }
        }
        vectorized!(self.simd, {
            for at in (0..scan.runs.len()).filter(|&at| !scan.uses_inputs[at]) {
                self.evaluate_step(at, first, &[]);
            }
        });
    }

    #[inline(always)]
    fn fill_choices(&mut self, chunk: &Chunk, first: u64, length: usize, undefined: &mut [f32; BLOCK]) {
        let (simd, scan) = (self.simd, self.scan);
        for (slot, &node) in (0..).step_by(2).zip(&scan.data.nodes[chunk.nodes.clone()]) {
            for at in (0..scan.runs.len()).filter(|&at| scan.uses_inputs[at]) {
                self.evaluate_step(at, first, scan.job.problem.nodes.inputs(node));
            }
            let [Block(p_x), Block(p_y)] = &mut [Block([0.0; BLOCK]); 2];
            for (cell, &p) in self.values[scan.runs.len() - 1].0.iter().enumerate() {
                (p_x[cell], p_y[cell]) = (p as f32, (1.0 - p) as f32);
                undefined[cell] += f32::from(!(0.0..=1.0).contains(&p));
            }
            for (cell, choices) in (0..length).step_by(S::f32s::LEN).zip(&mut self.choices) {
                choices[slot] = S::f32s::from_slice(simd, &p_x[cell..cell + S::f32s::LEN]);
                choices[slot + 1] = S::f32s::from_slice(simd, &p_y[cell..cell + S::f32s::LEN]);
            }
        }
    }

    #[inline(always)]
    fn evaluate_step(&mut self, at: usize, first: u64, inputs: &[f64]) {
        let (scan, needed) = (self.scan, self.needed[at]);
        let (step, run) = (scan.formula.steps[at], scan.runs[at]);
        let (earlier, later) = self.values.split_at_mut(at);
        let Block(out) = &mut later[0];
        // Each operation gets a loop of its own, which the compiler turns into vector instructions.
        macro_rules! whole_block {
            ($($unary:ident)*; $($binary:ident)*) => {
                match step {
                    $(Step::Unary(Unary::$unary, x) => {
                        out.iter_mut().zip(&earlier[x].0).for_each(|(out, &x)| *out = Unary::$unary.apply(x));
                        return;
                    })*
                    $(Step::Binary(Binary::$binary, a, b) => {
                        (0..BLOCK).for_each(|cell| out[cell] = Binary::$binary.apply(earlier[a].0[cell], earlier[b].0[cell]));
                        return;
                    })*
                    _ => {}
                }
            };
        }
        let (mut cell, mut end) = (0, if needed > 1 { run - first % run } else { 1 });
        if end < needed as u64 {
            whole_block!(Negate Sqrt Abs; Add Subtract Multiply Divide Min Max Less LessOrEqual Equal NotEqual);
        }
        // Anything costly is evaluated once for each run of cells that share its value.
        while cell < needed {
            let value = match step {
                Step::Constant(value) => value,
                Step::Input(input) => inputs[input],
                Step::Parameter(parameter) => scan.job.grid.value(parameter, first + cell as u64),
                Step::Unary(operation, x) => operation.apply(earlier[x].0[cell]),
                Step::Binary(operation, a, b) => operation.apply(earlier[a].0[cell], earlier[b].0[cell]),
                Step::If(condition, a, b) => {
                    Step::choose(earlier[condition].0[cell], earlier[a].0[cell], earlier[b].0[cell])
                }
            };
            let next = end.min(needed as u64) as usize;
            out[cell..next].fill(value);
            (cell, end) = (next, end.saturating_add(run));
        }
    }
}
