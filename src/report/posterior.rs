//! A posterior as text and JSON, and its draws as CSV.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::fit::methods;
use super::fit::text::{fitted_data, subject};
use super::json::{header, point};
use crate::inference::ACCOUNTS;
use crate::model::Model;
use crate::output::inert;
use crate::posterior::rivals::{FAVOURED, UNLIKELY};
use crate::posterior::{Accounts, Evidence, Marginal, Method, Posterior, Prior, Priors, Quantity};
use crate::text::{count, duration, listed, number_within, significant, table};

const DRAWS: usize = 4000;

pub(crate) fn text(posterior: &Posterior) -> String {
    let mut text = format!("{}\n\n", title(posterior));
    if !posterior.marginals.is_empty() {
        text += &(table(&estimates(posterior)) + "\n");
    }
    let lines = verdict(posterior).into_iter().chain([method(posterior)]);
    lines.fold(text, |text, line| text + &line + "\n")
}

pub(crate) fn title(posterior: &Posterior) -> String {
    format!("{}: log evidence {}", subject(&posterior.fit), evidence(posterior.integral.evidence))
}

/// With as many decimals as its error leaves meaning, and that error rounded up.
pub(crate) fn evidence(Evidence { log, error }: Evidence) -> String {
    let decimals = (-error.log10()).ceil().clamp(1.0, 3.0);
    let (error, decimals) = ((error * 10_f64.powf(decimals)).ceil() / 10_f64.powf(decimals), decimals as usize);
    if error > 0.0 { format!("{log:.decimals$} ± {error:.decimals$}") } else { format!("{log:.3}") }
}

pub(crate) fn probability(p: f64) -> String {
    match p {
        ..0.001 => "below 0.001".to_owned(),
        0.999.. => "above 0.999".to_owned(),
        0.01..0.99 => format!("{p:.2}"),
        _ => format!("{p:.3}"),
    }
}

/// A prior, which says so if it is of a value at the centre of a slope.
fn prior_in_words(model: &Model, prior: &Prior) -> String {
    let centred = model.link_at(prior.parameter).filter(|link| link.is_centred());
    prior.to_string() + &centred.map(|link| format!(", at {}", link.centre_in_words())).unwrap_or_default()
}

/// Each as `k uniform on 0 to 1`.
pub(crate) fn priors_in_words(model: &Model, priors: &Priors) -> Vec<String> {
    let each = |prior: &Prior| format!("{} {}", model.parameters[prior.parameter].name, prior_in_words(model, prior));
    priors.each.iter().map(each).collect()
}

pub(crate) fn priors_json(model: &Model, priors: &Priors) -> Value {
    let each = |prior: &Prior| (model.parameters[prior.parameter].name.clone(), json!(prior_in_words(model, prior)));
    Value::Object(priors.each.iter().map(each).collect())
}

/// The first row is the header. α is left out where k = 0 is unlikely.
pub(crate) fn estimates(posterior: &Posterior) -> Vec<Vec<String>> {
    let interval = format!("{}% credible", significant(100.0 * posterior.fit.confidence, 6));
    let may_count = posterior.accounts.as_ref().is_some_and(|accounts| accounts.counting >= UNLIKELY);
    let row = |Marginal { name, median, low, high, meaning, quantity, .. }: &Marginal| {
        let [median, from, to] = [median, low, high].map(|value| number_within(*value, [*low, *high]));
        let prior = posterior.priors.each.iter().find(|prior| Quantity::Parameter(prior.parameter) == *quantity);
        let prior = prior.map(|prior| prior_in_words(&posterior.fit.problem.model, prior));
        vec![name.clone(), median, format!("{from} to {to}"), prior.unwrap_or_default(), meaning.clone()]
    };
    let shown = posterior.marginals.iter().filter(|it| may_count || !matches!(it.quantity, Quantity::IfCounting(_)));
    [["", "median", &interval, "prior", "meaning"].map(str::to_owned).to_vec()]
        .into_iter()
        .chain(shown.map(row))
        .collect()
}

/// The accounts of k, in one sentence.
pub(crate) fn verdict(posterior: &Posterior) -> Option<String> {
    let Accounts { counting, weber, differences, .. } = *posterior.accounts.as_ref()?;
    let mut ranked = Vec::from_iter([counting, weber, differences].into_iter().zip(ACCOUNTS));
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let each = |(p, name): &(f64, &str)| format!("{} for {name}", probability(*p));
    let finding = match ranked[0] {
        (p @ FAVOURED.., name) => {
            let others = listed(&Vec::from_iter(ranked[1..].iter().map(each)));
            format!("the data favour {name}, whose probability is {}, against {others}", probability(p))
        }
        _ => {
            let all = listed(&Vec::from_iter(ranked.iter().map(each)));
            format!("the data do not settle the account of k: the probability is {all}")
        }
    };
    let conditions = match &posterior.fit.verdict {
        Some(verdict) => verdict.conditions.clone(),
        None => vec!["the animals heed each other".to_owned()],
    };
    Some(match &conditions[..] {
        [] => format!("{}{}.", finding[..1].to_uppercase(), &finding[1..]),
        _ => format!("Only if {}, which the warnings put in doubt: {finding}.", listed(&conditions)),
    })
}

