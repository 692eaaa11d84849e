//! The flags that give a design and assumed parameter values.

use std::path::{Path, PathBuf};

use super::data_args::{self, TableArgs};
use super::model_args::{ModelArgs, explain};
use crate::data::{Layout, Observations, read_design};
use crate::design::{DECISIONS_PER_SHARE, DESIGNS, Experiment, Published, SavedFit, planned};
use crate::model::{Kind, Model, ParameterSpec, Setting};
use crate::text::suggest;
use crate::warning::Warning;
use crate::{Error, Result};

/// The most trials in one condition of a planned experiment.
pub(super) const MAX_TRIALS: u64 = 1_000_000_000;

/// A design, and what its animals are assumed to do.
#[derive(Clone, clap::Args)]
pub(super) struct DesignArgs {
    /// A data file, with or without its outcome columns; or zebrafish, ants, sticklebacks, predator or
    /// replica-types, which come with the paper's model and values
    #[arg(long, value_name = "FILE|NAME")]
    pub design: Option<PathBuf>,
    /// Take the model and its values from the output of `fit --json`; -p overrides them
    #[arg(long, value_name = "FIT.json", conflicts_with_all = ["model", "formula"], help_heading = "Model")]
    pub from: Option<PathBuf>,
    #[command(flatten)]
    pub model: ModelArgs,
    #[command(flatten)]
    pub table: Option<TableArgs>,
}

/// How a simulated animal's share comes about.
#[derive(Clone, clap::Args)]
pub(super) struct ShareArgs {
    /// For shares: the independent decisions behind each animal's share; fewer make it noisier [default: 25]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    decisions: Option<u32>,
}

impl ShareArgs {
    pub(super) fn apply(&self, experiment: &mut Experiment) -> Result<()> {
        if self.decisions.is_some() && experiment.problem.data.layout != Layout::Shares {
            return Err(Error::Usage("--decisions is for a design of shares, and this is none; drop it".into()));
        }
        experiment.decisions = self.decisions.unwrap_or(DECISIONS_PER_SHARE);
        Ok(())
    }
}

/// The conditions and trials of --design.
pub(super) struct Plan {
    pub data: Observations,
    /// False where the trials are only the numbers of rows in a list of conditions.
    pub counted: bool,
    pub warnings: Vec<Warning>,
}

/// A model, and the values and ranges that the flags give its parameters.
pub(super) struct Assumptions {
    pub model: Model,
    pub ranges: Vec<ParameterSpec>,
    typed: Vec<(String, f64)>,
    fitted: Vec<(String, f64)>,
    published: Vec<(String, f64)>,
}

impl DesignArgs {
    /// The files that an output must not replace.
    pub(super) fn inputs(&self) -> Vec<&Path> {
        let design = self.design.as_deref().filter(|_| self.published().is_none());
        design.into_iter().chain(self.from.as_deref()).collect()
    }

