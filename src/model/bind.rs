//! Makes a study's parameters from a model, its terms and the data.

use std::sync::Arc;

use super::map::{Link, MAX_VARIED, ParameterMap, Slope};
use super::parameter::Domain;
use super::terms::PREFERENCE;
use super::{Kind, Model, Parameter, Range, Scale, Setting, Spacing, Study};
use crate::data::Observations;
use crate::spelling::{self, EFFECT, OptionName, SLOPE, SYMMETRIZE, VARY};
use crate::text::{significant, suggest};
use crate::{Error, Result};

/// The most levels of one effect. The work of a fit grows with the cube of their number.
const MAX_LEVELS: usize = 100;
/// The default range of a preference reaches these log-odds on either side.
const LARGEST_PREFERENCE: f64 = 10.0;

impl Model {
    /// The model with the parameters that its terms add for `data`. It must already know their options and types.
    pub(crate) fn bound_to(self, data: &Observations) -> Result<Self> {
        if self.terms.is_empty() || self.map().is_some() {
            return Ok(self);
        }
        let preferences = self.preferences(data)?;
        let own = self.parameters.iter().chain(&preferences);
        let mut map = ParameterMap {
            links: own.map(|parameter| link(parameter, self.rule().is_none().then_some(data))).collect(),
            preferences: preferences.len(),
            options: data.names.options.clone(),
            varied: Vec::new(),
        };
        self.add_spreads(&mut map, data)?;
        self.add_effects(&mut map, data)?;
        self.add_slopes(&mut map, data)?;
        let parameters = number_parameters(&mut map, data.units_in_words());
        if let Some(twice) =
            (1..parameters.len()).find(|&at| parameters[..at].iter().any(|it| it.name == parameters[at].name))
        {
            let name = &parameters[twice].name;
            return Err(Error::Usage(format!(
                "two parameters would both be called `{name}`; rename the formula's own"
            )));
        }
        Ok(Self { kind: Kind::Study(Arc::new(Study { core: self.clone(), map })), parameters, ..self })
    }

    /// Whether it is to have a preference: one was asked for, or another term names it.
    pub(crate) fn wants_preference(&self) -> bool {
        self.terms.preference
            || self.terms.named().any(|name| name.starts_with(PREFERENCE) && self.core().position(name).is_none())
    }

    fn preferences(&self, data: &Observations) -> Result<Vec<Parameter>> {
        if !self.wants_preference() {
            return Ok(Vec::new());
        }
        let option = spelling::PREFERENCE;
        if data.folded {
            return Err(Error::Usage(format!("{option} measures a bias that {SYMMETRIZE} removes; keep one of them")));
        }
        if self.rule().is_some_and(|rule| !rule.is_symmetric()) {
            return Err(Error::Usage(format!(
                "`{}` already has a preference, as a_x and a_y differ; use {option} with `eq3`, which is the same model",
                self.name
            )));
        }
        let range = Setting::Free(Range::new(-LARGEST_PREFERENCE, LARGEST_PREFERENCE, Spacing::Linear));
        let unnamed = ["x", "y"].map(str::to_owned);
        let labels = if data.names.options.is_empty() { &unnamed } else { &data.names.options[..] };
        let (liked, last) = (&labels[..labels.len() - 1], &labels[labels.len() - 1]);
        let preference = |label: &String| {
            let name = if liked.len() == 1 { PREFERENCE.to_owned() } else { format!("{PREFERENCE}_{label}") };
            Parameter::real(&name, &format!("liking for {label} over {last}, in log-odds"), range)
        };
        Ok(liked.iter().map(preference).collect())
    }

    /// The links that `name` stands for: one, or all the preferences.
    fn links_named(&self, map: &ParameterMap, option: OptionName, name: &str) -> Result<Vec<usize>> {
        let known = Vec::from_iter(map.links.iter().map(|link| &link.parameter.name[..]));
        match known.iter().position(|known| *known == name) {
            Some(link) => Ok(vec![link]),
            None if name == PREFERENCE && map.preferences > 0 => {
                Ok((known.len() - map.preferences..known.len()).collect())
            }
            None => Err(Error::Usage(format!(
                "{option} names `{name}`, which is no parameter of `{}`; {}",
                self.name,
                suggest(name, &known)
            ))),
        }
    }

