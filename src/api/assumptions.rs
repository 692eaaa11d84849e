//! What the animals of a design are assumed to do.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::design::Design;
use super::model::{DEFAULT_MODEL, own_formula};
use crate::data::{Factor, Layout, Observations};
use crate::design::{Experiment, Published, SavedFit, with_columns};
use crate::formula::mentions;
use crate::model::{Model, ParameterSpec, Setting, Terms, distinct};
use crate::problem::Problem;
use crate::spelling::{DECISIONS, DESIGN, FORMULA, FROM, MODEL, PARAM};
use crate::text::listed;
use crate::{Error, Result};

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
    /// Or one option's weight as a formula.
    pub weight: Option<String>,
    /// How the values differ between options, conditions and animals, beyond what a saved fit says.
    pub terms: Terms,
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
    /// The options of a saved fit's preferences, and the levels of its effects.
    pub options: Vec<String>,
    pub levels: BTreeMap<String, Vec<String>>,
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
        let formula = own_formula(self.model.as_deref(), self.formula.as_deref(), self.weight.as_deref())?;
        if fit.is_some() && (self.model.is_some() || formula.is_some()) {
            return Err(Error::Usage(format!("{MODEL}, {FORMULA} and {FROM} each give the model; keep one")));
        }
        let (mut typed, mut ranges) = (Vec::new(), Vec::new());
        for spec in &self.params {
            match spec.setting {
                Setting::Fixed(value) => typed.push((spec.name.clone(), value)),
                Setting::Free(_) => ranges.push(spec.clone()),
            }
        }
        let study = fit.map(|fit| fit.study.clone()).unwrap_or_default();
        let terms = study.terms.and(&self.terms);
        // A typed value is that at 0 of its slopes, so it cannot be mixed with saved ones at their centres.
        let has_slope = |name: &str| terms.slopes.iter().any(|(own, _)| name.starts_with(&own[..]));
        let centred = !typed.iter().any(|(name, _)| has_slope(name));
        let fitted = fit.map(|fit| fit.values(centred)).unwrap_or_default();
        let model = match (formula.or(fit.and_then(SavedFit::own_formula)), fit) {
            (Some((text, is_weight)), _) => {
                let is_column =
                    |name: &String| terms.slopes.iter().any(|(_, column)| column == name) && !mentions(text, name);
                let given = fitted.iter().chain(&typed).filter(|(name, _)| !is_column(name));
                let fixed = given.map(|(name, value)| ParameterSpec::fixed(name, *value));
                let searched = fit.into_iter().flat_map(SavedFit::ranges);
                Model::declared(
                    text,
                    is_weight,
                    &ParameterSpec::last_of_each(fixed.chain(searched).chain(ranges.clone())),
                    &terms,
                )?
            }
            (None, Some(fit)) => Model::named(&fit.model)?,
            (None, None) => self.built_in_model(published)?,
        };
        let model = model.with_terms_at(terms, study.centres.into_iter().filter(|_| centred).collect());
        let k = typed.iter().find(|(name, _)| name == "k").map(|&(_, k)| k);
        let published = published.filter(|_| fit.is_none() && model.rule().is_some());
        let published = published.map(|design| design.values(k)).unwrap_or_default();
        Ok(Assumed { model, ranges, typed, fitted, published, options: study.options, levels: study.levels })
    }

    /// The same with some values replaced.
    pub(super) fn with_values(&self, values: &[ParameterSpec]) -> Self {
        let is_replaced = |spec: &ParameterSpec| {
            matches!(spec.setting, Setting::Fixed(_)) && values.iter().any(|it| it.name == spec.name)
        };
        let kept = self.params.iter().filter(|spec| !is_replaced(spec));
        Self { params: kept.chain(values).cloned().collect(), ..self.clone() }
    }

    /// The other values that the pilot allows; or those along the ridge of the paper's fits to a built-in design.
    pub(super) fn others(&self, assumed: &Assumed, design: Option<&Design>) -> Vec<Self> {
        if let Some(fit) = &self.from {
            return fit.at_other_values().map(|fit| Self { from: Some(fit), ..self.clone() }).collect();
        }
        let ridge = design.and_then(Design::published).filter(|_| !assumed.published.is_empty());
        let ridge = ridge.map(|design| design.ridge(&assumed.typed)).unwrap_or_default();
        let suited =
            ridge.iter().filter(|values| values.iter().all(|(name, _)| assumed.model.position(name).is_some()));
        let fixed = |&(name, value): &(&str, f64)| ParameterSpec::fixed(name, value);
        suited.map(|values| self.with_values(&Vec::from_iter(values.iter().map(fixed)))).collect()
    }

    /// The named model; or else the built-in design's, unless a value is given for `a` and that model has none.
    fn built_in_model(&self, design: Option<&Published>) -> Result<Model> {
        let gives_a = self.params.iter().any(|spec| spec.name == "a");
        match design.filter(|_| self.model.is_none()).map(|design| Model::named(design.model)).transpose()? {
            Some(own) if own.position("a").is_some() || !gives_a => Ok(own),
            _ => Model::named(self.model.as_deref().unwrap_or(DEFAULT_MODEL)),
        }
    }
}

