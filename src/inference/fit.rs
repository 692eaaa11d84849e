//! A whole fit: a scan, refinement, intervals and checks.

use std::time::Instant;

use super::bootstrap::{Table, bootstrap};
use super::profile::{Profiled, profile};
use super::refine::{Surface, search_space};
use super::survey::{self, Survey};
use super::{BootstrapOptions, Fit, Pairs, caveats, derived, free_count, goodness, search, search_pairs, verdict};
use crate::backend::{Backend, Wants};
use crate::grid::{Grid, Space};
use crate::problem::Problem;
use crate::scan::{Cell, Progress, scan};
use crate::{Error, Result};

/// Points on an open axis in a search by pairs.
const PAIR_POINTS: f64 = 41.0;
const MAX_STARTS: usize = 10_000;
/// How many times its budget a grid may have, because every open axis gets three points.
const OVERSIZE: u64 = 64;

/// How to search the grid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Search {
    /// Evaluate every cell
    #[default]
    Grid,
    /// The paper's procedure: two parameters at a time, in turn, from several starts
    Pairs,
}

/// What a fit should do.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FitOptions {
    /// The level of every interval.
    pub confidence: f64,
    /// The same seed gives the same result.
    pub seed: u64,
    /// Whether to test the goodness of fit, which simulates data.
    pub goodness: bool,
    /// How to search the grid.
    pub search: Search,
    /// How many starts a search by pairs has.
    pub starts: usize,
    /// Bootstrap intervals, beside the profile ones.
    pub bootstrap: Option<BootstrapOptions>,
    /// The size of a grid whose axes were left open; by default it follows the size of the data.
    pub(crate) cells: Option<u64>,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self {
            confidence: 0.95,
            seed: 2012,
            goodness: true,
            search: Search::Grid,
            starts: 10,
            bootstrap: None,
            cells: None,
        }
    }
}

impl FitOptions {
    fn check(&self, problem: &Problem) -> Result<()> {
        if !(0.01..=0.999_999).contains(&self.confidence) {
            let given = self.confidence;
            return Err(Error::Usage(format!(
                "--confidence must lie from 0.01 to 0.999999, such as 0.95, not {given}"
            )));
        }
        if !(1..=MAX_STARTS).contains(&self.starts) {
            return Err(Error::Usage(format!("--starts must be from 1 to {MAX_STARTS}, not {}", self.starts)));
        }
        if problem.data.trials() <= 0.0 {
            return Err(Error::Data("the data hold no choice to fit: every count is 0".into()));
        }
        self.bootstrap.as_ref().map_or(Ok(()), |bootstrap| bootstrap.check(&problem.data))
    }
}

/// The parts of a fit that can take long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Counted in cells.
    Scan,
    /// Counted in resamples.
    Bootstrap,
}

/// Fits the free parameters of `space`. `progress` hears how many of how many steps of a stage are done.
pub(crate) fn fit(
    problem: &Problem,
    space: &Space,
    backend: &Backend,
    options: &FitOptions,
    progress: &(dyn Fn(Stage, u64, u64) + Sync),
) -> Result<Fit> {
    options.check(problem)?;
    let started = Instant::now();
    let natural = search_space(&problem.model, space);
    let surface = Surface::new(problem, &problem.data.counts, &natural);
    let Searched { grid, invalid, pairs, survey, starts } =
        search_grid(&surface, [space, &natural], backend, options, &|done, all| progress(Stage::Scan, done, all))?;

    let threshold = |best: f64| super::threshold(problem, space, best, 1, options.confidence);
    let basins = search::basins(&surface, &starts)?;
    let Profiled { best, profiles, landmarks } = profile(&surface, survey.as_ref(), basins, threshold);
    let resample = |resampling: &BootstrapOptions| {
        let table = Table::new(problem, &natural, survey.as_ref(), &best, &landmarks)?;
        let progress = |done, all| progress(Stage::Bootstrap, done, all);
        bootstrap(&surface, &best, &table, backend, (resampling, options), &progress)
    };
    let resampled = options.bootstrap.as_ref().map(resample).transpose()?;
    let mut fit = Fit {
        goodness: options.goodness.then(|| goodness::goodness(problem, &natural, &best, options.seed)),
        derived: derived(&problem.model, &best.parameters),
        verdict: verdict::verdict(&problem.model, space, &profiles, resampled.as_ref()),
        bootstrap: resampled,
        problem: problem.clone(),
        space: space.clone(),
        confidence: options.confidence,
        seed: options.seed,
        backend: backend.info(),
        seconds: started.elapsed().as_secs_f64(),
        warnings: Vec::new(),
        grid,
        invalid,
        best,
        profiles,
        pairs,
    };
    fit.warnings = caveats::warnings(&fit, &surface);
    Ok(fit)
}

