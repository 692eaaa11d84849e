//! What a fit found about a study's terms: as sentences, as JSON, and its animals as CSV.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use crate::data::Observations;
use crate::design::write_row;
use crate::inference::{Difference, End, Fit, Individual, Profile, Term, TermTest};
use crate::text;
use crate::warning::WarningKind;

/// `s differs with sex`.
pub(crate) fn claim(term: Term, parameter: &str, column: Option<&str>, data: &Observations) -> String {
    match (term, column) {
        (Term::Effect, Some(column)) => format!("{parameter} differs with {column}"),
        (_, Some(column)) => format!("{parameter} changes with {column}"),
        (_, None) => format!("{parameter} differs between {}", data.units_in_words()),
    }
}

/// A sentence for each test.
pub(crate) fn tests(fit: &Fit) -> Vec<String> {
    let is_doubted =
        fit.warnings.iter().any(|it| matches!(it.kind, WarningKind::AnimalsDiffer | WarningKind::Overdispersed));
    let sentence = |TermTest { term, parameter, column, p_value, shown, .. }: &TermTest| {
        let claim = claim(*term, parameter, column.as_deref(), &fit.problem.data);
        // χ² holds only for parameters that the data pin down.
        let tested = fit.problem.model.reached_by(parameter);
        let is_loose = |it: &Profile| tested.contains(&it.parameter) && [it.low_end, it.high_end].contains(&End::Edge);
        let is_doubted = is_doubted || (*term == Term::Effect && fit.profiles.iter().any(is_loose));
        match (p_value.map(text::p_value), shown) {
            (None, _) => format!("Not tested, as no residual is left: whether {claim}."),
            (Some(p), true) if is_doubted => format!("Shown, but the warnings put it in doubt: {claim}, {p}."),
            (Some(p), true) => format!("Shown: {claim}, {p}."),
            (Some(p), false) => format!("Not shown: that {claim}, {p}."),
        }
    };
    fit.tests.iter().map(sentence).collect()
}

/// What helps to read the terms' rows in the table of estimates.
pub(super) fn notes(fit: &Fit) -> Vec<String> {
    let (model, mut notes) = (&fit.problem.model, Vec::new());
    if fit.differences.len() > model.terms.effects.len() {
        notes.push("The p-value of each pair makes no allowance for the other pairs.".to_owned());
    }
    let links = model.map().into_iter().flat_map(|map| &map.links);
    for link in links.filter(|link| link.slopes.iter().any(|slope| slope.centre.abs() > 2.0 * slope.half_span)) {
        let values = link
            .positions()
            .map(|at| format!("{} = {}", model.parameters[at].name, text::number(fit.best.parameters[at])));
        notes.push(format!(
            "0 lies far from the data; at {}, {}.",
            link.centre_in_words(),
            text::listed(&Vec::from_iter(values))
        ));
    }
    if model.wants_preference() && fit.problem.data.is_one_sided() {
        notes.push(
            "One option always has more animals, so the preference may be for the larger group and not for a side."
                .to_owned(),
        );
    }
    notes
}

/// Adds nothing for a model without terms.
pub(super) fn add_json(fit: &Fit, json: &mut Value) {
    let Some(map) = fit.problem.model.map() else { return };
    let difference = |it: &Difference| {
        json!({
            "name": it.name, "parameter": it.parameter, "levels": it.levels, "is_ratio": it.is_ratio, "estimate": it.estimate,
            "low": it.low, "high": it.high, "low_end": it.ends[0], "high_end": it.ends[1], "p_value": it.p_value,
        })
    };
    let individual = |Individual { id, trials, values, deviates }: &Individual| {
        let deviates =
            map.varied_links().zip(deviates).map(|(link, deviate)| (link.parameter.name.clone(), json!(deviate)));
        json!({
            "id": id,
            "trials": if trials.fract() == 0.0 { json!(*trials as u64) } else { json!(trials) },
            "params": Map::from_iter(values.iter().map(|it| (it.name.clone(), json!(it.estimate)))),
            "intervals": Map::from_iter(values.iter().map(|it| (it.name.clone(), json!({"low": it.low, "high": it.high})))),
            "deviates": Map::from_iter(deviates),
        })
    };
    json["tests"] = json!(fit.tests);
    json["differences"] = fit.differences.iter().map(difference).collect();
    if fit.problem.model.varies() {
        json["individuals"] = fit.individuals.iter().map(individual).collect();
    }
}

pub(crate) fn write_individuals(fit: &Fit, out: &mut dyn Write) -> io::Result<()> {
    let out = &mut csv::Writer::from_writer(out);
    write_row(out, &[], &["id", "trials", "parameter", "estimate", "low", "high"])?;
    for Individual { id, trials, values, .. } in &fit.individuals {
        for value in values {
            let numbers = [value.estimate, value.low, value.high].map(|number| format!("{number:?}"));
            write_row(out, &[[id.clone(), trials.to_string(), value.name.clone()], numbers].concat(), &[])?;
        }
    }
    out.flush()
}
