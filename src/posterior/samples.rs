//! Weighted samples of a posterior, and what they say.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::target::fraction;
use crate::{parallel, random};

/// The standard errors in a stated error. A normal estimate misses by more once in 2,000 times.
const STANDARD_ERRORS: f64 = 3.5;

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    /// In the coordinates of the target.
    pub(super) place: Vec<f64>,
    /// All the model's, as searches hold them.
    pub parameters: Vec<f64>,
    pub(super) ln_weight: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Samples {
    all: Vec<Sample>,
    /// They sum to 1, unless all are 0.
    weights: Vec<f64>,
    ln_total: f64,
}

impl Samples {
    pub(super) fn new(all: Vec<Sample>) -> Self {
        let top = all.iter().map(|sample| sample.ln_weight).fold(f64::MIN, f64::max);
        let mut weights = Vec::from_iter(all.iter().map(|sample| sample.ln_weight - top));
        crate::vector::exp_all(&mut weights);
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= total.max(1.0));
        Self { all, weights, ln_total: top + total.ln() }
    }

    /// Takes more from the same mixture.
    pub(super) fn append(&mut self, more: Self) {
        self.all.extend(more.all);
        *self = Self::new(std::mem::take(&mut self.all));
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    /// Those that have any weight, each with it.
    pub(crate) fn weighted(&self) -> impl Iterator<Item = (&Sample, f64)> {
        self.all.iter().zip(self.weights.iter().copied()).filter(|&(_, weight)| weight > 0.0)
    }

    /// The independent draws that they are worth (Kish).
    pub(crate) fn effective(&self) -> f64 {
        let squares: f64 = self.weights.iter().map(|weight| weight * weight).sum();
        if squares > 0.0 { squares.recip() } else { 0.0 }
    }

    pub(super) fn log_evidence(&self) -> f64 {
        self.ln_total - (self.len() as f64).ln()
    }

    /// The error of that. The heaviest weight is added, as another like it could have been drawn and was not.
    pub(super) fn error(&self) -> f64 {
        let variance = (self.effective().recip() - (self.len() as f64).recip()).max(0.0);
        STANDARD_ERRORS * variance.sqrt() + self.weights.iter().copied().fold(0.0, f64::max)
    }

    /// The largest standard error of an end of a 95% interval, as a share of its width on the scale of a search.
    pub(super) fn error_of_ends(&self) -> f64 {
        const TAIL: f64 = 0.025;
        let of_axis = |axis: usize| {
            let value = |sample: &Sample| sample.place[axis];
            let [low, high] = self.quantiles(value, [TAIL, 1.0 - TAIL]);
            let [below, above] = [f64::NEG_INFINITY..low, high..f64::INFINITY].map(|tail| {
                let miss =
                    |(sample, weight): (&Sample, f64)| weight * (f64::from(tail.contains(&value(sample))) - TAIL);
                self.weighted().map(|weighted| miss(weighted).powi(2)).sum::<f64>().sqrt()
            });
            let levels = [TAIL - below, TAIL + below, 1.0 - TAIL - above, 1.0 - TAIL + above];
            let [a, b, c, d] = self.quantiles(value, levels).map(fraction);
            (b - a).max(d - c) / 2.0 / (fraction(high) - fraction(low))
        };
        let errors = parallel::map_indices(self.all.first().map_or(0, |sample| sample.place.len()), of_axis);
        errors.into_iter().fold(0.0, f64::max)
    }

    /// How many samples that are worth this share of their number have this `error`.
    pub(super) fn needed(efficiency: f64, error: f64) -> f64 {
        (efficiency.recip() - 1.0) * (STANDARD_ERRORS / error).powi(2)
    }

    /// Those with more than so many `times` the mean weight, heaviest first.
    pub(super) fn heavier_than(&self, times: f64) -> impl Iterator<Item = &Sample> {
        let mut heavy = Vec::from_iter(self.weighted().filter(|&(_, weight)| weight * self.len() as f64 > times));
        heavy.sort_by(|a, b| b.1.total_cmp(&a.1));
        heavy.into_iter().map(|(sample, _)| sample)
    }

    /// At most `count` places for a mixture to learn from. They stress the heavy ones, which it covers too thinly, and
    /// the tails of each axis, where the intervals end. No weight counts for over n^⅓ times the mean.
    pub(super) fn thinned(&self, count: usize) -> Vec<(&[f64], f64)> {
        const TAIL: f64 = 0.04;
        const TAIL_STRESS: f64 = 2.0;
        let axes = 0..self.all.first().map_or(0, |sample| sample.place.len());
        let bulk = Vec::from_iter(axes.map(|axis| self.quantiles(|sample| sample.place[axis], [TAIL, 1.0 - TAIL])));
        let stressed = |sample: &Sample, weight: f64| {
            let is_in_bulk = sample.place.iter().zip(&bulk).all(|(odds, [low, high])| (low..=high).contains(&odds));
            (weight * weight.sqrt()).min(1.0 / self.len() as f64) * if is_in_bulk { 1.0 } else { TAIL_STRESS }
        };
        let (total, mut reached) = (self.weighted().map(|(sample, weight)| stressed(sample, weight)).sum::<f64>(), 0.5);
        let picked = self.weighted().filter_map(|(sample, weight)| {
            reached += stressed(sample, weight) / total * count as f64;
            let times = reached.floor();
            reached -= times;
            (times > 0.0).then(|| (&sample.place[..], times / count as f64))
        });
        picked.collect()
    }

    /// The weighted quantiles of a value, over the samples at which it exists.
    pub(crate) fn quantiles<const N: usize>(&self, value: impl Fn(&Sample) -> f64, levels: [f64; N]) -> [f64; N] {
        let values = self.weighted().map(|(sample, weight)| (value(sample), weight));
        let mut sorted = Vec::from_iter(values.filter(|(value, _)| !value.is_nan()));
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut total = 0.0;
        for (_, weight) in &mut sorted {
            total += *weight;
            *weight = total;
        }
        levels.map(|level| {
            let at = sorted.partition_point(|&(_, below)| below < level * total);
            sorted.get(at).or(sorted.last()).map_or(f64::NAN, |found| found.0)
        })
    }

    /// Up to `most` independent draws, none twice. Each sample is kept with a chance in proportion to its weight, as in
    /// rejection sampling, which is why only a part of what they are worth can be taken.
    pub(crate) fn draws(&self, most: usize, seed: u64) -> Vec<&[f64]> {
        const TAKEN: f64 = 0.25;
        let stream = &mut random::stream(seed, "draws", 0);
        let mut ranked =
            Vec::from_iter(self.weighted().map(|(sample, weight)| (stream.random::<f64>() / weight, sample)));
        ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        ranked.truncate(most.min((TAKEN * self.effective()).ceil() as usize));
        ranked.shuffle(stream);
        ranked.into_iter().map(|(_, sample)| &sample.parameters[..]).collect()
    }
}
