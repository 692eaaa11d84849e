//! A posterior, as it is found and as it is asked for.

use serde::{Deserialize, Serialize};

use super::distribution::PriorSpec;
use super::integral::{Evidence, Integral};
use super::marginals::Marginal;
use super::priors::Priors;
use crate::inference::{DEFAULT_CONFIDENCE, Fit};
use crate::random::DEFAULT_SEED;
use crate::warning::Warning;

/// The priors of a posterior, and how to sum it up.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PosteriorOptions {
    /// The other parameters are flat over their ranges: in the logarithm for a, s and a logarithmic range.
    pub priors: Vec<PriorSpec>,
    /// The probability in every credible interval.
    pub confidence: f64,
    /// The same seed gives the same result.
    pub seed: u64,
}

impl Default for PosteriorOptions {
    fn default() -> Self {
        Self { priors: Vec::new(), confidence: DEFAULT_CONFIDENCE, seed: DEFAULT_SEED }
    }
}

/// What the data and the priors say of a model's parameters.
#[derive(Clone, Debug)]
pub struct Posterior {
    /// The fit by likelihood within the priors' ranges, which finds what is wrong with the model.
    pub(crate) fit: Fit,
    pub(crate) priors: Priors,
    pub(crate) integral: Integral,
    /// The free parameters first, in the order of their priors.
    pub(crate) marginals: Vec<Marginal>,
    pub(crate) accounts: Option<Accounts>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) seconds: f64,
}

/// The probabilities of the three accounts of k, from equal prior odds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Accounts {
    /// Of k = 0.
    pub counting: f64,
    /// Of a free k, with its prior.
    pub weber: f64,
    /// Of k = 1.
    pub differences: f64,
    /// The evidence for each, in that order.
    pub evidence: [Evidence; 3],
}
