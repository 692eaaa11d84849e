//! Experimental designs, and data simulated for them.
//!
//! A design, or plan, is a set of [`Observations`] of which only the conditions and the number of
//! trials in each matter.

mod published;
mod simulate;

pub(crate) use published::{DESIGNS, Published};

use crate::data::{Condition, Observations};
use crate::grid::Space;
use crate::model::{Kind, Model, ParameterSpec, Setting};
use crate::problem::Problem;
use crate::{Error, Result};

/// Independent decisions behind one animal's share of time. They give it a standard deviation of
/// at most 0.1, and the mean of 15 fish one of 0.026.
pub(crate) const DECISIONS_PER_SHARE: u32 = 25;

/// A design, and the model and values that its animals are assumed to follow.
#[derive(Clone, Debug)]
pub(crate) struct Experiment {
    /// Its data are the design.
    pub problem: Problem,
    pub parameters: Vec<f64>,
    /// For a design of shares, the independent decisions behind each.
    pub decisions: u32,
}

impl Experiment {
    /// A parameter takes its value from `given`, or else the value at which the model fixes it, or
    /// else from `fallback`.
    pub(crate) fn new(
        plan: Observations,
        model: Model,
        given: &[(String, f64)],
        fallback: &[(String, f64)],
    ) -> Result<Self> {
        let problem = Problem::new(plan, model, None)?;
        let fixed =
            |(name, value): &(String, f64)| ParameterSpec { name: name.clone(), setting: Setting::Fixed(*value) };
        let space = Space::new(&problem.model, &Vec::from_iter(given.iter().map(fixed)))?;
        let (mut parameters, mut missing) = (Vec::new(), Vec::new());
        for (position, (parameter, setting)) in problem.model.parameters.iter().zip(space.settings).enumerate() {
            match (setting, fallback.iter().find(|(name, _)| *name == parameter.name), &problem.model.kind) {
                (Setting::Fixed(value), ..) | (_, Some(&(_, value)), _) => parameters.push(value),
                (.., Kind::Rule(rule)) if position == rule.p_rand => parameters.push(0.0),
                _ => missing.push(format!("-p {}=VALUE", parameter.name)),
            }
        }
        if !missing.is_empty() {
            let (name, missing) = (&problem.model.name, missing.join(" "));
            return Err(Error::Usage(format!(
                "`{name}` needs a value for each parameter; add {missing}, or take them from a fit with --from FIT.json"
            )));
        }
        let experiment = Self { problem, parameters, decisions: DECISIONS_PER_SHARE };
        experiment.check_defined()?;
        Ok(experiment)
    }

    /// A built-in design, with the paper's model and values.
    pub(crate) fn published(name: &str) -> Result<Self> {
        Self::published_at(name, None)
    }

    /// The same, with the paper's fit for one `k`: the stickleback designs have 1, 0.5 and 0.
    pub(crate) fn published_at(name: &str, k: Option<f64>) -> Result<Self> {
        let design = Published::named(name)?;
        let given = Vec::from_iter(k.map(|k| ("k".to_owned(), k)));
        Self::new(design.plan(), Model::named(design.model)?, &given, &design.values(k))
    }

    /// The same with `trials` animals, choices or groups in every condition.
    pub(crate) fn with_trials(&self, trials: u64) -> Self {
        Self { problem: self.problem.with_counts(planned_counts(&self.problem.data, trials as f64)), ..self.clone() }
    }

    /// The animals, choices or groups in each condition.
    pub(crate) fn trials(&self) -> Vec<u64> {
        let plan = &self.problem.data;
        plan.outcome_ranges().map(|outcomes| plan.counts[outcomes].iter().sum::<f64>().round() as u64).collect()
    }

    /// The probability of every outcome, in the order of the design's counts.
    pub(crate) fn probabilities(&self) -> Vec<f64> {
        self.problem.log_probabilities(&self.parameters).into_iter().map(f64::exp).collect()
    }

    fn check_defined(&self) -> Result<()> {
        let (plan, probabilities) = (&self.problem.data, self.probabilities());
        let Some(first) = plan.outcome_ranges().position(|outcomes| probabilities[outcomes.start].is_nan()) else {
            return Ok(());
        };
        let place = match &plan.conditions[first] {
            Condition { group_size: None, seen, .. } => format!("at n_x = {}, n_y = {}", seen[0], seen[1]),
            _ => "for some animal of a group".to_owned(),
        };
        Err(Error::Usage(format!(
            "with these values P_x is undefined, or outside 0..1, {place}; change the values or the formula"
        )))
    }
}

/// Counts that put `trials` under the first outcome of every condition.
fn planned_counts(plan: &Observations, trials: f64) -> Vec<f64> {
    let mut counts = vec![0.0; plan.counts.len()];
    plan.outcome_ranges().for_each(|outcomes| counts[outcomes.start] = trials);
    counts
}
