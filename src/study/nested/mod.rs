//! Likelihood-ratio tests between saved fits.

mod recorded;
mod restriction;

use serde::Serialize;
use statrs::distribution::{ChiSquared, ContinuousCDF};

pub use recorded::RecordedFit;
use restriction::{Restriction, not_nested};

use crate::spelling::{BINS, SYMMETRIZE, WHERE};
use crate::{Error, Result};

/// A likelihood ratio within this of 0 is the optimiser's and the integrals' error.
const NEGLIGIBLE: f64 = 1e-3;

/// Fits to the same data, each tested against the one before.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Anova {
    /// In order of their numbers of free parameters.
    pub fits: Vec<TestedFit>,
}

/// One row of an [`Anova`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TestedFit {
    /// What it was called.
    pub name: String,
    /// How many parameters were fitted.
    pub free_parameters: usize,
    /// The negative log-likelihood.
    pub value: f64,
    /// Akaike's criterion; lower is better.
    pub aic: f64,
    /// Schwarz's criterion; lower is better.
    pub bic: f64,
    /// Against the fit before it, where the models are nested and the statistic's law is known.
    pub test: Option<NestedTest>,
    /// Why there is no test, or how it allows for a bound.
    pub note: Option<String>,
}

/// A likelihood-ratio test.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct NestedTest {
    /// Twice the gain in log-likelihood.
    pub statistic: f64,
    /// The parameters that were added.
    pub degrees_of_freedom: usize,
    /// The chance of so large a gain if the simpler model is true.
    pub p_value: f64,
}

pub(crate) fn anova(fits: &[RecordedFit]) -> Result<Anova> {
    let [first, _, ..] = fits else { return Err(Error::Usage("a test needs two fits or more; add one".into())) };
    if let Some(other) = fits.iter().find(|fit| fit.sha256.outcomes != first.sha256.outcomes) {
        return Err(Error::Usage(format!(
            "{} and {} were fitted to different data (n = {} and {}), so their likelihoods cannot be compared; fit \
             both to the same complete rows, with the same {WHERE}, {BINS} and {SYMMETRIZE}",
            first.name, other.name, first.sample_size, other.sample_size
        )));
    }
    let mut fits = Vec::from_iter(fits);
    fits.sort_by_key(|fit| fit.ranges.len());
    let row = |(at, fit): (usize, &&RecordedFit)| {
        let (test, note) = match at.checked_sub(1).map(|before| test(fits[before], fit)) {
            None => (None, None),
            Some(Ok((test, note))) => (Some(test), note),
            Some(Err(why)) => (None, Some(format!("no test, as {why}"))),
        };
        let (free_parameters, value) = (fit.ranges.len(), fit.best.value);
        let [aic, bic] = [2.0, fit.sample_size.ln()].map(|cost| 2.0 * value + cost * free_parameters as f64);
        TestedFit { name: fit.name.clone(), free_parameters, value, aic, bic, test, note }
    };
    Ok(Anova { fits: fits.iter().enumerate().map(row).collect() })
}

/// The test and any note on it, or why there is none.
fn test(simpler: &RecordedFit, fuller: &RecordedFit) -> Result<(NestedTest, Option<String>), String> {
    let degrees_of_freedom = fuller.ranges.len() - simpler.ranges.len();
    let restriction = Restriction::of(simpler, fuller).filter(|_| degrees_of_freedom > 0);
    let restriction = restriction.ok_or_else(|| not_nested(simpler))?;
    restriction.obstacle(simpler, fuller).map_or(Ok(()), Err)?;
    let statistic = 2.0 * (simpler.best.value - fuller.best.value);
    if statistic < -NEGLIGIBLE {
        return Err(format!("it fits worse than {}; give both the same ranges and columns", simpler.name));
    }
    let statistic = if statistic < NEGLIGIBLE { 0.0 } else { statistic };
    let beyond = |degrees: usize| match ChiSquared::new(degrees as f64) {
        Ok(law) => law.sf(statistic),
        // χ² without a degree of freedom is 0.
        Err(_) => f64::from(statistic == 0.0),
    };
    // On a bound, half of all estimates stay there (Self & Liang 1987).
    let bound = restriction.on_bounds.first();
    let p_value = (beyond(degrees_of_freedom) + beyond(degrees_of_freedom - usize::from(bound.is_some()))) / 2.0;
    let note = bound.map(|name| {
        let fewer = degrees_of_freedom - 1;
        format!(
            "{name} is tested at an end of its range, so p is the mean of χ²'s with {fewer} and {degrees_of_freedom} df"
        )
    });
    Ok((NestedTest { statistic, degrees_of_freedom, p_value }, note))
}
