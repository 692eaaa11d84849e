//! A whole fit: a scan, refinement, intervals and checks.

use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::bootstrap::{Table, bootstrap};
use super::profile::{Profiled, profile};
use super::{BootstrapOptions, Fit, caveats, derived, goodness, verdict};
use crate::backend::Backend;
use crate::grid::Space;
use crate::optimise::{Search, SearchSettings, Searched, Surface, search_grid, search_space, starts};
use crate::problem::Problem;
use crate::progress::{OnStages, Stage};
use crate::random::DEFAULT_SEED;
use crate::spelling::{CONFIDENCE, STARTS, Spelling};
use crate::{Error, Result};

/// The level of intervals, unless another is asked for.
pub(crate) const DEFAULT_CONFIDENCE: f64 = 0.95;
const MAX_STARTS: usize = 10_000;

/// What a fit should do.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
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
    /// Also fit the rows of each value in this column, and test whether one set of parameters serves all.
    pub by: Option<String>,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self {
            confidence: DEFAULT_CONFIDENCE,
            seed: DEFAULT_SEED,
            goodness: true,
            search: Search::Grid,
            starts: 10,
            bootstrap: None,
            by: None,
        }
    }
}

impl FitOptions {
    fn check(&self, problem: &Problem) -> Result<()> {
        if !(0.01..=0.999_999).contains(&self.confidence) {
            let given = self.confidence;
            return Err(Error::Usage(format!(
                "{CONFIDENCE} must lie from 0.01 to 0.999999, such as 0.95, not {given}"
            )));
        }
        STARTS.check(self.starts, 1..=MAX_STARTS)?;
        if problem.data.trials() <= 0.0 {
            return Err(Error::Data("the data hold no choice to fit: every count is 0".into()));
        }
        self.bootstrap.as_ref().map_or(Ok(()), |bootstrap| bootstrap.check(&problem.data))
    }
}

/// Fits the free parameters of `space`. `progress` hears how many of how many steps of a stage are done.
pub(crate) fn fit(
    problem: &Problem,
    space: &Space,
    backend: &Backend,
    options: &FitOptions,
    progress: &OnStages,
) -> Result<Fit> {
    options.check(problem)?;
    let started = Instant::now();
    let natural = search_space(&problem.model, space);
    let surface = Surface::new(problem, &problem.data.counts, &natural);
    let settings = SearchSettings { search: options.search, starts: options.starts, seed: options.seed };
    let Searched { grid, invalid, pairs, coarse, starts } =
        search_grid(&surface, [space, &natural], backend, settings, &|done, all| progress(Stage::Scan, done, all))?;

    let threshold = |best: f64| super::threshold(problem, space, best, 1, options.confidence);
    let basins = starts::basins(&surface, &starts)?;
    let Profiled { best, profiles, landmarks } = profile(&surface, coarse.as_ref(), basins, threshold);
    let resample = |resampling: &BootstrapOptions| {
        let table = Table::new(problem, &natural, coarse.as_ref(), &best, &landmarks)?;
        let progress = |done, all| progress(Stage::Bootstrap, done, all);
        bootstrap(&surface, &best, &table, backend, (resampling, options.confidence, options.seed), &progress)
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
        groups: None,
        spelling: Spelling::current(),
    };
    fit.warnings = caveats::warnings(&fit, &surface);
    Ok(fit)
}
