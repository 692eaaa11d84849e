//! Pooled observations as a shard file stores them, so that merging needs no data file.

use serde::{Deserialize, Serialize};

use crate::data::{Cluster, Condition, Factor, Layout, MAX_GROUP_SIZE, Names, Observations};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredData {
    #[serde(with = "StoredLayout")]
    layout: Layout,
    options: Vec<String>,
    replica_types: Vec<String>,
    covariates: Vec<String>,
    rows: u64,
    skipped: u64,
    conditions: Vec<StoredCondition>,
    counts: Vec<f64>,
    /// Each column of text, and every condition's level in it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    factors: Vec<(Factor, Vec<usize>)>,
    /// Each cluster's label and counts.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    clusters: Vec<(String, Vec<(usize, f64)>)>,
}

/// The group's size, the replicas' types, the counts seen and the covariates.
type StoredCondition = (Option<usize>, [Option<usize>; 2], Vec<f64>, Vec<f64>);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Layout", rename_all = "snake_case")]
enum StoredLayout {
    Trials,
    Counts,
    Shares,
    Groups,
    Options,
}

impl StoredData {
    pub(super) fn of(data: &Observations) -> Self {
        let Names { options, replica_types, covariates, factors } = data.names.clone();
        let levels = |at: usize| data.conditions.iter().map(|condition| condition.levels[at]).collect();
        let condition = |Condition { group_size, types, seen, covariates, .. }| (group_size, types, seen, covariates);
        Self {
            layout: data.layout,
            options,
            replica_types,
            covariates,
            rows: data.rows,
            skipped: data.skipped,
            conditions: data.conditions.iter().cloned().map(condition).collect(),
            counts: data.counts.clone(),
            factors: factors.into_iter().enumerate().map(|(at, factor)| (factor, levels(at))).collect(),
            clusters: data.clusters.iter().map(|cluster| (cluster.label.clone(), cluster.counts.clone())).collect(),
        }
    }

    /// None if the parts do not fit together.
    pub(super) fn observations(&self) -> Option<Observations> {
        let condition = |(at, (group_size, types, seen, covariates)): (usize, StoredCondition)| {
            let level = |(factor, levels): &(Factor, Vec<usize>)| {
                levels.get(at).copied().filter(|&it| it < factor.levels.len())
            };
            let levels = self.factors.iter().map(level).collect::<Option<_>>()?;
            let sound = group_size.is_none_or(|size| (1..=MAX_GROUP_SIZE).contains(&size))
                && types.iter().flatten().all(|&kind| kind < self.replica_types.len())
                && seen.len() == self.options.len().max(2)
                && covariates.len() == self.covariates.len();
            sound.then_some(Condition { group_size, types, seen, covariates, levels })
        };
        let conditions = self.conditions.iter().cloned().enumerate().map(condition).collect::<Option<_>>()?;
        let names = Names {
            options: self.options.clone(),
            replica_types: self.replica_types.clone(),
            covariates: self.covariates.clone(),
            factors: self.factors.iter().map(|(factor, _)| factor.clone()).collect(),
        };
        let mut data = Observations::design(self.layout, names, conditions);
        (data.rows, data.skipped) = (self.rows, self.skipped);
        data.clusters = self.clusters.iter().cloned().map(|(label, counts)| Cluster { label, counts }).collect();
        let in_counts = data.clusters.iter().flat_map(|cluster| &cluster.counts).all(|&(at, _)| at < self.counts.len());
        (in_counts && data.counts.len() == self.counts.len()).then(|| {
            data.counts.clone_from(&self.counts);
            data
        })
    }
}
