//! `cpu`, at every level, and `gpu` against `reference`, cell by cell.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::cases::{Shape, case, formula_text};
use super::{assert_agrees, fast_engines, values};
use crate::backend::reference::Reference;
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