pub(crate) fn method(Posterior { integral, fit, seconds, .. }: &Posterior) -> String {
    let samples = format!("{} importance samples", count(integral.samples.len() as u64));
    let cells =
        integral.sum.as_ref().map(|sum| format!("{} cells on {}", count(sum.grid.cells()), fit.backend.kind.name()));
    let how = match (integral.method, cells) {
        (Method::Exact, _) => "No parameter is free, so the evidence is the likelihood".to_owned(),
        (Method::Grid, Some(cells)) => format!("Summed over {cells}, with intervals from {samples}"),
        _ => format!("From {samples}"),
    };
    format!("{how}; {} in all.", duration(*seconds))
}

/// A paragraph for the methods of a paper.
pub(crate) fn methods(posterior: &Posterior) -> String {
    let Posterior { fit, priors, integral, .. } = posterior;
    let mut sentences = methods::model(fit);
    if priors.each.is_empty() {
        sentences.push(format!("No parameter was free, so the evidence is the likelihood of {}", fitted_data(fit)));
        return methods::paragraph(sentences, fit);
    }
    sentences.push(format!("The priors were independent: {}", priors_in_words(&fit.problem.model, priors).join("; ")));
    sentences.push(format!(
        "The posterior given {} was found from {} importance samples, and is summarised by medians and central {} \
         credible intervals",
        fitted_data(fit),
        count(integral.samples.len() as u64),
        methods::level(fit)
    ));
    sentences.push(match integral.sum.as_ref().filter(|_| integral.method == Method::Grid) {
        Some(sum) => {
            format!("The evidence (marginal likelihood) was summed over {} grid cells", count(sum.grid.cells()))
        }
        None => "The same samples gave the evidence (marginal likelihood)".to_owned(),
    });
    let accounts = "The accounts k = 0, 0 < k < 1 and k = 1 were compared by their evidence, from equal prior odds";
    sentences.extend(posterior.accounts.as_ref().map(|_| accounts.to_owned()));
    methods::paragraph(sentences, fit)
}

pub(crate) fn json(posterior: &Posterior) -> Value {
    let Posterior { fit, integral, .. } = posterior;
    let (grid, invalid) = integral.sum.as_ref().map_or((&fit.grid, fit.invalid), |sum| (&sum.grid, sum.invalid));
    let mut result = header(&fit.problem, grid, &fit.backend, invalid, posterior.seconds);
    let marginal = |it: &Marginal| {
        (it.name.clone(), json!({"median": it.median, "low": it.low, "high": it.high, "mean": it.mean}))
    };
    let by_account = |[counting, weber, differences]: [f64; 3]| json!({"counting": counting, "weber": weber, "differences": differences});
    let accounts = posterior.accounts.as_ref();
    let own = json!({
        "seed": fit.seed,
        "confidence": fit.confidence,
        "best": point(&fit.problem.model, &fit.best.parameters, fit.best.value),
        "log_evidence": integral.evidence.log,
        "log_evidence_error": integral.evidence.error,
        "integration": {
            "method": integral.method,
            "samples": integral.samples.len(),
            "effective_samples": integral.samples.effective().round(),
        },
        "priors": priors_json(&fit.problem.model, &posterior.priors),
        "marginals": Map::from_iter(posterior.marginals.iter().map(marginal)),
        "k": accounts.map(|it| by_account([it.counting, it.weber, it.differences])),
        "k_log_evidence": accounts.map(|it| by_account(it.evidence.map(|evidence| evidence.log))),
        "verdict": verdict(posterior),
        "methods": methods(posterior),
        "warnings": posterior.warnings,
    });
    own.as_object().into_iter().flatten().for_each(|(key, value)| result[key] = value.clone());
    result
}

/// A row for each draw, under the three columns by which R's `posterior` package knows one chain.
pub(crate) fn write_draws(posterior: &Posterior, out: &mut dyn Write) -> io::Result<()> {
    let columns =
        Vec::from_iter(posterior.marginals.iter().filter(|it| !matches!(it.quantity, Quantity::IfCounting(_))));
    let mut writer = csv::Writer::from_writer(out);
    let names = columns.iter().map(|column| inert(&column.name).into_owned());
    writer.write_record([".chain", ".iteration", ".draw"].map(str::to_owned).into_iter().chain(names))?;
    for (number, draw) in (1..).zip(posterior.integral.samples.draws(DRAWS, posterior.fit.seed)) {
        let values = columns.iter().map(|column| column.quantity.at(&posterior.fit, draw));
        let values = values.map(|value| if value.is_finite() { format!("{value:?}") } else { String::new() });
        writer.write_record([1, number, number].map(|it: usize| it.to_string()).into_iter().chain(values))?;
    }
    writer.flush()
}