    fn add_spreads(&self, map: &mut ParameterMap, data: &Observations) -> Result<()> {
        for (name, scale) in self.terms.varied()? {
            for at in self.links_named(map, VARY, name)? {
                if map.varied.contains(&at) {
                    return Err(Error::Usage(format!("{VARY} names `{name}` twice; name it once")));
                }
                let parameter = &map.links[at].parameter;
                let parameter = Parameter { scale: scale.unwrap_or(parameter.scale), ..parameter.clone() };
                map.links[at] = link(&parameter, self.rule().is_none().then_some(data));
                map.varied.push(at);
            }
        }
        match map.varied.len() {
            0..=MAX_VARIED => Ok(()),
            varied => {
                Err(Error::Usage(format!("{VARY} takes one parameter or two, and these are {varied}; drop some")))
            }
        }
    }

    fn add_effects(&self, map: &mut ParameterMap, data: &Observations) -> Result<()> {
        for (name, column) in &self.terms.effects {
            let factor = &data.names.factors[data.names.factor(column).ok_or_else(|| not_read(EFFECT, column))?];
            if factor.levels.len() > MAX_LEVELS {
                return Err(Error::Usage(format!(
                    "`{column}` has {} values, and {EFFECT} takes up to {MAX_LEVELS}; for a number use {SLOPE}, and for \
                     animals {VARY}",
                    factor.levels.len()
                )));
            }
            for at in self.links_named(map, EFFECT, name)? {
                if map.links[at].effect.replace(factor.clone()).is_some() {
                    return Err(Error::Usage(format!(
                        "{EFFECT} names `{name}` twice; make one column that has a value for each combination of the two"
                    )));
                }
            }
        }
        Ok(())
    }

    fn add_slopes(&self, map: &mut ParameterMap, data: &Observations) -> Result<()> {
        for (name, column) in &self.terms.slopes {
            let read = data.names.covariates.iter().position(|known| known == column);
            let (mean, [low, high]) = summary(data, read.ok_or_else(|| not_read(SLOPE, column))?);
            for at in self.links_named(map, SLOPE, name)? {
                let link = &mut map.links[at];
                if link.slopes.iter().any(|slope| slope.column == *column) {
                    return Err(Error::Usage(format!("{} is given twice; keep one", SLOPE.entry(name, column))));
                }
                // A value that the user gave is the value at 0. So is a range, unless 0 lies far from the data.
                let own = &link.parameter;
                let is_fixed = self.given.fixes(&own.name)
                    || (matches!(own.default, Setting::Fixed(_)) && !self.given.bounds(&own.name));
                let is_near = 0_f64.clamp(low, high).abs() <= high - low;
                let at_zero = is_fixed || (is_near && self.given.bounds(&own.name)) || low == high;
                let centre = match &self.given.centres {
                    Some(centres) => {
                        centres.iter().find(|it| it.0 == format!("{}:{column}", own.name)).map_or(0.0, |it| it.1)
                    }
                    None if at_zero => 0.0,
                    None => rounded(mean, high - low),
                };
                let half_span = if low < high { (high - low) / 2.0 } else { 1.0 };
                link.slopes.push(Slope { position: 0, column: column.clone(), centre, half_span });
            }
        }
        Ok(())
    }
}

fn not_read(option: OptionName, column: &str) -> Error {
    Error::Usage(format!("{option} uses the column `{column}`, which was not read"))
}

