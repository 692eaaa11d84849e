//! Parameter values by name.

use crate::model::Model;

/// A value for every parameter of a model, and the objective there.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    parameters: Vec<(String, f64)>,
    value: f64,
}

impl Estimate {
    pub(super) fn new(model: &Model, parameters: &[f64], value: f64) -> Self {
        let names = model.parameters.iter().map(|parameter| parameter.name.clone());
        Self { parameters: names.zip(model.reported(parameters)).collect(), value }
    }

    /// One parameter's value; none if the model has no such parameter.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        self.parameters().find_map(|(known, value)| (known == name).then_some(value))
    }

    /// Every parameter's name and value, fixed ones too.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, f64)> {
        self.parameters.iter().map(|(name, value)| (name.as_str(), *value))
    }

    /// The objective, computed in double precision; lower is better.
    pub fn value(&self) -> f64 {
        self.value
    }
}
