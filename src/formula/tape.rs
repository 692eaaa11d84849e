//! A formula made ready for evaluation: P_x and P_y, with each step sorted by what it depends on.

use super::complement::with_complement;
use super::program::depends_on;
use super::steps::{Steps, needed_by};
use super::{Binary, Formula, Step, Unary};

/// The most that rounding takes P_x and its complement from a sum of 1.
const ROUNDING: f64 = 1e-15;

#[derive(Debug)]
pub(crate) struct Tape {
    pub steps: Vec<Step>,
    /// The steps of P_x and its complement, which [`both_sides`] takes: one pair, or one for each of two ends.
    pub results: Vec<[usize; 2]>,
    /// For a power, the earlier step that has ln |base|. That often depends on less, and so is needed less often.
    pub log_of_base: Vec<Option<usize>>,
    pub uses_inputs: Vec<bool>,
    pub uses_parameters: Vec<bool>,
    /// Steps that decide a comparison, where 2^3 must be exactly 8.
    pub(super) decides: Vec<bool>,
}

/// P_x and P_y; NaN where they are undefined or outside 0..1. A `complement` that overflowed or cancelled is not used.
#[inline(always)]
pub(crate) fn both_sides(p_x: f64, complement: f64) -> [f64; 2] {
    let rest = 1.0 - p_x;
    let p_y = if (complement >= 0.0) & ((complement - rest).abs() <= ROUNDING) { complement } else { rest };
    let is_defined = (p_x >= 0.0) & (p_y >= 0.0);
    let (p_x, p_y) = (if p_x > 1.0 { 1.0 } else { p_x }, if p_y > 1.0 { 1.0 } else { p_y });
    [if is_defined { p_x } else { f64::NAN }, if is_defined { p_y } else { f64::NAN }]
}

impl Tape {
    pub(crate) fn new(formula: &Formula) -> Self {
        Self::of_copies(formula, &[None])
    }

    /// With results for both `ends` of a parameter. What does not depend on that is evaluated once.
    pub(crate) fn at_ends(formula: &Formula, parameter: usize, ends: [f64; 2]) -> Self {
        Self::of_copies(formula, &ends.map(|value| Some((parameter, value))))
    }

    /// Each copy may hold a parameter at a value.
    fn of_copies(formula: &Formula, copies: &[Option<(usize, f64)>]) -> Self {
        let (mut all, mut results, mut powers) = (Steps::default(), Vec::new(), Vec::new());
        let (whole, sides) = with_complement(&formula.steps);
        let varies = depends_on(&whole, |step| matches!(step, Step::Parameter(_)));
        for held in copies {
            let mut moved = Vec::new();
            for (step, &varies) in whole.iter().zip(&varies) {
                moved.push(match (step.renumbered(&moved), *held) {
                    (Step::Parameter(own), Some((held, value))) if own == held => all.add(Step::Constant(value)),
                    (Step::Binary(Binary::Power, base, exponent), _) if all.get(exponent) == Step::Constant(2.0) => {
                        all.add(Step::Binary(Binary::Multiply, base, base))
                    }
                    (power @ Step::Binary(Binary::Power, base, _), _) => {
                        let size = all.add(Step::Unary(Unary::Abs, base));
                        let (log, power) = (all.add(Step::Unary(Unary::Log, size)), all.add(power));
                        powers.extend(varies.then_some([power, log]));
                        power
                    }
                    (step, _) => all.add(step),
                });
            }
            results.push(sides.map(|side| moved[side]));
        }
        let (steps, moved) = all.leading_to_all(results.iter().chain(&powers).flatten().copied());
        let mut log_of_base = vec![None; steps.len()];
        powers.iter().for_each(|&[power, log]| log_of_base[moved[power]] = Some(moved[log]));
        let decisive = steps.iter().enumerate().filter_map(|(at, step)| match *step {
            Step::Binary(operation, ..) if operation.is_comparison() => Some(at),
            Step::If(condition, ..) => Some(condition),
            _ => None,
        });
        Self {
            results: results.iter().map(|pair| pair.map(|result| moved[result])).collect(),
            uses_inputs: depends_on(&steps, |step| matches!(step, Step::Input(_))),
            uses_parameters: depends_on(&steps, |step| matches!(step, Step::Parameter(_))),
            decides: needed_by(&steps, decisive),
            log_of_base,
            steps,
        }
    }

