//! The global optimum: refinement from the distinct basins of a scanned grid.

use super::coarse::{self, CoarseScan};
use super::refine::{Point, Surface};
use super::search_space;
use crate::backend::Backend;
use crate::grid::{Simpler, Space};
use crate::model::Terms;
use crate::problem::Problem;
use crate::progress::{Stage, Steps};
use crate::{Error, Result};

/// Terms that all of one search's refinements may evaluate: a few seconds.
const REFINEMENT_TERMS: u64 = 200_000_000;
/// Iterations in a typical refinement.
const TYPICAL_ITERATIONS: u64 = 30;
/// The fewest and the most starts of each sort.
const STARTS: [u64; 2] = [3, 12];
/// The most where the objective integrates over animals.
const MARGINAL_STARTS: u64 = 4;

/// An end of a range is searched closely if its cells come within this much log-likelihood of the best optimum.
const CONTENDING: f64 = 8.0;
/// Starts from each such search, and from a search with one parameter held.
const FEW_STARTS: usize = 3;
/// How many times fewer cells than a fit's own grid a search has with one parameter held, or with most of its data.
const HELD_SHRINKAGE: u64 = 16;

/// The best point in `space`, with no intervals.
pub(crate) fn optimum(problem: &Problem, space: &Space, backend: &Backend) -> Result<Point> {
    optimum_from_cells(problem, space, backend, coarse::default_cells(problem, space))
}

/// [`optimum`] from a first grid of at most `cells` cells.
pub(crate) fn optimum_from_cells(problem: &Problem, space: &Space, backend: &Backend, cells: u64) -> Result<Point> {
    Ok(optima(problem, space, backend, cells)?.swap_remove(0))
}

/// The same with the other local optima that the search met. Best first; never empty.
pub(crate) fn optima(problem: &Problem, space: &Space, backend: &Backend, cells: u64) -> Result<Vec<Point>> {
    let space = search_space(problem, space);
    let coarse = CoarseScan::new(problem, &space, backend, cells)?;
    let surface = Surface::new(problem, problem.tallies(), &space);
    let starts = [starts(&surface, &coarse), from_simpler_fit(problem, &space, backend)?].concat();
    basins(&surface, Some(&coarse), &starts)
}

/// The optimum of most of the data whose `optima` are known; none if no parameters can explain them.
///
/// Where the `part` leaves a parameter open, a descent from those optima would keep what only the rest of the data say
/// of it. So the part has a small search of its own, whose result stands unless it has clearly missed a basin.
pub(crate) fn optimum_of_part(
    part: &Problem,
    space: &Space,
    optima: &[Point],
    backend: &Backend,
) -> Result<Option<Point>> {
    let cells = (coarse::default_cells(part, space) / HELD_SHRINKAGE).max(coarse::FEWEST_CELLS);
    let own = coarse::unless_hopeless(optimum_from_cells(part, space, backend, cells))?;
    let surface = Surface::new(part, part.tallies(), &search_space(part, space));
    let margin = |value: f64| surface.resolution() * surface.likelihood_unit(value);
    let mut distinct = Vec::from_iter(optima);
    distinct.dedup_by(|next, kept| next.value - kept.value <= margin(kept.value));
    let known = distinct.iter().take(affordable_starts(&surface)).map(|optimum| surface.descend(&optimum.parameters));
    let is_better =
        |known: &Point| known.value + margin(known.value) < own.as_ref().map_or(f64::INFINITY, |own| own.value);
    Ok(Point::lowest(known).filter(is_better).or(own))
}

/// How many starts of one sort the data's size allows.
pub(crate) fn affordable_starts(surface: &Surface) -> usize {
    let axes = surface.free.len() as u64;
    let refinement = surface.problem.cost() * (axes + 2) * TYPICAL_ITERATIONS;
    let most = if surface.problem.is_marginal() { MARGINAL_STARTS } else { STARTS[1] };
    (REFINEMENT_TERMS / (refinement * (axes + 1))).clamp(STARTS[0], most) as usize
}

/// For a study, starts from the best fit without its last kind of term: without differences between animals, or else
/// with no terms at all. That fit's grid can afford more points, and the study can never do worse than it.
pub(crate) fn from_simpler_fit(problem: &Problem, space: &Space, backend: &Backend) -> Result<Vec<Vec<f64>>> {
    let Some(map) = problem.model.map() else { return Ok(Vec::new()) };
    if !problem.is_marginal() {
        let simpler = Simpler::new(problem, space, Terms::default())?;
        let best = coarse::unless_hopeless(optimum_from_cells(
            &simpler.problem,
            &simpler.space,
            backend,
            coarse::default_cells(problem, space),
        ))?;
        return Ok(Vec::from_iter(best.map(|best| simpler.in_whole(&best.parameters))));
    }
    let pooled = coarse::unless_hopeless(optimum(&problem.pooled(), &space.pooled(&problem.model), backend))?;
    let Some(Point { parameters: alike, .. }) = pooled else { return Ok(Vec::new()) };
    let mut unlike = alike.clone();
    map.varied_links()
        .filter_map(|link| Some((link.spread?.0, link.size)))
        .for_each(|(spread, size)| unlike[spread] = 2.0 * size);
    Ok(vec![alike, unlike])
}

