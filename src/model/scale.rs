//! The scales on which a parameter's slopes and its differences between animals add up.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::text::suggest;
use crate::{Error, Result};

/// A scale for a parameter that differs between animals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Scale {
    /// The value itself.
    Linear,
    /// Its logarithm, which keeps it above 0.
    Log,
    /// Its log-odds, which keeps it between 0 and 1.
    Logit,
    /// The logarithm of its logarithm, which keeps it above 1.
    LogLog,
}

impl Scale {
    const ALL: [Self; 4] = [Self::Linear, Self::Log, Self::Logit, Self::LogLog];

    pub(crate) fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// From a value to this scale. An end of [`Self::limits`] is infinitely far away.
    pub(crate) fn warp(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Log => value.ln(),
            Self::Logit => (value / (1.0 - value)).ln(),
            Self::LogLog => value.ln().ln(),
        }
    }

    pub(crate) fn unwarp(self, warped: f64) -> f64 {
        match self {
            Self::Linear => warped,
            Self::Log => warped.exp(),
            Self::Logit => 1.0 / (1.0 + (-warped).exp()),
            Self::LogLog => warped.exp().exp(),
        }
    }

    /// `value`, moved by `shift` on this scale.
    pub(crate) fn shifted(self, value: f64, shift: f64) -> f64 {
        if shift == 0.0 { value } else { self.unwarp(self.warp(value) + shift) }
    }

    /// The least and the greatest value that it can hold.
    pub(crate) fn limits(self) -> [f64; 2] {
        [f64::NEG_INFINITY, f64::INFINITY].map(|end| self.unwarp(end))
    }

    /// `ln s`.
    pub(crate) fn of(self, name: &str) -> String {
        let function = match self {
            Self::Linear => "",
            Self::Log => "ln ",
            Self::Logit => "logit ",
            Self::LogLog => "ln ln ",
        };
        format!("{function}{name}")
    }
}

impl FromStr for Scale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unknown = || Error::Usage(format!("`{text}` is no scale; {}", suggest(text, &Self::ALL.map(Self::name))));
        Self::ALL.into_iter().find(|scale| scale.name() == text).ok_or_else(unknown)
    }
}
