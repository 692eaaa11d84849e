//! How often an outcome was seen, beside how often a model expects it.

use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, StudentsT};

use crate::data::{Layout, Observations};
use crate::model::{Deviates, Model};
use crate::problem::Problem;

/// The normal quantile of 0.975.
const Z_95: f64 = 1.959_963_984_540_054;

/// The probability of every outcome of `data`, in the order of its counts; NaN where the model gives none.
/// With no `animal`, it is the average over the population.
pub(crate) fn expected(data: &Observations, model: &Model, parameters: &[f64], animal: Option<Deviates>) -> Vec<f64> {
    match Problem::new(data.with_counts(vec![0.0; data.counts.len()]), model.clone(), None) {
        Ok(problem) => problem.probabilities(parameters, animal),
        Err(_) => vec![f64::NAN; data.counts.len()],
    }
}

/// One outcome in one condition, or the sum of several.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct OutcomeCount {
    pub seen: f64,
    pub expected: f64,
    pub trials: f64,
    /// The data are shares of time, say, whose `trials` are rows and not choices.
    of_shares: bool,
    /// For shares, half the width of the 95% interval of their mean, where their rows were kept.
    margin: Option<f64>,
}

impl OutcomeCount {
    /// An outcome of a condition, to which the model gives `probability`.
    pub(crate) fn new(data: &Observations, condition: usize, outcome: usize, probability: f64) -> Self {
        let counts = &data.counts[data.outcomes(condition)];
        let trials: f64 = counts.iter().sum();
        let margin = data.row_shares.get(condition).and_then(|rows| margin_of_mean(rows));
        Self {
            seen: counts[outcome],
            expected: probability * trials,
            trials,
            of_shares: data.layout == Layout::Shares,
            margin,
        }
    }

    pub(crate) fn add(self, other: Self) -> Self {
        Self {
            seen: self.seen + other.seen,
            expected: self.expected + other.expected,
            trials: self.trials + other.trials,
            of_shares: other.of_shares,
            margin: other.margin.filter(|_| self.trials == 0.0),
        }
    }

    pub(crate) fn share(self) -> f64 {
        self.seen / self.trials
    }

    pub(crate) fn probability(self) -> f64 {
        self.expected / self.trials
    }

    /// The 95% interval of the share: Wilson's for counts, Student's for rows of shares, NaN without either.
    pub(crate) fn interval(self) -> [f64; 2] {
        let (centre, margin) = if self.of_shares {
            (self.share(), self.margin.unwrap_or(f64::NAN))
        } else {
            let extra = Z_95 * Z_95;
            let spread = (self.seen * (1.0 - self.share()) + 0.25 * extra).sqrt();
            ((self.seen + 0.5 * extra) / (self.trials + extra), Z_95 * spread / (self.trials + extra))
        };
        [centre - margin, centre + margin].map(|end| end.clamp(0.0, 1.0))
    }

    /// The 2.5% and 97.5% quantiles of the share, if the model is true.
    pub(crate) fn expected_band(self) -> [f64; 2] {
        let trials = self.trials.round() as u64;
        let Ok(counts) = Binomial::new(self.probability().min(1.0), trials) else { return [f64::NAN; 2] };
        [0.025, 0.975].map(|tail| {
            let (mut low, mut high) = (0, trials);
            while low < high {
                let middle = low.midpoint(high);
                if counts.cdf(middle) < tail { low = middle + 1 } else { high = middle }
            }
            low as f64 / trials as f64
        })
    }

    /// The binomial deviance residual, which is near a standard normal; for shares, the plain difference.
    pub(crate) fn residual(self) -> f64 {
        let difference = self.share() - self.probability();
        if self.of_shares {
            return difference;
        }
        let term = |seen: f64, expected: f64| if seen > 0.0 { seen * (seen / expected).ln() } else { 0.0 };
        let deviance = term(self.seen, self.expected) + term(self.trials - self.seen, self.trials - self.expected);
        (2.0 * deviance).abs().sqrt().copysign(difference)
    }
}

