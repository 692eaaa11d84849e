//! A design, and what its animals are assumed to do.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::model::choose_model;
use crate::data::{Data, Layout, Observations, ReadOptions, read_design};
use crate::design::{DESIGNS, Experiment, Published, SavedFit, planned};
use crate::model::{Kind, Model, ParameterSpec, Setting};
use crate::spelling::{DECISIONS, DESIGN, FORMULA, FROM, MODEL, PARAM, flag_word};
use crate::text::suggest;
use crate::{Error, Result, Warning};

/// The conditions of an experiment, and the trials in each.
pub struct Design<'a>(DesignSource<'a>);

enum DesignSource<'a> {
    Published(&'static Published),
    Table(Box<Data<'a>>),
}

impl<'a> Design<'a> {
    /// The most trials in one condition.
    pub const MAX_TRIALS: u64 = 1_000_000_000;

    /// The names of the built-in designs, which come with the paper's model and values.
    pub fn names() -> Vec<&'static str> {
        DESIGNS.map(|design| design.name).into()
    }

    /// A built-in design.
    ///
    /// # Errors
    /// [`Error::Usage`] unless it is among [`Self::names`].
    pub fn named(name: &str) -> Result<Self> {
        Published::named(name).map(|design| Self(DesignSource::Published(design)))
    }

    /// A table of data, with or without its outcome columns.
    pub fn table(data: Data<'a>) -> Self {
        Self(DesignSource::Table(Box::new(data)))
    }

    /// The built-in design of that name, or else that file. `./NAME` is always a file.
    ///
    /// # Errors
    /// [`Error::Usage`] for what looks like a mistyped name, and for `options` with a built-in design.
    pub fn named_or_file(path: &Path, options: Option<ReadOptions>) -> Result<Self> {
        let name = path.display().to_string();
        match (Self::named(&name), options) {
            (Ok(design), None) => Ok(design),
            (Ok(_), Some(_)) => {
                Err(Error::Usage(format!("a built-in design takes no {}s for reading a file; drop them", flag_word())))
            }
            _ if name != "-" && path.extension().is_none() && !path.exists() => {
                let known = suggest(&name, &Self::names());
                Err(Error::Usage(format!("`{name}` is neither a file nor a built-in design; {known}")))
            }
            (_, options) => Ok(Self::table(Data::path(path).read_with(options.unwrap_or_default()))),
        }
    }

    /// Its file, if it is in one.
    pub fn file(&self) -> Option<&Path> {
        match &self.0 {
            DesignSource::Published(_) => None,
            DesignSource::Table(data) => data.file(),
        }
    }

    fn published(&self) -> Option<&'static Published> {
        if let DesignSource::Published(design) = self.0 { Some(design) } else { None }
    }

    pub(super) fn read(self, model: &Model) -> Result<DesignTrials> {
        let mut data = match self.0 {
            DesignSource::Published(design) => return Ok(DesignTrials::counted(design.plan())),
            DesignSource::Table(data) => *data,
        };
        data.options.covariates = model.covariates().to_vec();
        let file = read_design(data, &|name, lack| Model::undeclared(std::slice::from_ref(model), name, lack))?;
        let trials = planned(&file.conditions, &file.trials);
        Ok(DesignTrials { trials, counted: file.counted, warnings: file.conditions.warnings })
    }
}

/// A [`Design`] once it is read.
pub(super) struct DesignTrials {
    pub trials: Observations,
    /// False where the trials are only the numbers of rows in a list of conditions.
    pub counted: bool,
    pub warnings: Vec<Warning>,
}

impl DesignTrials {
    pub(super) fn counted(trials: Observations) -> Self {
        Self { trials, counted: true, warnings: Vec::new() }
    }
}

/// The model that the animals are assumed to follow, and its values.
///
/// A value comes from `params`, or else from the saved fit, or else from the paper if the design is built in.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Assumptions {
    /// The name of a built-in model. The default is that of the saved fit or the built-in design, or else `eq4`.
    pub model: Option<String>,
    /// Or P_x as a formula.
    pub formula: Option<String>,
    /// Values; for [`power`](crate::power()), also the ranges that the fits search.
    pub params: Vec<ParameterSpec>,
    /// A fit that gives the model and its values.
    #[serde(skip)]
    pub from: Option<SavedFit>,
}

