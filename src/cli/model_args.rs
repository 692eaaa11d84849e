//! The flags that choose a model, its parameters and the objective.

use super::data_args::DataArgs;
use crate::grid::Space;
use crate::model::{Model, ParameterSpec};
use crate::problem::{Objective, Problem};
use crate::{Error, Result};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Model")]
pub(super) struct ModelArgs {
    /// A built-in model (see `shoalscan models`) [default: eq4]
    #[arg(long, value_name = "NAME")]
    pub model: Option<String>,
    /// Your own P_x, such as '1/(1 + s^(n_y - n_x))'; -p declares its parameters, and other names are columns
    #[arg(long, value_name = "TEXT", conflicts_with = "model", allow_hyphen_values = true)]
    pub formula: Option<String>,
    /// Fix a parameter (k=0), or give its range as LOW:HIGH[:POINTS][:log] (a=0.1:1000:64:log)
    #[arg(short = 'p', long = "param", value_name = "NAME=VALUE")]
    pub parameters: Vec<ParameterSpec>,
}

impl ModelArgs {
    pub(super) fn model(&self) -> Result<Model> {
        match &self.formula {
            Some(text) => Model::formula(text, &self.parameters),
            None => Model::named(self.model.as_deref().unwrap_or("eq4")),
        }
    }
}

/// A column that the reader cannot find is most often a parameter that was not declared.
pub(super) fn explain(model: &Model, error: Error) -> Error {
    let Error::Usage(message) = &error else { return error };
    match model.covariates().iter().find(|name| message.starts_with(&format!("the formula uses `{name}`"))) {
        Some(name) => {
            let (_, found) = message.split_once("`, which ").unwrap_or(("", "is no column"));
            model.point_at(name, &format!("`{name}` is not declared as a parameter (-p {name}=LOW:HIGH), and {found}"))
        }
        None => error,
    }
}

/// Data, model and objective.
#[derive(Clone, clap::Args)]
pub(super) struct ProblemArgs {
    #[command(flatten)]
    pub data: DataArgs,
    #[command(flatten)]
    pub model: ModelArgs,
    /// What to minimise [default: likelihood; rmse for shares]
    #[arg(long, value_enum, help_heading = "Model")]
    pub objective: Option<Objective>,
}

impl ProblemArgs {
    pub(super) fn load(&self) -> Result<(Problem, Space)> {
        let model = self.model.model()?;
        let mut options = self.data.options()?;
        options.covariates = model.covariates().to_vec();
        let data = self.data.read(&options).map_err(|error| explain(&model, error))?;
        let problem = Problem::new(data, model, self.objective)?;
        let space = Space::new(&problem.model, &self.model.parameters)?;
        Ok((problem, space))
    }
}
