//! A formula's probabilities in f64 for a block of cells, with each step evaluated only as often as it changes.

use crate::backend::Job;
use crate::formula::{BLOCK, Block, Step, Tape, both_sides};
use crate::vector::wide;

/// A step is evaluated once for all the cells that share it if they are at least so many. Vectors are faster for fewer.
const LONG_RUN: u64 = 24;

/// P_x and P_y in each lane; NaN where they are undefined.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Sides(pub [[f32; BLOCK]; 2]);

/// When to evaluate each step. A lane holds a *unit*: one cell, or all that differ only along a blended axis.
pub(super) struct Schedule<'a> {
    job: Job<'a>,
    tape: Tape,
    pub unit_cells: u64,
    /// The steps of the data alone, with their values at each node, and whether every lane needs them.
    columns: Vec<(usize, Vec<f64>, bool)>,
    /// The steps that are the same at every node: constants and parameters, and what follows from those.
    leaves: Vec<usize>,
    uniform: Vec<usize>,
    /// The steps that runs of `run` units share, and those of them that every lane needs.
    slow: Vec<usize>,
    spread: Vec<usize>,
    run: u64,
    fast: Vec<usize>,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(job: Job<'a>, tape: Tape, unit_cells: u64, nodes: &[usize]) -> Self {
        let mut runs = vec![1 << 62; tape.steps.len()];
        for axis in job.grid.axes.iter().filter(|axis| axis.values.len() > 1) {
            let using = runs.iter_mut().zip(tape.uses_parameter(axis.parameter)).filter(|(_, uses)| *uses);
            using.for_each(|(run, _)| *run = axis.stride / unit_cells);
        }
        let is_mixed = |at: usize| tape.uses_inputs[at] && tape.uses_parameters[at];
        let is_leaf = |at: usize| matches!(tape.steps[at], Step::Constant(_) | Step::Parameter(_));
        let slow = tape.steps_where(|at| is_mixed(at) && runs[at] >= LONG_RUN);
        let fast = tape.steps_where(|at| is_mixed(at) && runs[at] < LONG_RUN);
        let in_lanes = tape.feeding(&fast);
        let columns = tape.data_columns(nodes.iter().map(|&node| job.problem.nodes.inputs(node)));
        Self {
            columns: columns.into_iter().map(|(at, column)| (at, column, in_lanes.contains(&at))).collect(),
            leaves: tape.steps_where(is_leaf),
            uniform: tape.steps_where(|at| !tape.uses_inputs[at] && !is_leaf(at)),
            spread: slow.iter().copied().filter(|at| in_lanes.contains(at)).collect(),
            run: slow.iter().map(|&at| runs[at]).min().unwrap_or(1 << 62),
            job,
            tape,
            unit_cells,
            slow,
            fast,
        }
    }

    /// Roughly the vector instructions for a block at one node.
    pub(super) fn cost(&self) -> usize {
        BLOCK / 2 * (self.fast.len() + 4) + 10 * self.slow.len()
    }

    pub(super) fn evaluator(&self) -> BlockEvaluator<'_> {
        BlockEvaluator {
            schedule: self,
            blocks: vec![Block::ZEROS; self.tape.steps.len()],
            runs: Vec::new(),
            length: 0,
            results: vec![Sides([[0.0; BLOCK]; 2]); self.tape.results.len()],
        }
    }
}

pub(super) struct BlockEvaluator<'a> {
    schedule: &'a Schedule<'a>,
    blocks: Vec<Block>,
    /// The lanes that share the slow steps.
    runs: Vec<std::ops::Range<usize>>,
    length: usize,
    /// One for each of the tape's results.
    pub results: Vec<Sides>,
}

impl BlockEvaluator<'_> {
    /// Moves to `length` units from `first` on, and evaluates the steps that are the same at every node.
    pub(super) fn start(&mut self, first: u64, length: usize) {
        let Schedule { job, tape, unit_cells, leaves, uniform, run, .. } = self.schedule;
        for &at in leaves {
            let lanes = self.blocks[at].0[..length].iter_mut().zip(first..);
            match tape.steps[at] {
                Step::Parameter(at) => lanes.for_each(|(value, unit)| *value = job.grid.value(at, unit * unit_cells)),
                constant => self.blocks[at].0.fill(constant.value(&[], &[], &[])),
            }
        }
        tape.evaluate_blocks(uniform, length, &mut self.blocks);
        self.length = length;
        self.runs.clear();
        let mut start = 0;
        while start < length {
            let end = ((first + start as u64 + 1).next_multiple_of(*run) - first).min(length as u64) as usize;
            self.runs.push(std::mem::replace(&mut start, end)..end);
        }
    }

    /// Sets [`Self::results`] for the node at this place in the schedule's list.
    pub(super) fn evaluate(&mut self, node: usize) {
        let Self { schedule, blocks, runs, length, results } = self;
        let (tape, length) = (&schedule.tape, *length);
        wide!({
            for (at, column, in_lanes) in &schedule.columns {
                match in_lanes {
                    true => blocks[*at].0 = [column[node]; BLOCK],
                    false => runs.iter().for_each(|run| blocks[*at].0[run.start] = column[node]),
                }
            }
            // Step by step, as the runs then do not wait for each other.
            for &at in &schedule.slow {
                for run in runs.iter() {
                    blocks[at].0[run.start] = tape.lane(at, |operand| blocks[operand].0[run.start]);
                }
            }
            for &at in &schedule.spread {
                for run in runs.iter() {
                    let value = blocks[at].0[run.start];
                    blocks[at].0[run.clone()].fill(value);
                }
            }
        });
        tape.evaluate_blocks(&schedule.fast, length, blocks);
        wide!(for (Sides([x, y]), &[p_x, complement]) in results.iter_mut().zip(&tape.results) {
            let (p_x, complement) = (&blocks[p_x].0[..length], &blocks[complement].0[..length]);
            for ((x, y), (&p_x, &complement)) in x.iter_mut().zip(y).zip(p_x.iter().zip(complement)) {
                let both = both_sides(p_x, complement);
                (*x, *y) = (both[0] as f32, both[1] as f32);
            }
        });
    }
}
