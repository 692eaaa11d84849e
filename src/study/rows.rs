//! What a model expects in each row of a table.

use std::collections::BTreeMap;

use super::Whom;
use crate::Result;
use crate::data::{Condition, Observations, Rows};
use crate::design::Experiment;
use crate::model::Deviates;
use crate::problem::Problem;
use crate::warning::Warning;

/// What a model expects in each row of a table that shows a condition.
#[derive(Clone, Debug)]
pub struct RowPredictions {
    pub(crate) experiment: Experiment,
    /// The labels of the options, as the table has them.
    pub(crate) options: Vec<String>,
    pub(crate) rows: Vec<RowPrediction>,
    pub(crate) warnings: Vec<Warning>,
}

/// What a model expects in one row.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RowPrediction {
    /// Its line in a file, or its number from 1 among columns in memory.
    pub line: u64,
    /// The probability of each option; for a group, the mean share of its animals that end there.
    pub expected: Vec<f64>,
    /// The row's own shares, if it has an outcome.
    pub observed: Option<Vec<f64>>,
}

/// A row of one of the `animals` is predicted at that animal's deviates, and any other for `whom`.
pub(crate) fn predict_rows(
    experiment: Experiment,
    Rows { pooled, options, each }: Rows,
    whom: &Whom,
    animals: &BTreeMap<&str, Deviates>,
) -> Result<RowPredictions> {
    let mut by_animal: BTreeMap<Option<&str>, Vec<usize>> = BTreeMap::new();
    for (at, row) in each.iter().enumerate() {
        by_animal.entry(row.animal.as_deref().filter(|id| animals.contains_key(id))).or_default().push(at);
    }
    let (Problem { data: plan, model, .. }, mut rows) = (&experiment.problem, Vec::new());
    for (animal, own) in by_animal {
        // Only in its own conditions, as the animals and the conditions may both be many.
        let mut met = Vec::from_iter(own.iter().map(|&at| each[at].condition));
        met.sort_unstable();
        met.dedup();
        let conditions = met.iter().map(|&at| plan.conditions[at].clone()).collect();
        let part =
            Problem::new(Observations::design(plan.layout, plan.names.clone(), conditions), model.clone(), None)?;
        let deviates = animal.map_or_else(|| whom.deviates(), |id| Some(animals[id]));
        let probabilities = part.probabilities(&experiment.parameters, deviates);
        rows.extend(own.iter().map(|&at| &each[at]).map(|row| {
            let chances = &probabilities[part.data.outcomes(met.partition_point(|&it| it < row.condition))];
            let place = |outcome: usize| row.places.as_ref().map_or(outcome, |places| places[outcome]);
            let condition = &plan.conditions[row.condition];
            let expected = shares(condition, (0..chances.len()).map(|outcome| (outcome, chances[place(outcome)])));
            let observed = row.observed.map(|counts| {
                let total = counts[0].1 + counts[1].1;
                shares(condition, counts.into_iter().map(|(outcome, count)| (outcome, count / total)))
            });
            RowPrediction { line: row.line, expected, observed }
        }));
    }
    rows.sort_by_key(|row| row.line);
    let options = if options.is_empty() { vec!["x".to_owned(), "y".to_owned()] } else { options };
    Ok(RowPredictions { experiment, options, rows, warnings: pooled.warnings })
}

/// The share of the animals at each option, from that of each outcome.
fn shares(condition: &Condition, outcomes: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
    let mut shares = vec![0.0; condition.seen.len()];
    for (outcome, share) in outcomes {
        match condition.group_size {
            None => shares[outcome] += share,
            Some(size) => {
                shares[0] += share * outcome as f64 / size as f64;
                shares[1] += share * (size - outcome) as f64 / size as f64;
            }
        }
    }
    shares
}
