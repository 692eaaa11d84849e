//! What a model expects in each condition of a design.

use crate::Result;
use crate::data::{Condition, Observations};
use crate::design::Experiment;
use crate::inference::{Derived, derived};
use crate::problem::Problem;
use crate::warning::Warning;

/// What a model expects in each condition of a design.
#[derive(Clone, Debug)]
pub struct Predictions {
    pub(crate) experiment: Experiment,
    /// In the order of the design's conditions.
    pub(crate) conditions: Vec<Prediction>,
    pub(crate) derived: Vec<Derived>,
    pub(crate) warnings: Vec<Warning>,
}

/// What a model expects in one condition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prediction {
    /// The animals, or replicas, at each option.
    pub seen: Vec<f64>,
    /// The probability of each option; in a group, for the animal that chooses first.
    pub choice: Vec<f64>,
    /// For a group, the probability that 0, 1, … animals end at x.
    pub splits: Option<Vec<f64>>,
}

pub(crate) fn predict(experiment: Experiment, warnings: Vec<Warning>) -> Result<Predictions> {
    let Problem { data: plan, model, .. } = &experiment.problem;
    let alone = plan.conditions.iter().map(|condition| Condition { group_size: None, ..condition.clone() });
    let alone = Observations::design(plan.layout, plan.names.clone(), alone.collect());
    let alone = Experiment { problem: Problem::new(alone, model.clone(), None)?, ..experiment.clone() };
    let (choices, outcomes) = (alone.probabilities(), experiment.probabilities());
    let prediction = |(index, condition): (usize, &Condition)| Prediction {
        seen: condition.seen.clone(),
        choice: choices[alone.problem.data.outcomes(index)].to_vec(),
        splits: condition.group_size.map(|_| outcomes[plan.outcomes(index)].to_vec()),
    };
    let conditions = plan.conditions.iter().enumerate().map(prediction).collect();
    Ok(Predictions { conditions, derived: derived(model, &experiment.parameters), experiment, warnings })
}
