//! Predictions, comparisons and power as text and JSON.

pub(crate) mod anova;
pub(crate) mod catalogue;
pub(crate) mod comparison;
pub(crate) mod design;
pub(crate) mod power;
pub(crate) mod predictions;
pub(crate) mod rows;

use serde_json::{Value, json};

use crate::data::Observations;
use crate::design::Experiment;
use crate::report::json::{FORMAT, describe, point};
use crate::warning::Warning;

/// `eq3 with a = 11.2, s = 5`
fn assumed_text(Experiment { problem, parameters, .. }: &Experiment) -> String {
    let with = if parameters.is_empty() { "" } else { " with " };
    format!("{}{with}{}", problem.model.name, problem.model.values_in_words(parameters, 0..parameters.len()))
}

/// The keys that `predict`, `simulate` and `power` have in common.
fn assumed_json(experiment: &Experiment, warnings: &[Warning]) -> Value {
    let model = &experiment.problem.model;
    let mut json = json!({"format": FORMAT, "version": env!("CARGO_PKG_VERSION"), "model": model.name});
    describe(model, &mut json);
    json["params"] = point(model, &experiment.parameters, 0.0)["params"].take();
    json["warnings"] = json!(warnings);
    json
}

/// What `simulate` drew, without the data.
pub(crate) fn simulation_json(experiment: &Experiment, data: &Observations, seed: u64, warnings: &[Warning]) -> Value {
    let mut json = assumed_json(experiment, warnings);
    json["seed"] = seed.into();
    json["data"] = json!({"rows": data.rows, "conditions": data.conditions.len()});
    json
}
