//! What a fit finds about a study's terms.

use serde::Serialize;

use crate::model::Deviates;
use crate::optimise::Contrast;

/// Why a profile interval ends where it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum End {
    /// The objective reached the threshold.
    Crossed,
    /// The parameter's natural limit, or the last value at which the model is defined.
    Bound,
    /// The search range ended first: its own, or that of a parameter which must move with it.
    Edge,
}

/// How one level of a parameter stands to another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// Such as `s[Male] / s[Female]` or `k[wet] - k[dry]`.
    pub name: String,
    /// The parameter.
    pub parameter: String,
    /// The level, then the one that it is compared with.
    pub levels: [String; 2],
    /// Whether it is their ratio, as for a parameter on a logarithmic scale, and not their difference.
    pub is_ratio: bool,
    /// Its value at the best fit.
    pub estimate: f64,
    /// The lower end of its profile interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// The chance of so large a difference if the two were equal. It makes no allowance for the other comparisons.
    pub p_value: Option<f64>,
    pub(crate) ends: [End; 2],
    pub(crate) contrast: Contrast,
}

impl Difference {
    /// Its value at other parameters.
    pub(crate) fn at(&self, parameters: &[f64]) -> f64 {
        let value = self.contrast.value(parameters);
        if self.is_ratio { value.exp() } else { value }
    }
}

/// The ways in which a parameter can differ within a study.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Term {
    /// Between the levels of a column.
    Effect,
    /// Along a numeric column.
    Slope,
    /// Between animals.
    Vary,
}

/// The test of a fit against the best fit without one of its terms.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TermTest {
    /// The kind of term.
    pub term: Term,
    /// The parameter that it is of.
    pub parameter: String,
    /// The column of an effect or a slope.
    pub column: Option<String>,
    /// The likelihood ratio, or F for RMSE.
    pub statistic: f64,
    /// The parameters that the term adds.
    pub degrees_of_freedom: usize,
    /// None where RMSE leaves no noise to test against.
    pub p_value: Option<f64>,
    /// Whether the data show the term, at the fit's confidence.
    pub shown: bool,
    /// The best objective without it.
    #[serde(skip)]
    pub(crate) without: f64,
}

/// One animal, or whatever the cluster column names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Individual {
    /// Its value in the cluster column.
    pub id: String,
    /// Its choices, or its splits as a group.
    pub trials: f64,
    /// One for each parameter that varies; with an effect on that, one for each level that the animal met.
    pub values: Vec<OwnValue>,
    pub(crate) deviates: Deviates,
}

/// An animal's own value, given its choices and the fitted population. With few choices it lies near the median's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OwnValue {
    /// The parameter.
    pub name: String,
    /// The median of what the value may be.
    pub estimate: f64,
    /// The lower end of its interval, which takes the population's parameters as known.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}