impl Assumed {
    /// `decisions` are the independent ones behind each share, for a design of shares.
    pub(super) fn experiment(&self, plan: Observations, decisions: Option<u32>) -> Result<Experiment> {
        let (plan, constants) = self.with_its_columns(plan)?;
        self.experiment_with_columns(plan, &constants, decisions)
    }

    /// The same for what [`Self::with_its_columns`] gave.
    pub(super) fn experiment_with_columns(
        &self,
        plan: Observations,
        constants: &[String],
        decisions: Option<u32>,
    ) -> Result<Experiment> {
        let typed = Vec::from_iter(self.typed.iter().filter(|(name, _)| !constants.contains(name)).cloned());
        // A fit may know types of replica, or levels, that this design lacks.
        let bound = Problem::new(plan.clone(), self.model.clone(), None)?.model;
        let is_typed = |position: usize| typed.iter().any(|(name, _)| bound.reached_by(name).contains(&position));
        let fitted =
            self.fitted.iter().flat_map(|(name, value)| bound.reached_by(name).into_iter().map(move |at| (at, *value)));
        let fitted =
            fitted.filter(|&(at, _)| !is_typed(at)).map(|(at, value)| (bound.parameters[at].name.clone(), value));
        let given = Vec::from_iter(fitted.chain(typed.iter().cloned()));
        let mut experiment = Experiment::new(plan, bound, &given, &self.published)?;
        if let Some(decisions) = decisions {
            if experiment.problem.data.layout != Layout::Shares {
                return Err(Error::Usage(format!("{DECISIONS} is for a design of shares, and this is none; drop it")));
            }
            DECISIONS.check(decisions, 1..=u32::MAX)?;
            experiment.decisions = decisions;
        }
        Ok(experiment)
    }

    /// Preferences are measured from the last option, so they would mean something else in another order.
    fn check_options(&self, plan: &Observations) -> Result<()> {
        let (fitted, planned) = (&self.options, &plan.names.options);
        let is_other = fitted.len().max(2) != plan.option_count()
            || (!fitted.is_empty() && !planned.is_empty() && fitted != planned);
        if is_other
            && self.fitted.iter().any(|(name, _)| name.starts_with(crate::model::PREFERENCE))
            && self.model.wants_preference()
        {
            let options = if fitted.is_empty() { "x and y".to_owned() } else { listed(fitted) };
            return Err(Error::Usage(format!(
                "the fit's preferences are among {options}; give the counts of those options, in that order"
            )));
        }
        Ok(())
    }

    /// `plan` with the columns that the model needs and it lacks, and the names of the typed values that filled one.
    pub(super) fn with_its_columns(&self, plan: Observations) -> Result<(Observations, Vec<String>)> {
        self.check_options(&plan)?;
        let (model, mut typed) = (&self.model, self.typed.clone());
        let lacking = |name: &str, mend: String| {
            model.point_at(name, &format!("`{name}` has no value; {mend}a {DESIGN} with that column"))
        };
        let constant = |name: String| match typed.iter().position(|(known, _)| *known == name) {
            Some(at) => Ok(typed.remove(at)),
            None => Err(lacking(&name, format!("give it one with {}, or ", PARAM.entry(&name, "VALUE")))),
        };
        let constants =
            model.covariates().into_iter().filter(|name| !plan.names.covariates.contains(name)).map(constant);
        let constants = constants.collect::<Result<Vec<_>>>()?;
        let factor = |column: String| {
            let names =
                Vec::from_iter(model.terms.effects.iter().filter(|effect| effect.1 == column).map(|effect| &effect.0));
            let level = |(name, _): &(String, f64)| {
                let (own, level) = name.strip_suffix(']')?.split_once('[')?;
                names.iter().any(|name| own.starts_with(&name[..])).then(|| level.to_owned())
            };
            let typed = Vec::from_iter(typed.iter().filter_map(level));
            match (distinct(self.levels.get(&column).into_iter().flatten().chain(&typed)), names.first()) {
                (levels, _) if !levels.is_empty() => Ok(Factor { column, levels }),
                (_, Some(name)) => Err(lacking(
                    &column,
                    format!("name its levels with {}, or give ", PARAM.entry(format!("{name}[LEVEL]"), "VALUE")),
                )),
                (_, None) => Err(lacking(&column, "give ".to_owned())),
            }
        };
        let factors = model.factors().into_iter().filter(|column| plan.names.factor(column).is_none()).map(factor);
        let factors = factors.collect::<Result<Vec<_>>>()?;
        let names = constants.iter().map(|(name, _)| name.clone()).collect();
        let is_complete = factors.is_empty() && constants.is_empty();
        Ok((if is_complete { plan } else { with_columns(&plan, factors, constants)? }, names))
    }
}
