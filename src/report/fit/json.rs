//! The JSON of `fit`, which `--out` also stores.

use serde_json::{Map, Value, json};

use super::text::notes;
use super::{methods, terms};
use crate::data::Observations;
use crate::inference::{BootstrapInterval, Fit, Groups, sample_size};
use crate::optimise::Pairs;
use crate::report::json::{header, point};

pub(crate) fn json(fit: &Fit) -> Value {
    let model = &fit.problem.model;
    let mut result = header(&fit.problem, &fit.grid, &fit.backend, fit.invalid, fit.seconds);
    result["search"] = fit.pairs.as_ref().map_or(json!({"method": "grid"}), |found| pairs(fit, found));
    result["seed"] = json!(fit.seed);
    result["confidence"] = json!(fit.confidence);
    result["best"] = point(model, &fit.best.parameters, fit.best.value);
    result["ranges"] = Value::Object(ranges(fit));
    result["sample_size"] = json!(sample_size(&fit.problem));
    result["sha256"] = fingerprints(&fit.problem.data);
    result["derived"] = Value::Object(fit.derived.iter().map(|it| (it.name.to_owned(), json!(it.value()))).collect());
    result["intervals"] = Value::Object(intervals(fit));
    let ends = fit.profiles.iter().flat_map(|profile| &profile.extremes);
    result["interval_ends"] = ends.map(|end| point(model, &end.parameters, end.value)).collect();
    result["bootstrap"] = json!(
        fit.bootstrap
            .as_ref()
            .map(|bootstrap| { json!({"resamples": bootstrap.samples.len(), "resampled": bootstrap.scheme}) })
    );
    terms::add_json(fit, &mut result);
    result["social_effect"] = json!(fit.social_effect);
    result["verdict"] = json!(fit.verdict);
    result["goodness"] = json!(fit.goodness);
    result["notes"] = json!(notes(fit));
    result["methods"] = json!(methods::of_fit(fit));
    result["warnings"] = json!(fit.warnings);
    if let Some(groups) = &fit.groups {
        result["by"] = by(groups);
    }
    result
}

fn ranges(fit: &Fit) -> Map<String, Value> {
    let free = fit.space.free().filter(|(_, range)| range.low < range.high);
    free.map(|(at, range)| (fit.problem.model.parameters[at].name.clone(), json!([range.low, range.high]))).collect()
}

/// They are the same for all fits to the same rows, whatever other columns their models read.
fn fingerprints(data: &Observations) -> Value {
    let outcomes = data.without_columns();
    json!({"outcomes": outcomes.fingerprint(false), "clusters": outcomes.fingerprint(true)})
}

fn by(grouped: &Groups) -> Value {
    let groups = grouped.fits.iter().map(|(value, fit)| json!({"value": value, "fit": json(fit)}));
    json!({"header": grouped.header, "groups": Vec::from_iter(groups), "test": grouped.test})
}

fn pairs(fit: &Fit, pairs: &Pairs) -> Value {
    let ends = pairs.ends.iter().map(|end| point(&fit.problem.model, &end.parameters, end.value));
    json!({
        "method": "pairs",
        "starts": pairs.ends.len(),
        "agreeing": pairs.agreeing,
        "agreed": pairs.agreeing == pairs.ends.len(),
        "cells_evaluated": pairs.cells,
        "ends": Vec::from_iter(ends),
    })
}

fn intervals(fit: &Fit) -> Map<String, Value> {
    let mut intervals = Map::new();
    for it in &fit.profiles {
        let profile = json!({"low": it.low, "high": it.high, "low_end": it.low_end, "high_end": it.high_end});
        let name = &fit.problem.model.parameters[it.parameter].name;
        intervals.insert(name.clone(), json!({"profile": profile, "bootstrap": null}));
    }
    for interval in fit.bootstrap.iter().flat_map(|bootstrap| &bootstrap.intervals) {
        intervals.entry(&interval.name).or_insert(json!({"profile": null}))["bootstrap"] = bootstrap(interval);
    }
    intervals
}

fn bootstrap(interval: &BootstrapInterval) -> Value {
    json!({
        "low": interval.low,
        "high": interval.high,
        "method": interval.method,
        "reason": interval.fallback,
        "undefined": interval.undefined(),
        "flaw": interval.flaw,
    })
}
