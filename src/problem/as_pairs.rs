//! A formula's choice among many options, restated as choices between two, for which the backends have kernels.

use super::{Objective, Problem};
use crate::Result;
use crate::data::{Condition, Layout, Names, Observations};
use crate::formula::Covariate;
use crate::model::Kind;

impl Problem {
    /// The same objective from a choice between each option and the rest. None unless this is such a formula.
    pub(crate) fn as_pairs(&self) -> Result<Option<Self>> {
        let (Kind::Formula(formula), 3..) = (&self.model.kind, self.data.option_count()) else { return Ok(None) };
        let (mut conditions, mut counts) = (Vec::new(), Vec::new());
        for (outcomes, trials) in self.data.outcome_ranges().zip(self.data.trials_by_condition()) {
            for (inputs, count) in outcomes.map(|outcome| (self.nodes.inputs(outcome), self.data.counts[outcome])) {
                conditions
                    .push(Condition { covariates: inputs[2..].to_vec(), ..Condition::pair(inputs[0], inputs[1]) });
                // The likelihood counts each choice once, at its own option; RMSE needs the option's share.
                counts.extend([count, if self.objective == Objective::Rmse { trials - count } else { 0.0 }]);
            }
        }
        let columns = Vec::from_iter((2..self.nodes.inputs(0).len()).map(|input| input.to_string()));
        let (mut model, mut formula) = (self.model.clone(), formula.clone());
        formula.covariates = columns.iter().map(|column| Covariate { column: column.clone(), equals: None }).collect();
        (model.kind, model.weight) = (Kind::Formula(formula), None);
        let data = Observations::design(Layout::Counts, Names { covariates: columns, ..Names::default() }, conditions);
        Self::new(data.with_counts(counts), model, Some(self.objective)).map(Some)
    }
}
