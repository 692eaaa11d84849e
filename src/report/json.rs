//! The keys that the JSON of `scan`, `fit` and `landscape` has in common.

use serde_json::{Map, Value, json};

use crate::backend::BackendInfo;
use crate::grid::Grid;
use crate::model::Model;
use crate::problem::Problem;

/// The version of the JSON that commands print and store.
pub(crate) const FORMAT: u32 = 1;

/// What was scanned, and by what. A command adds its results and `warnings`.
pub(crate) fn header(problem: &Problem, grid: &Grid, backend: &BackendInfo, invalid: u64, seconds: f64) -> Value {
    let axes: Vec<Value> = grid.axes.iter().map(|axis| json!({"name": axis.name, "values": axis.values})).collect();
    let data = &problem.data;
    let mut header = json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "model": problem.model.name,
        "objective": problem.objective,
        "backend": backend,
        "data": {"rows": data.rows, "skipped": data.skipped, "conditions": data.conditions.len()},
        "axes": axes,
        "cells": grid.cells(),
        "invalid_cells": invalid,
        "seconds": seconds,
    });
    describe(&problem.model, &mut header);
    header
}

/// Adds what defines a model beyond its name: its formula, and its terms.
pub(crate) fn describe(model: &Model, json: &mut Value) {
    if let Some(formula) = model.core_formula() {
        json[if model.weight.is_some() { "weight_formula" } else { "formula" }] = json!(formula.text);
    }
    let Some(map) = model.map() else { return };
    let effects = map.links.iter().filter_map(|link| link.effect.as_ref());
    let scaled = map.links.iter().filter(|link| link.added().next().is_some());
    json["study"] = json!({
        "terms": model.terms,
        "options": map.options,
        "levels": Map::from_iter(effects.map(|effect| (effect.column.clone(), json!(effect.levels)))),
        "scales": Map::from_iter(scaled.map(|link| (link.parameter.name.clone(), json!(link.parameter.scale)))),
        "centres": Map::from_iter(model.centres().into_iter().map(|(slope, centre)| (slope, json!(centre)))),
        "declarations": model.own_formula().map(|_| model.declarations()).unwrap_or_default(),
    });
}

/// `{"params": {NAME: number}, "value": number}`, and `centred` for the values that were held at a slope's centre.
pub(crate) fn point(model: &Model, parameters: &[f64], value: f64) -> Value {
    let named = |values: &[f64], wanted: &dyn Fn(usize) -> bool| {
        Map::from_iter(
            (0..values.len()).filter(|&at| wanted(at)).map(|at| (model.parameters[at].name.clone(), json!(values[at]))),
        )
    };
    let mut point = json!({"params": named(&model.reported(parameters), &|_| true), "value": value});
    if !model.centres().is_empty() {
        point["centred"] = named(parameters, &|at| model.link_at(at).is_some_and(|link| link.is_centred())).into();
    }
    point
}
