//! What was asked for, in a form that tells whether two runs are the same scan.

use serde::{Deserialize, Serialize};

use crate::model::{Centres, ParameterSpec, Range, Setting, Spacing, Terms};
use crate::problem::Objective;
use crate::scan::{Goal, LandscapeView, Task};
use crate::spelling::{AXES, CONFIDENCE, EFFECT, LEVEL, PREFERENCE, SLICE, SLOPE, TOP, VARY, together};

/// A [`Task`] as stored. It holds nothing that exp or ln computed, so it is equal on any machine.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ScanIdentity {
    pub(super) data_sha256: String,
    pub(super) model: String,
    pub(super) formula: Option<String>,
    /// Whether that is of an option's weight.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) is_weight: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) study: Option<StoredStudy>,
    pub(super) objective: Objective,
    pub(super) parameters: Vec<AskedParameter>,
    pub(super) goal: Goal,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct StoredStudy {
    pub terms: Terms,
    pub centres: Centres,
    /// Those of a user's formula.
    pub declarations: Vec<ParameterSpec>,
}

/// What was asked of one parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct AskedParameter {
    pub name: String,
    /// Whether a landscape may narrow its range.
    pub zoom: bool,
    setting: StoredSetting,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredSetting {
    Fixed(f64),
    Range {
        low: f64,
        high: f64,
        points: Option<usize>,
        #[serde(with = "StoredSpacing")]
        spacing: Spacing,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Spacing", rename_all = "snake_case")]
enum StoredSpacing {
    Linear,
    Log,
    Reliability(f64),
    AroundZero(f64),
    Variance(f64),
}

impl AskedParameter {
    pub(super) fn setting(&self) -> Setting {
        match self.setting {
            StoredSetting::Fixed(value) => Setting::Fixed(value),
            StoredSetting::Range { low, high, points, spacing } => Setting::Free(Range { low, high, points, spacing }),
        }
    }
}

impl ScanIdentity {
    pub(crate) fn of(task: &Task) -> Self {
        let model = &task.problem.model;
        let asked = |parameter: usize| AskedParameter {
            name: model.parameters[parameter].name.clone(),
            zoom: matches!(task.goal, Goal::Landscape(_)) && !task.space.given[parameter],
            setting: match task.space.settings[parameter] {
                Setting::Fixed(value) => StoredSetting::Fixed(value),
                Setting::Free(Range { low, high, points, spacing }) => {
                    StoredSetting::Range { low, high, points, spacing }
                }
            },
        };
        Self {
            data_sha256: task.problem.data.fingerprint(model.varies()),
            model: model.name.clone(),
            formula: model.own_formula().map(str::to_owned),
            is_weight: model.own_formula().is_some() && model.weight.is_some(),
            study: model.map().map(|_| StoredStudy {
                terms: model.terms.clone(),
                centres: model.centres(),
                declarations: model.own_formula().map(|_| model.declarations()).unwrap_or_default(),
            }),
            objective: task.problem.objective,
            parameters: (0..model.parameters.len()).map(asked).collect(),
            goal: task.goal.clone(),
        }
    }

    /// How this differs from `wanted`, as a phrase such as "other data"; none if they are the same scan.
    pub(crate) fn difference(&self, wanted: &Self) -> Option<String> {
        if (&self.model, &self.formula) != (&wanted.model, &wanted.formula) {
            return Some(format!("another model (`{}`)", self.formula.as_ref().unwrap_or(&self.model)));
        }
        if self.study.as_ref().map(|study| &study.terms) != wanted.study.as_ref().map(|study| &study.terms) {
            return Some(format!("another model (other {VARY}, {EFFECT}, {SLOPE} or {PREFERENCE})"));
        }
        if self.data_sha256 != wanted.data_sha256 {
            return Some("other data".to_owned());
        }
        if self.objective != wanted.objective {
            return Some(format!("another objective ({})", self.objective.label()));
        }
        if self.goal != wanted.goal {
            return Some(match &self.goal {
                Goal::Top(top) => format!("another command (`scan {}`)", TOP.with(top)),
                Goal::Landscape(view) => format!("another command (`landscape {}`)", view.options()),
            });
        }
        let changed = self.parameters.iter().zip(&wanted.parameters).find(|(had, wanted)| had != wanted);
        match changed {
            Some((had, _)) => Some(format!("another grid (`{}` differs)", had.name)),
            None => (self != wanted).then(|| "another grid".to_owned()),
        }
    }
}

impl LandscapeView {
    fn options(&self) -> String {
        let mut options = Vec::from_iter((!self.axes.is_empty()).then(|| AXES.with(self.axes.join(","))));
        options.extend(self.slice.then(|| SLICE.to_string()));
        options.push(self.level.map_or_else(|| CONFIDENCE.with(self.confidence), |level| LEVEL.with(level)));
        together(&options)
    }
}
