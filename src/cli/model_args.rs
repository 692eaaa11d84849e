//! The flags that choose a model, its parameters and the objective.

use super::data_args::{DataArgs, pair};
use crate::{ModelOptions, Objective, ParameterSpec, Terms};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Model")]
pub(super) struct ModelArgs {
    /// A built-in model (see `shoalscan models`) [default: eq4]
    #[arg(long, value_name = "NAME")]
    pub model: Option<String>,
    /// Your own P_x, such as '1/(1 + s^(n_y - n_x))'; -p declares its parameters, and other names are columns
    #[arg(long, value_name = "TEXT", conflicts_with = "model", allow_hyphen_values = true)]
    pub formula: Option<String>,
    /// Your own weight of an option, for any number of them, such as '(c + n)^e'; `others` is the sum of the other counts
    #[arg(long, value_name = "TEXT", conflicts_with_all = ["model", "formula"], allow_hyphen_values = true)]
    pub weight: Option<String>,
    /// Fix a parameter (k=0), or give its range as LOW:HIGH[:POINTS][:log] (a=0.1:1000:64:log)
    ///
    /// In a formula, end a range in :min, :max or both where it is a true bound (p=0:1:min:max).
    #[arg(short = 'p', long = "param", value_name = "NAME=VALUE")]
    pub parameters: Vec<ParameterSpec>,
    #[command(flatten)]
    pub terms: TermArgs,
}

/// What a real study adds to a model.
#[derive(Clone, clap::Args)]
pub(super) struct TermArgs {
    /// Let the animals prefer some options, whatever the others do
    #[arg(long, help_heading = "Real studies")]
    preference: bool,
    /// Let one or two parameters differ between the animals that --cluster names, or between groups
    ///
    /// Each animal's value is normal on a scale: linear, log, logit or loglog. By default that is log for a and s,
    /// logit for p_rand and linear for k. `s:loglog` keeps every animal's s above 1.
    #[arg(long, value_name = "NAME[:SCALE],…", value_delimiter = ',', help_heading = "Real studies")]
    pub vary: Vec<String>,
    /// Give a parameter a value for each level of a column (s=treatment); repeatable
    #[arg(long, value_name = "NAME=HEADER", value_parser = pair, help_heading = "Real studies")]
    effect: Vec<(String, String)>,
    /// Let a parameter change along a numeric column (s=day); repeatable
    #[arg(long, value_name = "NAME=HEADER", value_parser = pair, help_heading = "Real studies")]
    slope: Vec<(String, String)>,
}

impl TermArgs {
    pub(super) fn terms(&self) -> Terms {
        let terms = if self.preference { Terms::default().preference() } else { Terms::default() };
        let terms = self.effect.iter().fold(terms, |terms, (name, header)| terms.effect(name, header));
        let terms = self.slope.iter().fold(terms, |terms, (name, header)| terms.slope(name, header));
        self.vary.iter().fold(terms, |terms, name| terms.vary(name))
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
    pub(super) fn options(&self) -> ModelOptions {
        let (ModelArgs { model, formula, weight, parameters, terms }, mut options) =
            (self.model.clone(), ModelOptions::default());
        (options.model, options.formula, options.params) = (model, formula, parameters);
        (options.weight, options.terms, options.objective) = (weight, terms.terms(), self.objective);
        options
    }
}
