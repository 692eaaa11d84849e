//! Whether groups differ, judged by shuffling whole animals between them.
//!
//! An animal that is in one group only may be moved to any other. One that is in several keeps those groups, and its
//! shares of the rows change places among them.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rand::seq::SliceRandom;

use super::Fit;
use super::simulated::Simulated;
use crate::backend::Backend;
use crate::data::{Condition, Observations};
use crate::optimise::coarse::{self, CoarseScan};
use crate::optimise::{Point, Table, search_space};
use crate::problem::Objective;
use crate::progress::{Stage, Steps};
use crate::{Result, random};

/// Gains this close, relatively, are equal.
const TIE: f64 = 1e-4;

/// The outcome of the shuffles.
pub(super) struct Shuffled {
    pub test: Simulated,
    /// Whether so many only repeat the data's own division that no difference could have been shown.
    pub too_few: bool,
}

/// One animal's rows in one group.
struct Block {
    group: usize,
    /// Indices into the counts of all rows together, each with its amount.
    counts: Vec<(usize, f64)>,
}

/// None if each group is one animal, so that every shuffle is the same.
pub(super) fn shuffle_animals(all: &Fit, groups: &[&Fit], backend: &Backend) -> Result<Option<Shuffled>> {
    let (problem, strata) = (&all.problem, strata(&all.problem.data, groups));
    if strata.iter().map(Vec::len).sum::<usize>() == groups.len() {
        return Ok(None);
    }
    let steps = Steps::begin(Stage::Test, groups.len() as u64 + 1);
    // Nothing in the table comes from the groups' own fits, which would favour the data's division over the others.
    let space = search_space(problem, &all.space);
    let coarse = CoarseScan::small(problem, &space, coarse::default_cells(problem, &space))?;
    let landmarks = Vec::from_iter(all.profiles.iter().flat_map(|profile| profile.extremes.clone()));
    let table = Table::around_fit(problem, &space, coarse.as_ref(), &all.best, &landmarks)?;
    let pooled = problem.log_probabilities(&all.best.parameters);

    // What separate fits gain over the pooled one, for each division: the data's own, or a numbered shuffle.
    let gains = |divisions: &[Option<usize>]| -> Result<Vec<f64>> {
        let counts = |set: usize| {
            counts_of(&strata, problem.data.counts.len(), set % groups.len(), divisions[set / groups.len()], all.seed)
        };
        let fits = table.fit(backend, divisions.len() * groups.len(), &counts, &steps)?;
        let gain = |(set, fit): (usize, &Point)| {
            let counts = counts(set);
            let together = problem.objective.score(&problem.data, &counts, &pooled);
            match problem.objective {
                Objective::Likelihood => together - fit.value,
                Objective::Rmse => observed_bins(&problem.data, &counts) * (together.powi(2) - fit.value.powi(2)),
            }
        };
        Ok(Vec::from_iter(fits.iter().enumerate().map(gain)).chunks(groups.len()).map(|it| it.iter().sum()).collect())
    };
    let observed = gains(&[None])?[0];
    let (level, margin, mut repeats) = (1.0 - all.confidence, TIE * observed.abs(), 0);
    let test = Simulated::run(level, |shuffles| {
        let gains = gains(&Vec::from_iter(shuffles.clone().map(Some)))?;
        repeats += gains.iter().filter(|gain| (*gain - observed).abs() <= margin).count();
        Ok(gains.iter().filter(|&&gain| gain >= observed - margin).count())
    })?;
    Ok(Some(Shuffled { test, too_few: repeats as f64 > level * test.simulations as f64 && !test.rejects_at(level) }))
}

/// The sets of blocks that may change places: those of each animal in several groups, and all the others.
fn strata(all: &Observations, groups: &[&Fit]) -> Vec<Vec<Block>> {
    let mut by_animal: BTreeMap<&str, Vec<Block>> = BTreeMap::new();
    for (group, data) in groups.iter().map(|fit| &fit.problem.data).enumerate() {
        let among_all = |condition: &Condition| {
            let condition = condition.renumbered(&data.names, &all.names);
            all.outcomes(all.conditions.partition_point(|other| other.partial_cmp(&condition) == Some(Ordering::Less)))
        };
        let places: Vec<usize> = data.conditions.iter().flat_map(among_all).collect();
        for cluster in &data.clusters {
            let counts = cluster.counts.iter().map(|&(outcome, count)| (places[outcome], count)).collect();
            by_animal.entry(&cluster.label).or_default().push(Block { group, counts });
        }
    }
    let (mut strata, single): (Vec<_>, Vec<_>) = by_animal.into_values().partition(|blocks| blocks.len() > 1);
    strata.push(single.into_iter().flatten().collect());
    strata
}

/// One group's counts after a numbered `shuffle`, or as they were.
fn counts_of(strata: &[Vec<Block>], outcomes: usize, group: usize, shuffle: Option<usize>, seed: u64) -> Vec<f64> {
    let mut stream = shuffle.map(|shuffle| random::stream(seed, "permutation", shuffle as u64));
    let mut counts = vec![0.0; outcomes];
    for blocks in strata {
        let mut groups = Vec::from_iter(blocks.iter().map(|block| block.group));
        stream.iter_mut().for_each(|stream| groups.shuffle(stream));
        for (block, _) in blocks.iter().zip(groups).filter(|(_, given)| *given == group) {
            block.counts.iter().for_each(|&(outcome, count)| counts[outcome] += count);
        }
    }
    counts
}

/// The shares behind an RMSE of `counts`.
pub(super) fn observed_bins(data: &Observations, counts: &[f64]) -> f64 {
    let observed = data.outcome_ranges().filter(|outcomes| counts[outcomes.clone()].iter().sum::<f64>() > 0.0);
    observed.map(|outcomes| outcomes.len()).sum::<usize>() as f64
}
