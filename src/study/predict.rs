//! What a model expects in each condition of a design.

use crate::Result;
use crate::data::{Condition, Observations};
use crate::design::Experiment;
use crate::inference::{Derived, derived};
use crate::problem::Problem;

#[derive(Clone, Debug)]
pub(crate) struct Predictions {
    /// In the order of the design's conditions.
    pub conditions: Vec<Prediction>,
    pub derived: Vec<Derived>,
}

#[derive(Clone, Debug)]
pub(crate) struct Prediction {
    /// The probability of each option; in a group, for the animal that chooses first.
    pub choice: Vec<f64>,
    /// For a group, the probability that 0, 1, … animals end at x.
    pub splits: Option<Vec<f64>>,
}

pub(crate) fn predict(experiment: &Experiment) -> Result<Predictions> {
    let Problem { data: plan, model, .. } = &experiment.problem;
    let alone = plan.conditions.iter().map(|condition| Condition { group_size: None, ..condition.clone() });
    let alone = Observations::design(plan.layout, plan.names.clone(), alone.collect());
    let alone = Experiment { problem: Problem::new(alone, model.clone(), None)?, ..experiment.clone() };
    let (choices, outcomes) = (alone.probabilities(), experiment.probabilities());
    let prediction = |(index, condition): (usize, &Condition)| Prediction {
        choice: choices[alone.problem.data.outcomes(index)].to_vec(),
        splits: condition.group_size.map(|_| outcomes[plan.outcomes(index)].to_vec()),
    };
    let conditions = plan.conditions.iter().enumerate().map(prediction).collect();
    Ok(Predictions { conditions, derived: derived(model, &experiment.parameters) })
}
