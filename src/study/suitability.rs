//! Which models suit a data set, and what to bear in mind when ranking them on it.

use serde::Serialize;

use super::Candidate;
use crate::data::Observations;
use crate::model::{CATALOGUE, Entry, PREFERENCE, Terms};
use crate::spelling::{self, SYMMETRIZE};
use crate::text::listed;

/// A model that does not suit the data, or could not be fitted to them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// Its name.
    pub model: String,
    /// Why.
    pub reason: String,
}

/// The names of the built-in models that suit `data`, and why the others do not.
pub(crate) fn suitable_models(data: &Observations, terms: &Terms) -> (Vec<&'static str>, Vec<LeftOut>) {
    let (mut suitable, mut left_out) = (Vec::new(), Vec::new());
    for entry @ &Entry { name, .. } in &CATALOGUE {
        match objection(entry, data, terms) {
            None => suitable.push(name),
            Some(reason) => left_out.push(LeftOut { model: name.to_owned(), reason }),
        }
    }
    (suitable, left_out)
}

fn objection(entry: &Entry, data: &Observations, terms: &Terms) -> Option<String> {
    let fractional = || data.conditions.iter().flat_map(|condition| &condition.seen).any(|n| n.fract() != 0.0);
    match entry.name {
        "eq3" | "eq4" => None,
        _ if data.option_count() > 2 && entry.weight.is_none() => Some("made for two options only".into()),
        "s22" if terms.preference || terms.named().any(|name| name.starts_with(PREFERENCE)) => {
            Some(format!("it is eq3 with {}", spelling::PREFERENCE.on()))
        }
        "s22" if data.folded => Some(format!("{SYMMETRIZE} has pooled the two sides")),
        "s22" if data.is_one_sided() => {
            Some("the same option always has more animals, so a bias for it cannot be told from following them".into())
        }
        "same-side" if fractional() => Some("it counts whole animals, and these counts are not whole".into()),
        _ => None,
    }
}

/// What could give some of the models an advantage that has nothing to do with the shape of their rule.
pub(super) fn caveats(candidates: &[&Candidate]) -> Vec<String> {
    let Some(first) = candidates.first() else { return Vec::new() };
    let data = &first.problem.data;
    let mut caveats = Vec::new();
    let rules = candidates.iter().filter(|candidate| candidate.problem.model.rule().is_some()).count();
    if !data.names.replica_types.is_empty() && (1..candidates.len()).contains(&rules) {
        caveats.push(
            "Only eq3, eq4 and s22 tell types of replica apart, so their lead may mean no more than that the types differ."
                .to_owned(),
        );
    }
    let terms = |candidate: &&Candidate| candidate.problem.model.terms.named().count();
    let most = candidates.iter().map(terms).max().unwrap_or(0);
    let poorer = candidates.iter().filter(|candidate| terms(candidate) < most && candidate.space.free_count() > 0);
    if let poorer @ [_, ..] = &Vec::from_iter(poorer.map(|candidate| candidate.problem.model.name()))[..] {
        caveats.push(format!(
            "Some models have more terms than {}, whose place may therefore say nothing of the rule; give a model a term with \
             MODEL:NAME, as in {}.",
            listed(poorer),
            spelling::VARY.with("weber:delta")
        ));
    }
    for Candidate { problem, space } in candidates.iter().filter(|_| data.is_one_sided()) {
        let bias = match problem.model.name() {
            "linear" => "delta",
            "logistic" => "a",
            "s22" => "a_x",
            _ => continue,
        };
        if space.free().any(|(parameter, _)| problem.model.parameters[parameter].name == bias) {
            caveats.push(format!(
                "The same option always has more animals, so `{bias}` in {} may be a liking for the larger group, \
                 and not for a side.",
                problem.model.name
            ));
        }
    }
    caveats
}
