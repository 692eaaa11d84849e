//! A whole fit: a scan, refinement, intervals and checks.

use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::bootstrap::bootstrap;
use super::contrasts::Around;
use super::diagnosis::{Diagnosis, diagnose};
use super::individuals::individuals;
use super::profile::{Profiled, profile};
use super::threshold::Thresholds;
use super::{BootstrapOptions, Fit, Term, caveats, derived, goodness, social, verdict};
use crate::backend::Backend;
use crate::grid::Space;
use crate::model::{Link, PREFERENCE};
use crate::optimise::{Search, SearchSettings, Searched, Surface, Table, search_grid, search_space, starts};
use crate::problem::Problem;
use crate::progress::{Stage, Steps};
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
    /// Whether to test the goodness of fit, which simulates data, and to look for the causes of a misfit.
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
        self.bootstrap.as_ref().map_or(Ok(()), |bootstrap| bootstrap.check(problem))
    }
}

/// Fits the free parameters of `space`.
pub(crate) fn fit(problem: &Problem, space: &Space, backend: &Backend, options: &FitOptions) -> Result<Fit> {
    options.check(problem)?;
    let started = Instant::now();
    let natural = search_space(problem, space);
    let surface = Surface::new(problem, problem.tallies(), &natural);
    let settings = SearchSettings { search: options.search, starts: options.starts, seed: options.seed };
    let Searched { grid, invalid, pairs, coarse, starts } =
        search_grid(&surface, [space, &natural], backend, settings)?;

    let basins = starts::basins(&surface, coarse.as_ref(), &starts)?;
    let mut thresholds = Thresholds::new(problem, space, &basins[0], options.confidence, options.seed);
    let mut profiled = profile(&surface, &natural, coarse.as_ref(), basins.clone(), &thresholds)?;
    let (level, seed) = (options.confidence, options.seed);
    let social = social::test((problem, &natural), &profiled.best, backend, (level, seed))?;
    let no_effect = social.as_ref().filter(|(effect, _)| !effect.shown).map(|&(_, null_value)| null_value);
    if let Some(null_value) = no_effect {
        // χ² may rule s = 1 out where the test does not. Every interval then widens to the fits as good as that one.
        thresholds.must_hold = null_value;
        if thresholds.of(0, profiled.best.value) > thresholds.usual(profiled.best.value) {
            let known = [vec![profiled.best], profiled.landmarks].concat();
            profiled = profile(&surface, &natural, coarse.as_ref(), known, &thresholds)?;
        }
    }
    let Profiled { best, profiles, landmarks } = profiled;
    let around = Around { surface: &surface, best: &best, landmarks: &landmarks, thresholds: &thresholds };
    let mut tests = around.term_tests(&natural, backend, level)?;
    // Without a social effect only a preference has any meaning.
    let has_meaning = |parameter: &str| no_effect.is_none() || parameter.starts_with(PREFERENCE);
    tests.retain(|test| has_meaning(&test.parameter));
    let all_equal = |link: &Link| {
        tests
            .iter()
            .find(|test| test.term == Term::Effect && test.parameter == link.parameter.name)
            .map(|test| test.without)
    };
    let mut differences = around.differences(&all_equal);
    differences.iter_mut().filter(|it| !has_meaning(&it.parameter)).for_each(|it| it.p_value = None);
    let resample = |resampling: &BootstrapOptions| {
        let steps = Steps::begin(Stage::Bootstrap, resampling.resamples as u64);
        let table = Table::around_fit(problem, &natural, coarse.as_ref(), &best, &landmarks)?;
        bootstrap(&surface, &best, &table, backend, (resampling, level, seed), &steps)
    };
    let mut resampled = options.bootstrap.as_ref().map(resample).transpose()?;
    if let Some(bootstrap) = resampled.as_mut().filter(|_| no_effect.is_some()) {
        social::reliabilities(problem)
            .iter()
            .for_each(|&s| bootstrap.stretch_to(&problem.model.parameters[s].name, 1.0));
    }
    let mut fit = Fit {
        goodness: options.goodness.then(|| goodness::goodness(problem, &natural, &best, options.seed)),
        derived: derived(&problem.model, &best.parameters),
        social_effect: social.map(|(effect, _)| effect),
        verdict: None,
        bootstrap: resampled,
        problem: problem.clone(),
        space: space.clone(),
        confidence: options.confidence,
        seed: options.seed,
        backend: backend.info(),
        seconds: 0.0,
        warnings: Vec::new(),
        grid,
        invalid,
        best: best.clone(),
        optima: [vec![best.clone()], basins].concat(),
        threshold: profiles.iter().map(|it| thresholds.of(it.parameter, best.value)).fold(best.value, f64::max),
        profiles,
        differences,
        tests,
        individuals: individuals(problem, &best.parameters, level),
        pairs,
        groups: None,
        spelling: Spelling::current(),
    };
    let diagnosis = if options.goodness { diagnose(problem, &fit.best.parameters) } else { Diagnosis::default() };
    fit.warnings = caveats::warnings(&fit, &surface, &thresholds, &diagnosis);
    fit.verdict = verdict::verdict(&fit);
    around.move_to_zero(&mut fit.profiles);
    fit.seconds = started.elapsed().as_secs_f64();
    Ok(fit)
}
