//! Whether one set of parameters serves several groups of rows (the question of Fig. S12).

use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor};

use super::permutation::{observed_bins, shuffle_animals};
use super::simulated::Simulated;
use super::{Fit, FitOptions, GroupTest, Groups, fit, independent_values};
use crate::Result;
use crate::backend::Backend;
use crate::data::{Condition, Observations};
use crate::grid::Space;
use crate::model::ParameterSpec;
use crate::optimise::{optimum, refine};
use crate::problem::{Objective, Problem};
use crate::text::listed;
use crate::warning::{Warning, WarningKind};

/// The most groups that are each printed in full.
const FEW_GROUPS: usize = 4;

/// Fits each of `parts` as `all` was fitted, and tests whether they differ.
pub(crate) fn fit_groups(
    all: &Fit,
    (header, parts): (&str, Vec<(String, Observations)>),
    specs: &[ParameterSpec],
    backend: &Backend,
    options: &FitOptions,
) -> Result<Groups> {
    let fit_part = |data: Observations| {
        let problem = Problem::new(data, all.problem.model.core().clone(), Some(all.problem.objective))?;
        // A group may lack a type of replica that the specs name.
        let specs =
            Vec::from_iter(specs.iter().filter(|spec| !problem.model.reached_by(&spec.name).is_empty()).cloned());
        fit(&problem, &Space::new(&problem.model, &specs)?.checked(&problem)?, backend, options)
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
    /// Whether there are so many that each gets a row of one table, and their warnings are summed up.
    pub(crate) fn are_many(&self) -> bool {
        self.fits.len() > FEW_GROUPS
    }

    /// The warnings of the groups and of the fit to `all` rows, each saying whose it is. Those that are alike are one.
    pub(crate) fn warnings(&self, all: &[Warning]) -> Vec<Warning> {
        let header = &self.header;
        let mut warnings = Vec::new();
        if self.test.too_few_animals {
            let message = format!(
                "the values of {header} have too few animals for shuffling them to show any difference; about four in \
                 each are needed, or six that are each in several"
            );
            warnings.push(Warning::new(WarningKind::NotTested, message));
        }
        let groups = self.fits.iter().map(|(value, fit)| (Some(value), &fit.warnings[..]));
        let each = groups.chain([(None, all)]).flat_map(|(value, own)| own.iter().map(move |warning| (value, warning)));
        let mut left = Vec::from_iter(each);
        while let Some(&(value, first)) = left.first() {
            let is_alike = |(other_value, other): &mut (Option<&String>, &Warning)| match self.are_many() {
                true => opening(other) == opening(first) && other_value.is_some() == value.is_some(),
                false => without_p_value(&other.message) == without_p_value(&first.message),
            };
            let name = |value: Option<&String>| value.map_or("all rows".into(), |value| format!("{header} = {value}"));
            let mut whose = Vec::from_iter(left.extract_if(.., is_alike).map(|(value, _)| name(value)));
            whose.dedup();
            let message = match (whose.len(), self.are_many()) {
                (1, _) => format!("{}: {}", whose[0], first.message),
                (count, true) => {
                    format!("{count} of the {} groups, such as {}: {}", self.fits.len(), whose[0], first.message)
                }
                (_, false) => format!("{}: {}", listed(&whose), without_p_value(&first.message)),
            };
            warnings.push(Warning::new(first.kind, message));
        }
        warnings.sort_by_key(|warning| warning.kind.rank());
        warnings
    }
}

/// What tells one sort of warning from another, whatever its details.
fn opening(warning: &Warning) -> (WarningKind, Vec<&str>) {
    (warning.kind, warning.message.split(' ').take(4).collect())
}

/// A warning's words, which several groups may share although their p-values differ.
fn without_p_value(message: &str) -> String {
    let parts = message.split_once(" (p ").and_then(|(before, rest)| Some([before, rest.split_once(')')?.1]));
    parts.map_or_else(|| message.to_owned(), |parts| parts.concat())
}

/// `all` is the fit to the rows of all `groups` together.
fn test_groups(all: &Fit, groups: &[&Fit], backend: &Backend) -> Result<GroupTest> {
    let joint = Problem::new(side_by_side(all, groups), all.problem.model.clone(), Some(all.problem.objective))?;
    let together = match all.problem.is_marginal() {
        true => all.best.value,
        false => {
            optimum(&joint, &all.space, backend)?.value.min(refine(&joint, &all.space, &all.best.parameters).value)
        }
    };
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
    let test = GroupTest {
        differ: p_value.map(|p_value| p_value < 1.0 - all.confidence),
        degrees_of_freedom: added,
        residual_degrees_of_freedom: residual,
        permutations: None,
        shares_animals: false,
        too_few_animals: false,
        method,
        statistic,
        p_value,
    };
    let animals = |fit: &Fit| fit.problem.data.clusters.len();
    if all.problem.is_marginal() && groups.iter().map(|group| animals(group)).sum::<usize>() > animals(all) {
        // The separate fits take an animal in two groups for two animals, so they do not contain the joint one.
        return Ok(GroupTest { statistic: None, p_value: None, differ: None, shares_animals: true, ..test });
    }
    if animals(all) == 0 || added == 0 || all.problem.is_marginal() {
        return Ok(test);
    }
    let shuffled = shuffle_animals(all, groups, backend)?;
    let simulated = shuffled.as_ref().map(|shuffled| shuffled.test);
    Ok(GroupTest {
        method: "permutation",
        p_value: simulated.map(Simulated::p_value),
        differ: simulated.map(|test| test.rejects_at(1.0 - all.confidence)),
        permutations: simulated.map(|test| test.simulations),
        too_few_animals: shuffled.is_none_or(|shuffled| shuffled.too_few),
        ..test
    })
}

/// The groups' conditions one after another. Pooling equal ones would hide the groups' differences from RMSE.
fn side_by_side(all: &Fit, groups: &[&Fit]) -> Observations {
    let mut names = all.problem.data.names.clone();
    // The group's number, as a column that no formula can name, keeps the conditions distinct.
    names.covariates.push(String::new());
    let (mut conditions, mut counts) = (Vec::new(), Vec::new());
    for (group, data) in groups.iter().map(|group| &group.problem.data).enumerate() {
        conditions.extend(data.conditions.iter().map(|condition| Condition {
            covariates: [&condition.covariates[..], &[group as f64]].concat(),
            ..condition.renumbered(&data.names, &names)
        }));
        counts.extend(&data.counts);
    }
    Observations::design(all.problem.data.layout, names, conditions).with_counts(counts)
}

/// The sum of squares behind an RMSE.
fn squares(data: &Observations, rmse: f64) -> f64 {
    rmse * rmse * observed_bins(data, &data.counts)
}
