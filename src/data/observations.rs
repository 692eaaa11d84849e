//! What the animals did, as counts of each outcome in each condition.

use std::ops::Range;

use sha2::{Digest, Sha256};

use crate::warning::Warning;

/// The most options in one choice.
pub(crate) const MAX_OPTIONS: usize = 16;
/// The largest group. Its recursion still fits the 65,535 loop iterations that lavapipe gives a shader.
pub(crate) const MAX_GROUP_SIZE: usize = 250;
/// The most distinct values in a column that is read as text.
pub(super) const MAX_LEVELS: usize = 10_000;
/// The most distinct conditions in one data set.
pub(crate) const MAX_CONDITIONS: usize = 1_000_000;

/// The form in which the data were recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Trials,
    Counts,
    Shares,
    Groups,
    /// Named options; with two of them the first is x.
    Options,
}

/// Everything that an animal, or a group, sees before it chooses.
#[derive(Clone, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Condition {
    /// How many animals choose in turn; none where one choice is recorded.
    pub group_size: Option<usize>,
    /// The types of the replicas at x and at y, as indices into [`Names::replica_types`].
    pub types: [Option<usize>; 2],
    /// The animals, or replicas, already at each option: `[n_x, n_y]` for two.
    pub seen: Vec<f64>,
    /// The numeric columns that a model uses, in the order of [`Names::covariates`].
    pub covariates: Vec<f64>,
    /// For each of [`Names::factors`], an index into its levels.
    pub levels: Vec<usize>,
}

impl Condition {
    /// One choice between x and y.
    pub(crate) fn pair(n_x: f64, n_y: f64) -> Self {
        Self { seen: vec![n_x, n_y], ..Self::default() }
    }

    /// The same condition, with its types of replica and its levels numbered as in `to` rather than as in `from`.
    pub(crate) fn renumbered(&self, from: &Names, to: &Names) -> Self {
        let kind = |kind: usize| to.replica_types.iter().position(|name| *name == from.replica_types[kind]);
        let factors = from.factors.iter().zip(&to.factors).zip(&self.levels);
        let levels = factors.filter_map(|((from, to), &level)| to.position(&from.levels[level])).collect();
        Self { types: self.types.map(|known| known.and_then(kind)), levels, ..self.clone() }
    }

    /// The outcomes are the options in order, or for a group 0, 1, … `group_size` animals at x.
    pub(crate) fn outcome_count(&self) -> usize {
        self.group_size.map_or(self.seen.len(), |size| size + 1)
    }
}

/// The user's words for what a [`Condition`] holds by position.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Names {
    /// The labels of named options; empty in the other layouts.
    pub options: Vec<String>,
    pub replica_types: Vec<String>,
    pub covariates: Vec<String>,
    pub factors: Vec<Factor>,
}

impl Names {
    pub(crate) fn factor(&self, column: &str) -> Option<usize> {
        self.factors.iter().position(|factor| factor.column == column)
    }

    /// Each factor's column, and its level in `condition`.
    pub(crate) fn levels_in<'a>(&'a self, condition: &'a Condition) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.factors
            .iter()
            .zip(&condition.levels)
            .map(|(factor, &level)| (&factor.column[..], &factor.levels[level][..]))
    }
}

/// A column that is read as text, such as a treatment.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Factor {
    pub column: String,
    /// Its distinct values: numbers by size, then the others by their text.
    pub levels: Vec<String>,
}

impl Factor {
    pub(crate) fn position(&self, level: &str) -> Option<usize> {
        self.levels.iter().position(|known| known == level)
    }
}

/// One animal's (or site's, or day's) part of the counts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cluster {
    pub label: String,
    /// Indices into [`Observations::counts`], ascending, each with this cluster's part of that count.
    pub counts: Vec<(usize, f64)>,
}

/// A data set, pooled by condition.
#[derive(Clone, Debug, PartialEq)]
pub struct Observations {
    pub(crate) layout: Layout,
    pub(crate) names: Names,
    pub(crate) conditions: Vec<Condition>,
    /// The count of every outcome of every condition, in one flat list. A row of shares adds `p_x` and `1 − p_x`.
    pub(crate) counts: Vec<f64>,
    /// Where each condition's outcomes start in `counts`, and where the last end.
    starts: Vec<usize>,
    /// Filled only where the reader was given a cluster column.
    pub(crate) clusters: Vec<Cluster>,
    /// For each condition, the share in each of its rows. Filled only where the reader was asked to.
    pub(crate) row_shares: Vec<Vec<f64>>,
    /// Rows used.
    pub(crate) rows: u64,
    /// Rows left out for a missing value.
    pub(crate) skipped: u64,
    /// Whether mirror-image conditions were pooled, so that x now means the side with more animals.
    pub(crate) folded: bool,
    /// What the user should know about how the file was read.
    pub(crate) warnings: Vec<Warning>,
}

impl Observations {
    /// A design: distinct conditions with no outcome counted yet.
    pub(crate) fn design(layout: Layout, names: Names, conditions: Vec<Condition>) -> Self {
        let mut starts = vec![0];
        for condition in &conditions {
            starts.push(starts[starts.len() - 1] + condition.outcome_count());
        }
        Self {
            layout,
            names,
            counts: vec![0.0; starts[conditions.len()]],
            rows: conditions.len() as u64,
            conditions,
            starts,
            clusters: Vec::new(),
            row_shares: Vec::new(),
            skipped: 0,
            folded: false,
            warnings: Vec::new(),
        }
    }

    /// The same conditions with other counts, such as a resample's.
    pub(crate) fn with_counts(&self, counts: Vec<f64>) -> Self {
        assert_eq!(counts.len(), self.counts.len());
        Self { counts, folded: self.folded, ..Self::design(self.layout, self.names.clone(), self.conditions.clone()) }
    }

