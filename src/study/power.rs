//! How well an experiment would pin the parameters down, found by simulating and fitting it many times.

use std::sync::atomic::{AtomicU64, Ordering};

use statrs::statistics::{Data, Median};

use crate::backend::Backend;
use crate::design::Experiment;
use crate::grid::Space;
use crate::inference::{End, FitOptions, Profile, Standing, Verdict, fit};
use crate::model::Kind;
use crate::parallel;
use crate::progress::OnSteps;
use crate::spelling::PARAM;
use crate::warning::Warning;
use crate::{Error, Result};

/// The customary power of an adequate experiment.
pub(crate) const ENOUGH_POWER: f64 = 0.8;

/// How many experiments of each size to simulate, and how to fit them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Runs {
    pub count: u64,
    pub confidence: f64,
    pub seed: u64,
}

/// How well an experiment would pin the parameters down, at several sizes.
#[derive(Clone, Debug)]
pub struct Power {
    pub(crate) experiment: Experiment,
    pub(crate) runs: Runs,
    /// Smallest first; never empty.
    pub(crate) sizes: Vec<PowerAtSize>,
    pub(crate) warnings: Vec<Warning>,
}

/// What to expect of an experiment of one size. Chances are shares of all its runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PowerAtSize {
    /// Choices, groups or animals in a condition; the mean, where conditions differ.
    pub trials: f64,
    /// The same in all conditions together.
    pub total_trials: f64,
    /// Runs that could not be fitted. They rule nothing out, and have no intervals.
    pub failed: u64,
    /// One for each free parameter.
    pub intervals: Vec<ExpectedInterval>,
    /// Only for the paper's rule with k free.
    pub k: Option<PowerForK>,
}

/// A parameter's profile interval over the runs. A mean would be set by the few that reach the end of a range.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExpectedInterval {
    /// The parameter.
    pub name: String,
    /// The median of the lower end.
    pub low: f64,
    /// The median of the upper end.
    pub high: f64,
    /// The median of the width.
    pub width: f64,
    /// The chance that neither end is the edge of the search range, and that the data set at least one.
    pub bounded: f64,
    /// The chance that it holds the assumed value.
    pub coverage: f64,
}

/// The chances of each verdict on k.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PowerForK {
    /// Of ruling out k = 0.
    pub rules_out_0: f64,
    /// Of ruling out k = 1.
    pub rules_out_1: f64,
    /// Of ruling out whichever of 0 and 1 are not the assumed k.
    pub tells: f64,
}

type Run = (Vec<Profile>, Option<Verdict>);

/// The power of each of `sizes`: one experiment with several numbers of trials, fitted in `space`.
pub(crate) fn power(
    sizes: &[Experiment],
    space: &Space,
    options: Runs,
    backend: &Backend,
    progress: &OnSteps,
) -> Result<Vec<PowerAtSize>> {
    sizes.iter().try_for_each(|experiment| check(experiment, space))?;
    let fit_options =
        FitOptions { confidence: options.confidence, seed: options.seed, goodness: false, ..FitOptions::default() };
    let done = AtomicU64::new(0);
    let run = |experiment: &Experiment, run: u64| -> Result<Option<Run>> {
        let problem = experiment.problem.with_counts(experiment.simulate(options.seed, run).counts);
        let found = fit(&problem, space, backend, &fit_options, &|_, _, _| ());
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, options.count * sizes.len() as u64);
        match found {
            Ok(found) => Ok(Some((found.profiles, found.verdict))),
            Err(Error::Failed(_)) => Ok(None),
            Err(other) => Err(other),
        }
    };
    let size = |experiment: &Experiment| {
        let runs: Vec<_> = parallel::try_map_indices(options.count as usize, |index| run(experiment, index as u64))?;
        summarise(experiment, &Vec::from_iter(runs.into_iter().flatten()), options.count)
    };
    sizes.iter().map(size).collect()
}

fn check(experiment: &Experiment, space: &Space) -> Result<()> {
    if space.free_count() == 0 {
        return Err(Error::Usage(format!(
            "no parameter would be fitted; give one both an assumed value and a range, as in {}",
            PARAM.entries([("b", "0.5"), ("b", "0:5")])
        )));
    }
    for (parameter, range) in space.free() {
        let (name, value) = (&experiment.problem.model.parameters[parameter].name, experiment.parameters[parameter]);
        if !(range.low..=range.high).contains(&value) {
            return Err(Error::Usage(format!(
                "the assumed {name} = {value} lies outside the range that a fit would search, {} to {}; \
                 add a wider one with {}",
                range.low,
                range.high,
                PARAM.entry(name, "LOW:HIGH")
            )));
        }
    }
    experiment.check_size()
}

fn summarise(experiment: &Experiment, fitted: &[Run], runs: u64) -> Result<PowerAtSize> {
    let Some((first, _)) = fitted.first() else {
        return Err(Error::Failed("none of the simulated experiments could be fitted; change the ranges".into()));
    };
    let chance = |holds: &dyn Fn(&Run) -> bool| fitted.iter().filter(|run| holds(run)).count() as f64 / runs as f64;
    let interval = |(index, &Profile { parameter, .. }): (usize, &Profile)| {
        let median =
            |of: fn(&Profile) -> f64| Data::new(Vec::from_iter(fitted.iter().map(|run| of(&run.0[index])))).median();
        let assumed = experiment.parameters[parameter];
        ExpectedInterval {
            name: experiment.problem.model.parameters[parameter].name.clone(),
            low: median(|profile| profile.low),
            high: median(|profile| profile.high),
            width: median(|profile| profile.high - profile.low),
            bounded: chance(&|(profiles, _)| {
                let ends = [profiles[index].low_end, profiles[index].high_end];
                ends.contains(&End::Crossed) && !ends.contains(&End::Edge)
            }),
            coverage: chance(&|(profiles, _)| (profiles[index].low..=profiles[index].high).contains(&assumed)),
        }
    };
    let rules_out = |(_, verdict): &Run, k: f64| {
        verdict
            .as_ref()
            .is_some_and(|verdict| Standing::RuledOut == if k == 0.0 { verdict.counting } else { verdict.differences })
    };
    let k = match &experiment.problem.model.kind {
        Kind::Rule(rule) if first.iter().any(|profile| profile.parameter == rule.k) => Some(PowerForK {
            rules_out_0: chance(&|run| rules_out(run, 0.0)),
            rules_out_1: chance(&|run| rules_out(run, 1.0)),
            tells: chance(&|run| [0.0, 1.0].iter().all(|&k| k == experiment.parameters[rule.k] || rules_out(run, k))),
        }),
        _ => None,
    };
    let total_trials: f64 = experiment.trials().iter().sum();
    Ok(PowerAtSize {
        trials: total_trials / experiment.problem.data.conditions.len() as f64,
        total_trials,
        failed: runs - fitted.len() as u64,
        intervals: first.iter().enumerate().map(interval).collect(),
        k,
    })
}

impl Power {
    /// The smallest size that has enough power to tell k: 80%.
    pub fn first_to_tell_k(&self) -> Option<&PowerAtSize> {
        self.sizes.iter().find(|size| size.k.is_some_and(|k| k.tells >= ENOUGH_POWER))
    }
}
