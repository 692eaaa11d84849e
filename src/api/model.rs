//! The choice of a model, and the problem that it makes with data.

use serde::{Deserialize, Serialize};

use crate::data::{self, Data, Observations};
use crate::grid::Space;
use crate::model::{Model, ParameterSpec, Terms};
use crate::problem::{Objective, Problem};
use crate::spelling::{FORMULA, MODEL, WEIGHT};
use crate::{Error, Result};

pub(super) const DEFAULT_MODEL: &str = "eq4";

/// A model, its parameters, and what to minimise. The default is the paper's Eq. 4 with every parameter free.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ModelOptions {
    /// The name of a built-in model.
    pub model: Option<String>,
    /// Or P_x as a formula, whose parameters `params` must declare. Its other names are columns.
    pub formula: Option<String>,
    /// Or one option's weight as a formula, for any number of options.
    pub weight: Option<String>,
    /// How the parameters differ between options, conditions and animals.
    pub terms: Terms,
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

    /// A formula for one option's weight, such as `(c + n)^e`.
    pub fn weight(text: &str) -> Self {
        Self { weight: Some(text.to_owned()), ..Self::default() }
    }

    /// The same model with these terms.
    #[must_use]
    pub fn terms(self, terms: Terms) -> Self {
        Self { terms, ..self }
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
        let model = match own_formula(self.model.as_deref(), self.formula.as_deref(), self.weight.as_deref())? {
            Some((text, is_weight)) => Model::declared(text, is_weight, &self.params, &self.terms)?,
            None => Model::named(self.model.as_deref().unwrap_or(DEFAULT_MODEL))?,
        };
        Ok(model.with_terms(self.terms.clone(), &self.params))
    }

    pub(super) fn problem(&self, data: Observations, model: Model) -> Result<(Problem, Space)> {
        let problem = Problem::new(data, model, self.objective)?;
        let space = Space::new(&problem.model, &self.params)?.checked(&problem)?;
        Ok((problem, space))
    }
}

/// The user's own formula, if they gave one, and whether it is of a weight.
pub(super) fn own_formula<'a>(
    name: Option<&str>,
    formula: Option<&'a str>,
    weight: Option<&'a str>,
) -> Result<Option<(&'a str, bool)>> {
    let given = [(MODEL, name), (FORMULA, formula), (WEIGHT, weight)].into_iter().filter(|(_, text)| text.is_some());
    match Vec::from_iter(given)[..] {
        [(first, _), (second, _), ..] => {
            Err(Error::Usage(format!("{first} and {second} both give the model; keep one")))
        }
        _ => Ok(formula.or(weight).map(|text| (text, weight.is_some()))),
    }
}

/// Reads `data` with the columns that `model` uses; with `by`, also apart for each value of that column.
pub(super) fn read_for(model: &Model, mut data: Data, by: Option<&str>) -> Result<data::Split> {
    data.options = data.options.columns_for(model);
    data::read_split(data, by, &|name, lack| Model::undeclared(std::slice::from_ref(model), name, lack))
}
