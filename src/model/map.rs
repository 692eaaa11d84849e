//! The map from a study's parameters to those of one animal in one condition.
//!
//! On its scale, a parameter of the core model is its level's value, plus each slope times its column, plus its
//! standard deviation times the animal's standard normal deviate.

use std::ops::Range;

use super::parameter::Domain;
use super::{Parameter, Scale};
use crate::data::Factor;

/// The most parameters that can differ between animals.
pub(crate) const MAX_VARIED: usize = 2;

/// An animal's standard normal deviate in each parameter that varies; zeros for the median animal.
pub(crate) type Deviates = [f64; MAX_VARIED];

#[derive(Clone, Debug)]
pub(crate) struct ParameterMap {
    /// One for each parameter of the core model, then one for each preference.
    pub links: Vec<Link>,
    /// How many of the last links are preferences: none, or one fewer than there are options.
    pub preferences: usize,
    /// The labels of the options that the preferences are among.
    pub options: Vec<String>,
    /// The links that differ between animals, in the order of [`Deviates`].
    pub varied: Vec<usize>,
}

/// Where one parameter of the core model comes from.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub parameter: Parameter,
    /// The position among the study's parameters of its value, or of that for its first level.
    pub first: usize,
    pub effect: Option<Factor>,
    pub slopes: Vec<Slope>,
    /// The position of its standard deviation between animals, and which of the [`Deviates`] that multiplies.
    pub spread: Option<(usize, usize)>,
    /// A change on its scale that starts to matter.
    pub size: f64,
    /// A change on its scale that is as large as any could be.
    pub breadth: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Slope {
    pub position: usize,
    pub column: String,
    /// The value of the column at which a search holds the parameter. At 0, which may lie far from the data, the
    /// parameter could leave any range and trade off with the slope. Results are always given at 0.
    pub centre: f64,
    /// Half the range of the column in the data.
    pub half_span: f64,
}

/// What a map takes from a condition, for one link.
#[derive(Clone, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Place {
    pub level: usize,
    /// For each slope, its column less the centre.
    pub distances: Vec<f64>,
}

impl ParameterMap {
    /// Fills `values` with those of the core model's parameters, then the preferences. `places` has one for each link.
    pub(crate) fn apply(&self, parameters: &[f64], places: &[Place], animal: Deviates, values: &mut Vec<f64>) {
        values.clear();
        values.extend(self.links.iter().zip(places).map(|(link, place)| link.value(parameters, place, animal)));
    }

    pub(crate) fn varied_links(&self) -> impl Iterator<Item = &Link> {
        self.varied.iter().map(|&link| &self.links[link])
    }

    pub(crate) fn preference_links(&self) -> &[Link] {
        &self.links[self.links.len() - self.preferences..]
    }

    /// The positions of the standard deviations, in the order of [`Deviates`].
    pub(crate) fn spreads(&self) -> impl Iterator<Item = usize> {
        self.varied_links().filter_map(|link| Some(link.spread?.0))
    }
}

impl Link {
    /// The positions of its values: one, or one for each level.
    pub(crate) fn positions(&self) -> Range<usize> {
        self.first..self.first + self.effect.as_ref().map_or(1, |effect| effect.levels.len())
    }

    /// The positions of its slopes and its standard deviation.
    pub(crate) fn added(&self) -> impl Iterator<Item = usize> {
        self.slopes.iter().map(|slope| slope.position).chain(self.spread.map(|(spread, _)| spread))
    }

    /// Whether every condition has the same value.
    pub(crate) fn is_shared(&self) -> bool {
        self.positions().len() == 1 && self.slopes.is_empty()
    }

    pub(crate) fn value(&self, parameters: &[f64], place: &Place, animal: Deviates) -> f64 {
        let along =
            self.slopes.iter().zip(&place.distances).map(|(slope, distance)| parameters[slope.position] * distance);
        let shift = along.sum::<f64>() + self.spread.map_or(0.0, |(spread, axis)| parameters[spread] * animal[axis]);
        let value = parameters[self.first + place.level];
        if shift == 0.0 { value } else { self.within_domain(self.parameter.scale.shifted(value, shift)) }
    }

    /// The nearest value at which the model is defined. Only overflow, or a linear scale, can lead beyond those.
    pub(crate) fn within_domain(&self, value: f64) -> f64 {
        const HUGE: f64 = 1e300;
        match self.parameter.domain {
            Domain::Positive => value.clamp(1.0 / HUGE, HUGE),
            Domain::Probability => value.clamp(0.0, 1.0),
            Domain::Real | Domain::NotNegative => value.clamp(-HUGE, HUGE),
        }
    }

    /// How much the slopes add, on its scale, between 0 and their centres.
    pub(crate) fn rise_to_centre(&self, parameters: &[f64]) -> f64 {
        self.slopes.iter().map(|slope| parameters[slope.position] * slope.centre).sum()
    }

    pub(crate) fn is_centred(&self) -> bool {
        self.slopes.iter().any(|slope| slope.centre != 0.0)
    }

    /// `session = 14`.
    pub(crate) fn centre_in_words(&self) -> String {
        crate::text::listed(&Vec::from_iter(
            self.slopes.iter().map(|slope| format!("{} = {}", slope.column, slope.centre)),
        ))
    }

    /// The scale on which its levels are compared. It must be finite where estimates often lie, as at s = 1.
    pub(crate) fn difference_scale(&self) -> Scale {
        match self.parameter.scale {
            Scale::Log | Scale::LogLog if self.parameter.domain == Domain::Positive => Scale::Log,
            Scale::Log if self.parameter.default.ends()[0] > 0.0 => Scale::Log,
            _ => Scale::Linear,
        }
    }
}
