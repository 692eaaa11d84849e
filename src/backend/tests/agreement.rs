//! `cpu`, at every level, and `gpu` against `reference`, cell by cell.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::cases::{Shape, case, formula_text};
use super::{assert_agrees, fast_engines, problem_of, values};
use crate::backend::reference::Reference;
use crate::data::Condition;
use crate::grid::Grid;
use crate::model::Model;
use crate::problem::Objective::{self, Likelihood, Rmse};
use crate::problem::Problem;
use crate::testing::seeded;

/// Each case compiles a shader, so the GPU gets fewer. `SHOALSCAN_TEST_EFFORT` multiplies both.
const GPU_CASES: u32 = 3;
const CPU_CASES_PER_GPU_CASE: u32 = 6;

/// Checks random cases, and that the kernels themselves gave at least `kernel_share` of the finite values.
fn check(cases: impl Strategy<Value = (Problem, Grid)>, gpu_cases: u32, kernel_share: f64, seed: u64) {
    let effort: u32 = std::env::var("SHOALSCAN_TEST_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let mut config = seeded(gpu_cases * CPU_CASES_PER_GPU_CASE * effort);
    config.rng_seed = proptest::test_runner::RngSeed::Fixed(seed);
    config.max_shrink_iters = 0;
    let engines = fast_engines();
    let reductions = vec![Cell::new((0, 0)); engines.len()];
    let number = Cell::new(0u32);
    let outcome = TestRunner::new(config).run(&cases, |(problem, grid)| {
        let expected = values(&Reference, &problem, &grid, 0..grid.cells());
        let gpu_turn = number.replace(number.get() + 1).is_multiple_of(CPU_CASES_PER_GPU_CASE);
        for (engine, reduction) in engines.iter().zip(&reductions) {
            if gpu_turn || engine.info().kind != crate::backend::BackendKind::Gpu {
                let found = values(*engine, &problem, &grid, 0..grid.cells());
                assert_agrees(*engine, &problem, &grid, &found, &expected);
                // A value that was scored in f64 on the host is almost never an f32.
                let finite = found.iter().filter(|value| value.is_finite());
                let from_kernel = finite.clone().filter(|&&value| f64::from(value as f32) == value).count();
                reduction.set((reduction.get().0 + from_kernel, reduction.get().1 + finite.count()));
            }
        }
        Ok(())
    });
    if let Err(proptest::test_runner::TestError::Fail(reason, _) | proptest::test_runner::TestError::Abort(reason)) =
        outcome
    {
        panic!("{reason}");
    }
    for (engine, reduction) in engines.iter().zip(reductions) {
        let (from_kernel, finite) = reduction.get();
        assert!(
            from_kernel as f64 >= kernel_share * finite as f64,
            "{}: {from_kernel} of {finite}",
            engine.info().name
        );
    }
}

fn check_rule(shape: Shape, objective: Objective, kernel_share: f64) {
    for (seed, name) in (0..).zip(["eq3", "eq4", "s22"]) {
        if shape != Shape::Options || name != "s22" {
            let seed = seed + 10 * shape as u64 + 100 * objective as u64;
            check(case(Just(Model::named(name).unwrap()), shape, objective), GPU_CASES, kernel_share, seed);
        }
    }
}

#[test]
fn rule_on_counts() {
    check_rule(Shape::Counts, Likelihood, 0.95);
    check_rule(Shape::Counts, Rmse, 0.95);
}

#[test]
fn rule_on_shares() {
    check_rule(Shape::Shares, Rmse, 0.95);
}

#[test]
fn rule_on_groups() {
    check_rule(Shape::Groups, Likelihood, 0.95);
    check_rule(Shape::Groups, Rmse, 0.95);
}

/// Fifty typed replicas are past the kernels' limit, so more of these cells are scored in f64.
#[test]
fn rule_on_typed_replicas() {
    check_rule(Shape::TypedGroups, Likelihood, 0.3);
    check_rule(Shape::TypedGroups, Rmse, 0.3);
}

#[test]
fn rule_on_many_options() {
    check_rule(Shape::Options, Likelihood, 0.95);
    check_rule(Shape::Options, Rmse, 0.95);
}

const TWO_OPTION_PROBLEMS: [(Shape, Objective); 4] =
    [(Shape::Counts, Likelihood), (Shape::Shares, Rmse), (Shape::TypedGroups, Likelihood), (Shape::Groups, Rmse)];

#[test]
fn built_in_formulas() {
    let names = ["logistic", "deneubourg", "linear", "weber", "follow", "follow-near", "same-side", "chance"];
    for (seed, name) in (0..).step_by(4).zip(names) {
        for (seed, (shape, objective)) in (seed..).zip(TWO_OPTION_PROBLEMS) {
            check(case(Just(Model::named(name).unwrap()), shape, objective), 1, 0.0, seed);
        }
    }
}

#[test]
fn random_formulas() {
    for (seed, (shape, objective)) in (0..).zip(TWO_OPTION_PROBLEMS) {
        let specs = ["b=0:1".parse().unwrap(), "c=0:1".parse().unwrap()];
        let model = formula_text().prop_map(move |text| Model::formula(&text, &specs).unwrap());
        check(case(model, shape, objective), 8, 0.3, seed);
    }
}

const EQ4: &str = "u = 1 + a*s^-(n_x - k*n_y); v = 1 + a*s^-(n_y - k*n_x); p_rand/2 + (1 - p_rand)*v/(u + v)";

/// The built-in rule is a standard that shares no arithmetic with a formula's complement, or with its blended axis.
#[test]
fn eq4_as_a_formula_is_the_rule_and_leaves_few_cells_to_the_host() {
    let axes = ["a=1e-3:1e6:7:log", "s=1:100:6:log", "k=0:1:4"];
    let pairs = Vec::from_iter((0..60).map(|at| Condition::pair(f64::from(at % 11), f64::from(at * 7 % 23))));
    for (objective, noise) in [(Likelihood, "p_rand=0:1:11"), (Likelihood, "p_rand=0"), (Rmse, "p_rand=0:1:11")] {
        let specs = [&axes[..], &[noise]].concat();
        let (rule, _) = problem_of(pairs.clone(), "eq4", objective, &specs);
        let (formula, grid) = problem_of(pairs.clone(), EQ4, objective, &specs);
        let by_rule = |cell: u64| {
            let value = |name: &str| grid.value(formula.model.position(name).unwrap(), cell);
            rule.plain_value(&["a", "s", "k", "p_rand"].map(value))
        };
        let expected = Vec::from_iter((0..grid.cells()).map(by_rule));
        for engine in fast_engines() {
            let found = values(engine, &formula, &grid, 0..grid.cells());
            assert_agrees(engine, &formula, &grid, &found, &expected);
            let on_host = found.iter().filter(|&&value| f64::from(value as f32) != value).count();
            let is_gpu = engine.info().kind == crate::backend::BackendKind::Gpu;
            assert!(!is_gpu || on_host * 20 < found.len(), "{on_host} of {} with {noise}", found.len());
        }
    }
}
