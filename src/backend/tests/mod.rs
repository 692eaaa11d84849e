//! The backends against one another, and against values computed elsewhere.

mod agreement;
mod auto;
mod cases;
mod known_values;
mod reduction;

use std::ops::{ControlFlow, Range};
use std::sync::LazyLock;

use super::{Engine, Job, Keep, Reduction, cpu};
use crate::data::Condition;
use crate::grid::Grid;
use crate::problem::{Objective, Problem};

/// Every SIMD level of this machine, and the GPU if there is one.
fn fast_engines() -> Vec<&'static dyn Engine> {
    static LEVELS: LazyLock<Vec<(&str, Box<dyn Engine>)>> = LazyLock::new(cpu::levels);
    let gpu = crate::testing::gpu().map(|backend| &*backend.engine);
    LEVELS.iter().map(|(_, engine)| &**engine).chain(gpu).collect()
}

fn problem_of(conditions: Vec<Condition>, model: &str, objective: Objective, specs: &[&str]) -> (Problem, Grid) {
    super::check::problem_of(conditions, model, objective, specs).unwrap()
}

pub(super) fn every_kernel() -> Vec<(Problem, Grid)> {
    super::check::every_kernel().unwrap().into_iter().map(|(_, scan)| scan).collect()
}

fn reduction(engine: &dyn Engine, job: Job, cells: Range<u64>) -> Reduction {
    let mut all = Reduction::new(job.grid, job.keep, cells.start..cells.start);
    let mut append = |tile| {
        all.append(tile);
        Ok(ControlFlow::Continue(()))
    };
    engine.scan(job, cells.clone(), &mut append).unwrap();
    assert_eq!(all.cells, cells);
    all
}

pub(super) fn values(engine: &dyn Engine, problem: &Problem, grid: &Grid, cells: Range<u64>) -> Vec<f64> {
    let reduction = reduction(engine, Job { problem, grid, keep: &Keep { values: true, ..Keep::default() } }, cells);
    assert_eq!(reduction.invalid as usize, reduction.values.iter().filter(|value| value.is_nan()).count());
    reduction.values
}

/// The agreement that the documentation promises.
fn agrees(problem: &Problem, found: f64, expected: f64) -> bool {
    let per_trial = if problem.objective == Objective::Likelihood { 1e-6 * problem.data.trials() } else { 0.0 };
    if expected.is_finite() {
        (found - expected).abs() <= 1e-4 * expected.abs().max(1.0) + per_trial
    } else {
        found == expected || found.is_nan() && expected.is_nan()
    }
}

pub(super) fn assert_agrees(engine: &dyn Engine, problem: &Problem, grid: &Grid, found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    let model = problem.model.core_formula().map_or(&problem.model.name, |formula| &formula.text);
    for (cell, (&found, &expected)) in (0..).zip(found.iter().zip(expected)) {
        assert!(
            agrees(problem, found, expected),
            "{}: {found} for {expected} in cell {cell}, {:?} of `{model}` at {:?}, on {:?}",
            engine.info().name,
            problem.objective,
            grid.parameters(cell),
            &problem.data.conditions[..problem.data.conditions.len().min(24)],
        );
    }
}
