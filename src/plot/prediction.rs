//! A model at given parameters, as something to draw.

use super::Label;
use crate::data::{Condition, Layout, Names, Observations};
use crate::inference::{Fit, residuals};
use crate::model::Model;

#[derive(Clone, Debug)]
pub(crate) struct Prediction<'a> {
    /// What legends and titles call it; at first the model's name.
    pub label: Label,
    pub model: &'a Model,
    pub parameters: Vec<f64>,
    /// The values at which [`Self::p_x`] holds a formula's other columns, in the model's order.
    pub covariates: Vec<f64>,
}

impl<'a> Prediction<'a> {
    pub(crate) fn new(model: &'a Model, parameters: &[f64]) -> Self {
        Self { label: Label::literal(&model.name), model, parameters: parameters.to_vec(), covariates: Vec::new() }
    }

    pub(crate) fn best(fit: &'a Fit) -> Self {
        Self::new(&fit.problem.model, &fit.best.parameters)
    }

    pub(crate) fn label(self, label: impl Into<Label>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// The probability of every outcome of `data`, in the order of its counts; NaN where there is none.
    pub(crate) fn probabilities(&self, data: &Observations) -> Vec<f64> {
        residuals::expected(data, self.model, &self.parameters)
    }

    /// P_x at each `[n_x, n_y]`.
    pub(crate) fn p_x(&self, places: impl IntoIterator<Item = [f64; 2]>) -> Vec<f64> {
        let condition =
            |[n_x, n_y]: [f64; 2]| Condition { covariates: self.covariates.clone(), ..Condition::pair(n_x, n_y) };
        let names = Names { covariates: self.model.covariates().to_vec(), ..Names::default() };
        let design = Observations::design(Layout::Counts, names, places.into_iter().map(condition).collect());
        self.probabilities(&design).into_iter().step_by(2).collect()
    }

    /// `a = 11.2, s = 5, k = 0`.
    pub(crate) fn values(&self) -> Label {
        let names = self.model.parameters.iter().map(|parameter| parameter.name.as_str());
        Label::equations(names.zip(self.parameters.iter().copied()))
    }
}
