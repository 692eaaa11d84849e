//! A comparison of models as text and JSON.

use serde_json::{Value, json};

use crate::data::Layout;
use crate::problem::Objective;
use crate::report::json::{FORMAT, describe, point};
use crate::report::posterior::{evidence, priors_in_words, priors_json, probability};
use crate::spelling::PARAM;
use crate::study::{Candidate, Comparison, Measure, RankedModel, Tie, Unit};
use crate::text::counted;
use crate::text::{joined, listed, significant, table};

fn name(model: &RankedModel) -> &str {
    model.candidate.problem.model.name()
}

/// Which model is best, or which the data cannot separate.
pub(crate) fn verdict(comparison: &Comparison) -> String {
    let [first, others @ ..] = &comparison.ranked[..] else { return String::new() };
    let Some(second) = others.first() else { return format!("{} is the only model fitted.", name(first)) };
    let measure = if comparison.decided_by == Measure::Aic { "by AIC" } else { "on held-out data" };
    let tied = |tie: Tie, why: &str| {
        let names: Vec<&str> = others.iter().filter(|model| model.tie == Some(tie)).map(name).collect();
        (!names.is_empty()).then(|| format!("from {} ({why})", joined(&names, "or")))
    };
    let ties = [
        tied(Tie::Aic, "within 2 of its AIC"),
        tied(Tie::ExtraParameters, "as good a fit, with more parameters"),
        tied(Tie::CrossValidation, "not clearly worse on held-out data"),
        tied(Tie::AheadOfATie, &format!("better than one of those {measure}")),
    ];
    let ties: Vec<String> = ties.into_iter().flatten().collect();
    if ties.is_empty() {
        let lead = second.delta_aic;
        format!("{} is the best of these models, {lead:.1} AIC ahead of {}.", name(first), name(second))
    } else {
        format!("{} ranks first, but the data cannot separate it {}.", name(first), ties.join(", nor "))
    }
}

pub(crate) fn text(comparison: &Comparison) -> String {
    let first = &comparison.ranked[0];
    let problem = &first.candidate.problem;
    let (objective, trials) = match (problem.objective, problem.data.layout) {
        (Objective::Rmse, _) => ("RMSE", "pooled shares"),
        (Objective::Likelihood, Layout::Groups) => ("-ln L", "groups"),
        (Objective::Likelihood, _) => ("-ln L", "choices"),
    };
    let loss = |value: f64| match problem.objective {
        _ if value.is_infinite() => "infinite".to_owned(),
        Objective::Likelihood => format!("{value:.2}"),
        Objective::Rmse => significant(value, 4),
    };
    let headers = ["model", "free", objective, "AIC", "ΔAIC", "BIC", "weight"].into_iter();
    let headers = headers.chain(comparison.validation.map(|_| "held out")).chain(["tied"]);
    let headers = headers.chain(first.weighed.iter().flat_map(|_| ["log evidence", "probability"])).chain(["best fit"]);
    let mut rows = vec![headers.map(str::to_owned).collect()];
    for model in &comparison.ranked {
        let Candidate { problem, space } = &model.candidate;
        let mut row = vec![name(model).to_owned(), model.free.to_string(), loss(model.best.value)];
        row.extend([model.aic, model.delta_aic, model.bic].map(|value| format!("{value:.1}")));
        row.push(format!("{:.3}", model.weight));
        row.extend(model.held_out.as_ref().map(|held_out| loss(held_out.loss)));
        let tied = model.tie.is_some() || std::ptr::eq(model, first);
        row.push(if tied { "yes" } else { "no" }.to_owned());
        row.extend(model.weighed.iter().flat_map(|it| [evidence(it.evidence), format!("{:.3}", it.probability)]));
        let values = space.free().map(|(parameter, _)| {
            let mark = if model.at_edge.contains(&parameter) { "*" } else { "" };
            problem.model.values_in_words(&model.best.parameters, [parameter].into_iter()) + mark
        });
        row.push(Vec::from_iter(values).join(", "));
        rows.push(row);
    }
    let size = counted(comparison.sample_size.round() as u64, trials.trim_end_matches('s'));
    let conditions = counted(problem.data.conditions.len() as u64, "condition");
    let notes: String = comparison
        .spelling
        .scope(|| notes(comparison, objective, trials))
        .iter()
        .map(|note| format!("{note}\n"))
        .collect();
    let verdicts = [verdict(comparison)].into_iter().chain(most_probable(comparison));
    format!("{size} in {conditions}\n\n{}\n{}\n\n{notes}", table(&rows), Vec::from_iter(verdicts).join("\n"))
}

fn most_probable(comparison: &Comparison) -> Option<String> {
    let weighed = comparison.ranked.iter().filter_map(|model| Some((model.weighed.as_ref()?.probability, name(model))));
    let (p, name) = weighed.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| comparison.ranked.len() > 1)?;
    Some(format!("By the evidence, {name} is the most probable of them: {}.", probability(p)))
}

