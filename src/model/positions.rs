//! Where things stand among a model's parameters, with or without terms.

use super::{Centres, Link, Model, PREFERENCE};
use crate::text::number;

impl Model {
    pub(crate) fn position(&self, parameter: &str) -> Option<usize> {
        self.parameters.iter().position(|known| known.name == parameter)
    }

    /// The parameters that `name` stands for: itself, or all its levels, or all the preferences.
    pub(crate) fn reached_by(&self, name: &str) -> Vec<usize> {
        let Some(map) = self.map().filter(|_| self.position(name).is_none()) else {
            return Vec::from_iter(self.position(name));
        };
        let own = map.links.iter().filter(|link| link.parameter.name == name);
        own.chain(map.preference_links().iter().filter(|_| name == PREFERENCE && map.preferences > 1))
            .flat_map(Link::positions)
            .collect()
    }

    /// The positions of the values of one of the core's parameters: one, or one for each level.
    pub(crate) fn positions_of(&self, core: usize) -> std::ops::Range<usize> {
        self.map().map_or(core..core + 1, |map| map.links[core].positions())
    }

    /// The position of one of the core's parameters, if every condition has the same value of it.
    pub(crate) fn shared(&self, core: usize) -> Option<usize> {
        self.map().map_or(Some(core), |map| map.links[core].is_shared().then_some(map.links[core].first))
    }

    /// The position of the rule's k, if it has one for all conditions.
    pub(crate) fn k(&self) -> Option<usize> {
        self.shared(self.rule()?.k)
    }

    /// The link that has a value at this position.
    pub(crate) fn link_at(&self, position: usize) -> Option<&Link> {
        self.map()?.links.iter().find(|link| link.positions().contains(&position))
    }

    /// Whether the parameter is a preference, a slope or a standard deviation, and not a value of the core's.
    pub(crate) fn is_added(&self, position: usize) -> bool {
        !(0..self.core().parameters.len()).any(|core| self.positions_of(core).contains(&position))
    }

    /// The core's parameters, each at its first level and with its slopes at their centres.
    pub(crate) fn core_values(&self, parameters: &[f64]) -> Vec<f64> {
        (0..self.core().parameters.len()).map(|core| parameters[self.positions_of(core).start]).collect()
    }

    /// The parameters as results give them: those with slopes at 0, and not at the centre where searches hold them.
    pub(crate) fn reported(&self, parameters: &[f64]) -> Vec<f64> {
        let mut reported = parameters.to_vec();
        for link in self.map().iter().flat_map(|map| &map.links) {
            let rise = link.rise_to_centre(parameters);
            link.positions()
                .for_each(|at| reported[at] = link.parameter.scale.shifted(parameters[at], -rise).min(f64::MAX));
        }
        reported
    }

    /// `a = 11.2, s = 5`, for the parameters at `positions`, as results give them.
    pub(crate) fn values_in_words(&self, values: &[f64], positions: impl Iterator<Item = usize>) -> String {
        let values = self.reported(values);
        Vec::from_iter(positions.map(|at| format!("{} = {}", self.parameters[at].name, number(values[at])))).join(", ")
    }

    /// Those that are not 0.
    pub(crate) fn centres(&self) -> Centres {
        let slopes = self.map().into_iter().flat_map(|map| &map.links).flat_map(|link| &link.slopes);
        slopes
            .filter(|slope| slope.centre != 0.0)
            .map(|slope| (self.parameters[slope.position].name.clone(), slope.centre))
            .collect()
    }

    /// The name of a grid's axis, which says so if it is a value at the centre.
    pub(crate) fn axis_name(&self, position: usize) -> String {
        let name = &self.parameters[position].name;
        let centred = self.link_at(position).filter(|link| link.is_centred());
        centred.map_or_else(|| name.clone(), |link| format!("{name} at {}", link.centre_in_words()))
    }
}
