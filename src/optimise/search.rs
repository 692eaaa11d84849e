//! Searches the grid that a fit was asked for, and finds the starts for refinement.

use super::axes::reaches_ends;
use super::coarse::{self, CoarseScan};
use super::{Pairs, Surface, search_pairs, starts};
use crate::backend::Backend;
use crate::grid::{Grid, Space};
use crate::progress::{Stage, Steps};
use crate::scan::{Cell, scan};
use crate::spelling::{EFFECT, PREFERENCE, SEARCH, SLOPE, VARY};
use crate::{Error, Result};

/// Points on an open axis in a search by pairs.
const PAIR_POINTS: f64 = 41.0;
/// How many times its budget a grid may have, because every open axis gets three points.
const OVERSIZE: u64 = 64;

/// How to search the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Search {
    /// Evaluate every cell
    #[default]
    Grid,
    /// The paper's procedure: two parameters at a time, in turn, from several starts
    Pairs,
}

#[derive(Clone, Copy)]
pub(crate) struct SearchSettings {
    pub search: Search,
    /// How many starts a search by pairs has, and the seed that places them.
    pub starts: usize,
    pub seed: u64,
}

pub(crate) struct Searched {
    pub grid: Grid,
    pub invalid: u64,
    pub pairs: Option<Pairs>,
    /// None if it has no valid cell, though the user's own grid has.
    pub coarse: Option<CoarseScan>,
    pub starts: Vec<Vec<f64>>,
}

/// Searches the grid that the user asked for, and scans coarsely the same ranges in their natural spacing.
pub(crate) fn search_grid(
    surface: &Surface,
    [space, natural]: [&Space; 2],
    backend: &Backend,
    options: SearchSettings,
) -> Result<Searched> {
    let problem = surface.problem;
    let cells = coarse::default_cells(problem, space);
    let left_open = space.free().all(|(_, range)| range.points.is_none());
    let too_many_axes = 3f64.powi(space.free_count() as i32) > (OVERSIZE * cells) as f64;
    let coarse_is_as_asked = space == natural && reaches_ends(space, cells);
    let is_study = problem.model.map().is_some();
    if is_study && options.search == Search::Pairs {
        return Err(Error::Usage(format!(
            "the paper's search by pairs is for models without {VARY}, {EFFECT}, {SLOPE} or {PREFERENCE}; leave {SEARCH} out"
        )));
    }
    if options.search == Search::Grid && (is_study || coarse_is_as_asked || (left_open && too_many_axes)) {
        let coarse = CoarseScan::new(problem, natural, backend, cells)?;
        let starts = [starts::starts(surface, &coarse), starts::from_simpler_fit(problem, natural, backend)?].concat();
        let (grid, invalid) = (coarse.grid.clone(), coarse.scan.invalid);
        return Ok(Searched { grid, invalid, pairs: None, coarse: Some(coarse), starts });
    }
    let coarse = Steps::begin(Stage::Refine, 1).one(|| CoarseScan::new(problem, natural, backend, cells));
    let coarse = coarse::unless_hopeless(coarse)?;
    // Intervals must span every basin, including those that the user's grid or search passes by.
    let from_coarse = coarse.iter().flat_map(|coarse| starts::starts(surface, coarse));
    if options.search == Search::Pairs {
        let grid = Grid::new(problem, space, PAIR_POINTS.powi(space.free_count() as i32).min(1e13) as u64)?;
        let pairs = search_pairs(problem, &grid, backend, options.starts, options.seed)?;
        let starts = pairs.ends.iter().map(|end| end.parameters.clone()).chain(from_coarse).collect();
        return Ok(Searched { grid, invalid: pairs.invalid, pairs: Some(pairs), coarse, starts });
    }
    let grid = Grid::new(problem, space, cells)?;
    let found = match (scan(problem, &grid, backend, 4 * starts::affordable_starts(surface)), &coarse) {
        // A wide range can leave no cell of an even grid in the small part of it that fits.
        (Err(Error::Failed(_)), Some(CoarseScan { grid, scan, .. })) => {
            let (grid, invalid, starts) = (grid.clone(), scan.invalid, from_coarse.collect());
            return Ok(Searched { grid, invalid, pairs: None, coarse, starts });
        }
        (found, _) => found?,
    };
    let starts = apart(&grid, found.best).into_iter().chain(from_coarse).collect();
    Ok(Searched { grid, invalid: found.invalid, pairs: None, coarse, starts })
}

/// The parameters of those `cells` that touch no better one.
fn apart(grid: &Grid, cells: Vec<Cell>) -> Vec<Vec<f64>> {
    let touch = |a: &Cell, b: &Cell| grid.axes.iter().all(|axis| axis.step(a.index).abs_diff(axis.step(b.index)) <= 1);
    let alone =
        cells.iter().enumerate().filter(|&(rank, cell)| !cells[..rank].iter().any(|better| touch(cell, better)));
    alone.map(|(_, cell)| cell.parameters.clone()).collect()
}
