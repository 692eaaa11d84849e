//! The data against new data that are simulated from draws of the posterior.

use super::Posterior;
use crate::inference::misfits;
use crate::progress::{Stage, Steps};
use crate::random;

const SIMULATIONS: usize = 1000;
/// The most pools of outcomes, and the fewest trials that each should have.
const MOST_POOLS: f64 = 24.0;
const FEWEST_TRIALS: f64 = 30.0;

pub(crate) struct PredictiveCheck {
    pub simulations: usize,
    /// The share of them whose deviance is at least that of the data, at the same draw (Gelman, Meng & Stern 1996).
    pub p_value: f64,
    pub pools: Vec<Pool>,
}

/// Outcomes that have about the same probability. Each value is the share of their trials that they got.
pub(crate) struct Pool {
    pub expected: f64,
    pub observed: f64,
    /// The middle 95% of the simulations.
    pub range: [f64; 2],
}

pub(crate) fn check(posterior: &Posterior) -> PredictiveCheck {
    let (problem, seed) = (&posterior.fit.problem, posterior.fit.seed);
    let (data, draws) = (&problem.data, posterior.integral.samples.draws(SIMULATIONS, seed));
    let by_condition = data.trials_by_condition();
    let trials = |outcome: usize| by_condition[data.condition_of(outcome)];
    // Of two options, the second only mirrors the first.
    let stride = if data.outcome_ranges().all(|outcomes| outcomes.len() == 2) { 2 } else { 1 };
    let mut outcomes = Vec::from_iter((0..data.counts.len()).step_by(stride).filter(|&outcome| trials(outcome) > 0.0));
    let best = problem.probabilities(&posterior.fit.best.parameters, None);
    outcomes.sort_by(|&a, &b| best[a].total_cmp(&best[b]));
    let count = (outcomes.iter().map(|&outcome| trials(outcome)).sum::<f64>() / FEWEST_TRIALS).clamp(1.0, MOST_POOLS);
    let pools = Vec::from_iter(outcomes.chunks(outcomes.len().div_ceil(count as usize)));
    let totals = Vec::from_iter(pools.iter().map(|pool| pool.iter().map(|&outcome| trials(outcome)).sum::<f64>()));
    let shares = |counts: &[f64]| {
        Vec::from_iter(
            pools.iter().zip(&totals).map(|(pool, total)| pool.iter().map(|&at| counts[at]).sum::<f64>() / total),
        )
    };

    let simulate = |at: usize| {
        let draw = draws[at % draws.len()];
        let counts = problem.draw(draw, &mut random::stream(seed, "predictive", at as u64)).counts;
        let ln_p = problem.log_probabilities(draw);
        (shares(&counts), misfits(data, &counts, &ln_p)[0] >= misfits(data, &data.counts, &ln_p)[0])
    };
    let simulated = Steps::begin(Stage::Goodness, SIMULATIONS as u64).map(SIMULATIONS, simulate);
    let pool = |(at, observed): (usize, f64)| {
        let mut shares = Vec::from_iter(simulated.iter().map(|(shares, _)| shares[at]));
        shares.sort_by(f64::total_cmp);
        let range = [0.025, 0.975].map(|level| shares[(level * shares.len() as f64) as usize]);
        Pool { expected: shares.iter().sum::<f64>() / shares.len() as f64, observed, range }
    };
    PredictiveCheck {
        simulations: SIMULATIONS,
        p_value: (simulated.iter().filter(|(_, is_worse)| *is_worse).count() + 1) as f64 / (SIMULATIONS + 1) as f64,
        pools: shares(&data.counts).into_iter().enumerate().map(pool).collect(),
    }
}
