//! ln P of the outcomes of one part of the conditions, in f64.

use super::{Part, Problem};
use crate::formula::Formula;
use crate::model::{Deviates, Kind, logs, splits};

/// Evaluates a problem's model, with scratch space that it keeps from one part to the next.
pub(super) struct Evaluator<'a> {
    problem: &'a Problem,
    /// Whether to take the least probabilities that a formula's rounding errors allow.
    pub cautious: bool,
    /// Which conditions to evaluate; all, if it is empty.
    pub wanted: Vec<bool>,
    /// The core model's parameters, then the preferences.
    pub values: Vec<f64>,
    /// For groups, ln P_x and ln P_y at each node.
    choices: Vec<[f64; 2]>,
    scratch: Vec<f64>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let nodes = if problem.nodes.lattices.is_empty() { 0 } else { problem.nodes.list.len() };
        let (wanted, values, scratch) = Default::default();
        Self { problem, cautious: false, wanted, values, choices: vec![[0.0; 2]; nodes], scratch }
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
        let (Problem { data, nodes, model, .. }, all_values) = (self.problem, std::mem::take(&mut self.values));
        let (values, preferences) = all_values.split_at(model.core().parameters.len());
        let (cautious, mut scratch) = (self.cautious, std::mem::take(&mut self.scratch));
        let mut probabilities = |formula: &Formula, node: usize| {
            let p_x = formula.p_x(nodes.inputs(node), values, &mut scratch);
            let error = if cautious { formula.rounding_error(&scratch) } else { 0.0 };
            if cautious { [p_x, 1.0 - p_x].map(|p| (p - error).max(0.0).ln()) } else { [p_x.ln(), (-p_x).ln_1p()] }
        };
        let wanted = part.conditions.iter().copied().filter(|&condition| self.wants(condition));
        match (&model.core().kind, data.option_count()) {
            (Kind::Rule(rule), 2) => {
                let rule = rule.at(values).preferring(preferences);
                self.fill_from_nodes(part, out, |node| rule.log_choice(nodes.list[node].sides));
            }
            (Kind::Rule(rule), _) => {
                let rule = rule.at(values).preferring(preferences);
                wanted.for_each(|at| rule.log_options(&data.conditions[at].seen, &mut out[data.outcomes(at)]));
            }
            (Kind::Formula(formula), 2) => self.fill_from_nodes(part, out, |node| {
                let mut ln_p = probabilities(formula, node);
                prefer(&mut ln_p, preferences);
                ln_p
            }),
            (Kind::Formula(formula), _) => {
                for outcomes in wanted.map(|condition| data.outcomes(condition)) {
                    outcomes.clone().for_each(|outcome| out[outcome] = probabilities(formula, outcome)[0]);
                    prefer(&mut out[outcomes], preferences);
                }
            }
            (Kind::Study(_), _) => unreachable!("a study's core has no terms"),
        }
        (self.values, self.scratch) = (all_values, scratch);
    }

    /// From ln P_x and ln P_y at each node.
    fn fill_from_nodes(&mut self, part: &Part, out: &mut [f64], mut log_choice: impl FnMut(usize) -> [f64; 2]) {
        let Problem { data, nodes, .. } = self.problem;
        if nodes.lattices.is_empty() {
            let pairs = out.as_chunks_mut().0;
            return part.conditions.iter().filter(|&&at| self.wants(at)).for_each(|&at| pairs[at] = log_choice(at));
        }
        part.nodes.iter().for_each(|&node| self.choices[node as usize] = log_choice(node as usize));
        if part.nodes.iter().any(|&node| self.choices[node as usize][0].is_nan()) {
            return part.conditions.iter().for_each(|&condition| out[data.outcomes(condition)].fill(f64::NAN));
        }
        let mut ln_split = Vec::new();
        for lattice in part.lattices.iter().map(|&lattice| &nodes.lattices[lattice]) {
            ln_split.clear();
            ln_split.push(0.0);
            for &(size, condition) in lattice.conditions.iter().filter(|&&(_, condition)| self.wants(condition)) {
                for chosen in ln_split.len() - 1..size {
                    let row = lattice.row(chosen);
                    splits::add_animal(&mut ln_split, |at_x| self.choices[row[at_x] as usize]);
                }
                out[data.outcomes(condition)].copy_from_slice(&ln_split);
            }
        }
    }
}

/// Multiplies the weight of each option but the last by e to the power of its preference.
fn prefer(ln_p: &mut [f64], preferences: &[f64]) {
    if !preferences.is_empty() {
        ln_p.iter_mut().zip(preferences).for_each(|(ln_p, preference)| *ln_p += preference);
        logs::normalise(ln_p);
    }
}