/// [`Assumptions`] with their model built, and their values sorted by where they came from.
pub(super) struct Assumed {
    pub model: Model,
    pub ranges: Vec<ParameterSpec>,
    typed: Vec<(String, f64)>,
    fitted: Vec<(String, f64)>,
    published: Vec<(String, f64)>,
}

impl Assumptions {
    /// For a call that fits nothing, and so has no use for a range.
    pub(super) fn values_only(&self, design: Option<&Design>) -> Result<Assumed> {
        match self.params.iter().find(|spec| matches!(spec.setting, Setting::Free(_))) {
            Some(ParameterSpec { name, .. }) => Err(Error::Usage(format!(
                "`{name}` was given a range, but needs one value here; write {}",
                PARAM.entry(name, "VALUE")
            ))),
            None => self.resolve(design),
        }
    }

    pub(super) fn resolve(&self, design: Option<&Design>) -> Result<Assumed> {
        let (fit, published) = (self.from.as_ref(), design.and_then(Design::published));
        if self.model.is_some() as u8 + self.formula.is_some() as u8 + fit.is_some() as u8 > 1 {
            return Err(Error::Usage(format!("{MODEL}, {FORMULA} and {FROM} each give the model; keep one")));
        }
        let (mut typed, mut ranges) = (Vec::new(), Vec::new());
        for spec in &self.params {
            match spec.setting {
                Setting::Fixed(value) => typed.push((spec.name.clone(), value)),
                Setting::Free(_) => ranges.push(spec.clone()),
            }
        }
        let fitted = fit.map(SavedFit::values).unwrap_or_default();
        let model = match (self.formula.as_deref().or(fit.and_then(SavedFit::own_formula)), fit) {
            (Some(text), _) => {
                let fixed = fitted.iter().chain(&typed).map(|(name, value)| ParameterSpec::fixed(name, *value));
                let searched = fit.into_iter().flat_map(SavedFit::ranges);
                Model::formula(text, &ParameterSpec::last_of_each(fixed.chain(searched).chain(ranges.clone())))?
            }
            (None, Some(fit)) => Model::named(&fit.model)?,
            (None, None) => self.built_in_model(published)?,
        };
        let k = typed.iter().find(|(name, _)| name == "k").map(|&(_, k)| k);
        let published = published.filter(|_| fit.is_none() && matches!(model.kind, Kind::Rule(_)));
        let published = published.map(|design| design.values(k)).unwrap_or_default();
        Ok(Assumed { model, ranges, typed, fitted, published })
    }

    /// The named model; or else the built-in design's, unless a value is given for `a` and that model has none.
    fn built_in_model(&self, design: Option<&Published>) -> Result<Model> {
        let gives_a = self.params.iter().any(|spec| spec.name == "a");
        match design.filter(|_| self.model.is_none()).map(|design| Model::named(design.model)).transpose()? {
            Some(own) if own.position("a").is_some() || !gives_a => Ok(own),
            _ => choose_model(self.model.as_deref(), None, &self.params),
        }
    }
}

impl Assumed {
    /// `decisions` are the independent ones behind each share, for a design of shares.
    pub(super) fn experiment(&self, plan: Observations, decisions: Option<u32>) -> Result<Experiment> {
        if let Some(name) = self.model.covariates().iter().find(|name| !plan.names.covariates.contains(name)) {
            let value = PARAM.entry(name, "VALUE");
            let message = format!("`{name}` has no value; give it one with {value}, or a {DESIGN} with that column");
            return Err(self.model.point_at(name, &message));
        }
        // A fit may know types of replica that this design lacks.
        let mut model = self.model.clone();
        model.add_replica_types(&plan.names.replica_types);
        let applies = |name: &str| model.position(name).is_some() && self.typed.iter().all(|(typed, _)| typed != name);
        let given = Vec::from_iter(self.fitted.iter().filter(|(name, _)| applies(name)).chain(&self.typed).cloned());
        let mut experiment = Experiment::new(plan, model, &given, &self.published)?;
        if let Some(decisions) = decisions {
            if experiment.problem.data.layout != Layout::Shares {
                return Err(Error::Usage(format!("{DECISIONS} is for a design of shares, and this is none; drop it")));
            }
            DECISIONS.check(decisions, 1..=u32::MAX)?;
            experiment.decisions = decisions;
        }
        Ok(experiment)
    }
}
