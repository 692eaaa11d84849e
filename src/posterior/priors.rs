//! A prior for each free parameter, within its range.

use std::fmt;

use super::distribution::{Distribution, PriorSpec};
use crate::grid::Space;
use crate::model::{Model, Range, Setting, Spacing};
use crate::spelling::{PARAM, PRIOR};
use crate::text::{significant, suggest};
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Prior {
    pub parameter: usize,
    pub distribution: Distribution,
    pub ends: [f64; 2],
    ln_area: f64,
}

impl Prior {
    fn new(parameter: usize, distribution: Distribution, [low, high]: [f64; 2]) -> Option<Self> {
        let [least, most] = distribution.support();
        let ends = [low.max(least), high.min(most)];
        let ln_area = distribution.ln_area(ends).filter(|_| ends[0] < ends[1])?;
        Some(Self { parameter, distribution, ends, ln_area })
    }

    pub(super) fn ln_density(&self, value: f64) -> f64 {
        self.distribution.ln_shape(value) - self.ln_area
    }

    /// The scale on which it is wider or narrower, and on which figures show it.
    pub(crate) fn spacing(&self) -> Spacing {
        if self.distribution.is_logarithmic() && self.ends[0] > 0.0 { Spacing::Log } else { Spacing::Linear }
    }
}

impl fmt::Display for Prior {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [low, high] = self.ends.map(|end| significant(end, 6));
        write!(out, "{} on {low} to {high}", self.distribution)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Priors {
    /// The fixed values, and the range of each prior.
    pub space: Space,
    /// In the order of the model's parameters.
    pub each: Vec<Prior>,
}

impl Priors {
    /// `specs` override the defaults. One for a single level overrides one for all levels.
    pub(crate) fn new(model: &Model, space: &Space, specs: &[PriorSpec]) -> Result<Self> {
        for (order, PriorSpec { name, .. }) in specs.iter().enumerate() {
            let (positions, known) =
                (model.reached_by(name), Vec::from_iter(model.parameters.iter().map(|it| &it.name)));
            let problem = if positions.is_empty() {
                format!("which is no parameter of `{}`; {}", model.name, suggest(name, &known))
            } else if !positions.iter().any(|&position| space.is_free(position)) {
                format!("which is fixed; give it a range with {}", PARAM.entry(name, "LOW:HIGH"))
            } else if specs[..order].iter().any(|earlier| earlier.name == *name) {
                "which has a prior already; keep one".to_owned()
            } else {
                continue;
            };
            return Err(Error::Usage(format!("{PRIOR} names `{name}`, {problem}")));
        }
        let prior = |(parameter, range): (usize, Range)| {
            let name = &model.parameters[parameter].name;
            let reaching = specs.iter().filter(|spec| model.reached_by(&spec.name).contains(&parameter));
            let spec = reaching.max_by_key(|spec| spec.name == *name);
            let distribution = spec.map_or_else(|| default(model, parameter, range), |spec| spec.distribution);
            let ends @ [low, high] = spec.and_then(|spec| spec.ends).unwrap_or([range.low, range.high]);
            let problem = match Prior::new(parameter, distribution, ends) {
                _ if low < range.low || high > range.high => "reaches beyond",
                Some(prior) if distribution != Distribution::LogUniform || low > 0.0 => return Ok(prior),
                _ if distribution == Distribution::LogUniform => "needs values above 0 throughout",
                _ => "has next to no mass within",
            };
            Err(Error::Usage(format!(
                "the {distribution} prior of `{name}` {problem} its range, {} to {}; change the prior, or the range with {}",
                range.low,
                range.high,
                PARAM.entry(name, "LOW:HIGH")
            )))
        };
        let free = space.free().filter(|&(parameter, _)| space.is_free(parameter));
        Ok(Self::of(space, free.map(prior).collect::<Result<_>>()?))
    }

    fn of(space: &Space, each: Vec<Prior>) -> Self {
        let mut space = space.fixing(space.free().map(|(parameter, range)| (parameter, range.low)));
        for prior in &each {
            space.settings[prior.parameter] = Setting::Free(Range::new(prior.ends[0], prior.ends[1], prior.spacing()));
        }
        Self { space, each }
    }

    pub(super) fn fixing(&self, parameter: usize, value: f64) -> Self {
        let others = self.each.iter().filter(|prior| prior.parameter != parameter).cloned();
        Self { space: self.space.fixing([(parameter, value)]), each: others.collect() }
    }

    /// Priors about twice as wide, and half as wide. A narrower range closes in on the `centre` of the posterior, so
    /// that it does not contradict the data. An end at 0, or at a parameter's natural limit, stays.
    pub(super) fn wider_and_narrower(&self, model: &Model, centre: &[f64]) -> [Self; 2] {
        [2.0, 0.5].map(|factor: f64| {
            let change = |prior: &Prior| {
                let (spacing, limits) = (prior.spacing(), model.parameters[prior.parameter].natural_bounds);
                let stays = [0, 1].map(|end| prior.ends[end] == 0.0 || limits.contains(&prior.ends[end]));
                let (warped, centre) = (prior.ends.map(|end| spacing.warp(end)), spacing.warp(centre[prior.parameter]));
                let growth = (warped[1] - warped[0]) / if stays.contains(&true) { 1.0 } else { 2.0 };
                let moved = |end: usize| {
                    let to =
                        if factor > 1.0 { warped[end] + [-growth, growth][end] } else { warped[end].midpoint(centre) };
                    let value = spacing.unwarp(to).clamp(limits[0].min(prior.ends[0]), limits[1].max(prior.ends[1]));
                    let is_possible = value.is_finite() && model.parameters[prior.parameter].check(value).is_ok();
                    if stays[end] || !is_possible { prior.ends[end] } else { value }
                };
                Prior::new(prior.parameter, prior.distribution.widened(factor), [0, 1].map(moved))
                    .unwrap_or(prior.clone())
            };
            Self::of(&self.space, self.each.iter().map(change).collect())
        })
    }
}

/// Flat in the logarithm for the built-in a and s, and for a logarithmic range; otherwise flat in the value.
fn default(model: &Model, parameter: usize, range: Range) -> Distribution {
    let family = model.parameters[parameter].name.split(['_', '[']).next().unwrap_or_default();
    let is_a_or_s = ["a", "s"].contains(&family) && model.own_formula().is_none() && !model.is_added(parameter);
    if range.spacing != Spacing::Linear || is_a_or_s { Distribution::LogUniform } else { Distribution::Uniform }
}
