//! Draws data for an experiment.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rand_distr::{Binomial, Distribution};

use super::Experiment;
use crate::data::{Layout, Observations};

impl Experiment {
    /// One run of the experiment. Runs with the same `seed` and another `stream` are independent.
    pub(crate) fn simulate(&self, seed: u64, stream: u64) -> Observations {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(stream);
        let (plan, probabilities) = (&self.problem.data, self.probabilities());
        let mut binomial =
            |n: u64, p: f64| Binomial::new(n, p.clamp(0.0, 1.0)).map_or(0, |draw| draw.sample(&mut random));
        let mut data = plan.with_counts(vec![0.0; plan.counts.len()]);
        for (outcomes, trials) in plan.outcome_ranges().zip(self.trials()) {
            if plan.layout == Layout::Shares {
                let decisions = u64::from(self.decisions);
                let shares: Vec<f64> = (0..trials)
                    .map(|_| binomial(decisions, probabilities[outcomes.start]) as f64 / decisions as f64)
                    .collect();
                let at_x: f64 = shares.iter().sum();
                data.counts[outcomes].copy_from_slice(&[at_x, trials as f64 - at_x]);
                data.row_shares.push(shares);
            } else {
                let mut left = trials;
                for outcome in outcomes.clone() {
                    let rest: f64 = probabilities[outcome..outcomes.end].iter().sum();
                    let drawn = binomial(left, probabilities[outcome] / rest);
                    data.counts[outcome] = drawn as f64;
                    left -= drawn;
                }
            }
        }
        data
    }
}
