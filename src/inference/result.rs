//! What a fit finds.

use serde::Serialize;

use super::{Derived, Difference, End, Individual, TermTest};
use crate::backend::BackendInfo;
use crate::grid::{Grid, Space};
use crate::optimise::Pairs;
use crate::optimise::Point;
use crate::problem::Problem;
use crate::spelling::Spelling;
use crate::warning::Warning;

/// The best parameters for a problem, and how sure they are.
#[derive(Clone, Debug)]
pub struct Fit {
    pub(crate) problem: Problem,
    /// The ranges as they were given.
    pub(crate) space: Space,
    pub(crate) confidence: f64,
    pub(crate) seed: u64,
    /// The grid that was searched.
    pub(crate) grid: Grid,
    pub(crate) invalid: u64,
    pub(crate) backend: BackendInfo,
    pub(crate) seconds: f64,
    /// As the search holds it; [`crate::model::Model::reported`] gives the values that the profiles are of.
    pub(crate) best: Point,
    /// That point, then where the other starts led, best first.
    pub(crate) optima: Vec<Point>,
    pub(crate) derived: Vec<Derived>,
    /// One for each free parameter, in the model's order.
    pub(crate) profiles: Vec<Profile>,
    /// The value of the objective at which they end; the highest, where that differs between them.
    #[cfg_attr(not(feature = "figures"), expect(dead_code))]
    pub(crate) threshold: f64,
    pub(crate) differences: Vec<Difference>,
    pub(crate) tests: Vec<TermTest>,
    pub(crate) individuals: Vec<Individual>,
    pub(crate) bootstrap: Option<Bootstrap>,
    pub(crate) goodness: Option<Goodness>,
    /// Only for a model with a free s.
    pub(crate) social_effect: Option<SocialEffect>,
    /// Only for the paper's rule with k free, and not without a social effect.
    pub(crate) verdict: Option<Verdict>,
    /// Only after a search by pairs.
    pub(crate) pairs: Option<Pairs>,
    /// Only for a fit by groups; the rest is then of all rows together.
    pub(crate) groups: Option<Groups>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) spelling: Spelling,
}

impl Fit {
    /// Whether the test found no social effect, so that the other parameters mean nothing.
    pub(crate) fn lacks_social_effect(&self) -> bool {
        self.social_effect.as_ref().is_some_and(|effect| !effect.shown)
    }

    pub(crate) fn resampled_clusters(&self) -> Option<&Bootstrap> {
        self.bootstrap.as_ref().filter(|bootstrap| bootstrap.scheme == Scheme::Clusters)
    }
}

/// The fits to the rows of each value in a column.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Groups {
    /// The column.
    pub header: String,
    /// Each value, and the fit to its rows.
    pub fits: Vec<(String, Fit)>,
    /// Whether one set of parameters serves them all.
    pub test: GroupTest,
}

/// A test of one set of parameters for all groups against a set for each.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GroupTest {
    /// `likelihood_ratio`, or `f` for RMSE; `permutation` where the data name their animals.
    pub method: &'static str,
    /// The likelihood ratio, or F for RMSE.
    pub statistic: Option<f64>,
    /// The parameters that separate fits add.
    pub degrees_of_freedom: usize,
    /// For F.
    pub residual_degrees_of_freedom: Option<usize>,
    /// None where there is nothing to test, no noise to test against, or only one animal in each group.
    pub p_value: Option<f64>,
    /// Whether the groups differ, at the fits' confidence.
    pub differ: Option<bool>,
    /// How many times whole animals were shuffled, where the data name them.
    pub permutations: Option<usize>,
    /// Whether there is no test because the animals differ and some are in several groups.
    #[serde(skip)]
    pub(crate) shares_animals: bool,
    /// Whether so few shuffles differ that no difference could have been shown.
    #[serde(skip)]
    pub(crate) too_few_animals: bool,
}

/// The test of whether the animals heed each other at all: of s = 1.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SocialEffect {
    /// Twice the log-likelihood that the fit gains over s = 1; for RMSE, that of normal errors.
    pub statistic: f64,
    /// The chance of so large a gain at s = 1. It is no less than 1/(`simulations` + 1).
    pub p_value: f64,
    /// The data sets that were drawn at s = 1.
    pub simulations: usize,
    /// Whether the data show an effect, at the fit's confidence.
    pub shown: bool,
}

