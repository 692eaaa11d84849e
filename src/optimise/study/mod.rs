//! The coarse scan of a model with terms, as matrix products on the backend.
//!
//! A table holds ln P of every outcome for each row of parameters. Its product with the counts of each animal, or of
//! each level, gives their log-likelihoods. A second product averages those over the population.

mod levels;
mod population;

pub(super) use levels::Levels;
use population::Population;

use super::axes::cell_parameters;
use crate::backend::{Backend, Best, Matrix};
use crate::grid::{Grid, Space};
use crate::model::Deviates;
use crate::problem::{Objective, Problem};
use crate::progress::{Stage, Steps};
use crate::scan::{Cell, ScannedGrid, no_valid_cell};
use crate::{Result, cancel, parallel};

/// The most entries in one matrix: 16 MB.
const ENTRIES: usize = 1 << 22;
/// Counts that fill a smaller share of their matrix are multiplied on the host, which skips the zeros.
const SPARSE: f64 = 0.01;
/// The cells that are scored again in f64. Those that the lattice misjudges are only worse starts.
const RESCORED: usize = 4;

/// Evaluates `grid`, which is an even grid of `space`. Unless `separate`, an effect's levels are all alike.
pub(super) fn scan(
    (problem, space): (&Problem, &Space),
    grid: &Grid,
    backend: &Backend,
    separate: bool,
) -> Result<(ScannedGrid, Levels)> {
    let mut levels = if separate { Levels::new(problem, space, grid) } else { Levels::one() };
    let (population, sums) = (Population::new(problem, space, grid), Sums::new(problem, &levels));
    let alike = |cell: u64| cell_parameters(&problem.model, space, grid, cell);
    let (animals, offsets, units) = (population.size(), population.offsets.len(), sums.units.len());
    let entries_for_base = (animals * problem.data.counts.len()).max(units * animals.max(offsets));
    let mut losses = vec![0.0; grid.cells() as usize * levels.count()];
    let steps = Steps::begin(Stage::Scan, grid.cells());
    for bases in population.bases(grid).chunks((ENTRIES / entries_for_base).max(1)) {
        cancel::check()?;
        let row = |at: usize| sums.row(&population.animal(alike(bases[at / animals]), at % animals));
        let ln_likelihoods = sums.of(backend, &parallel::map_indices(bases.len() * animals, row))?;
        let averaged = population.averaged(backend, ln_likelihoods, units)?;
        for (base, averaged) in bases.iter().zip(averaged.chunks(units * offsets)) {
            let by_unit = sums.units.iter().zip(averaged.chunks(offsets));
            for (unit, averaged) in by_unit {
                for (offset, &ln_likelihood) in population.offsets.iter().zip(averaged) {
                    losses[(base + offset) as usize * levels.count() + unit.level] -=
                        unit.tally * f64::from(ln_likelihood);
                }
            }
        }
        steps.advance((bases.len() * offsets) as u64);
    }
    let mut values = levels.totals(grid, losses);
    if problem.objective == Objective::Rmse {
        let bins = sums.units.iter().map(|unit| unit.counts.len()).sum::<usize>() as f64;
        values.iter_mut().for_each(|value| *value = (*value / bins).sqrt());
    }

    let invalid = values.iter().filter(|value| value.is_nan()).count() as u64;
    let mut leaders = Best::new(RESCORED);
    (0..).zip(&values).filter(|(_, value)| value.is_finite()).for_each(|(cell, &value)| leaders.offer(value, cell));
    let rescored = leaders.sorted().into_iter().map(|(_, index)| {
        let parameters = levels.parameters(grid, index, &alike);
        Cell { index, value: problem.value(&parameters), parameters }
    });
    let best = rescored.filter(|cell| cell.value.is_finite()).min_by(|a, b| a.value.total_cmp(&b.value));
    Ok((
        ScannedGrid { best: vec![best.ok_or_else(|| no_valid_cell(problem, grid, &alike(0)))?], invalid, values },
        levels,
    ))
}

