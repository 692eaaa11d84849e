//! Scores a model on data that were held out of its fit.

use std::borrow::Cow;
use std::ops::Range;

use rand::seq::SliceRandom;
use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::Candidate;
use crate::backend::Backend;
use crate::data::Observations;
use crate::optimise::Point;
use crate::optimise::starts::optimum_of_part;
use crate::problem::{Objective, Problem};
use crate::progress::Steps;
use crate::{Result, random};

/// The two-sided level at which one model's held-out loss is worse than another's.
const LEVEL: f64 = 0.05;

/// What is held out whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Unit {
    /// One choice, or one group's split.
    Trial,
    /// RMSE pools a condition's rows into one observation.
    Condition,
    Cluster,
}

/// Units of the data that are alike, and held out together.
#[derive(Clone, Debug, PartialEq)]
struct AlikeUnits {
    fold: usize,
    /// Which cluster, condition or outcome it is.
    index: usize,
    /// One unit's counts: indices into the data's, ascending, each with its amount.
    counts: Vec<(usize, f64)>,
    units: f64,
}

impl AlikeUnits {
    /// One unit's part of [`Problem::tallies`].
    fn terms(&self, problem: &Problem) -> Cow<'_, [(usize, f64)]> {
        if problem.is_by_animal() { vec![(self.index, 1.0)].into() } else { Cow::Borrowed(&self.counts) }
    }
}

/// A division of the data into folds. Every model is scored on the same one.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Folds {
    pub unit: Unit,
    pub count: usize,
    parts: Vec<AlikeUnits>,
}

/// How one model did on the held-out data.
#[derive(Clone, Debug)]
pub(crate) struct HeldOut {
    /// The objective over all folds; infinite if a fit ruled out something that was held out of it.
    pub loss: f64,
    /// The loss of one unit of each part; squared errors, for RMSE.
    by_part: Vec<f64>,
}

impl Folds {
    /// At most `wanted` folds, none empty; none if the data cannot be divided.
    pub(super) fn new(data: &Observations, objective: Objective, wanted: usize, seed: u64) -> Option<Self> {
        let stream = &mut random::stream(seed, "folds", 0);
        let mut deal = |units: Vec<Vec<(usize, f64)>>| -> Vec<AlikeUnits> {
            let mut units = Vec::from_iter(units.into_iter().enumerate());
            units.retain(|(_, counts)| counts.iter().any(|&(_, count)| count > 0.0));
            units.iter_mut().for_each(|(_, counts)| counts.sort_by_key(|&(outcome, _)| outcome));
            units.shuffle(stream);
            let dealt = units.into_iter().zip((0..wanted).cycle());
            dealt.map(|((index, counts), fold)| AlikeUnits { fold, index, counts, units: 1.0 }).collect()
        };
        let (unit, mut parts) = if !data.clusters.is_empty() {
            (Unit::Cluster, deal(data.clusters.iter().map(|cluster| cluster.counts.clone()).collect()))
        } else if objective == Objective::Rmse {
            let counts = data.outcome_ranges().map(|outcomes| outcomes.map(|bin| (bin, data.counts[bin])).collect());
            (Unit::Condition, deal(counts.collect()))
        } else {
            (Unit::Trial, scatter_trials(data, wanted, stream))
        };
        let mut used: Vec<usize> = parts.iter().map(|part| part.fold).collect();
        used.sort_unstable();
        used.dedup();
        parts.iter_mut().for_each(|part| part.fold = used.partition_point(|&fold| fold < part.fold));
        (used.len() > 1).then_some(Self { unit, count: used.len(), parts })
    }

    /// The problem without one fold. Its tallies are summed afresh, as subtracting would leave crumbs.
    fn training(&self, problem: &Problem, fold: usize) -> Problem {
        let mut tallies = vec![0.0; problem.tallies().len()];
        for part in self.parts.iter().filter(|part| part.fold != fold) {
            part.terms(problem).iter().for_each(|&(term, count)| tallies[term] += count * part.units);
        }
        problem.with_tallies(tallies)
    }

