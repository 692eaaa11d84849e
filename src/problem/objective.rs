//! The two measures of misfit.

use serde::{Deserialize, Serialize};

use crate::data::Observations;

/// What a fit minimises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Objective {
    /// The negative log-likelihood, −Σ count·ln P, with no combinatorial constant
    Likelihood,
    /// The root mean squared difference between predicted and observed shares
    Rmse,
}

impl Objective {
    /// Its name in a table or on an axis.
    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Likelihood => "negative log-likelihood",
            Self::Rmse => "RMSE",
        }
    }

    /// The misfit of `ln_p` to `counts`, both laid out as the outcomes of `data`; for the likelihood, as any terms.
    pub(crate) fn score(self, data: &Observations, counts: &[f64], ln_p: &[f64]) -> f64 {
        if ln_p.iter().any(|ln_p| ln_p.is_nan()) {
            return f64::NAN;
        }
        match self {
            Self::Likelihood => {
                let seen = counts.iter().zip(ln_p).filter(|(count, _)| **count > 0.0);
                seen.fold(0.0, |sum, (count, ln_p)| sum - count * ln_p)
            }
            // With two options both outcomes miss by the same amount, so this is also the mean over conditions.
            Self::Rmse => {
                let (mut squares, mut bins) = (0.0, 0);
                for outcomes in data.outcome_ranges() {
                    let trials: f64 = counts[outcomes.clone()].iter().sum();
                    if trials > 0.0 {
                        bins += outcomes.len();
                        squares += outcomes.map(|bin| (ln_p[bin].exp() - counts[bin] / trials).powi(2)).sum::<f64>();
                    }
                }
                (squares / bins as f64).sqrt()
            }
        }
    }
}