/// The coarse scan's local minima, and the best cells of slices across every axis. A narrow ridge can
/// pass between the cells, and the slices put starts all along it.
pub(crate) fn starts(surface: &Surface, coarse: &CoarseScan) -> Vec<Vec<f64>> {
    let count = affordable_starts(surface);
    let mut cells = vec![coarse.scan.best[0].index];
    cells.extend(coarse.local_minima().into_iter().take(count));
    // Integrals are costly, and the profiles will start from these slices anyway.
    if count > STARTS[0] as usize && !surface.problem.is_marginal() {
        cells.extend(surface.free.iter().flat_map(|&(parameter, _)| coarse.slice_minima(parameter, count)));
    }
    let mut seen = std::collections::BTreeSet::new();
    let mut starts: Vec<Vec<f64>> =
        cells.into_iter().filter(|&cell| seen.insert(cell)).map(|cell| coarse.parameters(cell)).collect();
    let mut centre = starts[0].clone();
    surface.free.iter().for_each(|&(parameter, range)| centre[parameter] = range.at(0.5));
    starts.push(centre);
    starts
}

/// Where the starts lead, and those that `coarse` may have missed near the ends of ranges. Best first; never empty.
pub(crate) fn basins(surface: &Surface, coarse: Option<&CoarseScan>, starts: &[Vec<f64>]) -> Result<Vec<Point>> {
    let steps = Steps::begin(Stage::Refine, (starts.len() + usize::from(coarse.is_some()) * surface.free.len()) as u64);
    let descend = |starts: &[Vec<f64>]| steps.map(starts.len(), |at| surface.descend(&starts[at]));
    let mut ends = descend(starts);
    if let Some(coarse) = coarse {
        let best = ends.iter().map(|end| end.value).fold(coarse.scan.best[0].value, f64::min);
        ends.extend(descend(&starts_near_ends(surface, coarse, best, &steps)?));
    }
    ends.retain(|end| end.value.is_finite());
    ends.sort_by(|a, b| a.value.total_cmp(&b.value));
    if ends.is_empty() {
        return Err(Error::Failed(
            "the model is undefined, or rules the data out, at every start; change the ranges or the formula".into(),
        ));
    }
    Ok(ends)
}

/// An end of a range is often a plateau, such as s = 1 or p_rand = 1, with no slope towards a basin just inside it.
fn starts_near_ends(surface: &Surface, coarse: &CoarseScan, best: f64, steps: &Steps) -> Result<Vec<Vec<f64>>> {
    // The grid misses the bottom of the best basin by so much, and may miss another's by as much.
    let missed = coarse.scan.best[0].value - best;
    let contending = best + 2.0 * missed + CONTENDING * surface.likelihood_unit(best);
    let mut ends = Vec::new();
    for &axis in surface.free.iter().filter(|axis| coarse.may_hide_basins(axis.0)) {
        let least = coarse.least_along(axis.0);
        let outermost = [(false, least.first()), (true, least.last())].into_iter();
        ends.extend(outermost.filter(|(_, least)| least.is_some_and(|it| it.0 <= contending)).map(|it| (axis, it.0)));
    }
    let minima = steps.try_map(ends.len(), |at| {
        let near = coarse.near_end(surface.problem, ends[at].0, ends[at].1)?;
        Ok(Vec::from_iter(near.iter().flat_map(best_minima).filter(|start| start.value <= contending)))
    })?;
    let mut minima = minima.concat();
    minima.sort_by(|a, b| a.value.total_cmp(&b.value));
    Ok(minima.into_iter().take(2 * affordable_starts(surface)).map(|start| start.parameters).collect())
}

fn best_minima(scan: &CoarseScan) -> impl Iterator<Item = Point> {
    let point = |cell: u64| Point { parameters: scan.parameters(cell), value: scan.scan.values[cell as usize] };
    scan.local_minima().into_iter().take(FEW_STARTS).map(point)
}

/// The local optima with `parameter` held at `value`, from a search of their own. `space` is that of `surface`.
pub(crate) fn held_basins(surface: &Surface, space: &Space, parameter: usize, value: f64) -> Result<Vec<Point>> {
    let (problem, held) = (surface.problem, space.fixing([(parameter, value)]));
    let cells = coarse::default_cells(problem, space) / HELD_SHRINKAGE;
    let Some(scan) = CoarseScan::small(problem, &held, cells)? else { return Ok(Vec::new()) };
    let starts = Vec::from_iter(best_minima(&scan).map(|start| start.parameters));
    Ok(coarse::unless_hopeless(basins(&surface.holding(parameter, value), Some(&scan), &starts))?.unwrap_or_default())
}
