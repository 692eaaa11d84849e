//! Observations, a model and an objective: the one thing that scans and fits take.

mod as_pairs;
mod draw;
mod evaluate;
mod integral;
mod marginal;
mod nodes;
mod objective;
mod parts;
mod plain;
mod quick;
mod slopes;
mod spacing;
mod taped;
#[cfg(test)]
mod tests;
mod units;

use std::sync::{Arc, OnceLock};

use evaluate::{Arithmetic, Evaluator};
pub(crate) use marginal::Marginal;
pub(crate) use nodes::{Lattice, Nodes};
pub use objective::Objective;
pub(crate) use parts::Part;
use taped::Taped;
pub(crate) use units::Unit;

use crate::data::{Layout, Observations};
use crate::model::rule::RuleAt;
use crate::model::{Deviates, Model, Setting, Spacing, logs};
use crate::spelling::{OBJECTIVE, SYMMETRIZE, flag_word};
use crate::{Error, Result};

/// Data, a model of them, and the measure of misfit to minimise.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) data: Observations,
    pub(crate) model: Model,
    pub(crate) objective: Objective,
    /// The distinct choices behind the conditions.
    pub(crate) nodes: Arc<Nodes>,
    pub(crate) parts: Arc<[Part]>,
    /// A formula, made ready when it is first evaluated.
    taped: Arc<OnceLock<Taped>>,
    /// Empty unless the objective averages over differences between them.
    units: Arc<[Unit]>,
    /// Where the units are clusters, how many times each counts.
    repeats: Vec<f64>,
}

impl Problem {
    /// Joins the three. With no `objective`, it is the likelihood, or RMSE where the data hold only shares.
    pub fn new(data: Observations, model: Model, objective: Option<Objective>) -> Result<Self> {
        let objective = match (objective, data.layout) {
            (Some(Objective::Likelihood), Layout::Shares) => {
                return Err(Error::Usage(format!(
                    "shares have no likelihood, as they do not say how many choices lie behind them; \
                     use `{}`, or give the counts `chose_x` and `chose_y`",
                    OBJECTIVE.with("rmse")
                )));
            }
            (Some(objective), _) => objective,
            (None, Layout::Shares) => Objective::Rmse,
            (None, _) => Objective::Likelihood,
        };
        let mut model = model.among(data.option_count())?;
        if data.folded && model.rule().is_some_and(|rule| !rule.is_symmetric()) {
            return Err(Error::Usage(format!(
                "`{}` measures a bias between the sides, which {SYMMETRIZE} removes; leave the {} out, or use `eq3` or `eq4`",
                model.name,
                flag_word()
            )));
        }
        model.add_replica_types(&data.names.replica_types);
        // Below this, ln s changes no choice by much even at the largest count.
        let reliability_scale = 0.5 / data.largest_count().max(1.0);
        for parameter in &mut model.parameters {
            if let Setting::Free(range) = &mut parameter.default
                && let Spacing::Reliability(scale) = &mut range.spacing
            {
                *scale = reliability_scale;
            }
        }
        let model = model.bound_to(&data)?;
        let nodes = Arc::new(Nodes::new(&data, &model)?);
        let parts = parts::parts(&data, &model, &nodes)?.into();
        let (taped, units, repeats) = Default::default();
        Ok(Self { data, model, objective, nodes, parts, taped, units, repeats }.with_units())
    }

    fn with_units(self) -> Self {
        if !self.model.varies() {
            return self;
        }
        Self { units: Unit::all_in(&self.data).into(), repeats: vec![1.0; self.data.clusters.len()], ..self }
    }

    /// The same model for other `data` in the same conditions.
    pub(crate) fn with_data(&self, data: Observations) -> Self {
        let other = self.pooled_with(data);
        if self.is_marginal() { other.with_units() } else { other }
    }

    /// The same conditions and model with other counts, such as a resample's.
    pub(crate) fn with_counts(&self, counts: Vec<f64>) -> Self {
        self.with_data(self.data.with_counts(counts))
    }

    /// The same with other [`Self::tallies`].
    pub(crate) fn with_tallies(&self, tallies: Vec<f64>) -> Self {
        if self.is_by_animal() { Self { repeats: tallies, ..self.clone() } } else { self.with_counts(tallies) }
    }

