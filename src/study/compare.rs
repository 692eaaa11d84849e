//! Fits several models to one data set, and ranks them.

use serde::Serialize;

use super::Candidate;
use super::cross_validation::{Folds, HeldOut, Unit};
use super::suitability::{LeftOut, caveats};
use crate::backend::{Backend, BackendInfo};
use crate::inference::sample_size;
use crate::optimise::Point;
use crate::optimise::coarse::default_cells;
use crate::optimise::starts::optima;
use crate::posterior::{Evidence, Priors};
use crate::problem::Objective;
use crate::progress::{Stage, Steps};
use crate::spelling::{MODELS, Spelling};
use crate::text::counted;
use crate::warning::Warning;
use crate::{Error, Result};

/// The usual margins of AIC: within the first, models have about equal support, and beyond the
/// second, next to none.
const CLOSE_AIC: f64 = 2.0;
const DISTANT_AIC: f64 = 10.0;
/// How well fits give AIC. It matters, as a model with one idle parameter lies exactly 2 behind.
const AIC_PRECISION: f64 = 2e-3;
/// Fits are not refined beyond this RMSE, and AIC would reward the noise below it without limit.
const LEAST_RMSE: f64 = 1e-6;

/// Models fitted to one data set, and ranked.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// By AIC, best first; never empty.
    pub(crate) ranked: Vec<RankedModel>,
    pub(crate) left_out: Vec<LeftOut>,
    /// The n of BIC: trials for the likelihood, and independent shares for RMSE.
    pub(crate) sample_size: f64,
    /// What cross-validation held out, and in how many folds.
    pub(crate) validation: Option<(Unit, usize)>,
    pub(crate) decided_by: Measure,
    pub(crate) seed: u64,
    pub(crate) caveats: Vec<String>,
    pub(crate) backend: BackendInfo,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) spelling: Spelling,
}

/// One model of a [`Comparison`].
#[derive(Clone, Debug)]
pub struct RankedModel {
    pub(crate) candidate: Candidate,
    pub(crate) best: Point,
    /// All the local optima that the search met.
    pub(super) optima: Vec<Point>,
    pub(crate) weighed: Option<ModelEvidence>,
    /// The number of parameters that were fitted.
    pub free: usize,
    /// Akaike's criterion; lower is better.
    pub aic: f64,
    /// How far it is behind the first model.
    pub delta_aic: f64,
    /// Schwarz's criterion; lower is better.
    pub bic: f64,
    /// Akaike's weight; those of a comparison sum to 1.
    pub weight: f64,
    pub(crate) held_out: Option<HeldOut>,
    /// Why the data cannot separate it from the first model, if they cannot.
    pub tie: Option<Tie>,
    /// The parameters that lie at an end of their range which is no natural bound.
    pub(crate) at_edge: Vec<usize>,
}

/// A model's evidence under its priors, and its probability among the others.
#[derive(Clone, Debug)]
pub(crate) struct ModelEvidence {
    pub priors: Priors,
    pub evidence: Evidence,
    pub probability: f64,
}

/// Why the data cannot separate a model from the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Tie {
    /// It is within 2 of the best AIC.
    Aic,
    /// It fits the data at least as well, and is behind only for having more parameters.
    ExtraParameters,
    /// Its held-out loss is not worse beyond chance.
    CrossValidation,
    /// On the measure that decides, it does better than a model that is tied for one of the other reasons.
    AheadOfATie,
}

/// The measure on which every tied model does better than every separated one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) enum Measure {
    #[serde(rename = "aic")]
    Aic,
    #[serde(rename = "cross_validated")]
    HeldOut,
}

impl Measure {
    /// AIC takes trials to be independent, so it cannot overrule a test of whole clusters.
    fn of(folds: Option<&Folds>) -> Self {
        if folds.is_some_and(|folds| folds.unit == Unit::Cluster) { Self::HeldOut } else { Self::Aic }
    }
}

