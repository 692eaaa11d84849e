//! `devices --check`: every kernel against the reference, cell by cell, on made-up counts.

use std::ops::ControlFlow;

use super::reference::Reference;
use super::{Backend, Engine, Job, Keep, Matrix, Reduction, agreement};
use crate::data::{Condition, Layout, Names, Observations};
use crate::grid::{Grid, Space};
use crate::model::{Model, ParameterSpec};
use crate::problem::Objective::{self, Likelihood, Rmse};
use crate::problem::Problem;
use crate::{Error, Result};

/// How a device did on one kind of work.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckedScan {
    /// The kind of work.
    pub name: &'static str,
    /// How many values were compared with the reference's.
    pub values: usize,
    /// The largest error among them, as a multiple of what is allowed.
    pub worst_error: f64,
    /// What went wrong, if anything did.
    pub failure: Option<String>,
}

/// A problem with arbitrary counts, and the grid that `specs` give.
pub(super) fn problem_of(
    conditions: Vec<Condition>,
    model: &str,
    objective: Objective,
    specs: &[&str],
) -> Result<(Problem, Grid)> {
    let layout = if conditions[0].group_size.is_some() { Layout::Groups } else { Layout::Counts };
    let replica_types = Vec::from_iter(conditions[0].types[0].map(|_| "large".to_owned()));
    let mut data = Observations::design(layout, Names { replica_types, ..Names::default() }, conditions);
    (0u64..).zip(&mut data.counts).for_each(|(at, count)| *count = ((at + 1) * (at + 5) % 11) as f64);
    let specs = specs.iter().map(|spec| spec.parse()).collect::<Result<Vec<ParameterSpec>>>()?;
    let model = Model::named(model).or_else(|_| Model::formula(model, &specs))?;
    let problem = Problem::new(data, model, Some(objective))?;
    let grid = Grid::new(&problem, &Space::new(&problem.model, &specs)?, 0)?;
    Ok((problem, grid))
}

fn conditions(count: usize, group_size: Option<usize>, types: [Option<usize>; 2], options: usize) -> Vec<Condition> {
    let seen = |at: usize| (0..options).map(|option| (at * (option + 1) % 5 + at / 5 * (option + 1)) as f64).collect();
    Vec::from_iter((0..count).map(|at| Condition { group_size, types, seen: seen(at), ..Condition::default() }))
}

/// A scan for each kernel. Some of the cells are past the limits of f32, and some are invalid.
pub(super) fn every_kernel() -> Result<Vec<(&'static str, (Problem, Grid))>> {
    let (pairs, plain) = (|| conditions(4, None, [None; 2], 2), [None; 2]);
    let rule = ["s=1:40:7", "k=0:1:5", "a=1e-2:1e19:19:log", "p_rand=0:0.9:11"];
    let (formula, its_axes) =
        ("(delta + epsilon*n_x)/(1 + epsilon*(n_x + n_y))", ["delta=0:0.9:101", "epsilon=-1:5:43"]);
    let noisy = "p_rand/2 + (1 - p_rand)/(1 + s^(9*(n_y - n_x)))";
    let typed = conditions(4, Some(4), [Some(0), None], 2);
    Ok(vec![
        ("likelihood", problem_of(pairs(), "eq4", Likelihood, &rule)?),
        ("rmse", problem_of(pairs(), "eq4", Rmse, &rule)?),
        ("three options", problem_of(conditions(4, None, plain, 3), "eq4", Likelihood, &rule)?),
        ("typed replicas", problem_of(typed, "s22", Likelihood, &[rule[0], "a_y=1:9:13"])?),
        ("groups of 13", problem_of(conditions(4, Some(13), plain, 2), "eq3", Rmse, &rule[..3])?),
        ("a formula", problem_of(pairs(), formula, Likelihood, &its_axes)?),
        ("a formula with noise", problem_of(pairs(), noisy, Likelihood, &["s=1:400:23", rule[3]])?),
        ("a formula for groups", problem_of(conditions(2, Some(3), plain, 2), formula, Rmse, &its_axes)?),
    ])
}

/// What strains a device's arithmetic, its loops and its transfers.
fn strains() -> Result<Vec<(&'static str, (Problem, Grid))>> {
    let plain = [None; 2];
    let near_one = ["s=1.001:1.14:12", "k=0:1:11", "a=0.5:20:8:log", "p_rand=0:0.6:4"];
    let many = ["s=1:9:64", "k=0:1:64", "a=0.1:100:32:log", "p_rand=0:0.9:16"];
    let functions =
        "plogis(b*(n_x - n_y))*pnorm(c) + (1 - pnorm(c))*(1 + tanh(log1p(b^n_x) - sqrt(abs(c))*exp(-n_y)))/2";
    let groups = |size| conditions(3, Some(size), plain, 2);
    Ok(vec![
        ("3,000 conditions", problem_of(conditions(3000, None, plain, 2), "eq4", Likelihood, &near_one)?),
        ("many tiles", problem_of(conditions(4, None, plain, 2), "eq4", Likelihood, &many)?),
        ("groups of 8", problem_of(groups(8), "eq4", Likelihood, &near_one)?),
        ("groups of 200", problem_of(groups(200), "eq3", Likelihood, &["s=1.001:3:8", "k=0:1:5", "a=0.5:20:4:log"])?),
        ("functions", problem_of(conditions(20, None, plain, 2), functions, Likelihood, &["b=0.1:2:64", "c=-2:2:65"])?),
    ])
}

