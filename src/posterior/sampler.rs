//! Importance sampling in f64, from a mixture that is first fitted to the posterior.
//!
//! The mixture starts at the modes. Each round adds components where the weights are highest (Raftery & Bao 2010), and
//! refits them all. Only places drawn after that count, and their scatter gives the error.
//!
//! The places come from a scrambled Sobol sequence. That error is the one of independent places, which is larger.

use nalgebra::DMatrix;
use rand::RngExt;

use super::mixture::{Component, Mixture};
use super::samples::{Sample, Samples};
use super::target::Target;
use crate::optimise::Point;
use crate::progress::Steps;
use crate::{parallel, random};

/// The places that a thread takes at a time, and the batches in one sequence.
pub(super) const BATCH: usize = 256;
const SEQUENCE: u64 = 256;
/// The shares of the two kinds of guard: one component as wide as the ranges, and one at each mode.
const GUARDS: [f64; 2] = [0.03, 0.05];
/// A mode with this much less ln mass than another is left to the wide guard.
const FAINT_MODE: f64 = 15.0;
const MOST_COMPONENTS: usize = 24;
/// The components that a round may add, each at a place with at least so many times the mean weight.
const NEW_COMPONENTS: usize = 4;
const HEAVY: f64 = 6.0;
/// How often the mixture is fitted again because the final places showed a gap in it.
const MOST_RETRIES: usize = 3;

/// How exact a result must be.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// Of the log evidence.
    pub error: f64,
    /// The independent draws that the samples must be worth.
    pub effective: f64,
    /// As [`Samples::error_of_ends`].
    pub ends: Option<f64>,
}

pub(super) struct Sampler<'a> {
    target: &'a Target<'a>,
    mixture: Mixture,
    steps: &'a Steps,
    seed: u64,
    batches: u64,
}

impl<'a> Sampler<'a> {
    /// `optima` are those of the likelihood.
    pub(super) fn new(target: &'a Target<'a>, optima: &[Point], seed: u64, steps: &'a Steps) -> Self {
        let (mut modes, axes) = (modes(target, optima), target.coordinates.len());
        let total: f64 = modes.iter().map(|mode| mode.share.sqrt()).sum();
        let guard = |component: Component, share: f64| {
            let mut guard = component;
            (guard.share, guard.is_guard) = (share, true);
            guard
        };
        let wide =
            Component::new(0.0, &vec![0.0; axes], DMatrix::identity(axes, axes) * 4.0).map(|it| guard(it, GUARDS[0]));
        let guards =
            Vec::from_iter(modes.iter().map(|mode| guard(mode.clone(), GUARDS[1] * mode.share.sqrt() / total)));
        modes.extend(wide.into_iter().chain(guards));
        let mut mixture = Mixture(modes);
        mixture.balance(MOST_COMPONENTS);
        Self { target, mixture, steps, seed, batches: 0 }
    }

    /// Samples that meet the `aim`, or else as many as the problem can afford.
    pub(super) fn run(mut self, aim: Aim) -> Samples {
        /// The terms that the final samples may evaluate, and the fewest and the most samples for which that allows.
        const TERMS: u64 = 2_000_000_000;
        const LIMITS: [u64; 2] = [60_000, 600_000];
        let most = (TERMS / self.target.problem.cost()).clamp(LIMITS[0], LIMITS[1]) as usize;
        let mut samples = self.draw(self.round_size());
        for retries in 0.. {
            let expected = self.adapt(samples, aim);
            // A sequence is most even from its start.
            (samples, self.batches) = (Samples::default(), self.batches.next_multiple_of(SEQUENCE));
            let mut efficiency = expected;
            while efficiency > expected / 2.0 || retries == MOST_RETRIES {
                let needed = Samples::needed(efficiency, aim.error).max(aim.effective / efficiency);
                let more = (1.05 * needed).min(4.0 * samples.len().max(most / 8) as f64).min(most as f64) as usize;
                samples.append(self.draw(more.saturating_sub(samples.len()).max(samples.len() / 10).max(BATCH)));
                efficiency = samples.effective() / samples.len() as f64;
                let is_met = samples.error() <= aim.error && samples.effective() >= aim.effective;
                if is_met || samples.len() >= most || efficiency == 0.0 {
                    return self.with_sharp_ends(samples, aim, most / 6);
                }
            }
        }
        unreachable!("the last retry returns")
    }

    fn with_sharp_ends(&mut self, mut samples: Samples, aim: Aim, most: usize) -> Samples {
        if let Some(ends) = aim.ends.filter(|_| samples.len() < most && samples.effective() > 0.0) {
            let needed = (samples.len() as f64 * (samples.error_of_ends() / ends).powi(2)).min(most as f64) as usize;
            samples.append(self.draw(needed.saturating_sub(samples.len())));
        }
        samples
    }

    fn round_size(&self) -> usize {
        BATCH * (2 + self.target.coordinates.len() + self.target.coordinates.len().pow(2) / 6)
    }