    /// A built-in name wins over a file of that name, which can be given as ./NAME.
    fn published(&self) -> Option<&'static Published> {
        Published::named(self.design.as_deref()?.to_str()?).ok()
    }

    /// For a command that fits nothing, and so has no use for a range.
    pub(super) fn values_only(&self) -> Result<Assumptions> {
        match self.model.parameters.iter().find(|spec| matches!(spec.setting, Setting::Free(_))) {
            Some(ParameterSpec { name, .. }) => Err(Error::Usage(format!(
                "`{name}` was given a range, but needs one value here; write -p {name}=VALUE"
            ))),
            None => self.assumptions(),
        }
    }

    pub(super) fn assumptions(&self) -> Result<Assumptions> {
        let (mut typed, mut ranges) = (Vec::new(), Vec::new());
        for spec in &self.model.parameters {
            match spec.setting {
                Setting::Fixed(value) => typed.push((spec.name.clone(), value)),
                Setting::Free(_) => ranges.push(spec.clone()),
            }
        }
        let fit = self.from.as_deref().map(SavedFit::read).transpose()?;
        let fitted = fit.as_ref().map(SavedFit::values).unwrap_or_default();
        let model = match (self.model.formula.as_deref().or(fit.as_ref().and_then(SavedFit::own_formula)), &fit) {
            (Some(text), _) => {
                let fixed = fitted.iter().chain(&typed).map(|(name, value)| ParameterSpec::fixed(name, *value));
                let searched = fit.iter().flat_map(SavedFit::ranges);
                Model::formula(text, &last_of_each(fixed.chain(searched).chain(ranges.clone())))?
            }
            (None, Some(fit)) => Model::named(&fit.model)?,
            (None, None) => self.built_in_model()?,
        };
        let k = typed.iter().find(|(name, _)| name == "k").map(|&(_, k)| k);
        let published = self.published().filter(|_| fit.is_none() && matches!(model.kind, Kind::Rule(_)));
        let published = published.map(|design| design.values(k)).unwrap_or_default();
        Ok(Assumptions { model, ranges, typed, fitted, published })
    }

    /// That of --model; or of a built-in design, unless -p speaks of the usual default's `a`.
    fn built_in_model(&self) -> Result<Model> {
        let gives_a = self.model.parameters.iter().any(|spec| spec.name == "a");
        let own = self.published().filter(|_| self.model.model.is_none()).map(|design| Model::named(design.model));
        match own.transpose()? {
            Some(own) if own.position("a").is_some() || !gives_a => Ok(own),
            _ => self.model.model(),
        }
    }

    pub(super) fn plan(&self, model: &Model) -> Result<Plan> {
        let names = DESIGNS.map(|design| design.name);
        let Some(path) = &self.design else {
            return Err(Error::Usage(format!("give a --design: a file, or one of {}", names.join(", "))));
        };
        if let Some(design) = self.published() {
            if self.table.is_some() {
                return Err(Error::Usage("a built-in design takes no flags for reading a file; drop them".into()));
            }
            return Ok(Plan { data: design.plan(), counted: true, warnings: Vec::new() });
        }
        if path != Path::new("-") && path.extension().is_none() && !path.exists() {
            let name = path.display().to_string();
            return Err(Error::Usage(format!(
                "`{name}` is neither a file nor a built-in design; {}",
                suggest(&name, &names)
            )));
        }
        let mut options = self.table.clone().unwrap_or_default().options()?;
        options.covariates = model.covariates().to_vec();
        let file = read_design(path, &options).map_err(|error| explain(model, error))?;
        let (data, warnings) = (planned(&file.conditions, &file.trials), data_args::warnings(&file.conditions));
        Ok(Plan { data, counted: file.counted, warnings })
    }
}

impl Assumptions {
    pub(super) fn experiment(&self, plan: Observations) -> Result<Experiment> {
        if let Some(name) = self.model.covariates().iter().find(|name| !plan.names.covariates.contains(name)) {
            let message =
                format!("`{name}` has no value; give it one with -p {name}=VALUE, or a --design with that column");
            return Err(self.model.point_at(name, &message));
        }
        // A fit may know types of replica that this design lacks.
        let mut model = self.model.clone();
        model.add_replica_types(&plan.names.replica_types);
        let applies = |name: &str| model.position(name).is_some() && self.typed.iter().all(|(typed, _)| typed != name);
        let given = Vec::from_iter(self.fitted.iter().filter(|(name, _)| applies(name)).chain(&self.typed).cloned());
        Experiment::new(plan, model, &given, &self.published)
    }
}

/// One spec for each name, in order of first appearance: the last that it was given.
pub(super) fn last_of_each(specs: impl IntoIterator<Item = ParameterSpec>) -> Vec<ParameterSpec> {
    let mut kept: Vec<ParameterSpec> = Vec::new();
    for spec in specs {
        match kept.iter_mut().find(|known| known.name == spec.name) {
            Some(known) => *known = spec,
            None => kept.push(spec),
        }
    }
    kept
}
