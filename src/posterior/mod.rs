//! Posteriors and evidence: the likelihood integrated over priors.

mod distribution;
mod integral;
mod marginals;
mod mixture;
#[cfg(feature = "figures")]
pub(crate) mod predictive;
mod priors;
mod quadrature;
mod result;
pub(crate) mod rivals;
mod sampler;
mod samples;
mod target;
#[cfg(test)]
mod tests;

use std::time::Instant;

pub use distribution::PriorSpec;
pub use integral::Evidence;
use integral::{Integrator, Purpose};
pub(crate) use integral::{Method, check};
pub use marginals::Marginal;
pub(crate) use marginals::Quantity;
pub(crate) use priors::{Prior, Priors};
pub use result::{Accounts, Posterior, PosteriorOptions};
use rivals::Rival;

use crate::backend::Backend;
use crate::grid::Space;
use crate::inference::{FitOptions, fit};
use crate::optimise::coarse::{default_cells, unless_hopeless};
use crate::optimise::starts::optima;
use crate::problem::Problem;
use crate::progress::{Stage, Steps};
use crate::text::listed;
use crate::{Result, parallel};

/// The values at which k is held by the accounts in which it is not free.
const HELD_K: [f64; 2] = [0.0, 1.0];

pub(crate) fn posterior(
    problem: &Problem,
    space: &Space,
    backend: &Backend,
    options: &PosteriorOptions,
) -> Result<Posterior> {
    let (started, model, seed) = (Instant::now(), &problem.model, options.seed);
    let priors = Priors::new(model, space, &options.priors)?;
    check(problem, &priors)?;
    let within = Space { given: space.given.clone(), ..priors.space.natural(model) };
    let fit =
        fit(problem, &within, backend, &FitOptions { confidence: options.confidence, seed, ..FitOptions::default() })?;

    // The model as it was asked for comes first, then the other accounts of k.
    let k = model.k().filter(|&k| priors.space.is_free(k));
    let accounts_of = |priors: &Priors| {
        Vec::from_iter(
            [priors.clone()].into_iter().chain(k.iter().flat_map(|&k| HELD_K.map(|held| priors.fixing(k, held)))),
        )
    };
    let accounts = accounts_of(&priors);
    let search = |at: usize| {
        let space = &accounts[at + 1].space;
        Ok(unless_hopeless(optima(problem, space, backend, default_cells(problem, space)))?.unwrap_or_default())
    };
    let held_optima = Steps::begin(Stage::Refine, accounts.len() as u64 - 1).try_map(accounts.len() - 1, search)?;
    let names = [if k.is_some() { "0 < k < 1".to_owned() } else { format!("`{}`", model.name) }].into_iter();
    let names = names.chain(HELD_K.map(|held| format!("k = {held}")));
    let rivals = accounts.into_iter().zip(names).zip([&fit.optima].into_iter().chain(&held_optima));
    let rivals = Vec::from_iter(rivals.map(|((priors, name), optima)| Rival { name, problem, priors, optima }));

    let purpose = |at: usize| if at == 0 { Purpose::Posterior } else { Purpose::Evidence };
    let steps =
        Purpose::steps((0..rivals.len()).flat_map(|at| [purpose(at), Purpose::Sensitivity, Purpose::Sensitivity]));
    let integrator = Integrator { backend, seed, steps: &steps };
    let integrals = parallel::try_map_indices(rivals.len(), |at| rivals[at].integrate(integrator, purpose(at)))?;
    let judged = integrals.iter().zip(&rivals).map(|(integral, rival)| integral.judge(&rival.name));
    let mut warnings = Vec::from_iter(judged.collect::<Result<Vec<_>>>()?.into_iter().flatten());
    // All accounts get the same other priors, as they had the same first ones.
    let [wider, narrower] = rivals[0].variants(&integrals[0]).map(|variant| accounts_of(&variant));
    let weighed = parallel::try_map(integrals, |at, integral| {
        rivals[at].weigh(integral, &[wider[at].clone(), narrower[at].clone()], integrator)
    })?;
    drop(steps);

    let own = &weighed[0];
    let others = Vec::from_iter(own.variants.iter().flatten().map(|it| &it.samples));
    let moved = marginals::moved(&fit, &priors, &own.integral.samples, &others);
    let moved = Vec::from_iter(moved.iter().map(|name| format!("`{name}`")));
    let moved =
        (!moved.is_empty()).then(|| format!("wider or narrower priors move the interval of {}", listed(&moved)));
    warnings
        .extend(rivals::prior_matters(&Vec::from_iter(rivals::changes(&rivals, &weighed).into_iter().chain(moved))));
    let marginals =
        marginals::marginals(&fit, &priors, &own.integral.samples, weighed.get(1).map(|it| &it.integral.samples));
    let probabilities = rivals::probabilities(weighed.iter().map(|it| &it.integral));
    let accounts = k.map(|_| Accounts {
        counting: probabilities[1],
        weber: probabilities[0],
        differences: probabilities[2],
        evidence: [1, 0, 2].map(|at| weighed[at].integral.evidence),
    });
    warnings.extend(fit.warnings.iter().cloned());
    let integral = weighed.into_iter().next().expect("the model itself is a rival").integral;
    Ok(Posterior { fit, priors, integral, marginals, accounts, warnings, seconds: started.elapsed().as_secs_f64() })
}
