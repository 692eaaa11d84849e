//! The models of a comparison, each with its share of the parameters that were given.

use super::Candidate;
use crate::data::Observations;
use crate::grid::Space;
use crate::model::formula::mentions;
use crate::model::{Model, ParameterSpec};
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

/// One is named formula, and several formula1, formula2, …
pub(crate) fn formula_models(texts: &[String], specs: &[ParameterSpec]) -> Result<Vec<Model>> {
    let model = |(text, number): (&String, usize)| {
        let name = if texts.len() == 1 { "formula".to_owned() } else { format!("formula{number}") };
        let mut model = Model::formula(text, &specs_for(&name, specs, |parameter| mentions(text, parameter)))?;
        model.name = name;
        Ok(model)
    };
    texts.iter().zip(1..).map(model).collect()
}

pub(crate) fn candidates(
    data: &Observations,
    models: Vec<Model>,
    specs: &[ParameterSpec],
    objective: Option<Objective>,
) -> Result<Vec<Candidate>> {
    let candidate = |model: Model| {
        let problem = Problem::new(data.clone(), model, objective)?;
        let specs = specs_for(&problem.model.name, specs, |parameter| problem.model.position(parameter).is_some());
        Ok(Candidate { space: Space::new(&problem.model, &specs)?, problem })
    };
    let candidates = models.into_iter().map(candidate).collect::<Result<Vec<_>>>()?;
    check_all_apply(specs, &Vec::from_iter(candidates.iter().map(|candidate| &candidate.problem.model)))?;
    Ok(candidates)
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
            _ if known.contains(&name.as_str()) => continue,
            Some((model, _)) if names.contains(&model) => continue,
            Some((model, _)) => format!("`{model}` is not among the models compared; {}", suggest(model, &names)),
            None => format!("none of these models has a parameter `{name}`; {}", suggest(name, &known)),
        };
        return Err(Error::Usage(problem));
    }
    Ok(())
}