/// A profile interval.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    /// Its position among the model's parameters.
    pub parameter: usize,
    pub low: f64,
    pub high: f64,
    pub low_end: End,
    pub high_end: End,
    /// The best points found with this parameter held at `low` and at `high`.
    pub extremes: [Point; 2],
    /// For each end, the other parameters whose ranges set it, which makes it an [`End::Edge`].
    pub held_by: [Vec<usize>; 2],
    /// For each such end of k, whether its natural bound on that side stays outside the interval even with wider ranges.
    pub bound_is_out: [bool; 2],
}

impl Profile {
    /// The marks of both ends, were the other parameters' ranges taken as given.
    pub(super) fn own_ends(&self) -> [End; 2] {
        [0, 1]
            .map(|side| if self.held_by[side].is_empty() { [self.low_end, self.high_end][side] } else { End::Crossed })
    }
}

/// What is drawn anew in each resample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Scheme {
    /// Trials, groups or rows of shares, within each condition.
    WithinConditions,
    /// Trials or groups from all conditions together, where conditions have too few of them.
    AcrossConditions,
    Clusters,
    Residuals,
    Parametric,
}

/// How an interval is read from the resamples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum IntervalMethod {
    /// Bias-corrected and accelerated; percentile where that is degenerate
    #[default]
    Bca,
    /// The resamples' own quantiles
    Percentile,
}

#[derive(Clone, Debug)]
pub(crate) struct Bootstrap {
    pub scheme: Scheme,
    /// The fit of every resample, in order.
    pub samples: Vec<Point>,
    /// The free parameters in the model's order, then the derived values and differences that depend on them.
    pub intervals: Vec<BootstrapInterval>,
}

impl Bootstrap {
    pub(crate) fn interval(&self, name: &str) -> Option<&BootstrapInterval> {
        self.intervals.iter().find(|interval| interval.name == name)
    }

    /// Widens the interval of `name`, if it has one, to hold `value`.
    pub(super) fn stretch_to(&mut self, name: &str, value: f64) {
        for interval in self.intervals.iter_mut().filter(|interval| interval.name == name) {
            interval.low = interval.low.map(|low| low.min(value));
            interval.high = interval.high.map(|high| high.max(value));
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct BootstrapInterval {
    pub name: String,
    /// The value at the best fit. Like `values`, it is not finite where it does not exist.
    #[cfg_attr(not(feature = "figures"), expect(dead_code))]
    pub estimate: f64,
    /// The value in every resample, in order.
    pub values: Vec<f64>,
    /// None where the resamples set no limit.
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub method: IntervalMethod,
    /// Why this is a percentile interval, though BCa was asked for.
    pub fallback: Option<&'static str>,
    /// Why the profile interval is to be preferred.
    pub flaw: Option<Flaw>,
}

/// What makes a bootstrap interval cover too seldom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Flaw {
    /// Nearly all resamples give one value.
    NoWidth,
    /// It reaches an end of the parameter's range, where estimates pile up.
    AtBound,
}

impl BootstrapInterval {
    /// The resamples in which the value does not exist.
    pub(crate) fn undefined(&self) -> usize {
        self.values.iter().filter(|value| !value.is_finite()).count()
    }
}

/// How near the fit comes to the data. Shares have no counts, and so no deviance.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Goodness {
    /// Twice the log-likelihood by which a perfect fit would be better.
    pub deviance: Option<f64>,
    /// The independent shares in the data, less the free parameters.
    pub degrees_of_freedom: usize,
    /// The chance of so large a misfit if the model were true.
    pub p_value: Option<f64>,
    /// The data sets simulated for the p-values.
    pub simulations: usize,
    /// Pearson's χ².
    pub pearson: Option<f64>,
    /// Pearson's χ² for each degree of freedom: about 1 for independent choices.
    pub dispersion: Option<f64>,
    /// The chance of so large a χ² if the model were true.
    pub dispersion_p_value: Option<f64>,
    /// The root mean squared difference between observed and fitted shares.
    pub rmse: f64,
}

/// What the data say of one kind of k.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Standing {
    /// It lies outside the interval of k.
    RuledOut,
    /// It meets the interval of k.
    Possible,
    /// It lies outside the range of k, or beyond an end that another parameter's range sets.
    NotSearched,
}

/// Which kinds of k the profile interval, and a bootstrap of clusters, leave.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// k = 0.
    pub counting: Standing,
    /// 0 < k < 1.
    pub weber: Standing,
    /// k = 1.
    pub differences: Standing,
    /// The lower end of the interval of k that this rests on.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
    /// What must be true for it to stand, and what the warnings put in doubt.
    pub conditions: Vec<String>,
    /// The same in words.
    pub summary: String,
}
