//! The best cells of a scan.

use serde_json::Value;

use super::super::json::point;
use crate::output::csv_header;
use crate::scan::{Cell, ScanState};
use crate::text::{number, table};

pub(crate) fn json(state: &ScanState, cells: &[Cell]) -> Value {
    let cell = |cell: &Cell| {
        let mut point = point(&state.task.problem.model, &cell.parameters, cell.value);
        point["index"] = cell.index.into();
        point
    };
    super::json(state, [("best", cell(&cells[0])), ("top", cells.iter().map(cell).collect())])
}

pub(crate) fn text(state: &ScanState, cells: &[Cell]) -> String {
    let points = cells.iter().map(|cell| (&cell.parameters[..], cell.value));
    let title = if cells.len() == 1 { "Best cell".to_owned() } else { format!("Best {} cells", cells.len()) };
    format!("{}\n{title}\n{}", super::summary(state), points_table(state, points))
}

/// A column for each parameter, and one for the objective.
pub(super) fn points_table<'a>(state: &ScanState, points: impl Iterator<Item = (&'a [f64], f64)>) -> String {
    let problem = &state.task.problem;
    let free: Vec<usize> = state.task.space.free().map(|(parameter, _)| parameter).collect();
    let names = problem.model.parameters.iter().enumerate();
    let names = names.map(|(at, known)| format!("{}{}", known.name, if free.contains(&at) { "" } else { " (fixed)" }));
    let mut rows = vec![names.chain([problem.objective.label().to_owned()]).collect()];
    rows.extend(points.map(|(point, value)| {
        problem.model.reported(point).into_iter().map(number).chain([super::value(value)]).collect()
    }));
    table(&rows)
}

/// In the form of a `--grid` file, best first.
pub(crate) fn csv(state: &ScanState, cells: &[Cell]) -> String {
    let axes = &state.plan.grid.axes;
    let row = |cell: &Cell| {
        let place: String = axes.iter().map(|axis| format!("{:?},", cell.parameters[axis.parameter])).collect();
        format!("{place}{:?}\n", cell.value)
    };
    csv_header(axes.iter().map(|axis| axis.name.as_str())) + &cells.iter().map(row).collect::<String>()
}