struct Searched {
    grid: Grid,
    invalid: u64,
    pairs: Option<Pairs>,
    /// None if it has no valid cell, though the user's own grid has.
    survey: Option<Survey>,
    starts: Vec<Vec<f64>>,
}

/// Searches the grid that the user asked for, and surveys the same ranges in their natural spacing.
fn search_grid(
    surface: &Surface,
    [space, natural]: [&Space; 2],
    backend: &Backend,
    options: &FitOptions,
    progress: &Progress,
) -> Result<Searched> {
    let problem = surface.problem;
    let cells = options.cells.unwrap_or_else(|| survey::default_cells(problem));
    let left_open = space.free().all(|(_, range)| range.points.is_none());
    let too_many_axes = 3f64.powi(free_count(space) as i32) > (OVERSIZE * cells) as f64;
    let survey_is_as_asked = space == natural && survey::reaches_ends(space, cells);
    if options.search == Search::Grid && (survey_is_as_asked || (left_open && too_many_axes)) {
        let survey = Survey::new(problem, natural, backend, cells, progress)?;
        let (grid, invalid, starts) = (survey.grid.clone(), survey.scan.invalid, search::starts(surface, &survey));
        return Ok(Searched { grid, invalid, pairs: None, survey: Some(survey), starts });
    }
    let survey = match Survey::new(problem, natural, backend, cells, &|_, _| ()) {
        Err(Error::Failed(_)) => None,
        survey => Some(survey?),
    };
    // Intervals must span every basin, including those that the user's grid or search passes by.
    let surveyed = survey.iter().flat_map(|survey| search::starts(surface, survey));
    if options.search == Search::Pairs {
        let grid = Grid::new(problem, space, PAIR_POINTS.powi(free_count(space) as i32).min(1e13) as u64)?;
        let pairs = search_pairs(problem, &grid, backend, options.starts, options.seed)?;
        let starts = pairs.ends.iter().map(|end| end.parameters.clone()).chain(surveyed).collect();
        return Ok(Searched { grid, invalid: pairs.invalid, pairs: Some(pairs), survey, starts });
    }
    let grid = Grid::new(problem, space, cells)?;
    let wants = Wants { best: 4 * search::affordable_starts(surface), ..Wants::default() };
    let found = scan(problem, &grid, backend, &wants, progress)?;
    let starts = apart(&grid, found.best).into_iter().chain(surveyed).collect();
    Ok(Searched { grid, invalid: found.invalid, pairs: None, survey, starts })
}

/// The parameters of those `cells` that touch no better one.
fn apart(grid: &Grid, cells: Vec<Cell>) -> Vec<Vec<f64>> {
    let touch = |a: &Cell, b: &Cell| grid.axes.iter().all(|axis| axis.step(a.index).abs_diff(axis.step(b.index)) <= 1);
    let alone =
        cells.iter().enumerate().filter(|&(rank, cell)| !cells[..rank].iter().any(|better| touch(cell, better)));
    alone.map(|(_, cell)| cell.parameters.clone()).collect()
}
