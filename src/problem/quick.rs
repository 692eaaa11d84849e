//! The models in vectors across conditions, on the probabilities themselves. What comes near underflow is left over.

use std::cell::Cell;

use super::taped::StepValues;
use super::{Part, Problem};
use crate::model::sights::LEAST_EXACT;
use crate::model::splits;
use crate::vector::{self, wide};

/// Each thread keeps its own, as most evaluations take less time than allocating it would.
#[derive(Default)]
struct Scratch {
    /// P of the outcomes in hand.
    outcomes: Vec<f64>,
    /// P_x and P_y of the nodes in hand, and then each at its node's number.
    pairs: Vec<[f64; 2]>,
    by_node: Vec<[f64; 2]>,
    indices: Vec<usize>,
    split: Vec<f64>,
    steps: StepValues,
}

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

pub(super) struct Quick<'a> {
    problem: &'a Problem,
    /// The core's parameters, then the preferences.
    values: &'a [f64],
    scratch: Box<Scratch>,
}

impl<'a> Quick<'a> {
    pub(super) fn run<T>(problem: &'a Problem, values: &'a [f64], work: impl FnOnce(&mut Self) -> T) -> T {
        let mut quick = Self { problem, values, scratch: SCRATCH.take().unwrap_or_default() };
        let result = work(&mut quick);
        SCRATCH.set(Some(quick.scratch));
        result
    }

    /// Writes ln P of the outcomes of single choices, and returns the conditions for which that is not exact.
    pub(super) fn choices(&mut self, conditions: &[usize], out: &mut [f64]) -> Vec<usize> {
        let (problem, options) = (self.problem, self.problem.data.option_count());
        let (first, length) = (conditions[0] * options, conditions.len() * options);
        let are_adjacent = conditions[conditions.len() - 1] - conditions[0] == conditions.len() - 1;
        let mut outcomes = std::mem::take(&mut self.scratch.outcomes);
        outcomes.resize(if are_adjacent { outcomes.len() } else { length }, 0.0);
        let p = if are_adjacent { &mut out[first..][..length] } else { &mut outcomes[..] };
        match options {
            2 => self.pairs(conditions, p.as_chunks_mut().0),
            _ => self.options(conditions, p),
        }
        // Without preferences, a formula's plain arithmetic is this one's.
        let is_same = problem.model.rule().is_none() && problem.split_values(self.values).1.is_empty();
        let mut left = Vec::new();
        if !is_same && !is_exact(p) {
            left.extend(conditions.iter().zip(p.chunks(options)).filter(|(_, p)| !is_exact(p)).map(|(at, _)| at));
        }
        vector::ln_all(p);
        if !are_adjacent {
            scatter(problem, conditions, &outcomes, out);
        }
        self.scratch.outcomes = outcomes;
        left
    }

