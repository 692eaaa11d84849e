//! Each animal's own values, given its choices and the fitted population.

use super::{Individual, OwnValue};
use crate::model::{Deviates, Link};
use crate::problem::Problem;

/// One for each cluster; none unless parameters differ between clusters.
pub(super) fn individuals(problem: &Problem, parameters: &[f64], confidence: f64) -> Vec<Individual> {
    let (data, model) = (&problem.data, &problem.model);
    let Some(map) = model.map().filter(|_| problem.is_by_animal()) else { return Vec::new() };
    let blank = |cluster: &crate::data::Cluster| Individual {
        id: cluster.label.clone(),
        trials: cluster.counts.iter().map(|(_, count)| count).sum(),
        values: Vec::new(),
        deviates: Deviates::default(),
    };
    let mut individuals = Vec::from_iter(data.clusters.iter().map(blank));
    let (varying, levels) =
        (problem.varying_axes(parameters, &|_| false), [0.5, (1.0 - confidence) / 2.0, (1.0 + confidence) / 2.0]);
    for (axis, &at) in map.varied.iter().enumerate() {
        let mut axes = varying.clone();
        axes.sort_by_key(|&other| other != axis);
        let axes = if axes.first() == Some(&axis) { &axes[..] } else { &[] };
        let quantiles = problem.marginal(parameters, axes, &|_| true).quantiles(levels);
        let (link, level_of) = (&map.links[at], problem.levels_of_conditions(at));
        for ((individual, unit), deviates) in individuals.iter_mut().zip(problem.units()).zip(quantiles) {
            individual.deviates[axis] = deviates[0];
            let met = |position: &usize| {
                unit.conditions.iter().any(|&condition| link.first + level_of[condition] == *position)
            };
            individual.values.extend(link.positions().filter(met).map(|position| {
                let [estimate, low, high] = deviates.map(|deviate| own_value(link, parameters, position, deviate));
                OwnValue { name: model.parameters[position].name.clone(), estimate, low, high }
            }));
        }
    }
    individuals
}

/// With a slope, it is the value at 0.
fn own_value(link: &Link, parameters: &[f64], position: usize, deviate: f64) -> f64 {
    let shift = link.spread.map_or(0.0, |(spread, _)| parameters[spread] * deviate) - link.rise_to_centre(parameters);
    link.within_domain(link.parameter.scale.shifted(parameters[position], shift))
}
