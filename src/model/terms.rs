//! What a real study adds to a model: a favoured side, treatments, covariates, and animals that differ.

use serde::{Deserialize, Serialize};

use super::{ParameterSpec, Scale, Setting};
use crate::spelling::{EFFECT, OptionName, SLOPE, VARY};
use crate::{Error, Result};

/// How a model's parameters differ between options, conditions and animals. The default is that they do not.
///
/// ```
/// let terms = shoalscan::Terms::default().effect("s", "treatment").vary("s:loglog");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[must_use]
pub struct Terms {
    /// Whether the animals may prefer some options, whatever the others do.
    pub preference: bool,
    /// Parameters that have a value for each level of a column, each with that column.
    pub effects: Vec<(String, String)>,
    /// Parameters that change along a numeric column, each with that column.
    pub slopes: Vec<(String, String)>,
    /// Parameters that differ between animals, as `NAME` or `NAME:SCALE`. The data's cluster column names the animals.
    pub vary: Vec<String>,
}

/// The parameter that a preference between two options adds, and the start of the names of those among more.
pub(crate) const PREFERENCE: &str = "preference";

impl Terms {
    /// Adds a preference between the options.
    pub fn preference(self) -> Self {
        Self { preference: true, ..self }
    }

    /// Gives `parameter` a value for each level of the column called `header`.
    pub fn effect(mut self, parameter: &str, header: &str) -> Self {
        self.effects.push((parameter.trim().to_owned(), header.trim().to_owned()));
        self
    }

    /// Lets `parameter` change along the numeric column called `header`.
    pub fn slope(mut self, parameter: &str, header: &str) -> Self {
        self.slopes.push((parameter.trim().to_owned(), header.trim().to_owned()));
        self
    }

    /// Lets a parameter differ between animals: `s`, or with a scale `s:loglog`.
    pub fn vary(mut self, parameter: &str) -> Self {
        self.vary.push(parameter.trim().to_owned());
        self
    }

    /// These terms and the `others`.
    pub(crate) fn and(mut self, others: &Self) -> Self {
        self.preference |= others.preference;
        self.effects.extend(Vec::from_iter(others.effects.iter().filter(|it| !self.effects.contains(it)).cloned()));
        self.slopes.extend(Vec::from_iter(others.slopes.iter().filter(|it| !self.slopes.contains(it)).cloned()));
        self.vary = super::distinct(self.vary.iter().chain(&others.vary));
        self
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The parameters that vary, each with its scale if one was given.
    pub(crate) fn varied(&self) -> Result<Vec<(&str, Option<Scale>)>> {
        let scale = |text: &str| text.trim().parse().map_err(|error: Error| error.within(&VARY.to_string()));
        let each = self.vary.iter().map(|text| match text.rsplit_once(':') {
            Some((name, given)) => Ok((name.trim(), Some(scale(given)?))),
            None => Ok((text.trim(), None)),
        });
        each.collect()
    }

    /// The parameters that the terms name.
    pub(crate) fn named(&self) -> impl Iterator<Item = &str> {
        let varied = self.vary.iter().map(|text| text.rsplit_once(':').map_or(&text[..], |(name, _)| name).trim());
        self.effects.iter().chain(&self.slopes).map(|(name, _)| &name[..]).chain(varied)
    }

    /// Each term's parameter, and its option as the user would write it.
    pub(crate) fn each_in_words(&self) -> Vec<(String, String)> {
        let entries = |option: OptionName, terms: &[(String, String)]| {
            Vec::from_iter(terms.iter().map(|(name, column)| option.entry(name, column)))
        };
        let options = [
            entries(EFFECT, &self.effects),
            entries(SLOPE, &self.slopes),
            self.vary.iter().map(|it| VARY.with(it)).collect(),
        ];
        self.named().map(str::to_owned).zip(options.concat()).collect()
    }

    /// The option that uses a column, if one does.
    pub(super) fn option_using(&self, column: &str) -> Option<OptionName> {
        let uses = |terms: &[(String, String)]| terms.iter().any(|(_, used)| used == column);
        uses(&self.effects).then_some(EFFECT).or(uses(&self.slopes).then_some(SLOPE))
    }

    /// Those of `specs` that declare a formula's own parameters, and not those that the terms add. A parameter that has
    /// a spec only for its levels is declared by the first of them.
    pub(crate) fn declarations(
        &self,
        specs: &[ParameterSpec],
        is_in_formula: impl Fn(&str) -> bool,
    ) -> Vec<ParameterSpec> {
        let is_added = |name: &str| {
            let own = |parameter: &str| {
                name.strip_prefix("sd_") == Some(parameter)
                    || name.strip_prefix(parameter).is_some_and(|rest| rest.starts_with(['[', ':']))
            };
            let is_preference = name.trim_start_matches("sd_").starts_with(PREFERENCE) && !self.is_empty();
            !is_in_formula(name) && (is_preference || self.named().any(own))
        };
        let mut declared = Vec::from_iter(specs.iter().filter(|spec| !is_added(&spec.name)).cloned());
        for (parameter, _) in self.effects.iter().filter(|(parameter, _)| is_in_formula(parameter)) {
            let mut levels = specs.iter().filter(|spec| spec.name.starts_with(&format!("{parameter}[")));
            if let Some(level) = levels.next().filter(|_| declared.iter().all(|spec| spec.name != *parameter)) {
                declared.push(ParameterSpec { name: parameter.clone(), ..level.clone() });
            }
        }
        declared
    }
}

/// Each slope's name, and the value of its column at which its parameter is held.
pub(crate) type Centres = Vec<(String, f64)>;

/// The parameters that the user fixed or bounded, which says what one with a slope must stand for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Given {
    fixed: Vec<String>,
    bounded: Vec<String>,
    /// Where they are not to be chosen from the data. A slope that is not among them is held at 0.
    pub centres: Option<Centres>,
}

impl Given {
    pub(crate) fn of(specs: &[ParameterSpec]) -> Self {
        let names = |fixed: bool| {
            let alike = specs.iter().filter(|spec| matches!(spec.setting, Setting::Fixed(_)) == fixed);
            alike.map(|spec| spec.name.split('[').next().unwrap_or_default().to_owned()).collect()
        };
        Self { fixed: names(true), bounded: names(false), centres: None }
    }

    pub(super) fn fixes(&self, parameter: &str) -> bool {
        self.fixed.iter().any(|name| name == parameter)
    }

    pub(super) fn bounds(&self, parameter: &str) -> bool {
        self.bounded.iter().any(|name| name == parameter)
    }
}