    /// The same as if every animal were the median one, so that the standard deviations have no effect.
    pub(crate) fn pooled(&self) -> Self {
        let mut data = self.data.clone();
        if self.is_by_animal() {
            data.counts.fill(0.0);
            for (unit, repeats) in self.units.iter().zip(&self.repeats) {
                unit.counts.iter().for_each(|&(outcome, count)| data.counts[outcome] += repeats * count);
            }
        }
        self.pooled_with(data)
    }

    fn pooled_with(&self, data: Observations) -> Self {
        let (model, nodes, parts) = (self.model.clone(), Arc::clone(&self.nodes), Arc::clone(&self.parts));
        let (objective, taped) = (self.objective, Arc::clone(&self.taped));
        Self { data, model, objective, nodes, parts, taped, units: Arc::default(), repeats: Vec::new() }
    }

    /// The core's parameters and the preferences, from the list that has both.
    fn split_values<'v>(&self, values: &'v [f64]) -> (&'v [f64], &'v [f64]) {
        values.split_at(self.model.core().parameters.len())
    }

    /// The rule at such a list; none for a formula.
    fn rule_at(&self, values: &[f64]) -> Option<RuleAt> {
        let (own, preferences) = self.split_values(values);
        self.model.rule().map(|rule| rule.at(own).preferring(preferences))
    }

    fn taped(&self) -> &Taped {
        let formula = || self.model.core_formula().expect("a model that is not the rule is a formula");
        self.taped.get_or_init(|| Taped::new(formula(), &self.nodes))
    }

    /// Whether the objective averages over differences between animals, or between groups.
    pub(crate) fn is_marginal(&self) -> bool {
        !self.units.is_empty()
    }

    /// Whether it does so for clusters. The objective is then a sum over those, and not over the outcomes.
    pub(crate) fn is_by_animal(&self) -> bool {
        !self.repeats.is_empty()
    }

    pub(crate) fn units(&self) -> &[Unit] {
        &self.units
    }

    /// Roughly how many probabilities one animal's [`Self::log_probabilities_for`] evaluates.
    pub(crate) fn cost_for_one(&self) -> u64 {
        (self.data.counts.len() + self.nodes.steps() + 4 * self.parts.len().saturating_sub(1)).max(1) as u64
    }

    /// The same for one evaluation of the objective.
    pub(crate) fn cost(&self) -> u64 {
        /// The points of a typical integral, and the terms of a sum that take as long as one probability.
        const POINTS: u64 = 30;
        const TERMS: u64 = 25;
        let axes = if self.is_marginal() { self.model.map().map_or(0, |map| map.varied.len()) } else { 0 };
        let terms: u64 = self.units.iter().map(|unit| TERMS + unit.counts.len() as u64).sum();
        POINTS.pow(axes as u32) * (self.cost_for_one() + terms / TERMS)
    }

    /// Each condition's level in a link of the map.
    pub(crate) fn levels_of_conditions(&self, link: usize) -> Vec<usize> {
        let mut levels = vec![0; self.data.conditions.len()];
        for part in self.parts.iter() {
            part.conditions.iter().for_each(|&condition| levels[condition] = part.places[link].level);
        }
        levels
    }

    /// The same for each unit; none if some unit was at several levels.
    pub(crate) fn levels_of_units(&self, link: usize) -> Option<Vec<usize>> {
        let levels = self.levels_of_conditions(link);
        let only = |unit: &Unit| {
            let first = levels[*unit.conditions.first()?];
            unit.conditions.iter().all(|&condition| levels[condition] == first).then_some(first)
        };
        self.units.iter().map(only).collect()
    }

    /// How many times each term of the objective counts. The terms are the outcomes, or else the animals.
    pub(crate) fn tallies(&self) -> &[f64] {
        if self.is_by_animal() { &self.repeats } else { &self.data.counts }
    }

    /// ln P of each term.
    pub(crate) fn log_terms(&self, parameters: &[f64]) -> Vec<f64> {
        if !self.is_marginal() {
            return self.log_probabilities_for(parameters, Deviates::default());
        }
        self.marginal(parameters, &self.varying_axes(parameters, &|_| false), &|_| true).ln_likelihoods
    }

    /// The objective in f64; NaN where the model is undefined, infinite where it rules the data out.
    pub(crate) fn value(&self, parameters: &[f64]) -> f64 {
        self.objective.score(&self.data, self.tallies(), &self.log_terms(parameters))
    }

    /// The same by the plainest arithmetic, which all faster kinds are checked against.
    pub(crate) fn plain_value(&self, parameters: &[f64]) -> f64 {
        if self.is_marginal() {
            return self.value(parameters);
        }
        let ln_p = self.log_probabilities_by(Arithmetic::Plain, parameters, Deviates::default());
        self.objective.score(&self.data, self.tallies(), &ln_p)
    }

    /// ln P of every outcome, in the order of the data's counts, for an animal drawn from the population.
    /// NaN where the model is undefined.
    pub(crate) fn log_probabilities(&self, parameters: &[f64]) -> Vec<f64> {
        if !self.is_by_animal() {
            return self.log_terms(parameters);
        }
        let axes = self.varying_axes(parameters, &|_| false);
        self.marginal_of(&Unit::for_each_outcome(&self.data), parameters, &axes, &|_| true).ln_likelihoods
    }

    /// P of every outcome for one `animal`; with none, on average over the population.
    pub(crate) fn probabilities(&self, parameters: &[f64], animal: Option<Deviates>) -> Vec<f64> {
        let ln_p =
            animal.map_or_else(|| self.log_probabilities(parameters), |it| self.log_probabilities_for(parameters, it));
        ln_p.into_iter().map(f64::exp).collect()
    }

    /// [`Self::log_probabilities`] for the animals that gave the data, each as far as its own choices show it.
    pub(crate) fn fitted_log_probabilities(&self, parameters: &[f64]) -> Vec<f64> {
        if !self.is_by_animal() {
            return self.log_probabilities(parameters);
        }
        let (data, mut expected) = (&self.data, vec![0.0; self.data.counts.len()]);
        for (cluster, own) in data.clusters.iter().zip(self.own_probabilities(parameters)) {
            let outcomes = data
                .trials_of(cluster)
                .into_iter()
                .flat_map(|(at, trials)| data.outcomes(at).map(move |it| (it, trials)));
            outcomes.zip(own).for_each(|((outcome, trials), p)| expected[outcome] += trials * p);
        }
        for outcomes in data.outcome_ranges() {
            expected[outcomes.clone()].iter_mut().for_each(|count| *count = count.max(f64::MIN_POSITIVE).ln());
            logs::normalise(&mut expected[outcomes]);
        }
        expected
    }

    /// [`Self::log_probabilities`] for one animal.
    pub(crate) fn log_probabilities_for(&self, parameters: &[f64], animal: Deviates) -> Vec<f64> {
        self.log_probabilities_by(Arithmetic::Quick, parameters, animal)
    }

    fn log_probabilities_by(&self, arithmetic: Arithmetic, parameters: &[f64], animal: Deviates) -> Vec<f64> {
        let mut ln_p = vec![0.0; self.data.counts.len()];
        Evaluator::with(self, arithmetic).fill_all(parameters, animal, &mut ln_p);
        ln_p
    }

    /// The same for the median animal, given `ln_p` at the parameters `before`. Only the parts that change are evaluated.
    pub(crate) fn log_probabilities_after(&self, (before, ln_p): (&[f64], &[f64]), parameters: &[f64]) -> Vec<f64> {
        if self.parts.len() == 1 {
            return self.log_probabilities_for(parameters, Deviates::default());
        }
        let (mut evaluator, mut ln_p, mut earlier) = (Evaluator::new(self), ln_p.to_vec(), Vec::new());
        for part in self.parts.iter() {
            evaluator.enter(part, before, Deviates::default());
            earlier.clone_from(&evaluator.values);
            evaluator.enter(part, parameters, Deviates::default());
            if evaluator.values != earlier {
                evaluator.fill(part, &mut ln_p);
            }
        }
        ln_p
    }

    /// The least that each of [`Self::log_probabilities`] can be, given a formula's rounding errors. None for the rule,
    /// whose arithmetic does not cancel, and for an average over animals, in which an accident at one point is lost.
    pub(crate) fn least_log_probabilities(&self, parameters: &[f64]) -> Option<Vec<f64>> {
        self.model.core_formula().filter(|_| !self.is_marginal())?;
        Some(self.log_probabilities_by(Arithmetic::Cautious, parameters, Deviates::default()))
    }
}
