//! A model's parameters, and the values or ranges that they are given.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Scale;
use crate::{Error, Result};

/// The most points on one axis; every value is listed in the JSON.
const MAX_POINTS: usize = 1 << 24;

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    pub meaning: String,
    pub domain: Domain,
    /// Where the parameter's meaning ends, such as k = 0 and k = 1. A fit there is a finding, and
    /// not a sign of too narrow a range. A range may still be asked to go beyond, within the domain.
    pub natural_bounds: [f64; 2],
    pub default: Setting,
    /// Where slopes and differences between animals add up.
    pub scale: Scale,
}

/// The values at which a model is defined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Domain {
    Real,
    Positive,
    Probability,
    NotNegative,
}

impl Parameter {
    fn new(name: &str, meaning: &str, domain: Domain, natural_bounds: [f64; 2], default: Setting) -> Self {
        let scale = match domain {
            Domain::Real | Domain::NotNegative => Scale::Linear,
            Domain::Positive => Scale::Log,
            Domain::Probability => Scale::Logit,
        };
        Self { name: name.to_owned(), meaning: meaning.to_owned(), domain, natural_bounds, default, scale }
    }

    pub(crate) fn real(name: &str, meaning: &str, default: Setting) -> Self {
        Self::new(name, meaning, Domain::Real, [f64::NEG_INFINITY, f64::INFINITY], default)
    }

    pub(crate) fn positive(name: &str, meaning: &str, default: Setting) -> Self {
        Self::new(name, meaning, Domain::Positive, [0.0, f64::INFINITY], default)
    }

    pub(crate) fn probability(name: &str, meaning: &str, default: Setting) -> Self {
        Self::new(name, meaning, Domain::Probability, [0.0, 1.0], default)
    }

    pub(crate) fn with_natural_bounds(self, low: f64, high: f64) -> Self {
        Self { natural_bounds: [low, high], ..self }
    }

