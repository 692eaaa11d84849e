//! Collects a formula's steps, so that each is computed once and only if P_x needs it.

use super::{Binary, Step};

#[derive(Default)]
pub(super) struct Steps {
    list: Vec<Step>,
}

impl Steps {
    /// The index of a step with this value: an earlier one where there is one.
    pub(super) fn add(&mut self, step: Step) -> usize {
        let step = match self.folded(step).map_or(step, Step::Constant) {
            Step::Binary(either_way @ (Binary::Add | Binary::Multiply | Binary::Equal | Binary::NotEqual), a, b) => {
                Step::Binary(either_way, a.min(b), a.max(b))
            }
            other => other,
        };
        let same = |known: &Step| match (*known, step) {
            // 0 and −0 are equal, but their reciprocals are not.
            (Step::Constant(known), Step::Constant(value)) => known.to_bits() == value.to_bits(),
            _ => *known == step,
        };
        self.list.iter().position(same).unwrap_or_else(|| {
            self.list.push(step);
            self.list.len() - 1
        })
    }

    /// The value of arithmetic on constants, if finite: a shader cannot spell any other.
    fn folded(&self, step: Step) -> Option<f64> {
        let constant = |index: usize| if let Step::Constant(value) = self.list[index] { Some(value) } else { None };
        let value = match step {
            Step::Unary(operation, x) => operation.apply(constant(x)?),
            Step::Binary(operation, a, b) => operation.apply(constant(a)?, constant(b)?),
            _ => return None,
        };
        value.is_finite().then_some(value)
    }

    pub(super) fn get(&self, index: usize) -> Step {
        self.list[index]
    }

    /// The steps that `result` needs, renumbered, with `result` last.
    pub(super) fn leading_to(self, result: usize) -> Vec<Step> {
        self.leading_to_all([result]).0
    }

    /// The steps that `results` need, and where each of those now stands.
    pub(super) fn leading_to_all(self, results: impl IntoIterator<Item = usize>) -> (Vec<Step>, Vec<usize>) {
        let needed = needed_by(&self.list, results);
        let mut moved = vec![0; needed.len()];
        let mut kept = Vec::new();
        for index in (0..needed.len()).filter(|&index| needed[index]) {
            moved[index] = kept.len();
            kept.push(self.list[index].renumbered(&moved));
        }
        (kept, moved)
    }
}

/// For each step, whether it is one of `results` or leads to one.
pub(super) fn needed_by(steps: &[Step], results: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut needed = vec![false; steps.len()];
    results.into_iter().for_each(|result| needed[result] = true);
    for index in (0..steps.len()).rev() {
        if needed[index] {
            steps[index].operands().into_iter().for_each(|operand| needed[operand] = true);
        }
    }
    needed
}
