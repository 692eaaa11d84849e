//! One model's evidence and posterior, by two methods that check each other.

use serde::Serialize;

use super::priors::Priors;
use super::quadrature::{self, GridSum};
use super::sampler::{Aim, BATCH, Sampler};
use super::samples::{Sample, Samples};
use super::target::Target;
use crate::backend::Backend;
use crate::optimise::Point;
use crate::problem::{Objective, Problem};
use crate::progress::{Stage, Steps};
use crate::spelling::{OBJECTIVE, PARAM, command};
use crate::text::significant;
use crate::warning::{Warning, WarningKind};
use crate::{Error, Result};

/// A larger error in a log evidence gets a warning, and one above the second is no result at all.
const ERRORS: [f64; 2] = [0.02, 0.25];
/// No smaller error is claimed, as three sums can agree by chance.
const LEAST_ERROR: f64 = 1e-3;
/// Fewer effective samples cannot be trusted to show their own error.
const FEWEST_EFFECTIVE: f64 = 400.0;
/// Beyond this, importance sampling has no hope.
const MOST_PARAMETERS: usize = 24;
/// A grid whose error is larger has not settled, and says nothing about the samples.
const SETTLED: f64 = 0.3;
/// A sum must exceed the samples' evidence by so many times its error to show that they missed something.
const CLEARLY: f64 = 4.0;

/// What an integral is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Posterior,
    Evidence,
    /// To see whether other priors would change a conclusion.
    Sensitivity,
}

impl Purpose {
    fn aim(self) -> Aim {
        match self {
            Self::Posterior => Aim { error: 0.015, effective: 16_000.0, ends: Some(0.005) },
            Self::Evidence => Aim { error: 0.015, effective: 4000.0, ends: None },
            Self::Sensitivity => Aim { error: 0.12, effective: 1200.0, ends: None },
        }
    }

    /// The samples that it usually takes.
    fn usual_samples(self) -> usize {
        if self == Self::Sensitivity { 6000 } else { 40_000 }
    }

    /// Begins the stage in which all these integrals are done.
    pub(super) fn steps(all: impl IntoIterator<Item = Self>) -> Steps {
        Steps::begin(Stage::Integrate, all.into_iter().map(|purpose| (purpose.usual_samples() / BATCH) as u64).sum())
    }
}

/// The probability of the data under a model, averaged over its priors.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evidence {
    /// Its natural logarithm, with no combinatorial constant.
    pub log: f64,
    /// How far numerical error may have taken that from the true value.
    pub error: f64,
}

/// Where the value of an [`Evidence`] came from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Method {
    /// No parameter is free.
    Exact,
    Grid,
    Sampling,
}

#[derive(Clone, Debug)]
pub(crate) struct Integral {
    pub evidence: Evidence,
    pub method: Method,
    pub samples: Samples,
    /// The finest grid that was summed.
    pub sum: Option<GridSum>,
}

/// Refuses a problem that has no posterior, or too many parameters.
pub(crate) fn check(problem: &Problem, priors: &Priors) -> Result<()> {
    if problem.objective != Objective::Likelihood {
        return Err(Error::Usage(format!(
            "a posterior and an evidence need the likelihood, and so counts of choices rather than shares; give those, \
             and leave {OBJECTIVE} out"
        )));
    }
    if priors.each.len() > MOST_PARAMETERS {
        return Err(Error::Usage(format!(
            "`{}` has {} free parameters, and at most {MOST_PARAMETERS} can be integrated over; fix some with {}, or \
             use `{}`",
            problem.model.name,
            priors.each.len(),
            PARAM.entry("NAME", "VALUE"),
            command("fit")
        )));
    }
    Ok(())
}

/// What all the integrals of one call share.
#[derive(Clone, Copy)]
pub(super) struct Integrator<'a> {
    pub backend: &'a Backend,
    pub seed: u64,
    pub steps: &'a Steps,
}

impl Integrator<'_> {
    /// `optima` are those of the likelihood, best first.
    pub(super) fn integrate(
        self,
        problem: &Problem,
        priors: &Priors,
        optima: &[Point],
        purpose: Purpose,
    ) -> Result<Integral> {
        let target = Target::new(problem, priors);
        if priors.each.is_empty() {
            let (parameters, log) = target.evaluate(&[]);
            let samples = Samples::new(vec![Sample { place: Vec::new(), parameters, ln_weight: log }]);
            return Ok(Integral { evidence: Evidence { log, error: 0.0 }, method: Method::Exact, samples, sum: None });
        }
        let samples = Sampler::new(&target, optima, self.seed, self.steps).run(purpose.aim());
        let mut evidence = Evidence { log: samples.log_evidence(), error: samples.error() };
        let (mut method, mut sum) = (Method::Sampling, None);
        if samples.effective() < FEWEST_EFFECTIVE {
            evidence.error = f64::INFINITY;
        } else if purpose != Purpose::Sensitivity {
            sum = quadrature::sum(&target, &samples, self.backend, evidence.error)?;
        }
        if let Some(sum) = sum.as_ref().filter(|sum| sum.error < SETTLED) {
            let excess = sum.log_evidence - evidence.log;
            if excess > CLEARLY * sum.error + evidence.error {
                // Samples can miss a mode, but cannot invent one. So only a larger sum puts them in doubt.
                evidence.error += excess + sum.error;
            } else if sum.error < evidence.error && excess.abs() <= evidence.error {
                (evidence, method) = (Evidence { log: sum.log_evidence, error: sum.error }, Method::Grid);
            }
        }
        // The last bits of a sum depend on how its cells fell to the threads.
        let (log, error) = ((evidence.log * 1e6).round() / 1e6, (evidence.error.max(LEAST_ERROR) * 1e4).ceil() / 1e4);
        Ok(Integral { evidence: Evidence { log, error }, method, samples, sum })
    }
}

impl Integral {
    /// A warning if the evidence of `what` is less exact than usual, and an error if it is too rough to be given.
    pub(super) fn judge(&self, what: &str) -> Result<Option<Warning>> {
        let error = self.evidence.error;
        let mend = format!(
            "fix a parameter that the data leave open, or narrow its range, with {}",
            PARAM.entry("NAME", "VALUE")
        );
        if error > ERRORS[1] {
            return Err(Error::Failed(format!(
                "the posterior for {what} has too many parameters or too tangled a shape to be integrated reliably; \
                 {mend}, or use `{}`",
                command("fit")
            )));
        }
        let message = || {
            format!(
                "the log evidence of {what} is good only to ±{}, and its posterior is as rough; {mend}",
                significant((error * 100.0).ceil() / 100.0, 2)
            )
        };
        Ok((error > ERRORS[0]).then(|| Warning::new(WarningKind::Imprecise, message())))
    }
}