/// Ranks `candidates`. One that cannot be fitted to these data is left out, with the reason.
/// Fewer than two `folds` turn cross-validation off.
pub(crate) fn compare(candidates: Vec<Candidate>, folds: usize, seed: u64, backend: &Backend) -> Result<Comparison> {
    let Some(Candidate { problem, .. }) = candidates.first() else {
        return Err(Error::Usage(format!("there is no model to compare; name some with {MODELS}")));
    };
    let data_warnings = problem.data.warnings.clone();
    let sample_size = sample_size(problem);
    let folds = (folds > 1).then(|| Folds::new(&problem.data, problem.objective, folds, seed));
    let folds = folds.flatten();

    let (mut ranked, mut left_out) = (Vec::new(), Vec::new());
    let fits = 1 + folds.as_ref().map_or(0, |folds| folds.count as u64);
    let steps = Steps::begin(Stage::Compare, fits * candidates.len() as u64);
    for (models, candidate) in (1..).zip(candidates) {
        let model = candidate.problem.model.name.clone();
        match assess(candidate, sample_size, folds.as_ref(), (backend, &steps)) {
            Ok(assessed) => ranked.push(assessed),
            Err(Error::Failed(reason)) => left_out.push(LeftOut { model, reason }),
            Err(other) => return Err(other),
        }
        steps.reach(fits * models);
    }
    if ranked.is_empty() {
        let reasons: String = left_out.iter().map(|out| format!("\n  {}: {}", out.model, out.reason)).collect();
        return Err(Error::Failed(format!("no model can be fitted to these data:{reasons}")));
    }
    rank(&mut ranked, folds.as_ref());
    let caveats = caveats(&Vec::from_iter(ranked.iter().map(|ranked| &ranked.candidate)));
    Ok(Comparison {
        decided_by: Measure::of(folds.as_ref()),
        validation: folds.map(|folds| (folds.unit, folds.count)),
        backend: backend.info(),
        warnings: [data_warnings, backend.warnings()].concat(),
        spelling: Spelling::current(),
        ranked,
        left_out,
        sample_size,
        seed,
        caveats,
    })
}

fn assess(
    candidate: Candidate,
    n: f64,
    folds: Option<&Folds>,
    (backend, steps): (&Backend, &Steps),
) -> Result<RankedModel> {
    let Candidate { problem, space } = &candidate;
    let free = space.free_count();
    if problem.objective == Objective::Rmse && n <= free as f64 {
        let (shares, free) = (counted(n as u64, "share"), counted(free as u64, "free parameter"));
        return Err(Error::Failed(format!("too few values to judge the model: {shares} for {free}")));
    }
    let basins = steps.one(|| optima(problem, space, backend, default_cells(problem, space)))?;
    let best = basins[0].clone();
    // Least squares is the likelihood of normal errors, whose variance is one more parameter.
    let (misfit, estimated) = match problem.objective {
        Objective::Likelihood => (2.0 * best.value, free as f64),
        Objective::Rmse => (2.0 * n * best.value.max(LEAST_RMSE).ln(), free as f64 + 1.0),
    };
    Ok(RankedModel {
        aic: misfit + 2.0 * estimated,
        bic: misfit + estimated * n.ln(),
        delta_aic: 0.0,
        weight: 0.0,
        held_out: folds.map(|folds| folds.score(&candidate, &basins, (backend, steps))).transpose()?,
        tie: None,
        at_edge: at_edge(&candidate, &best),
        free,
        best,
        optima: basins,
        weighed: None,
        candidate,
    })
}

fn rank(models: &mut [RankedModel], folds: Option<&Folds>) {
    models.sort_by(|a, b| a.aic.total_cmp(&b.aic));
    let least = models[0].aic;
    models.iter_mut().for_each(|model| model.delta_aic = model.aic - least);
    let support = |model: &RankedModel| (-model.delta_aic / 2.0).exp();
    let total: f64 = models.iter().map(support).sum();
    models.iter_mut().for_each(|model| model.weight = support(model) / total);
    let Some((first, others)) = models.split_first_mut() else { return };
    let measure = Measure::of(folds);
    for model in others.iter_mut() {
        let is_worse = || folds?.is_worse(model.held_out.as_ref()?, first.held_out.as_ref()?);
        let behind = model.delta_aic - AIC_PRECISION;
        model.tie = if behind <= CLOSE_AIC {
            Some(Tie::Aic)
        } else if behind <= 2.0 * (model.free as f64 - first.free as f64) {
            Some(Tie::ExtraParameters)
        } else if (measure == Measure::HeldOut || behind <= DISTANT_AIC) && is_worse() == Some(false) {
            Some(Tie::CrossValidation)
        } else {
            None
        };
    }
    // A paired test can separate a model that is steadily a little worse, and miss one that is erratic and far worse.
    let score = |model: &RankedModel| match (measure, &model.held_out) {
        (Measure::HeldOut, Some(held_out)) => held_out.loss,
        _ => model.aic,
    };
    let tied = others.iter().filter(|model| model.tie.is_some()).map(score).filter(|score| score.is_finite());
    let worst_tied = tied.fold(f64::NEG_INFINITY, f64::max);
    for model in others.iter_mut().filter(|model| score(model) <= worst_tied) {
        model.tie.get_or_insert(Tie::AheadOfATie);
    }
}

fn at_edge(Candidate { problem, space }: &Candidate, best: &Point) -> Vec<usize> {
    let stopped = space.free().filter(|&(parameter, range)| {
        let value = best.parameters[parameter];
        let natural = problem.model.parameters[parameter].natural_bounds.contains(&value);
        range.low < range.high && [range.low, range.high].contains(&value) && !natural
    });
    stopped.map(|(parameter, _)| parameter).collect()
}
