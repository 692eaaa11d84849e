//! Models at given values, with or without data.

use crate::Result;
use crate::data::Observations;
use crate::design::{Experiment, Published};
use crate::inference::derived;
use crate::model::Model;
use crate::plot::Prediction;

/// The paper gives no values for Fig. 1. These put τ near 15, where both regimes have room.
pub(super) fn general_rule(k: f64) -> Result<Experiment> {
    at("eq3", &[("a", 1000.0), ("s", 2.5), ("k", k)])
}

/// Figs. S13 and S14.
pub(super) fn asymmetric_rule() -> Result<Experiment> {
    at("s22", &[("a_x", 100.0), ("a_y", 10_000.0), ("s", 2.5), ("k", 0.5)])
}

/// A model on the conditions of the built-in zebrafish design.
pub(super) fn at(model: &str, values: &[(&str, f64)]) -> Result<Experiment> {
    on(Published::named("zebrafish")?.plan(), model, values)
}

pub(super) fn on(data: Observations, model: &str, values: &[(&str, f64)]) -> Result<Experiment> {
    let given: Vec<(String, f64)> = values.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
    Experiment::new(data, Model::named(model)?, &given, &[])
}

impl Experiment {
    pub(super) fn prediction(&self) -> Prediction<'_> {
        Prediction::new(&self.problem.model, &self.parameters)
    }

    /// A parameter or a derived value; not finite if there is none.
    pub(super) fn value(&self, name: &str) -> f64 {
        let model = &self.problem.model;
        let derived = || derived(model, &self.parameters).into_iter().find(|derived| derived.name == name);
        match model.position(name) {
            Some(position) => self.parameters[position],
            None => derived().map_or(f64::NAN, |derived| derived.raw),
        }
    }

    /// The same with these parameters changed.
    pub(super) fn with(&self, values: &[(&str, f64)]) -> Self {
        let mut changed = self.clone();
        for (parameter, value) in self.problem.model.parameters.iter().zip(&mut changed.parameters) {
            *value = values.iter().find(|(name, _)| *name == parameter.name).map_or(*value, |(_, new)| *new);
        }
        changed
    }

    /// The point `[τ_x, τ_y]` of Eq. S29.
    pub(super) fn transition(&self) -> [f64; 2] {
        let symmetric = self.problem.model.position("a").is_some();
        if symmetric { [self.value("tau"); 2] } else { ["tau_x", "tau_y"].map(|name| self.value(name)) }
    }
}
