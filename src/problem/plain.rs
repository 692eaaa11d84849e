//! The models as they are written: a choice at a time, in logarithms, so that nothing underflows.

use super::Problem;
use crate::model::rule::RuleAt;
use crate::model::{logs, splits};

pub(super) struct Plain<'a> {
    problem: &'a Problem,
    /// Whether to take the least probabilities that a formula's rounding errors allow.
    cautious: bool,
    /// For groups, ln P_x and ln P_y at each node.
    choices: Vec<[f64; 2]>,
    steps: Vec<f64>,
}

impl<'a> Plain<'a> {
    pub(super) fn new(problem: &'a Problem, cautious: bool) -> Self {
        Self { problem, cautious, choices: Vec::new(), steps: Vec::new() }
    }

    /// Writes ln P of the outcomes of single choices. `values` are the core's parameters, then the preferences.
    pub(super) fn choices(&mut self, values: &[f64], conditions: &[usize], out: &mut [f64]) {
        let (data, rule) = (&self.problem.data, self.problem.rule_at(values));
        for &condition in conditions {
            let outcomes = data.outcomes(condition);
            if outcomes.len() == 2 {
                out[outcomes].copy_from_slice(&self.log_choice(rule.as_ref(), values, condition));
            } else if let Some(rule) = &rule {
                rule.log_options(&data.conditions[condition].seen, &mut out[outcomes]);
            } else {
                outcomes.clone().for_each(|outcome| out[outcome] = self.formula(values, outcome)[0]);
                prefer(&mut out[outcomes], self.problem.split_values(values).1);
            }
        }
    }

    /// The same for the wanted conditions of some lattices. If any of their `nodes` is undefined, all are.
    pub(super) fn groups(
        &mut self,
        values: &[f64],
        (nodes, lattices): (&[usize], &[usize]),
        wants: &dyn Fn(usize) -> bool,
        out: &mut [f64],
    ) {
        let (problem, rule) = (self.problem, self.problem.rule_at(values));
        self.choices.resize(problem.nodes.list.len(), [0.0; 2]);
        nodes.iter().for_each(|&node| self.choices[node] = self.log_choice(rule.as_ref(), values, node));
        let is_undefined = nodes.iter().any(|&node| self.choices[node][0].is_nan());
        for lattice in lattices.iter().map(|&lattice| &problem.nodes.lattices[lattice]) {
            let mut ln_split = vec![0.0];
            for &(size, condition) in lattice.conditions.iter().filter(|&&(_, condition)| wants(condition)) {
                let out = &mut out[problem.data.outcomes(condition)];
                if is_undefined {
                    out.fill(f64::NAN);
                    continue;
                }
                for chosen in ln_split.len() - 1..size {
                    let row = lattice.row(chosen);
                    splits::add_animal(&mut ln_split, |at_x| self.choices[row[at_x] as usize]);
                }
                out.copy_from_slice(&ln_split);
            }
        }
    }

    fn log_choice(&mut self, rule: Option<&RuleAt>, values: &[f64], node: usize) -> [f64; 2] {
        if let Some(rule) = rule {
            return rule.log_choice(self.problem.nodes.list[node].sides);
        }
        let mut ln_p = self.formula(values, node);
        prefer(&mut ln_p, self.problem.split_values(values).1);
        ln_p
    }

    fn formula(&mut self, values: &[f64], node: usize) -> [f64; 2] {
        let (nodes, tape) = (&self.problem.nodes, &self.problem.taped().tape);
        let [p_x, p_y] = tape.probabilities(nodes.inputs(node), values, &mut self.steps);
        if self.cautious {
            let [x_error, y_error] = tape.rounding_errors(&self.steps);
            return [p_x - x_error, p_y - y_error].map(|least| least.max(0.0).ln());
        }
        [p_x.ln(), if p_x < 0.5 { (-p_x).ln_1p() } else { p_y.ln() }]
    }
}

/// Multiplies the weight of each option but the last by e to the power of its preference.
fn prefer(ln_p: &mut [f64], preferences: &[f64]) {
    if !preferences.is_empty() {
        ln_p.iter_mut().zip(preferences).for_each(|(ln_p, preference)| *ln_p += preference);
        logs::normalise(ln_p);
    }
}
