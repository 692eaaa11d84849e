//! Intervals from fits to resampled data.

mod interval;
mod resample;

#[cfg(feature = "figures")]
pub(super) use interval::{percentile_levels, quantiles};
use nalgebra::DVector;
use resample::Resampler;
pub(super) use resample::strata;

use super::contrasts::Pair;
use super::{Bootstrap, BootstrapInterval, Flaw, IntervalMethod, derived};
use crate::backend::Backend;
use crate::model::Range;
use crate::optimise::{Derivatives, Point, Surface, Table};
use crate::problem::{Objective, Problem};
use crate::progress::Steps;
use crate::spelling::{BOOTSTRAP, CLUSTER, RESAMPLE};
use crate::{Error, Result, random};

/// Every resample's fit is kept in memory.
const MAX_RESAMPLES: usize = 1_000_000;

/// Where resamples come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Resampling {
    /// Draw from the data: trials, groups or rows within each condition, or whole clusters
    #[default]
    Nonparametric,
    /// Draw from the fitted model
    Parametric,
}

/// How to bootstrap. Data that were read with a cluster column are resampled by whole clusters.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BootstrapOptions {
    /// How many resamples to fit.
    pub resamples: usize,
    /// Where they come from.
    #[serde(default)]
    pub resampling: Resampling,
    /// How intervals are read from them.
    #[serde(default)]
    pub method: IntervalMethod,
}

impl BootstrapOptions {
    /// BCa intervals from `resamples` resamples of the data.
    pub fn new(resamples: usize) -> Self {
        Self { resamples, resampling: Resampling::default(), method: IntervalMethod::default() }
    }

    pub(super) fn check(&self, problem: &Problem) -> Result<()> {
        if !(2..=MAX_RESAMPLES).contains(&self.resamples) {
            return Err(Error::Usage(format!(
                "{BOOTSTRAP} takes from 2 to {MAX_RESAMPLES} resamples, not {}; 1000 is usual",
                self.resamples
            )));
        }
        match (&problem.data.clusters[..], self.resampling) {
            ([_, ..], Resampling::Parametric) if !problem.is_by_animal() => Err(Error::Usage(format!(
                "`{}` draws independent choices from the model, and {CLUSTER} draws whole \
                 animals from the data; keep one of them",
                RESAMPLE.with("parametric")
            ))),
            ([only], _) => Err(Error::Data(format!(
                "every row belongs to the cluster `{}`, so there is nothing to resample; \
                 name another column, or leave {CLUSTER} out",
                only.label
            ))),
            _ => Ok(()),
        }
    }
}

