//! How well an experiment would pin the parameters down, found by simulating and fitting it many times.

use statrs::statistics::{Data, Median};

use crate::backend::Backend;
use crate::design::Experiment;
use crate::grid::Space;
use crate::inference::{End, Fit, FitOptions, Standing, Term, TermTest, Verdict, fit};
use crate::optimise::coarse::unless_hopeless;
use crate::problem::Problem;
use crate::progress::{Stage, Steps};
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
    /// The animals, if the design lists them. `trials` is then for each of them.
    pub animals: Option<usize>,
    /// Runs that could not be fitted. They rule nothing out, and have no intervals.
    pub failed: u64,
    /// One for each free parameter, then for each difference between levels.
    pub intervals: Vec<ExpectedInterval>,
    /// One for each effect, slope and standard deviation.
    pub terms: Vec<PowerForTerm>,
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

/// The chance of showing that a parameter differs.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct PowerForTerm {
    /// In what way.
    pub term: Term,
    /// The parameter.
    pub parameter: String,
    /// The column of an effect or a slope.
    pub column: Option<String>,
    /// The chance that its test shows it.
    pub shown: f64,
}

/// What is kept of one simulated experiment's fit.
struct Run {
    intervals: Vec<Interval>,
    tests: Vec<TermTest>,
    verdict: Option<Verdict>,
}

struct Interval {
    name: String,
    ends: [f64; 2],
    marks: [End; 2],
    assumed: f64,
}

impl Run {
    fn of(fit: Fit, assumed: &[f64]) -> Self {
        let (model, reported) = (&fit.problem.model, fit.problem.model.reported(assumed));
        let parameters = fit.profiles.iter().map(|it| Interval {
            name: model.parameters[it.parameter].name.clone(),
            ends: [it.low, it.high],
            marks: [it.low_end, it.high_end],
            assumed: reported[it.parameter],
        });
        let differences = fit.differences.iter().map(|it| Interval {
            name: it.name.clone(),
            ends: [it.low, it.high],
            marks: it.ends,
            assumed: it.at(assumed),
        });
        Self { intervals: parameters.chain(differences).collect(), tests: fit.tests, verdict: fit.verdict }
    }
}

/// The power of each of `sizes`: one experiment with several numbers of trials, fitted in `space`.
pub(crate) fn power(sizes: &[Experiment], space: &Space, options: Runs, backend: &Backend) -> Result<Vec<PowerAtSize>> {
    sizes.iter().try_for_each(|experiment| check_runs(experiment, space))?;
    let steps = Steps::begin(Stage::Power, options.count * sizes.len() as u64);
    let run = |experiment: &Experiment, run: u64| {
        Ok(fitted_run((experiment, space), options, run, backend)?.map(|fit| Run::of(fit, &experiment.parameters)))
    };
    let size = |experiment: &Experiment| {
        let runs: Vec<_> = steps.try_map(options.count as usize, |index| run(experiment, index as u64))?;
        summarise(experiment, &Vec::from_iter(runs.into_iter().flatten()), options.count)
    };
    sizes.iter().map(size).collect()
}

/// The fit of one simulated experiment; none if it cannot be fitted.
pub(crate) fn fitted_run(
    (experiment, space): (&Experiment, &Space),
    options: Runs,
    run: u64,
    backend: &Backend,
) -> Result<Option<Fit>> {
    let problem = experiment.simulated_problem(options.seed, run);
    let options =
        FitOptions { confidence: options.confidence, seed: options.seed, goodness: false, ..FitOptions::default() };
    unless_hopeless(fit(&problem, space, backend, &options))
}

/// Whether a fit's verdict rules out this `k`, which is 0 or 1.
pub(crate) fn rules_out(verdict: Option<&Verdict>, k: f64) -> bool {
    verdict.is_some_and(|it| Standing::RuledOut == if k == 0.0 { it.counting } else { it.differences })
}

/// Refuses an experiment that cannot be simulated, or fitted in `space`.
pub(crate) fn check_runs(experiment: &Experiment, space: &Space) -> Result<()> {
    if space.free_count() == 0 {
        return Err(Error::Usage(format!(
            "no parameter would be fitted; give one both an assumed value and a range, as in {}",
            PARAM.entries([("b", "0.5"), ("b", "0:5")])
        )));
    }
    space.check_holds(&experiment.problem.model, &experiment.parameters)?;
    experiment.check_can_run()?;
    space.clone().checked(&experiment.problem).map(drop)
}

fn summarise(experiment: &Experiment, fitted: &[Run], runs: u64) -> Result<PowerAtSize> {
    let Some(first) = fitted.first() else {
        return Err(Error::Failed("none of the simulated experiments could be fitted; change the ranges".into()));
    };
    let chance = |holds: &dyn Fn(&Run) -> bool| fitted.iter().filter(|run| holds(run)).count() as f64 / runs as f64;
    let interval = |(index, Interval { name, assumed, .. }): (usize, &Interval)| {
        let median = |of: fn([f64; 2]) -> f64| {
            Data::new(Vec::from_iter(fitted.iter().map(|run| of(run.intervals[index].ends)))).median()
        };
        ExpectedInterval {
            name: name.clone(),
            low: median(|[low, _]| low),
            high: median(|[_, high]| high),
            width: median(|[low, high]| high - low),
            bounded: chance(&|run| {
                let marks = run.intervals[index].marks;
                marks.contains(&End::Crossed) && !marks.contains(&End::Edge)
            }),
            coverage: chance(&|run| (run.intervals[index].ends[0]..=run.intervals[index].ends[1]).contains(assumed)),
        }
    };
    let term = |TermTest { term, parameter, column, .. }: &TermTest| {
        let shows =
            |test: &TermTest| test.shown && (test.term, &test.parameter, &test.column) == (*term, parameter, column);
        let shown = chance(&|run| run.tests.iter().any(shows));
        PowerForTerm { term: *term, parameter: parameter.clone(), column: column.clone(), shown }
    };
    // A run without a social effect has fewer tests.
    let tests = fitted.iter().map(|run| &run.tests).max_by_key(|tests| tests.len()).unwrap_or(&first.tests);
    let rules_out = |run: &Run, k: f64| rules_out(run.verdict.as_ref(), k);
    let Experiment { problem: Problem { data: plan, model, .. }, parameters, .. } = experiment;
    let k = model.k().filter(|&k| first.intervals.iter().any(|it| it.name == model.parameters[k].name)).map(|k| {
        PowerForK {
            rules_out_0: chance(&|run| rules_out(run, 0.0)),
            rules_out_1: chance(&|run| rules_out(run, 1.0)),
            tells: chance(&|run| [0.0, 1.0].iter().all(|&end| end == parameters[k] || rules_out(run, end))),
        }
    });
    let total_trials: f64 = experiment.trials().iter().sum();
    let animals = Some(plan.clusters.len()).filter(|&animals| animals > 0);
    let cells =
        animals.map_or(plan.conditions.len(), |_| plan.clusters.iter().map(|it| plan.trials_of(it).len()).sum());
    Ok(PowerAtSize {
        trials: total_trials / cells as f64,
        total_trials,
        animals,
        failed: runs - fitted.len() as u64,
        intervals: first.intervals.iter().enumerate().map(interval).collect(),
        terms: tests.iter().map(term).collect(),
        k,
    })
}

impl Power {
    /// The smallest size that has enough power to tell k: 80%.
    pub fn first_to_tell_k(&self) -> Option<&PowerAtSize> {
        self.sizes.iter().find(|size| size.k.is_some_and(|k| k.tells >= ENOUGH_POWER))
    }
}