    /// The same for the wanted groups of a part. It returns lattices.
    pub(super) fn groups(&mut self, part: &Part, wants: &impl Fn(usize) -> bool, out: &mut [f64]) -> Vec<usize> {
        let (problem, mut pairs) = (self.problem, std::mem::take(&mut self.scratch.pairs));
        pairs.resize(part.nodes.len(), [0.0; 2]);
        self.pairs(&part.nodes, &mut pairs);
        let Scratch { outcomes, pairs: kept, by_node, indices: conditions, split, .. } = &mut *self.scratch;
        *kept = pairs;
        if wide!(!vector::all(kept.as_flattened(), |p| !p.is_nan())) {
            part.conditions.iter().for_each(|&condition| out[problem.data.outcomes(condition)].fill(f64::NAN));
            return Vec::new();
        }
        let choices = if kept.len() == problem.nodes.list.len() {
            kept
        } else {
            by_node.resize(problem.nodes.list.len(), [0.0; 2]);
            part.nodes.iter().zip(kept).for_each(|(&node, pair)| by_node[node] = *pair);
            by_node
        };
        outcomes.clear();
        conditions.clear();
        for lattice in part.lattices.iter().map(|&index| &problem.nodes.lattices[index]) {
            split.resize(split.len().max(lattice.size() + 1), 0.0);
            let mut chosen = 0;
            split[0] = 1.0;
            for &(size, condition) in lattice.conditions.iter().filter(|&&(_, condition)| wants(condition)) {
                for chosen in std::mem::replace(&mut chosen, size)..size {
                    splits::add_animal_linearly(split, lattice.row(chosen).iter().map(|&node| choices[node as usize]));
                }
                // Not as a slice, whose wide loads would wait for the narrow stores just made.
                split[..=size].iter().for_each(|&p| outcomes.push(p));
                conditions.push(condition);
            }
        }
        let are_exact = is_exact(outcomes);
        vector::ln_all(outcomes);
        scatter(problem, conditions, outcomes, out);
        let is_left = |&(_, condition): &(usize, usize)| {
            wants(condition) && out[problem.data.outcomes(condition)].iter().any(|&ln_p| ln_p < LEAST_EXACT.ln())
        };
        let lattices = part.lattices.iter().copied().filter(|_| !are_exact);
        lattices.filter(|&index| problem.nodes.lattices[index].conditions.iter().any(is_left)).collect()
    }

    /// P_x and P_y at `nodes`, which ascend.
    fn pairs(&mut self, nodes: &[usize], out: &mut [[f64; 2]]) {
        let problem = self.problem;
        if let Some(rule) = problem.rule_at(self.values) {
            return rule.probabilities(&problem.nodes.sights, nodes, out.as_flattened_mut());
        }
        problem.taped().choices(self.values, nodes, &mut self.scratch.steps, out);
        prefer(out.as_flattened_mut(), problem.split_values(self.values).1);
    }

    fn options(&mut self, conditions: &[usize], out: &mut [f64]) {
        let (problem, data) = (self.problem, &self.problem.data);
        if let Some(rule) = problem.rule_at(self.values) {
            return rule.probabilities(&problem.nodes.sights, conditions, out);
        }
        let Scratch { pairs, indices: nodes, steps, .. } = &mut *self.scratch;
        nodes.clear();
        nodes.extend(conditions.iter().flat_map(|&condition| data.outcomes(condition)));
        pairs.resize(nodes.len(), [0.0; 2]);
        problem.taped().choices(self.values, nodes, steps, pairs);
        out.iter_mut().zip(pairs).for_each(|(out, pair)| *out = pair[0]);
        prefer(out, problem.split_values(self.values).1);
    }
}

pub(super) fn is_exact(p: &[f64]) -> bool {
    wide!(vector::all(p, |p| p >= LEAST_EXACT))
}

/// Moves the `outcomes` of some conditions to their places.
fn scatter(problem: &Problem, conditions: &[usize], mut outcomes: &[f64], out: &mut [f64]) {
    for &condition in conditions {
        let out = &mut out[problem.data.outcomes(condition)];
        out.iter_mut().zip(outcomes).for_each(|(out, value)| *out = *value);
        outcomes = &outcomes[out.len()..];
    }
}

/// In each condition, multiplies the weight of each option but the last by e to the power of its preference.
fn prefer(p: &mut [f64], preferences: &[f64]) {
    if preferences.is_empty() {
        return;
    }
    let largest = preferences.iter().copied().fold(0.0, f64::max);
    let factors = Vec::from_iter(preferences.iter().chain(&[0.0]).map(|preference| (preference - largest).exp()));
    for weights in p.chunks_mut(factors.len()) {
        weights.iter_mut().zip(&factors).for_each(|(weight, factor)| *weight *= factor);
        // A weight near underflow becomes 0, and so is left over.
        let sum: f64 = weights.iter().sum();
        let share = |weight: f64| if weight < LEAST_EXACT { 0.0 } else { weight / sum };
        weights.iter_mut().for_each(|weight| *weight = share(*weight));
    }
}