/// The sums over outcomes that are kept apart: one for each animal, or else for each level.
struct Sums<'a> {
    problem: &'a Problem,
    units: Vec<Sum>,
    /// Their counts as a matrix; empty if that is sparse.
    dense: Vec<f32>,
    /// For RMSE, each outcome's observed share.
    shares: Vec<f64>,
}

struct Sum {
    /// Outcomes, each with its weight.
    counts: Vec<(usize, f64)>,
    /// How many times it counts.
    tally: f64,
    level: usize,
}

impl<'a> Sums<'a> {
    fn new(problem: &'a Problem, levels: &Levels) -> Self {
        let (data, mut shares) = (&problem.data, Vec::new());
        let level_of =
            levels.link.map_or_else(|| vec![0; data.conditions.len()], |link| problem.levels_of_conditions(link));
        let mut units = Vec::new();
        if problem.is_marginal() {
            for (unit, &tally) in problem.units().iter().zip(problem.tallies()).filter(|(_, tally)| **tally > 0.0) {
                let level = unit.conditions.first().map_or(0, |&condition| level_of[condition]);
                units.push(Sum { counts: unit.counts.clone(), tally, level });
            }
        } else {
            units.extend((0..levels.count()).map(|level| Sum { counts: Vec::new(), tally: 1.0, level }));
            for ((outcomes, trials), &level) in data.outcome_ranges().zip(data.trials_by_condition()).zip(&level_of) {
                for (outcome, count) in outcomes.map(|outcome| (outcome, data.counts[outcome])) {
                    let weight = if problem.objective == Objective::Rmse { f64::from(trials > 0.0) } else { count };
                    units[level].counts.extend((weight > 0.0).then_some((outcome, weight)));
                    shares.push(if trials > 0.0 { count / trials } else { 0.0 });
                }
            }
        }
        let (size, filled) =
            (units.len() * data.counts.len(), units.iter().map(|unit| unit.counts.len()).sum::<usize>());
        let mut dense = vec![0.0; if size <= ENTRIES && filled as f64 >= SPARSE * size as f64 { size } else { 0 }];
        for (row, unit) in dense.chunks_mut(data.counts.len()).zip(&units) {
            unit.counts.iter().for_each(|&(outcome, weight)| row[outcome] = weight as f32);
        }
        Self { problem, units, dense, shares }
    }

    /// Each outcome's ln P, or its squared error with a minus sign.
    fn row(&self, parameters: &[f64]) -> Vec<f32> {
        let ln_p = self.problem.log_probabilities_for(parameters, Deviates::default()).into_iter();
        match self.problem.objective {
            // The floor keeps every product within f32.
            Objective::Likelihood => {
                ln_p.map(|ln_p| if ln_p.is_finite() { ln_p.max(-1e15) } else { ln_p } as f32).collect()
            }
            Objective::Rmse => {
                ln_p.zip(&self.shares).map(|(ln_p, share)| -(ln_p.exp() - share).powi(2) as f32).collect()
            }
        }
    }

    /// Every sum for each of `rows`. A backend takes only finite numbers, so the host does the rows that have others.
    fn of(&self, backend: &Backend, rows: &[Vec<f32>]) -> Result<Vec<f32>> {
        let (columns, units) = (self.problem.data.counts.len(), self.units.len());
        let on_host =
            Vec::from_iter(rows.iter().map(|row| self.dense.is_empty() || row.iter().any(|it| !it.is_finite())));
        let mut sums = vec![0.0; rows.len() * units];
        if !self.dense.is_empty() {
            let mut table = rows.concat();
            table.chunks_mut(columns).zip(&on_host).filter(|(_, on_host)| **on_host).for_each(|(row, _)| row.fill(0.0));
            sums = backend.product(Matrix { values: &table, columns }, Matrix { values: &self.dense, columns })?;
        }
        let left = sums.chunks_mut(units).zip(rows).zip(on_host).filter_map(|(pair, on_host)| on_host.then_some(pair));
        parallel::for_each_mut(&mut Vec::from_iter(left), |(sums, row)| {
            for (sum, unit) in sums.iter_mut().zip(&self.units) {
                *sum = unit.counts.iter().map(|&(outcome, weight)| weight as f32 * row[outcome]).sum();
            }
        });
        Ok(sums)
    }
}
