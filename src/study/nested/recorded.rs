//! What a test between fits needs of each one's JSON.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::model::Terms;
use crate::problem::Objective;
use crate::spelling::BY;
use crate::{Error, Result};

/// A saved fit, as far as [`anova`](crate::anova()) needs it.
#[derive(Clone, Debug, Deserialize)]
pub struct RecordedFit {
    #[serde(skip)]
    pub(super) name: String,
    model: String,
    formula: Option<String>,
    weight_formula: Option<String>,
    objective: Objective,
    #[serde(default)]
    pub(super) study: Study,
    pub(super) best: Best,
    /// Of the free parameters.
    pub(super) ranges: BTreeMap<String, [f64; 2]>,
    pub(super) sample_size: f64,
    pub(super) sha256: Fingerprints,
    intervals: BTreeMap<String, Intervals>,
    social_effect: Option<SocialEffect>,
    by: Option<IgnoredAny>,
}

#[derive(Clone, Debug, Default, Deserialize)]
pub(super) struct Study {
    pub terms: Terms,
    pub scales: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Best {
    pub params: BTreeMap<String, f64>,
    /// The values that the ranges are of, where a slope holds them away from 0.
    #[serde(default)]
    pub centred: BTreeMap<String, f64>,
    pub value: f64,
}

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Fingerprints {
    pub outcomes: String,
    pub clusters: String,
}

#[derive(Clone, Debug, Deserialize)]
struct Intervals {
    profile: Option<Ends>,
}

#[derive(Clone, Debug, Deserialize)]
struct Ends {
    low_end: String,
    high_end: String,
}

#[derive(Clone, Debug, Deserialize)]
struct SocialEffect {
    shown: bool,
}

impl RecordedFit {
    /// Reads the JSON from a file, whose name without its extension then names the fit.
    ///
    /// # Errors
    /// [`Error::Io`], and those of [`Self::from_json`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(Error::io("read", path))?;
        // The mark of Windows PowerShell's UTF-16 overrides the encoding.
        let (json, ..) = encoding_rs::UTF_8.decode(&bytes);
        Self::from_json(&path.file_stem().unwrap_or_default().to_string_lossy(), &json)
    }

    /// The same from text, such as that of [`Fit::to_json`](crate::Fit::to_json).
    ///
    /// # Errors
    /// [`Error::Data`] if it is not the JSON of a fit; [`Error::Usage`] for a fit by RMSE or by groups.
    pub fn from_json(name: &str, json: &str) -> Result<Self> {
        let fit: Self = serde_json::from_str(json).map_err(|why| {
            Error::Data(format!("{name} is not a fit as this version saves it ({why}); fit it again"))
        })?;
        match (fit.objective, fit.by) {
            (Objective::Likelihood, None) => Ok(Self { name: name.to_owned(), ..fit }),
            (_, Some(_)) => {
                Err(Error::Usage(format!("{name} was fitted with {BY}, and has a test of its own; leave it out")))
            }
            _ => Err(Error::Usage(format!(
                "{name} was fitted by RMSE, and has no likelihood; rank such models with `{}`",
                crate::spelling::command("compare")
            ))),
        }
    }

    pub(super) fn is_rule(&self) -> bool {
        ["eq3", "eq4", "s22"].contains(&&self.model[..])
    }

    /// Whether the two have one formula, whatever they fix and add.
    pub(super) fn has_formula_of(&self, other: &Self) -> bool {
        let is_symmetric_rule = |fit: &Self| fit.is_rule() && fit.model != "s22";
        (is_symmetric_rule(self) && is_symmetric_rule(other))
            || (&self.model, &self.formula, &self.weight_formula)
                == (&other.model, &other.formula, &other.weight_formula)
    }

    pub(super) fn lacks_social_effect(&self) -> bool {
        self.social_effect.as_ref().is_some_and(|effect| !effect.shown)
    }

    /// A free parameter whose interval the data end on neither side.
    pub(super) fn loose_parameter(&self) -> Option<&str> {
        let is_loose = |ends: &Ends| ends.low_end != "crossed" && ends.high_end != "crossed";
        self.intervals.iter().find(|(_, it)| it.profile.as_ref().is_some_and(is_loose)).map(|(name, _)| &name[..])
    }
}
