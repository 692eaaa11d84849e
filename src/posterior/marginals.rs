//! The posterior of each parameter alone, and of what follows from the parameters.

use super::priors::Priors;
use super::samples::{Sample, Samples};
use crate::inference::{Fit, derived};
use crate::model::Spacing;
use crate::parallel;

/// The posterior of one value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Marginal {
    /// A parameter, a derived value such as `tau`, or a difference between levels.
    pub name: String,
    /// The value with half of the probability on either side.
    pub median: f64,
    /// The lower end of its credible interval, which leaves equal probability on either side.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// None where the tails are too heavy for one, as for τ with k free.
    pub mean: Option<f64>,
    pub(crate) meaning: String,
    pub(crate) quantity: Quantity,
}

/// Something that has a value at every set of parameters, by its position among its kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Parameter(usize),
    Derived(usize),
    Difference(usize),
    /// A derived value that exists only at k = 0, under that account.
    IfCounting(usize),
}

impl Quantity {
    pub(crate) fn at(self, fit: &Fit, parameters: &[f64]) -> f64 {
        let model = &fit.problem.model;
        match self {
            Self::Parameter(at) if model.map().is_none() => parameters[at],
            Self::Parameter(at) => model.reported(parameters)[at],
            Self::Derived(at) | Self::IfCounting(at) => derived(model, parameters)[at].raw,
            Self::Difference(at) => fit.differences[at].at(parameters),
        }
    }
}

/// `counting` are the samples under k = 0, where k is free.
pub(super) fn marginals(fit: &Fit, priors: &Priors, samples: &Samples, counting: Option<&Samples>) -> Vec<Marginal> {
    let model = &fit.problem.model;
    let parameters = priors.each.iter().map(|prior| {
        let parameter = &model.parameters[prior.parameter];
        (Quantity::Parameter(prior.parameter), parameter.name.clone(), parameter.meaning.clone())
    });
    let is_free = |name: &&str| model.position(name).is_some_and(|at| priors.space.is_free(at));
    let derived = fit.derived.iter().enumerate().filter(|(_, it)| it.inputs.iter().any(is_free)).map(|(at, it)| {
        let quantity = if counting.is_some() && it.needs_counting() { Quantity::IfCounting } else { Quantity::Derived };
        (quantity(at), it.name.to_owned(), it.meaning.to_owned())
    });
    let differences = fit.differences.iter().enumerate().map(|(at, it)| {
        (Quantity::Difference(at), it.name.clone(), format!("how the two levels of {} compare", it.parameter))
    });
    let marginal = |(quantity, name, meaning): &(Quantity, String, String)| {
        let samples = counting.filter(|_| matches!(quantity, Quantity::IfCounting(_))).unwrap_or(samples);
        let value = |sample: &Sample| quantity.at(fit, &sample.parameters);
        let [low, median, high] = samples.quantiles(value, levels(fit.confidence));
        let mean = mean(samples, value, high - low);
        let (name, meaning, quantity) = (name.clone(), meaning.clone(), *quantity);
        median.is_finite().then_some(Marginal { name, median, low, high, mean, meaning, quantity })
    };
    parallel::map(&Vec::from_iter(parameters.chain(derived).chain(differences)), marginal)
        .into_iter()
        .flatten()
        .collect()
}

fn levels(confidence: f64) -> [f64; 3] {
    [(1.0 - confidence) / 2.0, 0.5, (1.0 + confidence) / 2.0]
}

/// None unless its standard error is a small part of the `width` of the value's interval.
fn mean(samples: &Samples, value: impl Fn(&Sample) -> f64, width: f64) -> Option<f64> {
    const LARGEST_ERROR: f64 = 0.01;
    let values = Vec::from_iter(samples.weighted().map(|(sample, weight)| (value(sample), weight)));
    let mean: f64 = values.iter().map(|(value, weight)| value * weight).sum();
    let variance: f64 = values.iter().map(|(value, weight)| (weight * (value - mean)).powi(2)).sum();
    (variance.sqrt() <= LARGEST_ERROR * width).then_some(mean)
}

/// The parameters whose interval has an end elsewhere in some of the `others`, which are samples under other priors.
pub(super) fn moved<'a>(fit: &'a Fit, priors: &Priors, own: &Samples, others: &[&Samples]) -> Vec<&'a str> {
    /// The share of the interval's width by which an end must move.
    const MOVED: f64 = 1.0 / 3.0;
    let has_moved = |parameter: usize, spacing: Spacing| {
        let ends = |samples: &Samples| samples.quantiles(|it| spacing.warp(it.parameters[parameter]), levels(0.95));
        let own = ends(own);
        others.iter().any(|other| ends(other).iter().zip(own).any(|(a, b)| (a - b).abs() > MOVED * (own[2] - own[0])))
    };
    let moved = priors.each.iter().filter(|prior| has_moved(prior.parameter, prior.spacing()));
    moved.map(|prior| &fit.problem.model.parameters[prior.parameter].name[..]).collect()
}
