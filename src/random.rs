//! Random data from a model's probabilities, with a stream of its own for each unit of work.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Binomial, StandardNormal};

use crate::data::Observations;

/// The seed of everything that draws random numbers, unless another is given.
pub(crate) const DEFAULT_SEED: u64 = 2012;

/// A source of random numbers that is the same on every machine.
pub(crate) type Stream = ChaCha8Rng;

/// The stream of one `unit` of work, such as a resample, so that results do not depend on threads.
/// Each `purpose` (up to 24 bytes of it) has streams unrelated to those of the others.
pub(crate) fn stream(seed: u64, purpose: &str, unit: u64) -> Stream {
    let mut key = [0; 32];
    key.iter_mut().zip(seed.to_le_bytes().into_iter().chain(purpose.bytes())).for_each(|(slot, byte)| *slot = byte);
    let mut stream = Stream::from_seed(key);
    stream.set_stream(unit);
    stream
}

/// Counts of every outcome, for `trials[condition]` choices or groups. `ln_p` is from
/// `Problem::log_probabilities`, and must hold no NaN.
pub(crate) fn counts(data: &Observations, ln_p: &[f64], trials: &[f64], stream: &mut Stream) -> Vec<f64> {
    let mut counts: Vec<f64> = ln_p.iter().map(|ln_p| ln_p.exp()).collect();
    for (outcomes, &trials) in data.outcome_ranges().zip(trials) {
        multinomial(&mut counts[outcomes], trials, stream);
    }
    counts
}

/// A standard normal deviate.
pub(crate) fn normal(stream: &mut Stream) -> f64 {
    stream.sample(StandardNormal)
}

/// Replaces `weights` by how often each is picked in `trials` draws. If `trials` is no whole number,
/// the nearest is drawn, and scaled to that total.
pub(crate) fn multinomial(weights: &mut [f64], trials: f64, stream: &mut Stream) {
    let draws = trials.round().max(1.0);
    let mut left = draws as u64;
    let mut rest: f64 = weights.iter().sum();
    let last = weights.iter().rposition(|&weight| weight > 0.0);
    for (index, weight) in weights.iter_mut().enumerate() {
        let chance = if Some(index) == last || *weight >= rest { 1.0 } else { *weight / rest };
        let picked = match Binomial::new(left, chance) {
            Ok(law) if left > 0 && *weight > 0.0 => stream.sample(law),
            _ => 0,
        };
        rest -= *weight;
        left -= picked;
        *weight = picked as f64 * (trials / draws);
    }
}
