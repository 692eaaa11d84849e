//! A table's rows one by one, so that each can be given a prediction.

use std::cmp::Ordering;

use super::entry::Entry;
use super::pool::RowLabels;
use super::regroup::Pooling;
use super::table::Place;
use super::{Condition, Names, Observations};

/// A table pooled by condition, and where each of its rows went.
pub(crate) struct Rows {
    pub pooled: Observations,
    /// The labels of named options, which pooling may have replaced by ranks.
    pub options: Vec<String>,
    /// In the table's order.
    pub each: Vec<LocatedRow>,
}

pub(crate) struct LocatedRow {
    pub line: u64,
    /// An index into the pooled conditions.
    pub condition: usize,
    /// Where each of the row's outcomes stands among that condition's, if they were mirrored.
    pub places: Option<Vec<usize>>,
    pub animal: Option<String>,
    /// Two of the row's own outcomes, each with its count.
    pub observed: Option<[(usize, f64); 2]>,
}

/// The rows so far. Their labels have numbers only once all are read.
#[derive(Default)]
pub(super) struct RowList(Vec<ListedRow>);

struct ListedRow {
    line: u64,
    group_size: Option<usize>,
    numbers: Vec<f64>,
    types: [Option<String>; 2],
    levels: Vec<String>,
    animal: Option<String>,
    observed: Option<[(usize, f64); 2]>,
}

impl RowList {
    pub(super) fn add(&mut self, place: Place, entry: &Entry, labels: RowLabels, is_observed: bool) {
        self.0.extend((!entry.is_empty()).then(|| ListedRow {
            line: place.line,
            group_size: entry.group_size,
            numbers: entry.numbers.clone(),
            types: labels.types.map(|kind| kind.map(str::to_owned)),
            levels: labels.levels.iter().map(|&level| level.to_owned()).collect(),
            animal: labels.cluster.map(str::to_owned),
            observed: is_observed.then_some(entry.counts),
        }));
    }

    pub(super) fn located(mut self, pooled: Observations, pooling: &Pooling, options: Vec<String>) -> Rows {
        self.0.sort_by_key(|row| row.line);
        let locate = |row: ListedRow| {
            let (own, places) = pooling.destination(row.condition(&pooled.names), &pooled.names);
            let found = pooled.conditions.binary_search_by(|it| it.partial_cmp(&own).unwrap_or(Ordering::Equal));
            let condition = found.expect("every listed row was pooled");
            LocatedRow { line: row.line, condition, places, animal: row.animal, observed: row.observed }
        };
        Rows { each: self.0.into_iter().map(locate).collect(), pooled, options }
    }
}

impl ListedRow {
    fn condition(&self, names: &Names) -> Condition {
        let (seen, covariates) = self.numbers.split_at(self.numbers.len() - names.covariates.len());
        let kind = |side: usize| {
            let label = self.types[side].as_ref().filter(|_| seen[side] > 0.0)?;
            names.replica_types.iter().position(|known| known == label)
        };
        Condition {
            group_size: self.group_size,
            types: [kind(0), kind(1)],
            seen: seen.to_vec(),
            covariates: covariates.to_vec(),
            levels: names.factors.iter().zip(&self.levels).filter_map(|(it, level)| it.position(level)).collect(),
        }
    }
}
