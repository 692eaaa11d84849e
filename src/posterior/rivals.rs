//! The probabilities of rival models at equal prior odds, and whether other priors would change the conclusion.

use super::integral::{Evidence, Integral, Integrator, Purpose};
use super::priors::Priors;
use crate::backend::Backend;
use crate::model::logs;
use crate::optimise::Point;
use crate::problem::Problem;
use crate::spelling::PRIOR;
use crate::warning::{Warning, WarningKind};
use crate::{Result, parallel};

/// From this probability on a model is favoured, and below the second it is all but ruled out.
pub(crate) const FAVOURED: f64 = 0.75;
pub(crate) const UNLIKELY: f64 = 0.05;
/// Crossing one of those is no change unless the odds change by this factor.
const CHANGED_ODDS: f64 = 1.5;
const VARIANTS: [&str; 2] = ["twice as wide", "half as wide"];

/// A model with its priors.
pub(crate) struct Rival<'a> {
    /// What messages call it.
    pub name: String,
    pub problem: &'a Problem,
    pub priors: Priors,
    /// The local optima of its likelihood, best first.
    pub optima: &'a [Point],
}

/// A rival's integral, and the same under each of the [`VARIANTS`] of its priors.
pub(super) struct Weighed {
    pub integral: Integral,
    /// None if either is too rough to tell anything.
    pub variants: Option<[Integral; 2]>,
}

impl Rival<'_> {
    pub(super) fn integrate(&self, integrator: Integrator, purpose: Purpose) -> Result<Integral> {
        integrator.integrate(self.problem, &self.priors, self.optima, purpose)
    }

    /// Priors that are wider and narrower than its own, given its posterior.
    pub(super) fn variants(&self, integral: &Integral) -> [Priors; 2] {
        let median = |at: usize| integral.samples.quantiles(|sample| sample.parameters[at], [0.5])[0];
        let centre = Vec::from_iter((0..self.problem.model.parameters.len()).map(median));
        self.priors.wider_and_narrower(&self.problem.model, &centre)
    }

    pub(super) fn weigh(&self, integral: Integral, variants: &[Priors; 2], integrator: Integrator) -> Result<Weighed> {
        let under = |at: usize| match variants[at] == self.priors {
            true => Ok(integral.clone()),
            false => integrator.integrate(self.problem, &variants[at], self.optima, Purpose::Sensitivity),
        };
        let variants = parallel::try_map_indices(VARIANTS.len(), under)?;
        let is_usable = variants.iter().all(|variant| variant.evidence.error < CHANGED_ODDS.ln());
        Ok(Weighed { variants: variants.try_into().ok().filter(|_| is_usable), integral })
    }
}

/// Each model's evidence and probability. It adds to the `warnings`.
pub(crate) fn compare(
    rivals: &[Rival],
    backend: &Backend,
    seed: u64,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<(Evidence, f64)>> {
    let steps = Purpose::steps([Purpose::Evidence, Purpose::Sensitivity, Purpose::Sensitivity].repeat(rivals.len()));
    let integrator = Integrator { backend, seed, steps: &steps };
    let weigh = |at: usize| {
        let integral = rivals[at].integrate(integrator, Purpose::Evidence)?;
        let (warning, variants) = (integral.judge(&rivals[at].name)?, rivals[at].variants(&integral));
        Ok((rivals[at].weigh(integral, &variants, integrator)?, warning))
    };
    let (weighed, judged): (Vec<_>, Vec<_>) = parallel::try_map_indices(rivals.len(), weigh)?.into_iter().unzip();
    warnings.extend(judged.into_iter().flatten().chain(prior_matters(&Vec::from_iter(changes(rivals, &weighed)))));
    let probabilities = probabilities(weighed.iter().map(|it| &it.integral));
    Ok(weighed.iter().map(|it| it.integral.evidence).zip(probabilities).collect())
}

pub(super) fn probabilities<'a>(integrals: impl Iterator<Item = &'a Integral>) -> Vec<f64> {
    let mut logs = Vec::from_iter(integrals.map(|integral| integral.evidence.log));
    logs::normalise(&mut logs);
    logs.into_iter().map(f64::exp).collect()
}

/// The largest change in a rival's probability that changes its standing, in words.
pub(super) fn changes(rivals: &[Rival], weighed: &[Weighed]) -> Option<String> {
    let own = probabilities(weighed.iter().map(|it| &it.integral));
    let Some(variants) = weighed.iter().map(|it| it.variants.as_ref()).collect::<Option<Vec<_>>>() else {
        return Some("other priors could not be tried, as their integrals did not settle".to_owned());
    };
    let standing = |p: f64| (p >= FAVOURED, p < UNLIKELY);
    let ln_odds = |p: f64| (p / (1.0 - p)).ln();
    let changed = (0..VARIANTS.len()).flat_map(|variant| {
        let other = probabilities(variants.iter().map(|both| &both[variant]));
        own.iter().zip(other).enumerate().map(move |(rival, (&own, other))| (variant, rival, own, other))
    });
    let changed = changed.filter(|&(.., own, other)| {
        standing(own) != standing(other) && (ln_odds(own) - ln_odds(other)).abs() > CHANGED_ODDS.ln()
    });
    let (variant, rival, own, other) = changed.max_by(|a, b| (a.2 - a.3).abs().total_cmp(&(b.2 - b.3).abs()))?;
    Some(format!(
        "with priors {}, the probability of {} is {other:.2} and not {own:.2}",
        VARIANTS[variant], rivals[rival].name
    ))
}

pub(super) fn prior_matters(changes: &[String]) -> Option<Warning> {
    let message = format!(
        "this result may rest on the priors, and not only on the data: {}. Choose priors that you can defend with {}, \
         and report how the result depends on them",
        changes.join("; "),
        PRIOR.entry("NAME", "DISTRIBUTION")
    );
    (!changes.is_empty()).then(|| Warning::new(WarningKind::PriorMatters, message))
}