    /// For each step, whether its value changes with `parameter`.
    pub(crate) fn uses_parameter(&self, parameter: usize) -> Vec<bool> {
        depends_on(&self.steps, |step| step == Step::Parameter(parameter))
    }

    /// The indices of the steps for which `holds` does.
    pub(crate) fn steps_where(&self, holds: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.steps.len()).filter(|&at| holds(at)).collect()
    }

    /// The other steps whose values the `inner` ones and the results need.
    pub(crate) fn feeding(&self, inner: &[usize]) -> Vec<usize> {
        let mut used = vec![false; self.steps.len()];
        let operands = inner.iter().flat_map(|&at| self.steps[at].operands().into_iter().chain(self.log_of_base[at]));
        operands.chain(self.results.concat()).for_each(|at| used[at] = true);
        inner.iter().for_each(|&at| used[at] = false);
        self.steps_where(|at| used[at])
    }

    /// Evaluates some steps into their places in `values`, with the standard library's functions.
    pub(crate) fn evaluate(&self, steps: &[usize], inputs: &[f64], parameters: &[f64], values: &mut [f64]) {
        for &at in steps {
            values[at] = self.steps[at].value(values, inputs, parameters);
        }
    }

    /// The steps that depend on the data alone and that others need, each with its value for all these `inputs`.
    pub(crate) fn data_columns<'a>(&self, inputs: impl Iterator<Item = &'a [f64]>) -> Vec<(usize, Vec<f64>)> {
        let needed = self.feeding(&self.steps_where(|at| self.uses_parameters[at]));
        let mut columns = Vec::from_iter(needed.into_iter().filter(|&at| self.uses_inputs[at]).map(|at| (at, vec![])));
        let (steps, mut values) = (self.steps_where(|at| !self.uses_parameters[at]), vec![0.0; self.steps.len()]);
        for inputs in inputs {
            self.evaluate(&steps, inputs, &[], &mut values);
            columns.iter_mut().for_each(|(at, column)| column.push(values[*at]));
        }
        columns
    }

    /// P_x and P_y, a step at a time. It leaves each step's value in `values`.
    pub(crate) fn probabilities(&self, inputs: &[f64], parameters: &[f64], values: &mut Vec<f64>) -> [f64; 2] {
        values.clear();
        for step in &self.steps {
            values.push(step.value(values, inputs, parameters));
        }
        both_sides(values[self.results[0][0]], values[self.results[0][1]])
    }

    /// How far rounding may have taken P_x and P_y from their exact values, given what [`Self::probabilities`] left.
    /// A comparison is taken to be right: where rounding decides it, either branch is as good as the other.
    pub(crate) fn rounding_errors(&self, values: &[f64]) -> [f64; 2] {
        let mut errors: Vec<f64> = Vec::with_capacity(values.len());
        for (step, &value) in self.steps.iter().zip(values) {
            let ends = |operand: usize| [values[operand] - errors[operand], values[operand] + errors[operand]];
            // Each operation is monotonic in each operand, so the worst cases are at the ends. `max` passes over NaN.
            let worst = |results: &[f64]| {
                results.iter().fold(0.0, |worst, result| (result - value).abs().max(worst)) + f64::EPSILON * value.abs()
            };
            errors.push(match *step {
                Step::Constant(_) | Step::Input(_) | Step::Parameter(_) => 0.0,
                Step::Binary(operation, ..) if operation.is_comparison() => 0.0,
                Step::Unary(operation, x) => worst(&ends(x).map(|x| operation.apply(x))),
                Step::Binary(operation, a, b) => {
                    worst(ends(a).map(|a| ends(b).map(|b| operation.apply(a, b))).as_flattened())
                }
                Step::If(condition, a, b) => errors[if values[condition] != 0.0 { a } else { b }],
            });
        }
        let [p_x, complement] = self.results[0];
        let is_used = both_sides(values[p_x], values[complement])[1] == values[complement];
        [errors[p_x], errors[if is_used { complement } else { p_x }]]
    }
}
