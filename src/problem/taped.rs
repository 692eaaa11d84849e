//! A problem's formula at many of its nodes at once.

use super::Nodes;
use crate::formula::{BLOCK, Block, Formula, Tape, both_sides};
use crate::vector::wide;

#[derive(Debug)]
pub(super) struct Taped {
    pub tape: Tape,
    /// The steps that depend on the data alone, with their values at every node.
    columns: Vec<(usize, Vec<f64>)>,
    /// The steps that are the same at every node, and those of them that the others need.
    uniform: Vec<usize>,
    broadcast: Vec<usize>,
    /// The steps that depend on both the data and the parameters.
    mixed: Vec<usize>,
}

/// A value, and a block of them, for each step.
#[derive(Default)]
pub(super) struct StepValues(Vec<f64>, Vec<Block>);

impl Taped {
    pub(super) fn new(formula: &Formula, nodes: &Nodes) -> Self {
        let tape = Tape::new(formula);
        let mixed = tape.steps_where(|at| tape.uses_inputs[at] && tape.uses_parameters[at]);
        Self {
            columns: tape.data_columns((0..nodes.list.len()).map(|node| nodes.inputs(node))),
            uniform: tape.steps_where(|at| !tape.uses_inputs[at]),
            broadcast: tape.feeding(&mixed).into_iter().filter(|&at| !tape.uses_inputs[at]).collect(),
            mixed,
            tape,
        }
    }

    /// Writes P_x and P_y of `nodes`, which ascend.
    pub(super) fn choices(&self, parameters: &[f64], nodes: &[usize], scratch: &mut StepValues, out: &mut [[f64; 2]]) {
        let (StepValues(values, blocks), steps) = (scratch, self.tape.steps.len());
        values.resize(values.len().max(steps), 0.0);
        blocks.resize(values.len(), Block::ZEROS);
        self.tape.evaluate(&self.uniform, &[], parameters, values);
        wide!(for &at in &self.broadcast {
            blocks[at].0[..nodes.len().min(BLOCK)].fill(values[at]);
        });
        for (nodes, out) in nodes.chunks(BLOCK).zip(out.chunks_mut(BLOCK)) {
            let (first, length) = (nodes[0], nodes.len());
            for (at, column) in &self.columns {
                let block = &mut blocks[*at].0[..length];
                if nodes[length - 1] - first == length - 1 {
                    block.copy_from_slice(&column[first..][..length]);
                } else {
                    block.iter_mut().zip(nodes).for_each(|(value, &node)| *value = column[node]);
                }
            }
            self.tape.evaluate_blocks(&self.mixed, length, blocks);
            let [Block(p_x), Block(complement)] = self.tape.results[0].map(|at| &blocks[at]);
            wide!(for (out, (&p_x, &complement)) in out.iter_mut().zip(p_x.iter().zip(complement)) {
                *out = both_sides(p_x, complement);
            });
        }
    }
}