/// A link without terms. A formula's parameter may multiply the largest count in its `data`, so small values matter.
fn link(parameter: &Parameter, data: Option<&Observations>) -> Link {
    /// On a logarithmic scale: a change that starts to matter, and one that is as large as any could be.
    const LOG_SIZE: f64 = 0.3;
    const LOG_BREADTH: f64 = 10.0;
    let [low, high] = parameter.default.ends();
    let (size, breadth) = match (parameter.scale, parameter.default) {
        (Scale::Log, Setting::Free(Range { spacing: Spacing::Reliability(size), .. })) => (size, LOG_BREADTH / 2.0),
        (Scale::LogLog, _) => (LOG_SIZE, LOG_BREADTH / 2.0),
        (Scale::Log | Scale::Logit, _) => (LOG_SIZE, LOG_BREADTH),
        (Scale::Linear, _) => {
            let breadth = if low < high { high - low } else { low.abs().max(1.0) };
            let largest =
                data.filter(|_| !parameter.name.starts_with(PREFERENCE)).map_or(1.0, Observations::largest_count);
            ((breadth / 10.0).min(LOG_SIZE / largest.max(1.0)), breadth)
        }
    };
    Link { parameter: parameter.clone(), first: 0, effect: None, slopes: Vec::new(), spread: None, size, breadth }
}

/// A covariate's mean over the trials, and its least and greatest value.
fn summary(data: &Observations, covariate: usize) -> (f64, [f64; 2]) {
    let (mut mean, mut weight, mut ends) = (0.0, 0.0, [f64::INFINITY, f64::NEG_INFINITY]);
    for (condition, trials) in data.conditions.iter().zip(data.trials_by_condition()) {
        // A list of conditions has no trials; the floor then weights them equally.
        let (value, trials) = (condition.covariates[covariate], trials.max(1e-100));
        weight += trials;
        mean += (value - mean) * (trials / weight);
        ends = [ends[0].min(value), ends[1].max(value)];
    }
    (mean, ends)
}

/// A short decimal within a sixth of `span` of `value`; 0 if that is so near.
fn rounded(value: f64, span: f64) -> f64 {
    let exponent = (span / 3.0).log10().floor();
    let text = format!("{}e{exponent}", (value / 10_f64.powf(exponent)).round());
    if value.abs() < span / 10.0 { 0.0 } else { text.parse().unwrap_or(value) }
}

/// The study's parameters: each link's values and slopes, then the standard deviations. The links learn their places.
fn number_parameters(map: &mut ParameterMap, units: &str) -> Vec<Parameter> {
    let mut parameters = Vec::new();
    for (at, link) in map.links.iter_mut().enumerate() {
        let own = &link.parameter;
        let (name, scaled) = (&own.name, own.scale.of(&own.name));
        link.first = parameters.len();
        let mut value = own.clone();
        if map.varied.contains(&at) {
            value.meaning += " (median)";
        }
        if !link.slopes.is_empty() {
            let zeros = Vec::from_iter(link.slopes.iter().map(|slope| format!("{} = 0", slope.column)));
            value.meaning += &format!(", at {}", crate::text::listed(&zeros));
        }
        match &link.effect {
            None => parameters.push(value),
            Some(effect) => parameters.extend(effect.levels.iter().enumerate().map(|(order, level)| Parameter {
                name: format!("{name}[{level}]"),
                meaning: if order == 0 {
                    value.meaning.clone()
                } else {
                    format!("the same, for {} = {level}", effect.column)
                },
                ..value.clone()
            })),
        }
        for slope in &mut link.slopes {
            slope.position = parameters.len();
            let steepest = link.breadth / slope.half_span;
            let steepest = significant(steepest, 2).parse().unwrap_or(steepest);
            let range = Setting::Free(Range::new(-steepest, steepest, Spacing::Linear));
            let meaning = format!("change in {scaled} for each unit of {}", slope.column);
            parameters.push(Parameter::real(&format!("{name}:{}", slope.column), &meaning, range));
        }
    }
    for (axis, &at) in map.varied.iter().enumerate() {
        let link = &mut map.links[at];
        link.spread = Some((parameters.len(), axis));
        let own = &link.parameter;
        let meaning = format!("standard deviation of {} between {units}", own.scale.of(&own.name));
        let range = Setting::Free(Range::new(0.0, link.breadth, Spacing::Linear));
        let spread = Parameter::real(&format!("sd_{}", own.name), &meaning, range);
        parameters.push(Parameter { domain: Domain::NotNegative, ..spread.with_natural_bounds(0.0, f64::INFINITY) });
    }
    parameters
}
