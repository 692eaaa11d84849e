//! ln P of the outcomes of one part of the conditions, in f64.

use super::plain::Plain;
use super::quick::Quick;
use super::{Part, Problem};
use crate::model::Deviates;

/// Fewer choices than this do not repay setting vectors up.
const FEWEST_FOR_VECTORS: usize = 4;

/// How probabilities are computed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arithmetic {
    /// In vectors, and plainly only where those underflow. It agrees with `Plain` to about 10⁻¹³.
    Quick,
    /// A choice at a time, in logarithms.
    Plain,
    /// `Plain`, with the least probabilities that a formula's rounding errors allow.
    Cautious,
}

/// Evaluates a problem's model, with scratch space that it keeps from one part to the next.
pub(super) struct Evaluator<'a> {
    problem: &'a Problem,
    arithmetic: Arithmetic,
    /// Which conditions to evaluate; all, if it is empty.
    pub wanted: Vec<bool>,
    /// The core model's parameters, then the preferences.
    pub values: Vec<f64>,
    /// The wanted conditions of a part.
    listed: Vec<usize>,
    plain: Plain<'a>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        Self::with(problem, Arithmetic::Quick)
    }

    pub(super) fn with(problem: &'a Problem, arithmetic: Arithmetic) -> Self {
        let (wanted, values, listed) = Default::default();
        let plain = Plain::new(problem, arithmetic == Arithmetic::Cautious);
        Self { problem, arithmetic, wanted, values, listed, plain }
    }

    pub(super) fn wants(&self, condition: usize) -> bool {
        self.wanted.get(condition).is_none_or(|&wanted| wanted)
    }

    pub(super) fn wants_any(&self, part: &Part) -> bool {
        part.conditions.iter().any(|&condition| self.wants(condition))
    }

    /// Sets [`Self::values`] for one animal in `part`.
    pub(super) fn enter(&mut self, part: &Part, parameters: &[f64], animal: Deviates) {
        match self.problem.model.map() {
            Some(map) => map.apply(parameters, &part.places, animal, &mut self.values),
            None => parameters.clone_into(&mut self.values),
        }
    }

    /// Writes ln P of the wanted outcomes into their places in `out`.
    pub(super) fn fill_all(&mut self, parameters: &[f64], animal: Deviates, out: &mut [f64]) {
        // Every long computation in f64 passes through here.
        crate::cancel::stop_if_cancelled();
        for part in self.problem.parts.iter() {
            if self.wants_any(part) {
                self.enter(part, parameters, animal);
                self.fill(part, out);
            }
        }
    }

    /// The same for the part that was entered.
    pub(super) fn fill(&mut self, part: &Part, out: &mut [f64]) {
        let Self { problem, arithmetic, wanted, values, listed, plain } = self;
        let wants = |condition: usize| wanted.get(condition).is_none_or(|&wanted| wanted);
        let is_quick = |choices: usize| *arithmetic == Arithmetic::Quick && choices >= FEWEST_FOR_VECTORS;
        if !part.lattices.is_empty() {
            if !is_quick(part.nodes.len()) {
                return plain.groups(values, (&part.nodes, &part.lattices), &wants, out);
            }
            for lattice in Quick::run(problem, values, |quick| quick.groups(part, &wants, out)) {
                plain.groups(values, (&problem.nodes.lattices[lattice].all_nodes(), &[lattice]), &wants, out);
            }
            return;
        }
        listed.clear();
        if !wanted.is_empty() {
            listed.extend(part.conditions.iter().filter(|&&condition| wanted[condition]));
        }
        let conditions = if wanted.is_empty() { &part.conditions } else { &*listed };
        if !is_quick(conditions.len()) {
            return plain.choices(values, conditions, out);
        }
        let left = Quick::run(problem, values, |quick| quick.choices(conditions, out));
        if !left.is_empty() {
            plain.choices(values, &left, out);
        }
    }
}
