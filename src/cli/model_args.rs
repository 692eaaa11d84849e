//! The flags that choose a model, its parameters and the objective.

use super::data_args::DataArgs;
use crate::{ModelOptions, Objective, ParameterSpec};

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
    ///
    /// In a formula, end a range in :min, :max or both where it is a true bound (p=0:1:min:max).
    #[arg(short = 'p', long = "param", value_name = "NAME=VALUE")]
    pub parameters: Vec<ParameterSpec>,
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
    pub(super) fn options(&self) -> ModelOptions {
        let (ModelArgs { model, formula, parameters }, mut options) = (self.model.clone(), ModelOptions::default());
        (options.model, options.formula, options.params) = (model, formula, parameters);
        options.objective = self.objective;
        options
    }
}
