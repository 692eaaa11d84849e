//! The two measures of misfit.

use serde::{Deserialize, Serialize};

use crate::data::Observations;
use crate::vector::{self, wide};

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
        if wide!(!vector::all(ln_p, |ln_p| !ln_p.is_nan())) {
            return f64::NAN;
        }
        match self {
            Self::Likelihood => {
                wide!(vector::sum_of(counts, ln_p, |count, ln_p| if count > 0.0 { -count * ln_p } else { 0.0 }))
            }
            // With two options both outcomes miss by the same amount, so this is also the mean over conditions.
            Self::Rmse => {
                let (mut squares, mut bins, mut p) = (0.0, 0, ln_p.to_vec());
                vector::exp_all(&mut p);
                for outcomes in data.outcome_ranges() {
                    let trials: f64 = counts[outcomes.clone()].iter().sum();
                    if trials > 0.0 {
                        bins += outcomes.len();
                        squares += outcomes.map(|bin| (p[bin] - counts[bin] / trials).powi(2)).sum::<f64>();
                    }
                }
                (squares / bins as f64).sqrt()
            }
        }
    }
}