fn margin_of_mean(rows: &[f64]) -> Option<f64> {
    let count = rows.len() as f64;
    let quantile = StudentsT::new(0.0, 1.0, count - 1.0).ok()?.inverse_cdf(0.975);
    let mean = rows.iter().sum::<f64>() / count;
    let variance = rows.iter().map(|share| (share - mean).powi(2)).sum::<f64>() / (count - 1.0);
    Some(quantile * (variance / count).sqrt())
}

/// Sums tallies with equal keys, and neighbouring ones too if that leaves more than `most`.
/// Each sum comes with the mean of its keys, in ascending order.
pub(crate) fn pool(keyed: Vec<(f64, OutcomeCount)>, most: usize) -> Vec<(f64, OutcomeCount)> {
    let sum = |members: Vec<usize>| {
        let (first, part) = (keyed[members[0]].0, members.iter().map(|&at| keyed[at]));
        let total = part.clone().fold(OutcomeCount::default(), |total, (_, count)| total.add(count));
        let above_first: f64 = part.map(|(key, count)| (key - first) * count.trials).sum();
        (first + above_first / total.trials, total)
    };
    pool_members(&keyed, most).into_iter().map(sum).collect()
}

/// The positions of the tallies in each sum of [`pool`].
pub(crate) fn pool_members(keyed: &[(f64, OutcomeCount)], most: usize) -> Vec<Vec<usize>> {
    let mut order = Vec::from_iter((0..keyed.len()).filter(|&at| keyed[at].0.is_finite() && keyed[at].1.trials > 0.0));
    order.sort_by(|&a, &b| keyed[a].0.total_cmp(&keyed[b].0));
    let distinct = Vec::from_iter(order.chunk_by(|&a, &b| keyed[a].0 == keyed[b].0));
    distinct.chunks(distinct.len().div_ceil(most).max(1)).map(<[_]>::concat).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(seen: f64, trials: f64, probability: f64) -> OutcomeCount {
        OutcomeCount { seen, trials, expected: probability * trials, ..OutcomeCount::default() }
    }

    fn assert_near(found: &[f64], expected: &[f64]) {
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6), "{found:?} is not {expected:?}");
    }

    /// The expected values are SciPy's: `binomtest(…).proportion_ci(method="wilson")`, `t.interval`,
    /// `binom.ppf`, and `power_divergence(lambda_=0)` for the square of the residual.
    #[test]
    fn intervals_bands_and_residuals_match_scipy() {
        assert_near(&count(7.0, 20.0, 0.5).interval(), &[0.181192, 0.567146]);
        assert_near(&count(0.0, 5.0, 0.5).interval(), &[0.000000, 0.434482]);
        assert_near(&[margin_of_mean(&[0.2, 0.5, 0.4, 0.7]).unwrap()], &[0.331240]);
        assert_near(&count(0.0, 20.0, 0.3).expected_band(), &[0.1, 0.5]);
        assert_near(&count(0.0, 500.0, 0.02).expected_band(), &[0.008, 0.034]);
        assert_near(&count(0.0, 10.0, 1.0).expected_band(), &[1.0, 1.0]);
        assert_near(&[count(7.0, 20.0, 0.6).residual()], &[-2.253276]);
    }

    #[test]
    fn pools_keep_every_trial_and_never_split_a_key() {
        let keyed = [3.0, 1.0, 1.0, 2.0, 4.0].map(|key| (key, count(1.0, 2.0, 0.5)));
        let pools: Vec<_> = pool(keyed.to_vec(), 2).iter().flat_map(|(key, sum)| [*key, sum.trials]).collect();
        assert_eq!(pools.len(), 4);
        assert_near(&pools, &[4.0 / 3.0, 6.0, 3.5, 4.0]);
    }
}
