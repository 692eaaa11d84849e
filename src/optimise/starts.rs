//! The global optimum: refinement from the distinct basins of a scanned grid.

use super::coarse::{self, CoarseScan};
use super::refine::{Point, Surface, search_space};
use crate::backend::Backend;
use crate::grid::Space;
use crate::parallel;
use crate::problem::Problem;
use crate::{Error, Result};

/// Terms that all of one search's refinements may evaluate: a few seconds.
const REFINEMENT_TERMS: u64 = 200_000_000;
/// Iterations in a typical refinement.
const TYPICAL_ITERATIONS: u64 = 30;
/// The fewest and the most starts of each sort.
const STARTS: [u64; 2] = [3, 12];

/// The best point in `space`, with no intervals.
pub(crate) fn optimum(problem: &Problem, space: &Space, backend: &Backend) -> Result<Point> {
    optimum_from_cells(problem, space, backend, coarse::default_cells(problem))
}

/// [`optimum`] from a first grid of at most `cells` cells.
pub(crate) fn optimum_from_cells(problem: &Problem, space: &Space, backend: &Backend, cells: u64) -> Result<Point> {
    let space = search_space(&problem.model, space);
    let coarse = CoarseScan::new(problem, &space, backend, cells, &|_, _| ())?;
    let surface = Surface::new(problem, &problem.data.counts, &space);
    Ok(basins(&surface, &starts(&surface, &coarse))?.swap_remove(0))
}

/// How many starts of one sort the data's size allows.
pub(crate) fn affordable_starts(surface: &Surface) -> usize {
    let axes = surface.free.len() as u64;
    let refinement = coarse::cost(surface.problem) * (axes + 2) * TYPICAL_ITERATIONS;
    (REFINEMENT_TERMS / (refinement * (axes + 1))).clamp(STARTS[0], STARTS[1]) as usize
}

/// The coarse scan's local minima, and the best cells of slices across every axis. A narrow ridge can
/// pass between the cells, and the slices put starts all along it.
pub(crate) fn starts(surface: &Surface, coarse: &CoarseScan) -> Vec<Vec<f64>> {
    let count = affordable_starts(surface);
    let mut cells = vec![coarse.scan.best[0].index];
    cells.extend(coarse.local_minima().into_iter().take(count));
    if count > STARTS[0] as usize {
        cells.extend(surface.free.iter().flat_map(|&(parameter, _)| coarse.slice_minima(parameter, count)));
    }
    let mut seen = std::collections::BTreeSet::new();
    let mut starts: Vec<Vec<f64>> =
        cells.into_iter().filter(|&cell| seen.insert(cell)).map(|cell| coarse.grid.parameters(cell)).collect();
    let mut centre = starts[0].clone();
    surface.free.iter().for_each(|&(parameter, range)| centre[parameter] = range.at(0.5));
    starts.push(centre);
    starts
}

/// Where the starts lead, best first; never empty.
pub(crate) fn basins(surface: &Surface, starts: &[Vec<f64>]) -> Result<Vec<Point>> {
    let mut ends: Vec<Point> = parallel::map(starts, |start| surface.descend(start));
    ends.retain(|end| end.value.is_finite());
    ends.sort_by(|a, b| a.value.total_cmp(&b.value));
    if ends.is_empty() {
        return Err(Error::Failed(
            "the model is undefined, or rules the data out, at every start; change the ranges or the formula".into(),
        ));
    }
    Ok(ends)
}
