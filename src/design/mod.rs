//! Experimental designs, and data simulated for them.
//!
//! A design, or plan, is a set of [`Observations`] of which only the conditions and the number of
//! trials in each matter.

mod animals;
mod published;
mod saved_fit;
mod simulate;
mod write;

pub(crate) use animals::{MAX_ANIMALS, with_columns};
pub(crate) use published::{DESIGNS, Published};
pub use saved_fit::SavedFit;
pub(crate) use write::{ConditionColumns, design_rows, write_csv, write_design, write_row};

use crate::data::{Cluster, Condition, Observations};
use crate::grid::Space;
use crate::model::{Deviates, Model, ParameterSpec, Setting};
use crate::problem::Problem;
use crate::spelling::{FROM, PARAM};
use crate::{Error, Result};

/// Independent decisions behind one animal's share of time. They give it a standard deviation of
/// at most 0.1, and the mean of 15 fish one of 0.026.
pub(crate) const DECISIONS_PER_SHARE: u32 = 25;

/// A design, and the model and values that its animals are assumed to follow.
#[derive(Clone, Debug)]
pub(crate) struct Experiment {
    /// Its data are the design.
    pub problem: Problem,
    pub parameters: Vec<f64>,
    /// For a design of shares, the independent decisions behind each.
    pub decisions: u32,
}

impl Experiment {
    /// A parameter takes its value from `given`, or else the value at which the model fixes it, or
    /// else from `fallback`.
    pub(crate) fn new(
        plan: Observations,
        model: Model,
        given: &[(String, f64)],
        fallback: &[(String, f64)],
    ) -> Result<Self> {
        let problem = Problem::new(plan, model, None)?;
        let fixed = |(name, value): &(String, f64)| ParameterSpec::fixed(name, *value);
        let space = Space::new(&problem.model, &Vec::from_iter(given.iter().map(fixed)))?;
        let (mut parameters, mut missing) = (Vec::new(), Vec::new());
        let model = &problem.model;
        let p_rand = model.rule().map(|rule| model.positions_of(rule.p_rand)).unwrap_or_default();
        for (position, (parameter, &setting)) in model.parameters.iter().zip(&space.settings).enumerate() {
            // A formula's default is only what another of its levels was given.
            let is_known = space.given[position] || model.own_formula().is_none();
            match (setting, fallback.iter().find(|(name, _)| model.reached_by(name).contains(&position))) {
                (Setting::Fixed(value), _) if is_known => parameters.push(value),
                (_, Some(&(_, value))) => parameters.push(value),
                _ if p_rand.contains(&position) => parameters.push(0.0),
                _ => missing.push((&parameter.name, "VALUE")),
            }
        }
        if !missing.is_empty() {
            let (name, missing, from) = (&problem.model.name, PARAM.entries(missing), FROM.with("FIT.json"));
            return Err(Error::Usage(format!(
                "`{name}` needs a value for each parameter; add {missing}, or take them from a fit with {from}"
            )));
        }
        let assumed = space.fixing(parameters.iter().copied().enumerate());
        model.map().iter().flat_map(|map| &map.links).try_for_each(|link| assumed.check_scale(&problem, link))?;
        let experiment = Self { problem, parameters, decisions: DECISIONS_PER_SHARE };
        experiment.check_defined()?;
        Ok(experiment)
    }

    /// A built-in design, with the paper's model and values.
    #[cfg(feature = "figures")]
    pub(crate) fn published(name: &str) -> Result<Self> {
        Self::published_at(name, None)
    }

    /// The same, with the paper's fit for one `k`: the stickleback designs have 1, 0.5 and 0.
    #[cfg(feature = "figures")]
    pub(crate) fn published_at(name: &str, k: Option<f64>) -> Result<Self> {
        let design = Published::named(name)?;
        let given = Vec::from_iter(k.map(|k| ("k".to_owned(), k)));
        Self::new(design.plan(), Model::named(design.model)?, &given, &design.values(k))
    }

    /// The same with `trials` animals, choices or groups in every condition; where it lists animals, by each of them.
    pub(crate) fn with_trials(&self, trials: u64) -> Self {
        self.with_each(&|_| trials as f64)
    }

    /// The same with `times` as many trials in each condition.
    pub(crate) fn repeated(&self, times: f64) -> Self {
        self.with_each(&|trials| trials * times)
    }

    fn with_each(&self, changed: &dyn Fn(f64) -> f64) -> Self {
        let plan = &self.problem.data;
        let cluster = |cluster: &Cluster| {
            let counts =
                plan.trials_of(cluster).into_iter().map(|(at, trials)| (plan.outcomes(at).start, changed(trials)));
            Cluster { label: cluster.label.clone(), counts: counts.collect() }
        };
        let plan = match &plan.clusters[..] {
            [] => planned(plan, &Vec::from_iter(plan.trials_by_condition().into_iter().map(changed))),
            clusters => plan.with_clusters(clusters.iter().map(cluster).collect()),
        };
        Self { problem: self.problem.with_data(plan), ..self.clone() }
    }

    /// What its fits search: `ranges`, with the `known` parameters held at their assumed values.
    pub(crate) fn space(&self, ranges: &[ParameterSpec], known: &[String]) -> Result<Space> {
        let model = &self.problem.model;
        // An unknown name gets any value here, and its error from `Space::new`.
        let assumed = |name: &str| model.position(name).map_or(1.0, |position| self.parameters[position]);
        let known = known.iter().map(|name| ParameterSpec::fixed(name.trim(), assumed(name.trim())));
        Ok(self.held_as_assumed(Space::new(model, &Vec::from_iter(ranges.iter().cloned().chain(known)))?))
    }

    /// `space`, with whatever it fixes held at the assumed value.
    pub(crate) fn held_as_assumed(&self, mut space: Space) -> Space {
        for (setting, &assumed) in space.settings.iter_mut().zip(&self.parameters) {
            if let Setting::Fixed(value) = setting {
                *value = assumed;
            }
        }
        space
    }

    /// The animals, choices or groups in each condition.
    pub(crate) fn trials(&self) -> Vec<f64> {
        self.problem.data.trials_by_condition().into_iter().map(f64::round).collect()
    }

    /// The probability of every outcome for the median animal, in the order of the design's counts.
    pub(crate) fn probabilities(&self) -> Vec<f64> {
        self.problem.probabilities(&self.parameters, Some(Deviates::default()))
    }

    fn check_defined(&self) -> Result<()> {
        let (plan, probabilities) = (&self.problem.data, self.probabilities());
        let Some(first) = plan.outcome_ranges().position(|outcomes| probabilities[outcomes.start].is_nan()) else {
            return Ok(());
        };
        let place = match &plan.conditions[first] {
            Condition { group_size: None, seen, .. } => format!("at n_x = {}, n_y = {}", seen[0], seen[1]),
            _ => "for some animal of a group".to_owned(),
        };
        Err(Error::Usage(format!(
            "with these values P_x is undefined, or outside 0..1, {place}; change the values or the formula"
        )))
    }
}

/// The conditions of `data` as a design, with each one's `trials` counted under its first outcome.
pub(crate) fn planned(data: &Observations, trials: &[f64]) -> Observations {
    let mut counts = vec![0.0; data.counts.len()];
    data.outcome_ranges().zip(trials).for_each(|(outcomes, &trials)| counts[outcomes.start] = trials);
    data.with_counts(counts)
}
