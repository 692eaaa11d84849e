//! What a search for a design finds.

use super::question::Aim;
use crate::data::{Condition, Observations};
use crate::design::Experiment;
use crate::study::Runs;
use crate::warning::Warning;

/// The conditions that answer a question best, and how well they do.
#[derive(Clone, Debug)]
pub struct FoundDesign {
    /// The assumed model and values.
    pub(crate) experiment: Experiment,
    pub(crate) aim: Aim,
    /// The rivals that the assumed values have.
    pub(crate) rivals: Vec<String>,
    /// The new trials; where there are `animals`, those of each. It has no conditions if nothing can be told.
    pub(crate) plan: Observations,
    pub(crate) animals: Option<u64>,
    /// What the totals count.
    pub(crate) unit: &'static str,
    pub(crate) total: u64,
    pub(crate) done: u64,
    pub(crate) max_count: f64,
    /// The other values of a pilot that the design is for.
    pub(crate) other_values: Vec<Vec<f64>>,
    /// The least divergence of a rival from the assumed values, in all its trials.
    pub(crate) divergence: f64,
    pub(crate) efficiency: f64,
    pub(crate) is_best: bool,
    /// The power that was wanted, and the approximate total for it in these proportions.
    pub(crate) wanted: f64,
    pub(crate) needed: Option<f64>,
    /// About how many times that total the starting design needs; infinite if none is enough.
    pub(crate) gain: Option<f64>,
    pub(crate) runs: Runs,
    pub(crate) checks: Checks,
    /// Why no allowed design reaches the aim, and which limit to raise.
    pub(crate) obstacle: Option<String>,
    /// Which limit keeps this one below the wanted power, or far above it.
    pub(crate) advice: Option<String>,
    /// The counts of each allowed condition, and what a trial there tells, as a share of the most that any does.
    #[cfg_attr(not(feature = "figures"), allow(dead_code))]
    pub(crate) information: Vec<(Condition, f64)>,
    pub(crate) warnings: Vec<Warning>,
}

/// The checks at the assumed values, and across all that a pilot allows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Checks {
    pub found: Option<DesignCheck>,
    pub found_across: Option<DesignCheck>,
    pub start: Option<DesignCheck>,
    pub start_across: Option<DesignCheck>,
}

/// How a design did in simulated experiments.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DesignCheck {
    /// Its trials, without those already run.
    pub total: u64,
    /// The share of the experiments that ruled out every rival.
    pub power: f64,
    /// That share for each rival alone.
    pub rules_out: Vec<(String, f64)>,
    /// The median width of the interval, where the aim is to narrow one.
    pub width: Option<f64>,
}
