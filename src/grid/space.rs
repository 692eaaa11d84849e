//! Which parameters are fixed, and the ranges of the others.

use crate::model::{Model, ParameterSpec, Range, Setting, Spacing};
use crate::spelling::PARAM;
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
        for ParameterSpec { name, setting, true_bounds } in specs {
            let position = model.position(name).ok_or_else(|| {
                let known: Vec<&str> = model.parameters.iter().map(|known| known.name.as_str()).collect();
                Error::Usage(format!("`{}` has no parameter `{name}`; {}", model.name, suggest(name, &known)))
            })?;
            if std::mem::replace(&mut space.given[position], true) {
                return Err(Error::Usage(format!("`{name}` is given twice; keep one {PARAM} for it")));
            }
            let ends = match *setting {
                Setting::Fixed(value) => [value; 2],
                Setting::Free(range) => [range.low, range.high],
            };
            ends.into_iter().try_for_each(|end| model.parameters[position].check(end))?;
            if (0..2).any(|end| true_bounds[end] && ends[end] != model.parameters[position].natural_bounds[end]) {
                let model = &model.name;
                return Err(Error::Usage(format!(
                    "`{model}` knows the true bounds of `{name}`; drop `:min` and `:max`"
                )));
            }
            space.settings[position] = *setting;
        }
        Ok(space)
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
