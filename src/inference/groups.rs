//! Whether one set of parameters serves several groups of rows (the question of Fig. S12).

use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor};

use super::{Fit, FitOptions, GroupTest, Groups, fit, independent_values};
use crate::Result;
use crate::backend::Backend;
use crate::data::{Condition, Observations};
use crate::grid::Space;
use crate::model::ParameterSpec;
use crate::optimise::{optimum, refine};
use crate::problem::{Objective, Problem};
use crate::progress::OnStages;
use crate::spelling::CLUSTER;
use crate::warning::{Warning, WarningKind};

/// Fits each of `parts` as `all` was fitted, and tests whether they differ.
pub(crate) fn fit_groups(
    all: &Fit,
    (header, parts): (&str, Vec<(String, Observations)>),
    specs: &[ParameterSpec],
    backend: &Backend,
    options: &FitOptions,
    progress: &OnStages,
) -> Result<Groups> {
    let fit_part = |data: Observations| {
        let problem = Problem::new(data, all.problem.model.clone(), Some(all.problem.objective))?;
        // A group may lack a type of replica that the specs name.
        let specs = Vec::from_iter(specs.iter().filter(|spec| problem.model.position(&spec.name).is_some()).cloned());
        fit(&problem, &Space::new(&problem.model, &specs)?, backend, options, progress)
    };
    let mut fits = Vec::new();
    for (value, data) in parts {
        let fit = fit_part(data).map_err(|error| error.within(&format!("in the rows with {header} = {value}")))?;
        fits.push((value, fit));
    }
    let test = test_groups(all, &Vec::from_iter(fits.iter().map(|(_, fit)| fit)), backend)?;
    Ok(Groups { header: header.to_owned(), fits, test })
}

impl Groups {
    /// The warnings of every group, and then those of the fit to `all` rows, each saying whose it is.
    pub(crate) fn warnings(&self, all: &[Warning]) -> Vec<Warning> {
        let about = |rows: &str, warning: &Warning| Warning::new(warning.kind, format!("{rows}: {}", warning.message));
        let mut warnings = Vec::new();
        if self.test.clustered {
            let message = format!(
                "the test between the values of {} takes choices to be independent, so with {CLUSTER} it gives no \
                 p-value; compare the groups' bootstrap intervals, which resample whole clusters",
                self.header
            );
            warnings.push(Warning::new(WarningKind::NotTested, message));
        }
        for (value, fit) in &self.fits {
            warnings.extend(fit.warnings.iter().map(|warning| about(&format!("{} = {value}", self.header), warning)));
        }
        warnings.extend(all.iter().map(|warning| about("all rows", warning)));
        warnings
    }
}

/// `all` is the fit to the rows of all `groups` together.
fn test_groups(all: &Fit, groups: &[&Fit], backend: &Backend) -> Result<GroupTest> {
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