    /// Refuses a value at which the model is not defined.
    pub(crate) fn check(&self, value: f64) -> Result<()> {
        let rule = match self.domain {
            Domain::Positive if value <= 0.0 => "above 0",
            Domain::NotNegative if value < 0.0 => "0 or more",
            Domain::Probability if !(0.0..=1.0).contains(&value) => "between 0 and 1",
            _ => return Ok(()),
        };
        Err(Error::Usage(format!("`{}` must be {rule}, but was given {value}", self.name)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Setting {
    Fixed(f64),
    Free(Range),
}

impl Setting {
    /// The least and the greatest value.
    pub(crate) fn ends(self) -> [f64; 2] {
        match self {
            Self::Fixed(value) => [value; 2],
            Self::Free(range) => [range.low, range.high],
        }
    }
}

/// An interval to search, both ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range {
    pub low: f64,
    pub high: f64,
    /// None leaves the number to the grid.
    pub points: Option<usize>,
    pub spacing: Spacing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spacing {
    Linear,
    Log,
    /// For s, which acts through n·ln s: even in ln s while |ln s| is below this scale, and even in
    /// ln ln s above it. `Problem::new` sets the scale from the data's largest count.
    Reliability(f64),
    /// Even in the value while its size is below this scale, and even in its logarithm above. Only searches use it.
    AroundZero(f64),
    /// For a standard deviation: even in its square below this scale, as the likelihood has no slope in the value
    /// itself at 0, and even in its logarithm above. Only searches use it.
    Variance(f64),
}

impl Spacing {
    /// To the scale on which points are evenly spaced.
    pub(crate) fn warp(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => value.ln(),
            Self::Reliability(scale) => (value.ln() / scale).asinh(),
            Self::AroundZero(scale) => (value / scale).asinh(),
            Self::Variance(scale) => (value / scale).powi(2).asinh(),
        }
    }

    pub(crate) fn unwarp(self, warped: f64) -> f64 {
        match self {
            Self::Linear => warped,
            Self::Log => warped.exp(),
            Self::Reliability(scale) => (warped.sinh() * scale).exp(),
            Self::AroundZero(scale) => warped.sinh() * scale,
            Self::Variance(scale) => warped.sinh().sqrt() * scale,
        }
    }

    /// The slope of [`Self::unwarp`], given what that returns.
    pub(crate) fn slope(self, warped: f64, value: f64) -> f64 {
        match self {
            Self::Linear => 1.0,
            Self::Log => value,
            Self::Reliability(scale) => value * scale * warped.cosh(),
            Self::AroundZero(scale) => scale * warped.cosh(),
            Self::Variance(scale) => scale * scale * warped.cosh() / (2.0 * value),
        }
    }
}

impl Range {
    pub(crate) fn new(low: f64, high: f64, spacing: Spacing) -> Self {
        Self { low, high, points: None, spacing }
    }

    /// The value a `fraction` of the way along. The ends are exact, and nothing lies outside them.
    pub(crate) fn at(&self, fraction: f64) -> f64 {
        if fraction <= 0.0 {
            return self.low;
        }
        if fraction >= 1.0 {
            return self.high;
        }
        let [low, high] = [self.low, self.high].map(|end| self.spacing.warp(end));
        self.spacing.unwarp(low + fraction * (high - low)).clamp(self.low, self.high)
    }

    /// The inverse of [`Self::at`].
    pub(crate) fn fraction(&self, value: f64) -> f64 {
        let [low, high, value] = [self.low, self.high, value].map(|x| self.spacing.warp(x));
        if high > low { (value - low) / (high - low) } else { 0.0 }
    }

    pub(crate) fn values(&self, points: usize) -> Vec<f64> {
        let steps = (points - 1).max(1) as f64;
        (0..points).map(|step| self.at(step as f64 / steps)).collect()
    }
}

/// A value or a range for one parameter, parsed from `NAME=VALUE` or `NAME=LOW:HIGH[:POINTS][:log]`.
///
/// For a formula, a range may end in `:min`, `:max` or both, which make LOW or HIGH a true bound.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct ParameterSpec {
    pub(crate) name: String,
    pub(crate) setting: Setting,
    /// Whether the low and the high end are where the parameter's meaning ends.
    pub(crate) true_bounds: [bool; 2],
}

const BOUND_MARKS: [&str; 2] = [":min", ":max"];

impl ParameterSpec {
    pub(crate) fn new(name: &str, setting: Setting) -> Self {
        Self { name: name.to_owned(), setting, true_bounds: [false; 2] }
    }

    pub(crate) fn fixed(name: &str, value: f64) -> Self {
        Self::new(name, Setting::Fixed(value))
    }

    /// One spec for each name, in order of first appearance: the last that it was given.
    pub(crate) fn last_of_each(specs: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut kept: Vec<Self> = Vec::new();
        for spec in specs {
            match kept.iter_mut().find(|known| known.name == spec.name) {
                Some(known) => *known = spec,
                None => kept.push(spec),
            }
        }
        kept
    }
}

impl From<ParameterSpec> for String {
    fn from(ParameterSpec { name, setting, true_bounds }: ParameterSpec) -> Self {
        match setting {
            Setting::Fixed(value) => format!("{name}={value}"),
            Setting::Free(Range { low, high, points, spacing }) => {
                let points = points.map(|points| format!(":{points}")).unwrap_or_default();
                let log = if spacing == Spacing::Log { ":log" } else { "" };
                let marks = String::from_iter((0..2).filter(|&end| true_bounds[end]).map(|end| BOUND_MARKS[end]));
                format!("{name}={low}:{high}{points}{log}{marks}")
            }
        }
    }
}

impl TryFrom<String> for ParameterSpec {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl FromStr for ParameterSpec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, setting) = text.rsplit_once('=').ok_or_else(|| {
            Error::Usage("write NAME=VALUE to fix a parameter, or NAME=LOW:HIGH[:POINTS][:log] for a range".into())
        })?;
        let (mut setting, mut true_bounds) = (setting.trim_end(), [false; 2]);
        while let Some((end, rest)) = (0..2).find_map(|end| Some((end, setting.strip_suffix(BOUND_MARKS[end])?))) {
            (setting, true_bounds[end]) = (rest, true);
        }
        match parse_setting(setting).map_err(Error::Usage)? {
            Setting::Fixed(_) if true_bounds.contains(&true) => {
                Err(Error::Usage("`min` and `max` mark the ends of a range; write LOW:HIGH before them".into()))
            }
            setting => Ok(Self { name: name.trim().to_owned(), setting, true_bounds }),
        }
    }
}

fn parse_setting(text: &str) -> Result<Setting, String> {
    let number = |word: &str| {
        let value = word.parse::<f64>().ok().filter(|value| value.is_finite());
        value.ok_or_else(|| format!("`{word}` is not a finite number; write it like 2.5 or 1e-3"))
    };
    let words: Vec<&str> = text.split(':').map(str::trim).collect();
    let (low, high, points, spacing) = match words[..] {
        [value] => return Ok(Setting::Fixed(number(value)?)),
        [low, high] => (low, high, None, Spacing::Linear),
        [low, high, "log"] => (low, high, None, Spacing::Log),
        [low, high, points] => (low, high, Some(points), Spacing::Linear),
        [low, high, points, "log"] => (low, high, Some(points), Spacing::Log),
        _ => return Err("a range is LOW:HIGH[:POINTS][:log][:min][:max], such as 0.1:1000:64:log".into()),
    };
    let (low, high) = (number(low)?, number(high)?);
    let points = points
        .map(|word| {
            let points = word.parse().ok().filter(|points| (1..=MAX_POINTS).contains(points));
            points.ok_or_else(|| format!("POINTS must be a whole number from 1 to {MAX_POINTS}, not `{word}`"))
        })
        .transpose()?;
    if low > high {
        return Err(format!("the range runs backwards; write {high}:{low}"));
    }
    if !(high - low).is_finite() {
        return Err("the range is too wide to compute with; narrow it".into());
    }
    if spacing == Spacing::Log && low <= 0.0 {
        return Err(format!("a log range must start above 0, not at {low}"));
    }
    Ok(Setting::Free(Range { low, high, points, spacing }))
}
