//! The choice of a model, and the problem that it makes with data.

use serde::{Deserialize, Serialize};

use crate::data::{self, Data, Observations};
use crate::grid::Space;
use crate::model::{Model, ParameterSpec};
use crate::problem::{Objective, Problem};
use crate::spelling::{FORMULA, MODEL};
use crate::{Error, Result};

const DEFAULT_MODEL: &str = "eq4";

/// A model, its parameters, and what to minimise. The default is the paper's Eq. 4 with every parameter free.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ModelOptions {
    /// The name of a built-in model.
    pub model: Option<String>,
    /// Or P_x as a formula, whose parameters `params` must declare. Its other names are columns.
    pub formula: Option<String>,
    /// Values or ranges; the other parameters keep the model's defaults.
    pub params: Vec<ParameterSpec>,
    /// The default is the likelihood, or RMSE where the data hold only shares.
    pub objective: Option<Objective>,
}

impl ModelOptions {
    /// A built-in model, such as `eq3`.
    pub fn named(name: &str) -> Self {
        Self { model: Some(name.to_owned()), ..Self::default() }
    }

    /// A formula for P_x, such as `1/(1 + s^(n_y - n_x))`.
    pub fn formula(text: &str) -> Self {
        Self { formula: Some(text.to_owned()), ..Self::default() }
    }

    /// Adds a value or a range, such as `k=0` or `a=1:100:log`.
    ///
    /// # Errors
    /// [`Error::Usage`] if `spec` is neither.
    pub fn param(mut self, spec: &str) -> Result<Self> {
        self.params.push(spec.parse()?);
        Ok(self)
    }

    pub(super) fn build(&self) -> Result<Model> {
        choose_model(self.model.as_deref(), self.formula.as_deref(), &self.params)
    }

    pub(super) fn problem(&self, data: Observations, model: Model) -> Result<(Problem, Space)> {
        let problem = Problem::new(data, model, self.objective)?;
        let space = Space::new(&problem.model, &self.params)?;
        Ok((problem, space))
    }
}

pub(super) fn choose_model(name: Option<&str>, formula: Option<&str>, params: &[ParameterSpec]) -> Result<Model> {
    match (name, formula) {
        (Some(_), Some(_)) => Err(Error::Usage(format!("{MODEL} and {FORMULA} both give the model; keep one"))),
        (None, Some(text)) => Model::formula(text, params),
        (name, None) => Model::named(name.unwrap_or(DEFAULT_MODEL)),
    }
}

/// Reads `data` with the columns that `model` uses; with `by`, also apart for each value of that column.
pub(super) fn read_for(model: &Model, mut data: Data, by: Option<&str>) -> Result<data::Split> {
    data.options.covariates = model.covariates().to_vec();
    data::read_split(data, by, &|name, lack| Model::undeclared(std::slice::from_ref(model), name, lack))
}
