//! Which parameters are fixed, and the ranges of the others.

use crate::data::Factor;
use crate::model::{self, Model, ParameterSpec, Range, Setting, Spacing};
use crate::problem::Problem;
use crate::spelling::{PARAM, PREFERENCE, VARY};
use crate::text::suggest;
use crate::{Error, Result};

/// A setting for each of a model's parameters, in their order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Space {
    pub settings: Vec<Setting>,
    /// Whether the user gave the setting, rather than leaving the default.
    pub given: Vec<bool>,
}

impl Space {
    /// The model's defaults, overridden by `specs`. Pass a `Problem`'s model, which knows its data.
    pub(crate) fn new(model: &Model, specs: &[ParameterSpec]) -> Result<Self> {
        let mut space = Self {
            settings: model.parameters.iter().map(|parameter| parameter.default).collect(),
            given: vec![false; model.parameters.len()],
        };
        // One level's own spec overrides that for all levels, in whichever order they were given.
        let mut ordered = Vec::from_iter(specs.iter().enumerate());
        ordered.sort_by_key(|(_, spec)| model.position(&spec.name).is_some());
        for (order, ParameterSpec { name, setting, true_bounds }) in ordered {
            let (positions, ends) = (model.reached_by(name), setting.ends());
            if positions.is_empty() {
                return Err(unknown_parameter(model, name));
            }
            if specs[..order].iter().any(|earlier| earlier.name == *name) {
                return Err(Error::Usage(format!("`{name}` is given twice; keep one {PARAM} for it")));
            }
            for position in positions {
                ends.into_iter().try_for_each(|end| model.parameters[position].check(end))?;
                if (0..2).any(|end| true_bounds[end] && ends[end] != model.parameters[position].natural_bounds[end]) {
                    let model = &model.name;
                    return Err(Error::Usage(format!(
                        "`{model}` knows the true bounds of `{name}`; drop `:min` and `:max`"
                    )));
                }
                (space.settings[position], space.given[position]) = (*setting, true);
            }
        }
        Ok(space)
    }

    pub(crate) fn is_free(&self, parameter: usize) -> bool {
        matches!(self.settings[parameter], Setting::Free(range) if range.low < range.high)
    }

    /// The same with some parameters fixed.
    pub(crate) fn fixing(&self, values: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut space = self.clone();
        values.into_iter().for_each(|(parameter, value)| space.settings[parameter] = Setting::Fixed(value));
        space
    }

    /// The same with no differences between animals.
    pub(crate) fn pooled(&self, model: &Model) -> Self {
        self.fixing(model.map().into_iter().flat_map(|map| map.spreads()).map(|spread| (spread, 0.0)))
    }

    /// The same without the reliabilities of those types of replica that no condition has.
    pub(crate) fn without_idle_types(&self, problem: &Problem) -> Self {
        let (model, data) = (&problem.model, &problem.data);
        let is_idle = |kind: &usize| data.conditions.iter().all(|condition| !condition.types.contains(&Some(*kind)));
        self.holding_types(model, (0..data.names.replica_types.len()).filter(is_idle), None)
    }

    /// The same with the reliabilities of some `kinds` of replica held: at `values`, or else within their ranges.
    pub(crate) fn holding_types(
        &self,
        model: &Model,
        kinds: impl Iterator<Item = usize>,
        values: Option<&[f64]>,
    ) -> Self {
        let Some(rule) = model.rule() else { return self.clone() };
        let held = |at: usize| match self.settings[at] {
            Setting::Free(range) => Some((at, values.map_or(range.at(0.5), |it| it[at].clamp(range.low, range.high)))),
            Setting::Fixed(_) => None,
        };
        self.fixing(kinds.flat_map(|kind| model.positions_of(rule.first_type + kind)).filter_map(held))
    }

    /// Refuses assumed `values` that a fit could not reach.
    pub(crate) fn check_holds(&self, model: &Model, values: &[f64]) -> Result<()> {
        let Some((parameter, range)) = self.free().find(|(at, range)| !(range.low..=range.high).contains(&values[*at]))
        else {
            return Ok(());
        };
        let (name, value) = (&model.parameters[parameter].name, values[parameter]);
        Err(Error::Usage(format!(
            "the assumed {name} = {value} lies outside the range that a fit would search, {} to {}; add a wider one with {}",
            range.low,
            range.high,
            PARAM.entry(name, "LOW:HIGH")
        )))
    }

    /// The free parameters' positions and ranges.
    pub(crate) fn free(&self) -> impl Iterator<Item = (usize, Range)> {
        self.settings.iter().enumerate().filter_map(|(parameter, setting)| match setting {
            Setting::Free(range) => Some((parameter, *range)),
            Setting::Fixed(_) => None,
        })
    }

    /// How many parameters can vary.
    pub(crate) fn free_count(&self) -> usize {
        self.free().filter(|(_, range)| range.low < range.high).count()
    }

    /// The same ends, with open numbers of points and the spacing that suits each parameter.
    /// `a=0.001:1e6` asks for a linear axis, but is best searched on a logarithmic one.
    pub(crate) fn natural(&self, model: &Model) -> Self {
        let mut natural = self.clone();
        for (parameter, range) in self.free() {
            let spacing = match model.parameters[parameter].default {
                Setting::Free(default) if default.spacing != Spacing::Linear && range.low > 0.0 => default.spacing,
                _ => range.spacing,
            };
            natural.settings[parameter] = Setting::Free(Range::new(range.low, range.high, spacing));
        }
        natural
    }
}

fn unknown_parameter(model: &Model, name: &str) -> Error {
    let level = name.strip_suffix(']').and_then(|name| name.split_once('['));
    let effect = level.and_then(|(own, _)| model.link_at(*model.reached_by(own).first()?)?.effect.as_ref());
    if let Some(((_, level), Factor { column, levels })) = level.zip(effect) {
        return Error::Usage(format!(
            "no row has {column} = {level}, so there is no `{name}`; {}",
            suggest(level, levels)
        ));
    }
    let known: Vec<&str> = model.parameters.iter().map(|known| known.name.as_str()).collect();
    let mend = match name.strip_prefix("sd_") {
        Some(own) if !model.reached_by(own).is_empty() => format!("it comes with {}", VARY.with(own)),
        _ if name == model::PREFERENCE => format!("it comes with {}", PREFERENCE.on()),
        _ => suggest(name, &known),
    };
    Error::Usage(format!("`{}` has no parameter `{name}`; {mend}", model.name))
}
