//! Sums rows by condition, in memory that grows with the conditions and not with the rows.

use rustc_hash::FxHashMap;

use super::entry::Entry;
use super::labels::Labels;
use super::observations::MAX_LEVELS;
use super::quote::shown;
use super::{Cluster, Condition, Factor, Layout, MAX_CONDITIONS, Names, Observations};
use crate::spelling::WHERE;

/// The most outcomes of all conditions together; only large groups come near it.
const MAX_OUTCOMES: usize = 20_000_000;
/// The most replica types, each of which is a parameter.
const MAX_TYPES: usize = 16;
const MAX_CLUSTERS: usize = 1_000_000;
/// Sums are kept as whole multiples of 2⁻⁶⁴, so that the order of the rows cannot change their last digit.
const UNITS_IN_ONE: f64 = (1u128 << 64) as f64;

/// A row's labels.
#[derive(Clone, Copy)]
pub(super) struct RowLabels<'a> {
    pub types: [Option<&'a str>; 2],
    pub cluster: Option<&'a str>,
    /// Its value in the column that splits the data.
    pub part: Option<&'a str>,
    /// One for each factor.
    pub levels: &'a [&'a str],
}

/// The rows so far.
pub(super) struct Pool {
    pub rows: u64,
    pub skipped: u64,
    option_count: usize,
    /// Maps a condition, as the bits of its numbers, to its index and to where its outcomes start in `sums`.
    known: FxHashMap<Box<[u64]>, (usize, usize)>,
    key: Vec<u64>,
    conditions: Vec<Condition>,
    sums: Vec<u128>,
    types: Labels,
    clusters: Labels,
    /// Each factor's column, and its levels.
    factors: Vec<(String, Labels)>,
    /// By cluster and place in `sums`.
    cluster_sums: FxHashMap<(usize, usize), u128>,
    row_shares: Option<Vec<Vec<f64>>>,
}

impl Pool {
    pub(super) fn new(option_count: usize, factors: &[String], keep_row_shares: bool) -> Self {
        let levels =
            |column: &String| (column.clone(), Labels::new(&format!("values of {}", shown(column)), MAX_LEVELS));
        Self {
            rows: 0,
            skipped: 0,
            option_count,
            known: FxHashMap::default(),
            key: Vec::new(),
            conditions: Vec::new(),
            sums: Vec::new(),
            types: Labels::new("replica types", MAX_TYPES),
            clusters: Labels::new("clusters", MAX_CLUSTERS),
            factors: factors.iter().map(levels).collect(),
            cluster_sums: FxHashMap::default(),
            row_shares: keep_row_shares.then(Vec::new),
        }
    }

    pub(super) fn doubts(&self) -> impl Iterator<Item = String> {
        let levels = self.factors.iter().map(|(_, levels)| levels);
        [&self.types, &self.clusters].into_iter().chain(levels).filter_map(Labels::doubt)
    }

    /// Whether any row that counts has this level of a factor.
    pub(super) fn has_level(&self, factor: usize, level: &str) -> bool {
        self.factors[factor].1.has(level)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.conditions.is_empty()
    }

    /// Adds a row, or says which limit it would pass.
    pub(super) fn add(&mut self, entry: &Entry, labels: RowLabels) -> Result<(), String> {
        self.rows += 1;
        if entry.is_empty() {
            return Ok(());
        }
        let (condition, start) = self.find(entry, labels)?;
        let cluster = labels.cluster.map(|label| self.clusters.number(label)).transpose()?;
        for (outcome, count) in entry.counts.into_iter().filter(|(_, count)| *count > 0.0) {
            let units = if count == 1.0 { 1 << 64 } else { (count * UNITS_IN_ONE) as u128 };
            let add = |sum: &mut u128| *sum = sum.saturating_add(units);
            add(&mut self.sums[start + outcome]);
            if let Some(cluster) = cluster {
                add(self.cluster_sums.entry((cluster, start + outcome)).or_default());
            }
        }
        if let Some(shares) = &mut self.row_shares {
            shares.resize_with(self.conditions.len(), Vec::new);
            shares[condition].push(entry.counts[0].1);
        }
        Ok(())
    }

    fn find(&mut self, entry: &Entry, labels: RowLabels) -> Result<(usize, usize), String> {
        let mut types = [None; 2];
        self.key.clear();
        self.key.extend(entry.numbers.iter().map(|number| number.to_bits()));
        if let Some(size) = entry.group_size {
            for (side, kind) in types.iter_mut().enumerate() {
                let label = labels.types[side].filter(|_| entry.numbers[side] > 0.0);
                *kind = label.map(|label| self.types.number(label)).transpose()?;
            }
            self.key.push(size as u64);
            self.key.extend(types.map(|kind| kind.map_or(u64::MAX, |kind| kind as u64)));
        }
        let first_level = self.key.len();
        for ((_, levels), label) in self.factors.iter_mut().zip(labels.levels) {
            self.key.push(levels.number(label)? as u64);
        }
        if let Some(found) = self.known.get(self.key.as_slice()) {
            return Ok(*found);
        }
        let (seen, covariates) = entry.numbers.split_at(self.option_count);
        let levels = self.key[first_level..].iter().map(|&level| level as usize).collect();
        let condition = Condition {
            group_size: entry.group_size,
            types,
            seen: seen.to_vec(),
            covariates: covariates.to_vec(),
            levels,
        };
        let found = (self.conditions.len(), self.sums.len());
        let outcomes = self.sums.len() + condition.outcome_count();
        let mend = || format!("round the counts to fewer digits, or select rows with {WHERE}");
        if self.conditions.len() == MAX_CONDITIONS {
            return Err(format!("more than the limit of {MAX_CONDITIONS} distinct conditions; {}", mend()));
        } else if outcomes > MAX_OUTCOMES {
            return Err(format!(
                "more than the limit of {MAX_OUTCOMES} possible outcomes in all conditions; {}",
                mend()
            ));
        }
        self.sums.resize(outcomes, 0);
        self.conditions.push(condition);
        self.known.insert(self.key.as_slice().into(), found);
        Ok(found)
    }

    /// The observations, with conditions, types, levels and clusters in an order that does not depend on the rows'.
    pub(super) fn finish(mut self, layout: Layout, mut names: Names) -> Observations {
        drop(self.known);
        let count = |sum: u128| sum as f64 / UNITS_IN_ONE;
        let places;
        (names.replica_types, places) = self.types.sorted();
        for condition in &mut self.conditions {
            condition.types = condition.types.map(|kind| kind.map(|kind| places[kind]));
        }
        for (factor, (column, levels)) in self.factors.into_iter().enumerate() {
            let (levels, places) = levels.sorted();
            self.conditions
                .iter_mut()
                .for_each(|condition| condition.levels[factor] = places[condition.levels[factor]]);
            names.factors.push(Factor { column, levels });
        }
        let (labels, places) = self.clusters.sorted();
        let mut data = Observations::design(layout, names, self.conditions);
        data.counts = self.sums.into_iter().map(count).collect();
        data.clusters = labels.into_iter().map(|label| Cluster { label, counts: Vec::new() }).collect();
        for ((cluster, outcome), sum) in self.cluster_sums {
            data.clusters[places[cluster]].counts.push((outcome, count(sum)));
        }
        data.row_shares = self.row_shares.unwrap_or_default();
        (data.rows, data.skipped) = (self.rows, self.skipped);
        data.regrouped(|condition| (condition.clone(), (0..condition.outcome_count()).collect()))
    }
}
