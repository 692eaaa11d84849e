//! Decides the order of the best cells in f64, so that it does not hang on f32 rounding.

use std::collections::{BTreeMap, BTreeSet};

use crate::backend::Best;
use crate::data::Observations;
use crate::grid::Grid;
use crate::parallel;
use crate::problem::Problem;
use crate::{Error, Result};

/// Candidates beyond those asked for, as f32 may rank close cells in the wrong order.
const SPARE_CANDIDATES: usize = 64;
/// The most rounds of scoring neighbours. It ends a walk down a long valley that is level to within f32 rounding.
const MAX_ROUNDS: usize = 256;
/// f64 values that differ only in these last bits are ties: 2 parts in 10¹³.
const ROUNDING_BITS: u32 = 10;

/// A cell of a grid, with its objective in f64.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell {
    pub index: u64,
    /// All the model's parameters, fixed ones too.
    pub parameters: Vec<f64>,
    pub value: f64,
}

/// How many cells a backend should keep for [`rank_in_f64`] to report `top`.
pub(crate) fn candidates_for(top: usize) -> usize {
    top.saturating_add(SPARE_CANDIDATES)
}

/// The `top` best cells. It re-scores the candidates, then the neighbours of the leaders until
/// none is better, which finds cells that f32 ranked too low and the first of tied ones.
pub(crate) fn rank_in_f64(problem: &Problem, grid: &Grid, candidates: &Best, top: usize) -> Result<Vec<Cell>> {
    let mut waiting: Vec<u64> = candidates.sorted().into_iter().map(|(_, cell)| cell).collect();
    let mut seen: BTreeSet<u64> = waiting.iter().copied().collect();
    let mut leaders = BTreeMap::new();
    for _ in 0..MAX_ROUNDS {
        let values: Vec<f64> = parallel::map(&waiting, |&cell| problem.value(&grid.parameters(cell)));
        let scored = waiting.iter().zip(values).filter(|(_, value)| value.is_finite());
        leaders.extend(scored.map(|(&cell, value)| ((rank(value), cell), value)));
        while leaders.len() > top {
            leaders.pop_last();
        }
        waiting =
            leaders.keys().flat_map(|&(_, cell)| neighbours(grid, cell)).filter(|&cell| seen.insert(cell)).collect();
        if waiting.is_empty() {
            break;
        }
    }
    if leaders.is_empty() {
        return Err(no_valid_cell(problem, grid, &grid.parameters(0)));
    }
    let cell = |((_, index), value)| Cell { index, parameters: grid.parameters(index), value };
    Ok(leaders.into_iter().map(cell).collect())
}

/// The error for a grid whose `first` cell and all others are of no use.
pub(crate) fn no_valid_cell(problem: &Problem, grid: &Grid, first: &[f64]) -> Error {
    Error::Failed(format!(
        "no cell of the grid can explain the data: in each, the model is undefined, lies outside 0..1, \
         or gives probability 0 to something that was observed; change the ranges or the formula{}",
        first_failure(problem, grid, first).unwrap_or_default()
    ))
}

/// A sentence on where the first cell fails.
fn first_failure(problem: &Problem, grid: &Grid, parameters: &[f64]) -> Option<String> {
    let data = &problem.data;
    // Try each condition alone, because an undefined choice in one group leaves all groups undefined.
    let (condition, _) = data.conditions.iter().zip(data.outcome_ranges()).find(|(condition, outcomes)| {
        let alone = Observations::design(data.layout, data.names.clone(), vec![(*condition).clone()]);
        let alone = alone.with_counts(data.counts[outcomes.clone()].to_vec());
        let alone = Problem::new(alone, problem.model.clone(), Some(problem.objective));
        alone.is_ok_and(|alone| alone.data.trials() > 0.0 && !alone.value(parameters).is_finite())
    })?;
    let mut inputs = Vec::from_iter(condition.group_size.map(|size| format!("group_size = {size}")));
    let seen = if condition.group_size.is_some() { "replicas" } else { "n" };
    inputs.extend(condition.seen.iter().enumerate().map(|(option, animals)| {
        format!(
            "{seen}_{} = {animals}",
            data.names.options.get(option).map_or_else(|| ["x", "y"][option], String::as_str)
        )
    }));
    inputs.extend(
        data.names.covariates.iter().zip(&condition.covariates).map(|(name, value)| format!("{name} = {value}")),
    );
    inputs.extend(data.names.levels_in(condition).map(|(column, level)| format!("{column} = {level}")));
    let cell = Vec::from_iter(grid.axes.iter().map(|axis| format!("{} = {}", axis.name, axis.values[0]))).join(", ");
    let cell = if cell.is_empty() { cell } else { format!(" ({cell})") };
    Some(format!(". The first cell{cell} fails at {}", inputs.join(", ")))
}

/// A sort key that orders like the value but rounds off its last `ROUNDING_BITS`. Values are below
/// 0 only by rounding, and then count as 0.
fn rank(value: f64) -> u64 {
    (value.max(0.0).abs().to_bits() + (1 << (ROUNDING_BITS - 1))) >> ROUNDING_BITS
}

/// The cells one step away on each axis, and at the start of each axis. Ties come from a parameter
/// that has no effect, so the tied cell with the lowest index is at the start of that parameter's axis.
fn neighbours(grid: &Grid, cell: u64) -> impl Iterator<Item = u64> {
    grid.axes.iter().flat_map(move |axis| {
        let step = axis.step(cell);
        let start = cell - step as u64 * axis.stride;
        [0, step.saturating_sub(1), (step + 1).min(axis.values.len() - 1)].map(|step| start + step as u64 * axis.stride)
    })
}