/// The scans, each with the reference's result.
pub(super) struct Cases(Vec<(&'static str, Problem, Grid, Reduction)>);

impl Cases {
    pub(super) fn new() -> Result<Self> {
        let solved = |(name, (problem, grid))| {
            let expected = whole(&Reference, &problem, &grid, true)?;
            Ok((name, problem, grid, expected))
        };
        every_kernel()?.into_iter().chain(strains()?).map(solved).collect::<Result<_>>().map(Self)
    }

    /// A device's failure is a finding, and only other errors are returned.
    pub(super) fn run(&self, backend: Result<Backend>) -> Result<Vec<CheckedScan>> {
        let engine = match backend {
            Ok(backend) => backend.engine,
            Err(error) => return Ok(vec![judged("opening", Err(error))?]),
        };
        let scans = self
            .0
            .iter()
            .map(|(name, problem, grid, expected)| judged(name, errors(&*engine, problem, grid, expected)));
        scans.chain(std::iter::once_with(|| judged("matrix products", matrix_errors(&*engine)))).collect()
    }
}

fn judged(name: &'static str, errors: Result<Vec<f64>>) -> Result<CheckedScan> {
    match errors {
        Ok(errors) => {
            let (worst_error, wrong) =
                (errors.iter().copied().fold(0.0, f64::max), errors.iter().filter(|it| **it > 1.0).count());
            let failure = (wrong > 0).then(|| format!("{wrong} values are wrong"));
            Ok(CheckedScan { name, values: errors.len(), worst_error, failure })
        }
        Err(Error::Device(failure)) => {
            Ok(CheckedScan { name, values: 0, worst_error: f64::NAN, failure: Some(failure) })
        }
        Err(error) => Err(error),
    }
}

fn whole(engine: &dyn Engine, problem: &Problem, grid: &Grid, values: bool) -> Result<Reduction> {
    let ln_weights =
        grid.axes.iter().map(|axis| (0..axis.values.len()).map(|step| (step % 3) as f64).collect()).collect();
    let keep = &Keep { best: 8, minima: vec![vec![0, grid.axes.len() - 1]], values, ln_weights };
    let mut all = Reduction::new(grid, keep, 0..0);
    engine.scan(Job { problem, grid, keep }, 0..grid.cells(), &mut |tile| {
        all.append(tile);
        crate::cancel::check().map(ControlFlow::Continue)
    })?;
    Ok(all)
}

/// Those of every value; and of the best cells, the minima and the sum of a scan that keeps no values.
fn errors(engine: &dyn Engine, problem: &Problem, grid: &Grid, expected: &Reduction) -> Result<Vec<f64>> {
    let (all, reduced) = (whole(engine, problem, grid, true)?, whole(engine, problem, grid, false)?);
    let summary = |of: &Reduction| {
        let best = of.best.sorted().into_iter().map(|(value, _)| value).chain(std::iter::repeat(f64::INFINITY));
        Vec::from_iter(best.take(8).chain(of.minima.concat()).chain([-of.ln_sum]))
    };
    let pairs = all.values.into_iter().zip(expected.values.iter().copied());
    let pairs = pairs.chain(summary(&reduced).into_iter().zip(summary(expected)));
    Ok(pairs.map(|(found, expected)| agreement::error(problem, found, expected)).collect())
}

fn matrix_errors(engine: &dyn Engine) -> Result<Vec<f64>> {
    const COLUMNS: usize = 301;
    let entries = |rows: usize, salt: usize| {
        Vec::from_iter((0..rows * COLUMNS).map(|at| ((at + salt).pow(2) % 1009) as f32 / 97.0))
    };
    let (table, weights) = (entries(503, 0), entries(67, 5));
    let [table, weights] = [&table, &weights].map(|values| Matrix { values, columns: COLUMNS });
    let both = |engine: &dyn Engine| {
        let least = engine.best_rows(table, weights)?.into_iter().map(|(_, product)| product);
        Ok::<_, Error>(Vec::from_iter(engine.product(table, weights)?.into_iter().chain(least)))
    };
    let error =
        |(found, expected): (f32, f32)| f64::from((found - expected).abs() / (1e-4 * expected)).min(f64::INFINITY);
    Ok(both(engine)?.into_iter().zip(both(&Reference)?).map(error).collect())
}
