//! Observations, a model and an objective: the one thing that scans and fits take.

mod nodes;
mod objective;

use std::sync::Arc;

pub(crate) use nodes::{Lattice, Nodes};
pub use objective::Objective;

use crate::data::{Layout, Observations};
use crate::model::{Kind, Model, Setting, Spacing, splits};
use crate::spelling::{OBJECTIVE, SYMMETRIZE, flag_word};
use crate::{Error, Result};

/// Data, a model of them, and the measure of misfit to minimise.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) data: Observations,
    pub(crate) model: Model,
    pub(crate) objective: Objective,
    /// The distinct two-way choices behind the conditions; empty with more than two options.
    pub(crate) nodes: Arc<Nodes>,
}

impl Problem {
    /// Joins the three. With no `objective`, it is the likelihood, or RMSE where the data hold only shares.
    pub fn new(data: Observations, mut model: Model, objective: Option<Objective>) -> Result<Self> {
        let objective = match (objective, data.layout) {
            (Some(Objective::Likelihood), Layout::Shares) => {
                return Err(Error::Usage(format!(
                    "shares have no likelihood, as they do not say how many choices lie behind them; \
                     use `{}`, or give the counts `chose_x` and `chose_y`",
                    OBJECTIVE.with("rmse")
                )));
            }
            (Some(objective), _) => objective,
            (None, Layout::Shares) => Objective::Rmse,
            (None, _) => Objective::Likelihood,
        };
        let many_options_allowed = matches!(&model.kind, Kind::Rule(rule) if rule.is_symmetric());
        if data.option_count() > 2 && !many_options_allowed {
            return Err(Error::Usage(format!(
                "`{}` chooses between two options, but the data have {}; use `eq3` or `eq4`",
                model.name,
                data.option_count()
            )));
        }
        if data.folded && matches!(&model.kind, Kind::Rule(rule) if !rule.is_symmetric()) {
            return Err(Error::Usage(format!(
                "`{}` measures a bias between the sides, which {SYMMETRIZE} removes; leave the {} out, or use `eq3` or `eq4`",
                model.name,
                flag_word()
            )));
        }
        model.add_replica_types(&data.names.replica_types);
        // Below this, ln s changes no choice by much even at the largest count.
        let reliability_scale = 0.5 / data.largest_count().max(1.0);
        for parameter in &mut model.parameters {
            if let Setting::Free(range) = &mut parameter.default
                && let Spacing::Reliability(scale) = &mut range.spacing
            {
                *scale = reliability_scale;
            }
        }
        let nodes = Arc::new(Nodes::new(&data, &model)?);
        Ok(Self { data, model, objective, nodes })
    }

    /// The same conditions and model with other counts, such as a resample's.
    pub(crate) fn with_counts(&self, counts: Vec<f64>) -> Self {
        Self {
            data: self.data.with_counts(counts),
            model: self.model.clone(),
            objective: self.objective,
            nodes: Arc::clone(&self.nodes),
        }
    }

    /// The objective in f64; NaN where the model is undefined, infinite where it rules the data out.
    pub(crate) fn value(&self, parameters: &[f64]) -> f64 {
        self.objective.score(&self.data, &self.data.counts, &self.log_probabilities(parameters))
    }

    /// ln P of every outcome, in the order of the data's counts; NaN where the model is undefined.
    pub(crate) fn log_probabilities(&self, parameters: &[f64]) -> Vec<f64> {
        // Every long computation in f64 passes through here.
        crate::cancel::stop_if_cancelled();
        let choices: Vec<[f64; 2]> = match &self.model.kind {
            Kind::Rule(rule) if self.data.option_count() > 2 => {
                let rule = rule.at(parameters);
                let mut out = vec![0.0; self.data.counts.len()];
                for (condition, outcomes) in self.data.conditions.iter().zip(self.data.outcome_ranges()) {
                    rule.log_options(&condition.seen, &mut out[outcomes]);
                }
                return out;
            }
            Kind::Rule(rule) => {
                let rule = rule.at(parameters);
                self.nodes.list.iter().map(|node| rule.log_choice(node.sides)).collect()
            }
            Kind::Formula(formula) => {
                let mut scratch = Vec::new();
                let p_x = (0..self.nodes.list.len())
                    .map(|node| formula.p_x(self.nodes.inputs(node), parameters, &mut scratch));
                p_x.map(|p_x| [p_x.ln(), (-p_x).ln_1p()]).collect()
            }
        };
        self.log_outcomes(choices)
    }

    /// The least that each of [`Self::log_probabilities`] can be, given a formula's rounding errors.
    /// None for the rule, whose arithmetic does not cancel.
    pub(crate) fn least_log_probabilities(&self, parameters: &[f64]) -> Option<Vec<f64>> {
        let Kind::Formula(formula) = &self.model.kind else { return None };
        let mut values = Vec::new();
        let least = |node: usize| {
            let p_x = formula.p_x(self.nodes.inputs(node), parameters, &mut values);
            let error = formula.rounding_error(&values);
            [p_x, 1.0 - p_x].map(|p| (p - error).max(0.0).ln())
        };
        Some(self.log_outcomes((0..self.nodes.list.len()).map(least).collect()))
    }

    /// From ln P_x and ln P_y at each node.
    fn log_outcomes(&self, choices: Vec<[f64; 2]>) -> Vec<f64> {
        if self.nodes.lattices.is_empty() {
            return choices.into_flattened();
        }
        if choices.iter().any(|choice| choice[0].is_nan()) {
            return vec![f64::NAN; self.data.counts.len()];
        }
        let mut out = vec![0.0; self.data.counts.len()];
        let mut ln_split = Vec::new();
        for lattice in &self.nodes.lattices {
            ln_split.clear();
            ln_split.push(0.0);
            for &(size, condition) in &lattice.conditions {
                for chosen in ln_split.len() - 1..size {
                    let row = lattice.row(chosen);
                    splits::add_animal(&mut ln_split, |at_x| choices[row[at_x] as usize]);
                }
                out[self.data.outcomes(condition)].copy_from_slice(&ln_split);
            }
        }
        out
    }
}
