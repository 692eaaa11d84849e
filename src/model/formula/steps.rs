//! Collects a formula's steps, so that each is computed once and only if P_x needs it.

use rustc_hash::FxHashMap;

use super::{Binary, Step, Unary};

/// A [`Step`] that can be hashed.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Constant(u64),
    Input(usize),
    Parameter(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    If(usize, usize, usize),
}

#[derive(Default)]
pub(super) struct Steps {
    list: Vec<Step>,
    known: FxHashMap<Key, usize>,
}

impl Steps {
    /// The index of a step with this value: an earlier one where there is one.
    pub(super) fn add(&mut self, step: Step) -> usize {
        let step = self.folded(step).map_or(step, Step::Constant);
        let key = match step {
            Step::Constant(value) => Key::Constant(value.to_bits()),
            Step::Input(input) => Key::Input(input),
            Step::Parameter(parameter) => Key::Parameter(parameter),
            Step::Unary(operation, x) => Key::Unary(operation, x),
            Step::Binary(either_way @ (Binary::Add | Binary::Multiply | Binary::Equal | Binary::NotEqual), a, b) => {
                Key::Binary(either_way, a.min(b), a.max(b))
            }
            Step::Binary(operation, a, b) => Key::Binary(operation, a, b),
            Step::If(condition, a, b) => Key::If(condition, a, b),
        };
        *self.known.entry(key).or_insert_with(|| {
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

    /// The steps that `result` needs, renumbered, with `result` last.
    pub(super) fn leading_to(self, result: usize) -> Vec<Step> {
        let mut needed = vec![false; result + 1];
        needed[result] = true;
        for index in (0..=result).rev() {
            if needed[index] {
                self.list[index].operands().into_iter().for_each(|operand| needed[operand] = true);
            }
        }
        let mut moved = vec![0; result + 1];
        let mut kept = Vec::new();
        for index in (0..=result).filter(|&index| needed[index]) {
            moved[index] = kept.len();
            kept.push(match self.list[index] {
                Step::Unary(operation, x) => Step::Unary(operation, moved[x]),
                Step::Binary(operation, a, b) => Step::Binary(operation, moved[a], moved[b]),
                Step::If(condition, a, b) => Step::If(moved[condition], moved[a], moved[b]),
                leaf => leaf,
            });
        }
        kept
    }
}
