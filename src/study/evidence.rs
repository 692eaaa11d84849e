//! The evidence for each model of a comparison.

use super::Candidate;
use super::compare::{Comparison, ModelEvidence};
use crate::backend::Backend;
use crate::posterior::rivals::{self, Rival};
use crate::posterior::{PriorSpec, Priors, check};
use crate::spelling::PRIOR;
use crate::{Error, Result};

/// Each candidate's name and priors. A spec is for every model in which its parameter is free, or for the one it names.
pub(crate) fn priors(candidates: &[Candidate], specs: &[PriorSpec]) -> Result<Vec<(String, Priors)>> {
    let for_model = |Candidate { problem, space }: &Candidate, spec: &PriorSpec| {
        let own = spec.name.strip_prefix(&problem.model.name).and_then(|rest| rest.strip_prefix(':'));
        let is_free = problem.model.reached_by(&spec.name).iter().any(|&at| space.is_free(at));
        own.or(is_free.then_some(&spec.name)).map(|name| (own.is_some(), spec.renamed(name)))
    };
    if let Some(idle) = specs.iter().find(|spec| candidates.iter().all(|it| for_model(it, spec).is_none())) {
        return Err(Error::Usage(format!(
            "{PRIOR} names `{}`, which is free in none of these models; write NAME, or MODEL:NAME",
            idle.name
        )));
    }
    let of = |candidate: &Candidate| {
        let reaching = Vec::from_iter(specs.iter().filter_map(|spec| for_model(candidate, spec)));
        let is_overridden = |spec: &PriorSpec| reaching.iter().any(|(is_own, own)| *is_own && own.name == spec.name);
        let kept =
            reaching.iter().filter(|(is_own, spec)| *is_own || !is_overridden(spec)).map(|(_, spec)| spec.clone());
        let priors = Priors::new(&candidate.problem.model, &candidate.space, &Vec::from_iter(kept))?;
        check(&candidate.problem, &priors).map(|()| (candidate.problem.model.name.clone(), priors))
    };
    candidates.iter().map(of).collect()
}

pub(crate) fn add(comparison: &mut Comparison, priors: &[(String, Priors)], backend: &Backend) -> Result<()> {
    let rivals = comparison.ranked.iter().map(|ranked| {
        let problem = &ranked.candidate.problem;
        let (name, priors) = priors.iter().find(|(name, _)| *name == problem.model.name).expect("each has priors");
        Rival { name: format!("`{name}`"), problem, priors: priors.clone(), optima: &ranked.optima }
    });
    let rivals = Vec::from_iter(rivals);
    let found = rivals::compare(&rivals, backend, comparison.seed, &mut comparison.warnings)?;
    let priors = Vec::from_iter(rivals.into_iter().map(|rival| rival.priors));
    for ((ranked, priors), (evidence, probability)) in comparison.ranked.iter_mut().zip(priors).zip(found) {
        ranked.weighed = Some(ModelEvidence { priors, evidence, probability });
    }
    let failures = backend.warnings().into_iter().filter(|warning| !comparison.warnings.contains(warning));
    comparison.warnings.extend(Vec::from_iter(failures));
    Ok(())
}