    /// The same conditions, with the counts that `clusters` add up to.
    pub(crate) fn with_clusters(&self, clusters: Vec<Cluster>) -> Self {
        let mut counts = vec![0.0; self.counts.len()];
        clusters.iter().flat_map(|cluster| &cluster.counts).for_each(|&(outcome, count)| counts[outcome] += count);
        Self { clusters, ..self.with_counts(counts) }
    }

    /// The same with a copy of its own of each condition for every cluster that was in it, in the clusters' order.
    pub(crate) fn with_clusters_apart(&self) -> Self {
        let (mut conditions, mut clusters, mut start) = (Vec::new(), Vec::new(), 0);
        for cluster in &self.clusters {
            let mut counts = Vec::new();
            for own in cluster.counts.chunk_by(|a, b| self.condition_of(a.0) == self.condition_of(b.0)) {
                let condition = self.condition_of(own[0].0);
                counts.extend(own.iter().map(|&(outcome, count)| (start + outcome - self.starts[condition], count)));
                start += self.outcomes(condition).len();
                conditions.push(self.conditions[condition].clone());
            }
            clusters.push(Cluster { label: cluster.label.clone(), counts });
        }
        Self { folded: self.folded, ..Self::design(self.layout, self.names.clone(), conditions) }
            .with_clusters(clusters)
    }

    /// The condition that an outcome belongs to.
    pub(crate) fn condition_of(&self, outcome: usize) -> usize {
        self.starts.partition_point(|&start| start <= outcome) - 1
    }

    /// The conditions that a cluster was in, ascending, each with the cluster's trials there.
    pub(crate) fn trials_of(&self, cluster: &Cluster) -> Vec<(usize, f64)> {
        let each = Vec::from_iter(cluster.counts.iter().map(|&(outcome, count)| (self.condition_of(outcome), count)));
        each.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|(_, count)| count).sum())).collect()
    }

    /// Where a condition's outcomes lie in `counts`.
    pub(crate) fn outcomes(&self, condition: usize) -> Range<usize> {
        self.starts[condition]..self.starts[condition + 1]
    }

    /// Each condition's [`Self::outcomes`], in order.
    pub(crate) fn outcome_ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.windows(2).map(|pair| pair[0]..pair[1])
    }

    pub(crate) fn option_count(&self) -> usize {
        self.conditions.first().map_or(2, |condition| condition.seen.len())
    }

    /// Choices, or groups, or rows of shares.
    pub(crate) fn trials(&self) -> f64 {
        self.counts.iter().sum()
    }

    /// Each condition's number of [`Self::trials`].
    pub(crate) fn trials_by_condition(&self) -> Vec<f64> {
        self.outcome_ranges().map(|outcomes| self.counts[outcomes].iter().sum()).collect()
    }

    /// The most animals that a chooser can see at one option.
    pub(crate) fn largest_count(&self) -> f64 {
        let largest = |condition: &Condition| {
            let earlier = condition.group_size.map_or(0, |size| size - 1);
            condition.seen.iter().copied().fold(0.0, f64::max) + earlier as f64
        };
        self.conditions.iter().map(largest).fold(0.0, f64::max)
    }

    /// Whether one option has more animals at every choice, as when x is by definition the larger group.
    pub(crate) fn is_one_sided(&self) -> bool {
        let always_ahead = |side: usize| {
            self.conditions.iter().all(|condition| {
                let earlier = condition.group_size.map_or(0, |size| size - 1) as f64;
                condition.seen[side] > condition.seen[1 - side] + earlier
            })
        };
        self.option_count() == 2 && (self.folded || always_ahead(0) || always_ahead(1))
    }

    /// What [`Self::trials`] counts.
    pub(crate) fn trials_in_words(&self) -> &'static str {
        match self.layout {
            Layout::Groups => "groups",
            Layout::Shares => "animals",
            Layout::Trials | Layout::Counts | Layout::Options => "choices",
        }
    }

    /// What a condition counts at each option.
    pub(crate) fn seen_in_words(&self) -> &'static str {
        if self.layout == Layout::Groups { "replicas" } else { "animals" }
    }

    /// What differs where parameters vary: "groups" if only their splits were recorded.
    pub(crate) fn units_in_words(&self) -> &'static str {
        if self.layout == Layout::Groups { "groups" } else { "individuals" }
    }

    /// SHA-256 of the pooled numbers, with or without the division into clusters, in hexadecimal. Checkpoints store it,
    /// so what is hashed must not change.
    pub(crate) fn fingerprint(&self, with_clusters: bool) -> String {
        let mut hash = Sha256::new();
        for (condition, outcomes) in self.conditions.iter().zip(self.outcome_ranges()) {
            let shape = [condition.group_size.unwrap_or(0), condition.seen.len(), condition.covariates.len()];
            shape.iter().for_each(|&size| hash.update((size as u64).to_le_bytes()));
            for kind in condition.types {
                hash.update(kind.map_or("", |kind| &self.names.replica_types[kind]));
                hash.update([0]);
            }
            for (_, level) in self.names.levels_in(condition) {
                hash.update(level);
                hash.update([0]);
            }
            let numbers = condition.seen.iter().chain(&condition.covariates).chain(&self.counts[outcomes]);
            numbers.for_each(|number| hash.update(number.to_le_bytes()));
        }
        for cluster in self.clusters.iter().filter(|_| with_clusters) {
            hash.update((cluster.counts.len() as u64).to_le_bytes());
            cluster.counts.iter().for_each(|&(outcome, count)| {
                hash.update([(outcome as u64).to_le_bytes(), count.to_le_bytes()].concat())
            });
        }
        hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }
}