/// What the probabilities assume.
fn priors(comparison: &Comparison) -> Vec<String> {
    let Some(Candidate { problem, .. }) =
        comparison.ranked.iter().find(|it| it.weighed.is_some()).map(|it| &it.candidate)
    else {
        return Vec::new();
    };
    let pools =
        !problem.data.clusters.is_empty() && comparison.ranked.iter().any(|it| !it.candidate.problem.is_by_animal());
    let caveat = if pools { "; like AIC, it takes an animal's choices to be independent" } else { "" };
    let of = |model: &RankedModel| {
        let each = priors_in_words(&model.candidate.problem.model, &model.weighed.as_ref()?.priors);
        (!each.is_empty()).then(|| format!("  {}: {}", name(model), each.join("; ")))
    };
    let heading = format!("probability: from equal prior odds, and these priors{caveat}.");
    [heading].into_iter().chain(comparison.ranked.iter().filter_map(of)).collect()
}

fn notes(comparison: &Comparison, objective: &str, trials: &str) -> Vec<String> {
    let measure = match comparison.decided_by {
        Measure::Aic => "AIC decides",
        _ if comparison.ranked.iter().all(|it| it.candidate.problem.is_by_animal()) => "The held-out column decides",
        Measure::HeldOut => "The held-out column decides, as AIC takes an animal's choices to be independent",
    };
    let mut notes = vec![format!("tied: the data cannot separate it from the first. {measure}.")];
    if let Some((unit, folds)) = comparison.validation {
        let units = match unit {
            Unit::Trial => trials,
            Unit::Condition => "conditions",
            Unit::Cluster => "whole clusters",
        };
        notes.push(format!("held out: {objective} of {units} left out of the fit, in {folds} folds; lower is better."));
    }
    if comparison.ranked.iter().any(|model| model.held_out.as_ref().is_some_and(|held_out| held_out.loss.is_infinite()))
    {
        notes.push("infinite: a fit gave probability 0 to something that was held out of it.".to_owned());
    }
    notes.extend(priors(comparison));
    if comparison.ranked.iter().any(|model| !model.at_edge.is_empty()) {
        notes.push(format!(
            "* at the edge of its range; a wider one ({}) may fit better.",
            PARAM.entry("MODEL:NAME", "LOW:HIGH")
        ));
    }
    for model in comparison.ranked.iter().map(|ranked| &ranked.candidate.problem.model) {
        notes.extend(model.own_formula().map(|text| format!("{}: {text}", model.name)));
    }
    for alike in comparison.left_out.chunk_by(|a, b| a.reason == b.reason) {
        let names: Vec<&str> = alike.iter().map(|out| out.model.as_str()).collect();
        notes.push(format!("Left out {}: {}.", listed(&names), alike[0].reason));
    }
    notes.extend(comparison.caveats.iter().cloned());
    notes
}

pub(crate) fn json(comparison: &Comparison) -> Value {
    let Comparison { backend, seed, warnings, .. } = comparison;
    let first = &comparison.ranked[0];
    let entry = |ranked: &RankedModel| {
        let model = &ranked.candidate.problem.model;
        let mut entry = json!({
            "model": model.name,
            "best": point(model, &ranked.best.parameters, ranked.best.value),
            "free_parameters": ranked.free,
            "aic": ranked.aic,
            "delta_aic": ranked.delta_aic,
            "bic": ranked.bic,
            "weight": ranked.weight,
            "cross_validated": ranked.held_out.as_ref().map(|held_out| held_out.loss),
            "tie": ranked.tie,
            "at_edge": Vec::from_iter(ranked.at_edge.iter().map(|&parameter| &model.parameters[parameter].name)),
        });
        if let Some(weighed) = &ranked.weighed {
            entry["log_evidence"] = json!(weighed.evidence.log);
            entry["log_evidence_error"] = json!(weighed.evidence.error);
            entry["probability"] = json!(weighed.probability);
            entry["priors"] = priors_json(model, &weighed.priors);
        }
        describe(model, &mut entry);
        entry
    };
    let problem = &first.candidate.problem;
    json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "objective": problem.objective,
        "backend": backend,
        "data": {"rows": problem.data.rows, "skipped": problem.data.skipped, "conditions": problem.data.conditions.len()},
        "sample_size": comparison.sample_size,
        "cross_validation": comparison.validation.map(|(unit, folds)| json!({"unit": unit, "folds": folds, "seed": seed})),
        "models": Vec::from_iter(comparison.ranked.iter().map(entry)),
        "decided_by": comparison.decided_by,
        "verdict": verdict(comparison),
        "left_out": comparison.left_out,
        "caveats": comparison.caveats,
        "warnings": warnings,
    })
}