/// Fits every resample, and reads an interval for each free parameter and derived value.
pub(super) fn bootstrap(
    surface: &Surface,
    best: &Point,
    table: &Table,
    backend: &Backend,
    (options, confidence, seed): (&BootstrapOptions, f64, u64),
    steps: &Steps,
) -> Result<Bootstrap> {
    let (problem, model) = (surface.problem, &surface.problem.model);
    let resampler = Resampler::new(surface, best, options.resampling)?;
    let stream = |index: usize| random::stream(seed, "bootstrap", index as u64);
    let samples = match (problem.is_by_animal(), options.resampling) {
        (true, Resampling::Parametric) => steps.map(options.resamples, |index| {
            table.fit_other(&problem.with_data(problem.draw(&best.parameters, &mut stream(index))))
        }),
        _ => table.fit(backend, options.resamples, &|index| resampler.draw(&mut stream(index)), steps)?,
    };
    if let Some(index) = samples.iter().position(|sample| !sample.value.is_finite()) {
        return Err(Error::Failed(format!(
            "no parameters within the ranges can explain resample {}; widen the ranges or change the formula",
            index + 1
        )));
    }

    let influence = Influence::new(surface, best);
    let interval = |name: &str, on_limit: bool, quantity: &dyn Fn(&[f64]) -> f64| {
        let estimate = quantity(&best.parameters);
        let values: Vec<f64> = samples.iter().map(|sample| quantity(&sample.parameters)).collect();
        let plain = interval::percentile_levels(confidence);
        let corrected = (options.method == IntervalMethod::Bca).then(|| {
            if on_limit {
                return Err("the estimate lies at an end of its range");
            }
            let acceleration = influence.on(quantity).map(|influence| resampler.acceleration(&influence));
            interval::bca_levels(&values, estimate, acceleration, plain)
        });
        let (levels, method, fallback) = match corrected {
            Some(Ok(levels)) => (levels, IntervalMethod::Bca, None),
            other => (plain, IntervalMethod::Percentile, other.and_then(Result::err)),
        };
        let [low, high] = interval::quantiles(&values, levels);
        BootstrapInterval { name: name.to_owned(), estimate, values, low, high, method, fallback, flaw: None }
    };
    let mut intervals = Vec::new();
    for &(free, range) in &surface.free {
        let on_limit = is_on_limit(range, best.parameters[free]);
        let interval = interval(&model.parameters[free].name, on_limit, &|parameters| model.reported(parameters)[free]);
        let flaw = if interval.low == interval.high {
            Some(Flaw::NoWidth)
        } else {
            [interval.low, interval.high]
                .into_iter()
                .flatten()
                .any(|end| is_on_limit(range, end))
                .then_some(Flaw::AtBound)
        };
        intervals.push(BootstrapInterval { flaw, ..interval });
    }
    for (index, value) in derived(model, &best.parameters).iter().enumerate() {
        let interval = interval(value.name, false, &|parameters| derived(model, parameters)[index].raw);
        let is_free = |name: &&str| surface.free.iter().any(|&(free, _)| model.parameters[free].name == **name);
        if value.inputs.iter().any(is_free) && !value.raw.is_nan() && interval.undefined() < samples.len() {
            intervals.push(interval);
        }
    }
    for pair in Pair::all(surface) {
        intervals.push(interval(&pair.name, false, &|parameters| pair.value(parameters)));
    }
    Ok(Bootstrap { scheme: resampler.scheme(), samples, intervals })
}

fn is_on_limit(range: Range, value: f64) -> bool {
    value == range.low || value == range.high
}

/// How one more of each outcome would move the fit: the infinitesimal jackknife, which needs no refit.
struct Influence<'a> {
    /// Parameters at an end of their range stay there under a small change, so they are held.
    surface: Surface<'a>,
    best: &'a Point,
    derivatives: Derivatives,
}

impl<'a> Influence<'a> {
    fn new(whole: &Surface<'a>, best: &'a Point) -> Self {
        let mut surface = whole.clone();
        for &(free, _) in whole.free.iter().filter(|&&(free, range)| is_on_limit(range, best.parameters[free])) {
            surface = surface.holding(free, best.parameters[free]);
        }
        Self { derivatives: surface.derivatives_at(&best.parameters), surface, best }
    }

    /// Each outcome's influence on a quantity, up to a positive factor; none if the fit is not isolated.
    fn on(&self, quantity: &dyn Fn(&[f64]) -> f64) -> Option<Vec<f64>> {
        let change = |&(free, range): &(usize, Range)| {
            let [below, above] = [-1e-6, 1e-6].map(|step| {
                let mut parameters = self.best.parameters.clone();
                parameters[free] = range.at(range.fraction(parameters[free]) + step);
                quantity(&parameters)
            });
            above - below
        };
        let gradient = DVector::from_iterator(self.surface.free.len(), self.surface.free.iter().map(change));
        let direction = self.derivatives.curvature.clone().cholesky()?.solve(&gradient);
        let mut influence: Vec<f64> = (&self.derivatives.jacobian * direction).data.into();
        let problem = self.surface.problem;
        if problem.objective == Objective::Rmse {
            // One more count raises its own share, and lowers all those of its condition in proportion.
            let ln_p = problem.log_probabilities(&self.best.parameters);
            influence.iter_mut().zip(ln_p).for_each(|(influence, ln_p)| *influence *= ln_p.exp());
            for outcomes in problem.data.outcome_ranges() {
                let (counts, influence) = (&problem.data.counts[outcomes.clone()], &mut influence[outcomes]);
                let trials = counts.iter().sum::<f64>();
                let total: f64 = counts.iter().zip(&*influence).map(|(count, influence)| count * influence).sum();
                let centred = |influence: f64| if trials > 0.0 { (influence - total / trials) / trials } else { 0.0 };
                influence.iter_mut().for_each(|influence| *influence = centred(*influence));
            }
        }
        Some(influence)
    }
}
