//! The animals, or groups, between which parameters differ.

use crate::data::Observations;

/// The outcomes that one draw from the population gave.
#[derive(Debug)]
pub(crate) struct Unit {
    /// Indices into the data's counts, each with its amount.
    pub counts: Vec<(usize, f64)>,
    /// The conditions of those outcomes, ascending.
    pub conditions: Vec<usize>,
}

impl Unit {
    /// One for each cluster. Without clusters every trial is a unit, and one stands for all with the same outcome.
    pub(super) fn all_in(data: &Observations) -> Vec<Self> {
        let conditions = |cluster| data.trials_of(cluster).into_iter().map(|(condition, _)| condition).collect();
        match &data.clusters[..] {
            [] => Self::for_each_outcome(data),
            clusters => {
                clusters.iter().map(|it| Self { counts: it.counts.clone(), conditions: conditions(it) }).collect()
            }
        }
    }

    /// Units whose likelihoods are the outcomes' probabilities.
    pub(super) fn for_each_outcome(data: &Observations) -> Vec<Self> {
        let unit = |outcome| Self { counts: vec![(outcome, 1.0)], conditions: vec![data.condition_of(outcome)] };
        (0..data.counts.len()).map(unit).collect()
    }

    /// Its log-likelihood. Four sums run side by side, as one would wait for each addition.
    pub(super) fn dot(&self, ln_p: &[f64]) -> f64 {
        let (fours, rest) = self.counts.as_chunks::<4>();
        let mut sums = [0.0; 4];
        for four in fours {
            sums.iter_mut().zip(four).for_each(|(sum, &(outcome, count))| *sum += count * ln_p[outcome]);
        }
        sums.iter().sum::<f64>() + rest.iter().map(|&(outcome, count)| count * ln_p[outcome]).sum::<f64>()
    }
}
