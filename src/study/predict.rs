//! What a model expects in each condition of a design.

use crate::Result;
use crate::data::{Condition, Observations};
use crate::design::Experiment;
use crate::inference::{Derived, derived};
use crate::model::Deviates;
use crate::problem::Problem;
use crate::warning::Warning;

/// What a model expects in each condition of a design.
#[derive(Clone, Debug)]
pub struct Predictions {
    pub(crate) experiment: Experiment,
    pub(crate) whom: Whom,
    /// In the order of the design's conditions.
    pub(crate) conditions: Vec<Prediction>,
    pub(crate) derived: Vec<Derived>,
    pub(crate) warnings: Vec<Warning>,
}

/// Whose choices are predicted, where the animals differ.
#[derive(Clone, Debug)]
pub(crate) enum Whom {
    Median,
    Population,
    Animal(String, Deviates),
}

impl std::fmt::Display for Whom {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Median => out.write_str("the median animal"),
            Self::Population => out.write_str("the population on average"),
            Self::Animal(id, _) => write!(out, "the animal {id}"),
        }
    }
}

impl Whom {
    /// None for the average over the population.
    pub(crate) fn deviates(&self) -> Option<Deviates> {
        match self {
            Self::Median => Some(Deviates::default()),
            Self::Population => None,
            Self::Animal(_, deviates) => Some(*deviates),
        }
    }
}

/// What a model expects in one condition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prediction {
    /// The animals, or replicas, at each option.
    pub seen: Vec<f64>,
    /// The value of each column that the model uses.
    pub columns: Vec<(String, String)>,
    /// The probability of each option; in a group, for the animal that chooses first.
    pub choice: Vec<f64>,
    /// For a group, the probability that 0, 1, … animals end at x.
    pub splits: Option<Vec<f64>>,
}

pub(crate) fn predict(experiment: Experiment, whom: Whom, warnings: Vec<Warning>) -> Result<Predictions> {
    let Problem { data: plan, model, .. } = &experiment.problem;
    let alone = plan.conditions.iter().map(|condition| Condition { group_size: None, ..condition.clone() });
    let alone = Observations::design(plan.layout, plan.names.clone(), alone.collect());
    let alone = Problem::new(alone, model.clone(), None)?;
    let [choices, outcomes] =
        [&alone, &experiment.problem].map(|it| it.probabilities(&experiment.parameters, whom.deviates()));
    let prediction = |(index, condition): (usize, &Condition)| Prediction {
        seen: condition.seen.clone(),
        columns: (plan
            .names
            .covariates
            .iter()
            .zip(&condition.covariates)
            .map(|(name, value)| (name.clone(), value.to_string())))
        .chain(plan.names.levels_in(condition).map(|(name, level)| (name.to_owned(), level.to_owned())))
        .collect(),
        choice: choices[alone.data.outcomes(index)].to_vec(),
        splits: condition.group_size.map(|_| outcomes[plan.outcomes(index)].to_vec()),
    };
    let conditions = plan.conditions.iter().enumerate().map(prediction).collect();
    let derived = if matches!(whom, Whom::Median) { derived(model, &experiment.parameters) } else { Vec::new() };
    Ok(Predictions { conditions, derived, experiment, whom, warnings })
}
