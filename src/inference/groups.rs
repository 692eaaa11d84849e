//! Whether one set of parameters serves several groups of rows (the question of Fig. S12).

use serde::Serialize;
use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor};

use super::{Fit, independent_values};
use crate::Result;
use crate::backend::Backend;
use crate::data::{Condition, Observations};
use crate::optimise::{optimum, refine};
use crate::problem::{Objective, Problem};

/// A test of one set of parameters for all groups against a set for each.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct GroupTest {
    /// `likelihood_ratio`, or `f` for RMSE.
    pub method: &'static str,
    pub statistic: Option<f64>,
    /// The parameters that separate fits add.
    pub degrees_of_freedom: usize,
    /// For F.
    pub residual_degrees_of_freedom: Option<usize>,
    /// None where there is nothing to test, no noise to test against, or the data are `clustered`.
    pub p_value: Option<f64>,
    /// Whether the groups differ, at the fits' confidence.
    pub differ: Option<bool>,
    /// Both tests take choices to be independent, so neither is reported for clusters.
    #[serde(skip)]
    pub clustered: bool,
}

/// `all` is the fit to the rows of all `groups` together.
pub(crate) fn test_groups(all: &Fit, groups: &[&Fit], backend: &Backend) -> Result<GroupTest> {
    let joint = Problem::new(side_by_side(all, groups), all.problem.model.clone(), Some(all.problem.objective))?;
    let from_pooled = refine(&joint, &all.space, &all.best.parameters).value;
    let together = optimum(&joint, &all.space, backend)?.value.min(from_pooled);
    let separate_parameters: usize = groups.iter().map(|group| group.space.free_count()).sum();
    let added = separate_parameters.saturating_sub(all.space.free_count());
    let (method, statistic, residual, p_value) = if joint.objective == Objective::Likelihood {
        let statistic = (2.0 * (together - groups.iter().map(|group| group.best.value).sum::<f64>())).max(0.0);
        ("likelihood_ratio", Some(statistic), None, ChiSquared::new(added as f64).ok().map(|law| law.sf(statistic)))
    } else {
        let apart: f64 = groups.iter().map(|group| squares(&group.problem.data, group.best.value)).sum();
        let residual = independent_values(&joint.data).saturating_sub(separate_parameters);
        let gain = (squares(&joint.data, together) - apart).max(0.0);
        let law = FisherSnedecor::new(added as f64, residual as f64).ok().filter(|_| apart > 1e-16);
        let statistic = law.map(|_| (gain / added as f64) / (apart / residual as f64));
        ("f", statistic, Some(residual), law.zip(statistic).map(|(law, statistic)| law.sf(statistic)))
    };
    let clustered = !all.problem.data.clusters.is_empty();
    let [statistic, p_value] = [statistic, p_value].map(|value| value.filter(|_| !clustered));
    let differ = p_value.map(|p_value| p_value < 1.0 - all.confidence);
    Ok(GroupTest {
        method,
        statistic,
        degrees_of_freedom: added,
        residual_degrees_of_freedom: residual,
        p_value,
        differ,
        clustered,
    })
}

/// The groups' conditions one after another. Pooling equal ones would hide the groups' differences from RMSE.
fn side_by_side(all: &Fit, groups: &[&Fit]) -> Observations {
    let mut names = all.problem.data.names.clone();
    // The group's number, as a column that no formula can name, keeps the conditions distinct.
    names.covariates.push(String::new());
    let (mut conditions, mut counts) = (Vec::new(), Vec::new());
    for (group, data) in groups.iter().map(|group| &group.problem.data).enumerate() {
        let among_all =
            |kind: usize| names.replica_types.iter().position(|name| *name == data.names.replica_types[kind]);
        conditions.extend(data.conditions.iter().map(|condition| Condition {
            types: condition.types.map(|kind| kind.and_then(among_all)),
            covariates: [&condition.covariates[..], &[group as f64]].concat(),
            ..condition.clone()
        }));
        counts.extend(&data.counts);
    }
    Observations::design(all.problem.data.layout, names, conditions).with_counts(counts)
}

/// The sum of squares behind an RMSE.
fn squares(data: &Observations, rmse: f64) -> f64 {
    let observed = data.outcome_ranges().zip(data.trials_by_condition()).filter(|(_, trials)| *trials > 0.0);
    rmse * rmse * observed.map(|(outcomes, _)| outcomes.len()).sum::<usize>() as f64
}
