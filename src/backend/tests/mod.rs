//! The backends against one another, and against values computed elsewhere.

mod agreement;
mod cases;
mod known_values;
mod reduction;

use std::ops::{ControlFlow, Range};
use std::sync::LazyLock;

use super::{Engine, Job, Keep, Reduction, cpu};
use crate::data::{Condition, Layout, Names, Observations};
use crate::grid::Grid;
use crate::model::Model;
use crate::problem::{Objective, Problem};

/// Every SIMD level of this machine, and the GPU if there is one.
fn fast_engines() -> Vec<&'static dyn Engine> {
    static LEVELS: LazyLock<Vec<(&str, Box<dyn Engine>)>> = LazyLock::new(cpu::levels);
    let gpu = crate::testing::gpu().map(|backend| &*backend.engine);
    LEVELS.iter().map(|(_, engine)| &**engine).chain(gpu).collect()
}

/// A problem with arbitrary counts, and the grid that `specs` give.
fn problem_of(conditions: Vec<Condition>, model: &str, objective: Objective, specs: &[&str]) -> (Problem, Grid) {
    let layout = if conditions[0].group_size.is_some() { Layout::Groups } else { Layout::Counts };
    let replica_types = Vec::from_iter(conditions[0].types[0].map(|_| "large".to_owned()));
    let mut data = Observations::design(layout, Names { replica_types, ..Names::default() }, conditions);
    (0u64..).zip(&mut data.counts).for_each(|(at, count)| *count = ((at + 1) * (at + 5) % 11) as f64);
    let formula = || Model::formula(model, &Vec::from_iter(specs.iter().map(|spec| spec.parse().unwrap())));
    let model = Model::named(model).or_else(|_| formula()).unwrap();
    let problem = Problem::new(data, model, Some(objective)).unwrap();
    let grid = Grid::new(&problem, &crate::testing::space(&problem, specs), 0).unwrap();
    (problem, grid)
}

/// A scan for each kernel. Some of the cells are past the limits of f32, and some are invalid.
pub(super) fn every_kernel() -> Vec<(Problem, Grid)> {
    let conditions = |group_size, types, options: usize| {
        let seen = |at: usize| (0..options).map(|option| (at * (option + 1) % 5) as f64).collect();
        Vec::from_iter((0..4).map(|at| Condition { group_size, types, seen: seen(at), ..Condition::default() }))
    };
    let rule = ["s=1:40:7", "k=0:1:5", "a=1e-2:1e19:19:log", "p_rand=0:0.9:11"];
    let formula = ["delta=0:0.9:101", "epsilon=-1:5:43"];
    vec![
        problem_of(conditions(None, [None; 2], 2), "eq4", Objective::Likelihood, &rule),
        problem_of(conditions(None, [None; 2], 2), "eq4", Objective::Rmse, &rule),
        problem_of(conditions(None, [None; 2], 3), "eq4", Objective::Likelihood, &rule),
        problem_of(conditions(Some(4), [Some(0), None], 2), "s22", Objective::Likelihood, &[rule[0], "a_y=1:9:13"]),
        problem_of(conditions(Some(13), [None; 2], 2), "eq3", Objective::Rmse, &rule[..3]),
        problem_of(
            conditions(None, [None; 2], 2),
            "(delta + epsilon*n_x)/(1 + epsilon*(n_x + n_y))",
            Objective::Likelihood,
            &formula,
        ),
    ]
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
