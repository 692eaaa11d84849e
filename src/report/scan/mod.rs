//! Scans and landscapes as text, JSON and CSV.

pub(crate) mod cells;
pub(crate) mod landscape;

use serde_json::{Value, json};

use super::json::{self, FORMAT};
use super::text::{count, significant};
use crate::error::counted;
use crate::scan::Part;

/// The keys that a finished `scan` and `landscape` share, before their own `results`.
fn json(part: &Part, results: impl IntoIterator<Item = (&'static str, Value)>) -> Value {
    let mut all = json::header(&part.task.problem, &part.plan.grid, &part.backend, part.tally.invalid, part.seconds);
    all["resumed_cells"] = json!(part.resumed);
    results.into_iter().for_each(|(key, value)| all[key] = value);
    all["warnings"] = json!(part.warnings);
    all
}

/// A finished shard. Its `cells` are its own, not the grid's.
pub(crate) fn shard_json(part: &Part) -> Value {
    json!({
        "format": FORMAT,
        "version": env!("CARGO_PKG_VERSION"),
        "shard": part.shard,
        "backend": part.backend,
        "cells": part.done(),
        "invalid_cells": part.tally.invalid,
        "seconds": part.seconds,
        "resumed_cells": part.resumed,
        "warnings": part.warnings,
    })
}

/// What was scanned and how fast.
pub(crate) fn summary(part: &Part) -> String {
    let problem = &part.task.problem;
    let shape: Vec<String> =
        part.plan.grid.axes.iter().map(|axis| format!("{} {}", axis.values.len(), axis.name)).collect();
    let shape = if shape.is_empty() { String::new() } else { format!(" ({})", shape.join(" × ")) };
    let shard =
        if part.shard.count > 1 { format!("shard {}, {} of ", part.shard, count(part.done())) } else { String::new() };
    let cells = part.plan.grid.cells();
    let mut text = format!(
        "Model {}, {} of {} in {}\nScanned {shard}{} {}{shape} in {} on {} ({})\n",
        problem.model.name,
        problem.objective.label(),
        counted(problem.data.rows, "row"),
        counted(problem.data.conditions.len() as u64, "condition"),
        count(cells),
        if cells == 1 { "cell" } else { "cells" },
        duration(part.seconds),
        json!(part.backend.kind).as_str().unwrap_or_default(),
        part.backend.name,
    );
    if part.resumed > 0 {
        text += &format!("Resumed with {} cells already done\n", count(part.resumed));
    }
    if part.tally.invalid > 0 {
        text += &format!("The model is undefined in {} of the cells\n", count(part.tally.invalid));
    }
    text
}

/// Seconds in the unit that suits them, to two digits.
pub(crate) fn duration(seconds: f64) -> String {
    const UNITS: [(f64, &str); 4] = [(365.25 * 86_400.0, "years"), (86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let (size, unit) = UNITS.into_iter().find(|(size, _)| seconds >= 2.0 * size).unwrap_or((1.0, "s"));
    format!("{} {unit}", significant(seconds / size, 2))
}

/// An objective's value, to the digits that tell close fits apart.
fn value(value: f64) -> String {
    if value >= 10.0 { format!("{value:.3}") } else { significant(value, 6) }
}
