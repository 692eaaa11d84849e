//! Scans and landscapes as text, JSON and CSV.

pub(crate) mod cells;
pub(crate) mod landscape;

use serde_json::{Value, json};

use super::json::{self, FORMAT};
use crate::scan::ScanState;
use crate::text::counted;
use crate::text::{count, duration, significant};

/// The keys that a finished `scan` and `landscape` share, before their own `results`.
fn json(state: &ScanState, results: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    let mut all =
        json::header(&state.task.problem, &state.plan.grid, &state.backend, state.reduction.invalid, state.seconds);
    all["resumed_cells"] = json!(state.resumed);
    results.into_iter().for_each(|(key, value)| all[key] = value);
    all["warnings"] = json!(state.warnings);
    all
}

/// A finished shard. Its `cells` are its own, not the grid's.
pub(crate) fn shard_json(state: &ScanState) -> Value {
    json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "shard": state.shard,
        "backend": state.backend,
        "cells": state.done(),
        "invalid_cells": state.reduction.invalid,
        "seconds": state.seconds,
        "resumed_cells": state.resumed,
        "warnings": state.warnings,
    })
}

/// What was scanned and how fast.
pub(crate) fn summary(state: &ScanState) -> String {
    let problem = &state.task.problem;
    let shape: Vec<String> =
        state.plan.grid.axes.iter().map(|axis| format!("{} {}", axis.values.len(), axis.name)).collect();
    let shape = if shape.is_empty() { String::new() } else { format!(" ({})", shape.join(" × ")) };
    let shard = if state.shard.count > 1 {
        format!("shard {}, {} of ", state.shard, count(state.done()))
    } else {
        String::new()
    };
    let cells = state.plan.grid.cells();
    let mut text = format!(
        "Model {}, {} of {} in {}\nScanned {shard}{} {}{shape} in {} on {} ({})\n",
        problem.model.name,
        problem.objective.label(),
        counted(problem.data.rows, "row"),
        counted(problem.data.conditions.len() as u64, "condition"),
        count(cells),
        if cells == 1 { "cell" } else { "cells" },
        duration(state.seconds),
        state.backend.kind.name(),
        state.backend.name,
    );
    if state.resumed > 0 {
        text += &format!("Resumed with {} cells already done\n", count(state.resumed));
    }
    if state.reduction.invalid > 0 {
        text += &format!("The model is undefined in {} of the cells\n", count(state.reduction.invalid));
    }
    text
}

/// An objective's value, to the digits that tell close fits apart.
fn value(value: f64) -> String {
    if value >= 10.0 { format!("{value:.3}") } else { significant(value, 6) }
}
