//! The models of a comparison, each with its share of the parameters that were given.

use super::Candidate;
use crate::data::Observations;
use crate::formula::mentions;
use crate::grid::Space;
use crate::model::{Model, PREFERENCE, ParameterSpec, Setting, Terms};
use crate::problem::{Objective, Problem};
use crate::spelling::{MODELS, PARAM};
use crate::text::suggest;
use crate::{Error, Result};

pub(crate) fn named_models(names: &[String]) -> Result<Vec<Model>> {
    let model = |(position, name): (usize, &String)| {
        if names[..position].contains(name) {
            return Err(Error::Usage(format!("`{name}` is in {MODELS} twice; name it once")));
        }
        Model::named(name.trim())
    };
    names.iter().enumerate().map(model).collect()
}

/// One is named formula, and several formula1, formula2, …; weights likewise.
pub(crate) fn formula_models(
    texts: &[String],
    are_weights: bool,
    specs: &[ParameterSpec],
    terms: &Terms,
) -> Result<Vec<Model>> {
    formulas_named(if are_weights { "weight" } else { "formula" }, texts, are_weights, specs, terms)
}

/// The same with another `kind` of name.
pub(crate) fn formulas_named(
    kind: &str,
    texts: &[String],
    are_weights: bool,
    specs: &[ParameterSpec],
    terms: &Terms,
) -> Result<Vec<Model>> {
    let model = |(text, number): (&String, usize)| {
        let name = if texts.len() == 1 { kind.to_owned() } else { format!("{kind}{number}") };
        let has = |parameter: &str| mentions(text, parameter.split('[').next().unwrap_or_default());
        let mut model =
            Model::declared(text, are_weights, &specs_for(&name, specs, has), &terms_for(&name, terms, has))?;
        model.name = name;
        Ok(model)
    };
    texts.iter().zip(1..).map(model).collect()
}

/// A term is for every model in which its parameter is free, or for the one that it names.
pub(crate) fn candidates(
    data: &Observations,
    models: Vec<Model>,
    (specs, terms): (&[ParameterSpec], &Terms),
    objective: Option<Objective>,
) -> Result<Vec<Candidate>> {
    let checked = |Candidate { problem, space }| Ok(Candidate { space: space.checked(&problem)?, problem });
    let candidates =
        each(data, models, (specs, terms), objective)?.into_iter().map(checked).collect::<Result<Vec<_>>>()?;
    let models = Vec::from_iter(candidates.iter().map(|candidate| &candidate.problem.model));
    check_terms_apply(terms, &models)?;
    check_all_apply(specs, &models)?;
    Ok(candidates)
}

/// [`candidates`], where a term or a spec need not reach any model, nor the data be enough to fit it.
pub(crate) fn each(
    data: &Observations,
    models: Vec<Model>,
    (specs, terms): (&[ParameterSpec], &Terms),
    objective: Option<Objective>,
) -> Result<Vec<Candidate>> {
    let candidate = |model: Model| {
        let plain = Problem::new(data.clone(), model, objective)?.model;
        let own = specs_for(&plain.name, specs, |parameter| plain.position(parameter).is_some());
        let is_free = |parameter: &str| {
            let given = own.iter().find(|spec| spec.name == parameter).map(|spec| spec.setting);
            let setting = given.or(plain.position(parameter).map(|at| plain.parameters[at].default));
            setting.map_or(parameter.starts_with(PREFERENCE), |setting| matches!(setting, Setting::Free(_)))
        };
        let terms = terms_for(&plain.name, terms, is_free);
        let problem = Problem::new(data.clone(), plain.with_terms(terms, &own), objective)?;
        let specs = specs_for(&problem.model.name, specs, |parameter| !problem.model.reached_by(parameter).is_empty());
        Ok(Candidate { space: Space::new(&problem.model, &specs)?, problem })
    };
    models.into_iter().map(candidate).collect()
}

/// The terms that name `model`, and those whose parameter it `has`.
fn terms_for(model: &str, terms: &Terms, has: impl Fn(&str) -> bool) -> Terms {
    let own = |text: &String| {
        let named = text.strip_prefix(model).and_then(|rest| rest.strip_prefix(':'));
        named.or(has(text.split(':').next().unwrap_or_default().trim()).then_some(text)).map(str::to_owned)
    };
    let pairs =
        |all: &[(String, String)]| all.iter().filter_map(|(name, column)| Some((own(name)?, column.clone()))).collect();
    let vary = terms.vary.iter().filter_map(own).collect();
    Terms { preference: terms.preference, effects: pairs(&terms.effects), slopes: pairs(&terms.slopes), vary }
}

fn check_terms_apply(terms: &Terms, models: &[&Model]) -> Result<()> {
    for (name, option) in terms.each_in_words() {
        let name = name.split(':').next().unwrap_or_default();
        if !models.iter().any(|model| model.name == name || model.terms.named().any(|own| own == name)) {
            return Err(Error::Usage(format!(
                "{option} reaches no model: `{name}` is neither one of them nor a free parameter of one"
            )));
        }
    }
    Ok(())
}

/// The specs for every model, as far as this one `has` their parameters, overridden by those for it alone.
fn specs_for(model: &str, specs: &[ParameterSpec], has: impl Fn(&str) -> bool) -> Vec<ParameterSpec> {
    let own = specs.iter().filter_map(|spec| {
        let name = spec.name.strip_prefix(model)?.strip_prefix(':')?;
        Some(ParameterSpec { name: name.to_owned(), ..spec.clone() })
    });
    ParameterSpec::last_of_each(specs.iter().filter(|spec| has(&spec.name)).cloned().chain(own))
}

/// A spec that reaches no model is a mistake, and must not pass in silence.
fn check_all_apply(specs: &[ParameterSpec], models: &[&Model]) -> Result<()> {
    let names: Vec<&str> = models.iter().map(|model| model.name()).collect();
    let mut known: Vec<&str> = models.iter().flat_map(|model| &model.parameters).map(|p| p.name.as_str()).collect();
    known.sort_unstable();
    known.dedup();
    for (position, ParameterSpec { name, .. }) in specs.iter().enumerate() {
        let problem = match name.split_once(':') {
            _ if specs[..position].iter().any(|earlier| earlier.name == *name) => {
                format!("`{name}` is given twice; keep one {PARAM} for it")
            }
            _ if models.iter().any(|model| !model.reached_by(name).is_empty()) => continue,
            Some((model, _)) if names.contains(&model) => continue,
            Some((model, _)) => format!("`{model}` is not among the models compared; {}", suggest(model, &names)),
            None => format!("none of these models has a parameter `{name}`; {}", suggest(name, &known)),
        };
        return Err(Error::Usage(problem));
    }
    Ok(())
}