    /// `basins` are the local optima of all the data, best first.
    pub(super) fn score(
        &self,
        Candidate { problem, space }: &Candidate,
        basins: &[Point],
        (backend, steps): (&Backend, &Steps),
    ) -> Result<HeldOut> {
        let data = &problem.data;
        let fit = |fold: usize| optimum_of_part(&self.training(problem, fold), space, basins, backend);
        let fits = steps.try_map(self.count, fit)?;
        let ranges = Vec::from_iter(data.outcome_ranges());
        let mut by_part = vec![(f64::INFINITY, 1.0); self.parts.len()];
        for (fold, best) in fits.iter().enumerate() {
            let Some(ln_p) = best.as_ref().map(|best| problem.log_terms(&best.parameters)) else { continue };
            let held_out = by_part.iter_mut().zip(&self.parts).filter(|(_, part)| part.fold == fold);
            held_out
                .for_each(|(loss, part)| *loss = unit_loss(&ranges, problem.objective, &part.terms(problem), &ln_p));
        }
        let (by_part, bins): (Vec<f64>, Vec<f64>) = by_part.into_iter().unzip();
        let total = self.total(by_part.iter().copied());
        let loss = match problem.objective {
            Objective::Likelihood => total,
            Objective::Rmse => (total / self.total(bins.into_iter())).sqrt(),
        };
        Ok(HeldOut { loss, by_part })
    }

    fn total(&self, by_part: impl Iterator<Item = f64>) -> f64 {
        by_part.zip(&self.parts).map(|(value, part)| value * part.units).sum()
    }

    /// Whether `model` predicted worse than `best` beyond chance, by a paired t-test over the units.
    /// None where either loss is infinite.
    pub(super) fn is_worse(&self, model: &HeldOut, best: &HeldOut) -> Option<bool> {
        let differences = || model.by_part.iter().zip(&best.by_part).map(|(model, best)| model - best);
        let units = self.total(std::iter::repeat(1.0));
        let mean = self.total(differences()) / units;
        let variance = self.total(differences().map(|difference| (difference - mean).powi(2))) / (units - 1.0);
        // Beyond this, t is normal to four digits.
        let degrees = (units - 1.0).min(10_000.0);
        let critical = StudentsT::new(0.0, 1.0, degrees).ok()?.inverse_cdf(1.0 - LEVEL / 2.0);
        mean.is_finite().then(|| mean > critical * (variance / units).sqrt())
    }
}

/// Sends each trial to a fold at random. Dealing each outcome out evenly would make the held-out
/// shares equal the fitted ones, and so hide overfitting.
fn scatter_trials(data: &Observations, folds: usize, stream: &mut random::Stream) -> Vec<AlikeUnits> {
    let mut parts = Vec::new();
    for (outcome, &count) in data.counts.iter().enumerate().filter(|(_, count)| **count > 0.0) {
        let mut by_fold = vec![1.0; folds];
        random::multinomial(&mut by_fold, count, stream);
        let filled = by_fold.into_iter().enumerate().filter(|(_, units)| *units > 0.0);
        parts.extend(filled.map(|(fold, units)| AlikeUnits {
            fold,
            index: outcome,
            counts: vec![(outcome, 1.0)],
            units,
        }));
    }
    parts
}

/// One unit's negative log-likelihood; or its squared errors, and how many shares they are of.
fn unit_loss(ranges: &[Range<usize>], objective: Objective, counts: &[(usize, f64)], ln_p: &[f64]) -> (f64, f64) {
    if objective == Objective::Likelihood {
        let seen = counts.iter().filter(|(_, count)| *count > 0.0);
        return (seen.map(|&(outcome, count)| -count * ln_p[outcome]).sum(), 0.0);
    }
    let (mut squares, mut bins) = (0.0, 0.0);
    let condition_of = |outcome: usize| ranges.partition_point(|outcomes| outcomes.end <= outcome);
    for own in counts.chunk_by(|a, b| condition_of(a.0) == condition_of(b.0)) {
        let trials: f64 = own.iter().map(|&(_, count)| count).sum();
        for bin in ranges[condition_of(own[0].0)].clone().filter(|_| trials > 0.0) {
            let count: f64 = own.iter().filter(|&&(outcome, _)| outcome == bin).map(|&(_, count)| count).sum();
            squares += (ln_p[bin].exp() - count / trials).powi(2);
            bins += 1.0;
        }
    }
    (squares, bins)
}
