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
    if let crate::model::Kind::Formula(formula) = &problem.model.kind {
        header["formula"] = json!(formula.text);
    }
    header
}

/// `{"params": {NAME: number}, "value": number}`.
pub(crate) fn point(model: &Model, parameters: &[f64], value: f64) -> Value {
    let named = model.parameters.iter().zip(parameters);
    let params: Map<String, Value> = named.map(|(parameter, value)| (parameter.name.clone(), json!(value))).collect();
    json!({"params": params, "value": value})
}