    /// Fits the mixture, starting with `samples` from it. Returns the share of its samples that they are then worth.
    fn adapt(&mut self, mut samples: Samples, aim: Aim) -> f64 {
        /// A mixture is good enough once its samples are worth this share, and the rounds stop after so many that
        /// gain less than a tenth.
        const GOOD: f64 = 0.5;
        const PATIENCE: usize = 3;
        let (mut best, mut idle) = (0.0, 0);
        for _ in 0..12 + 3 * self.target.coordinates.len() {
            self.learn(&samples);
            samples = self.draw(self.round_size());
            let efficiency = samples.effective() / samples.len() as f64;
            idle = if efficiency > 1.1 * best || efficiency < 0.05 { 0 } else { idle + 1 };
            best = efficiency.max(best);
            // Another round must be able to save more samples than it takes.
            let needed = Samples::needed(efficiency, aim.error).max(aim.effective / efficiency);
            if efficiency > GOOD || idle >= PATIENCE || needed < 2.0 * samples.len() as f64 {
                break;
            }
        }
        samples.effective() / samples.len() as f64
    }

    fn learn(&mut self, samples: &Samples) {
        const NEW_SHARE: f64 = 0.03;
        let mut added: Vec<Component> = Vec::new();
        for Sample { place, .. } in samples.heavier_than(HEAVY) {
            if added.len() < NEW_COMPONENTS
                && added.iter().all(|other| other.distance(place) > 2.0 * place.len() as f64)
            {
                added.extend(self.target.local(place).and_then(|it| Component::new(NEW_SHARE, place, it.covariance)));
            }
        }
        self.mixture.0.extend(added);
        let places = samples.thinned((self.round_size() * 2 / 3).max(samples.len() / 16));
        for _ in 0..if places.is_empty() { 0 } else { 2 } {
            self.mixture.learn(&places);
        }
        self.mixture.balance(MOST_COMPONENTS);
    }

    fn draw(&mut self, count: usize) -> Samples {
        let (first, batches) = (self.batches, count.div_ceil(BATCH));
        self.batches += batches as u64;
        let batch = |at: usize| {
            let (sequence, within) = ((first + at as u64) / SEQUENCE, (first + at as u64) % SEQUENCE);
            let scramble = random::stream(self.seed, "posterior", sequence).random();
            let sample = |index: usize| {
                let index = (within as usize * BATCH + index) as u32;
                let fours = (0..(self.target.coordinates.len() as u32 + 2).div_ceil(4))
                    .flat_map(|four| sobol_burley::sample_4d(index, four, scramble));
                // The middle of each step of f32, so that none is 0.
                let place = self.mixture.place(&Vec::from_iter(fours.map(|it| f64::from(it + f32::EPSILON / 2.0))));
                let (parameters, ln_target) = self.target.evaluate(&place);
                let ln_weight = ln_target - self.mixture.density(&place).ln();
                Sample {
                    ln_weight: if ln_weight.is_finite() { ln_weight } else { f64::NEG_INFINITY },
                    place,
                    parameters,
                }
            };
            Vec::from_iter((0..BATCH).map(sample))
        };
        Samples::new(self.steps.map(batches, batch).into_iter().flatten().collect())
    }
}

/// A component at each distinct mode, whose share is its mass by Laplace's method, relative to the largest.
fn modes(target: &Target, optima: &[Point]) -> Vec<Component> {
    /// Optima are distinct if they differ by this in their value, or in the log-odds of a parameter.
    const DISTINCT: [f64; 2] = [0.01, 0.2];
    let most = if target.problem.is_marginal() { 4 } else { 16 };
    let mut starts: Vec<(f64, Vec<f64>)> = Vec::new();
    for optimum in optima {
        let place = target.place(&optimum.parameters);
        let is_near = |(value, other): &(f64, Vec<f64>)| {
            (value - optimum.value).abs() < DISTINCT[0]
                && other.iter().zip(&place).all(|(a, b)| (a - b).abs() < DISTINCT[1])
        };
        if starts.len() < most && !starts.iter().any(is_near) {
            starts.push((optimum.value, place));
        }
    }
    // A prior may favour what the likelihood does not.
    starts.push((f64::NAN, vec![0.0; target.coordinates.len()]));
    let mut tops = parallel::map(&starts, |(_, start)| target.climb(start.clone()));
    tops.retain(|(_, height)| height.is_finite());
    tops.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut modes: Vec<Component> = Vec::new();
    for (place, height) in &tops {
        if modes.iter().all(|mode| mode.distance(place) > 1.0) {
            let mode = target.local(place).and_then(|local| Component::new(0.0, place, local.covariance));
            modes.extend(mode.map(|mut mode| {
                mode.share = (height - tops[0].1).exp() / mode.peak;
                mode
            }));
        }
    }
    let largest = modes.iter().map(|mode| mode.share).fold(0.0, f64::max);
    modes.iter_mut().for_each(|mode| mode.share /= largest);
    modes.retain(|mode| mode.share.ln() > -FAINT_MODE);
    modes
}
