//! How well a planned experiment would pin the parameters down.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::assumptions::Assumptions;
use super::design::{Design, DesignTrials};
use super::{Context, presented};
use crate::design::Experiment;
use crate::inference::DEFAULT_CONFIDENCE;
use crate::random::DEFAULT_SEED;
use crate::report::study::power as report;
use crate::spelling::{RUNS, TRIALS};
use crate::study::{self, Power, PowerAtSize, Runs};
use crate::{Result, Warning};

/// Multiples of a design that are tried when no numbers of trials are given.
const MULTIPLES: [f64; 3] = [1.0, 2.0, 4.0];
/// Trials a condition to start from, for a design that only lists its conditions.
const USUAL_TRIALS: u64 = 10;
/// Animals to start from, for a design that lists none.
const USUAL_ANIMALS: usize = 10;

/// Which experiments to simulate, and how to fit them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PowerOptions {
    /// Numbers of choices, groups or animals in every condition; by default the design's, doubled, and doubled again.
    pub trials: Vec<u64>,
    /// Numbers of animals, each of which does those trials. Where the animals differ, it is they that double by default.
    pub animals: Vec<u64>,
    /// Parameters to hold at their assumed values in the fits.
    pub known: Vec<String>,
    /// Simulated experiments of each size.
    pub runs: u64,
    /// The level of the intervals.
    pub confidence: f64,
    /// For shares, the independent decisions behind each; the default is 25.
    pub decisions: Option<u32>,
    /// The same seed gives the same result.
    pub seed: u64,
}

impl Default for PowerOptions {
    fn default() -> Self {
        let (confidence, seed) = (DEFAULT_CONFIDENCE, DEFAULT_SEED);
        Self {
            trials: Vec::new(),
            animals: Vec::new(),
            known: Vec::new(),
            runs: 200,
            confidence,
            decisions: None,
            seed,
        }
    }
}

impl PowerOptions {
    /// The most [`Self::runs`].
    pub const MAX_RUNS: u64 = 1_000_000;
}

/// Simulates the experiment many times at several sizes, and fits each run.
///
/// # Errors
/// Those of [`simulate`](crate::simulate()) and [`fit`](crate::fit()).
pub fn power(design: Design, assumptions: &Assumptions, options: &PowerOptions, context: &Context) -> Result<Power> {
    context.run(|| {
        RUNS.check(options.runs, 1..=PowerOptions::MAX_RUNS)?;
        options.trials.iter().try_for_each(|&trials| TRIALS.check(trials, 1..=Design::MAX_TRIALS))?;
        let assumed = assumptions.resolve(Some(&design))?;
        let DesignTrials { trials: plan, counted, warnings, .. } = design.read(&assumed.model)?;
        let experiment = assumed.experiment(plan, options.decisions)?;
        let space = experiment.space(&assumed.ranges, &options.known)?;
        let sizes = sizes(&experiment, counted, options)?;
        let runs = Runs { count: options.runs, confidence: options.confidence, seed: options.seed };
        let backend = context.open_backend()?;
        let sizes = study::power(&sizes, &space, runs, &backend)?;
        Ok(Power { experiment, runs, sizes, warnings: [warnings, backend.warnings()].concat() })
    })
}

/// Smallest first.
fn sizes(experiment: &Experiment, counted: bool, options: &PowerOptions) -> Result<Vec<Experiment>> {
    let (listed, mut animals) =
        (experiment.problem.data.clusters.len(), BTreeSet::from_iter(options.animals.iter().copied()));
    if animals.is_empty()
        && (experiment.lacks_animals() || (experiment.problem.is_by_animal() && options.trials.is_empty()))
    {
        animals.extend(MULTIPLES.map(|times| times as u64 * if listed > 0 { listed } else { USUAL_ANIMALS } as u64));
    }
    let only_listed = !counted && experiment.trials().iter().all(|&trials| trials == 1.0);
    let by_trials: Vec<Experiment> = match &options.trials[..] {
        [] if !animals.is_empty() => vec![experiment.clone()],
        [] if only_listed => MULTIPLES.map(|times| experiment.with_trials(USUAL_TRIALS).repeated(times)).into(),
        [] => MULTIPLES.map(|times| experiment.repeated(times)).into(),
        given => BTreeSet::from_iter(given).into_iter().map(|&trials| experiment.with_trials(trials)).collect(),
    };
    if animals.is_empty() {
        return Ok(by_trials);
    }
    let all = animals.iter().flat_map(|&animals| by_trials.iter().map(move |each| each.with_animals(animals)));
    let mut all = all.collect::<Result<Vec<_>>>()?;
    all.sort_by(|a, b| a.problem.data.trials().total_cmp(&b.problem.data.trials()));
    Ok(all)
}

impl Power {
    /// What to expect at each size, smallest first.
    pub fn sizes(&self) -> &[PowerAtSize] {
        &self.sizes
    }

    /// Whether the design can tell k, in a sentence; only for the paper's rule with k free.
    pub fn verdict(&self) -> Option<String> {
        report::verdict(self)
    }

    /// Caveats on the design's file and the backend.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

presented!(Power, json: report::json, text: report::text);
