//! The figures of a comparison and of predictions.

use super::{Figure, Prediction};
use crate::study::{Comparison, Predictions};

/// The data against each model, best first, as in Fig. S9.
pub(crate) fn comparison(comparison: &Comparison) -> Figure {
    let first = &comparison.ranked[0];
    let models = comparison.ranked.iter().map(|model| {
        let behind = model.delta_aic;
        let label = format!("{}, ΔAIC {behind:.*}", model.candidate.problem.model.name, usize::from(behind < 10.0));
        Prediction::new(&model.candidate.problem.model, &model.best.parameters).label(label)
    });
    super::comparison(&first.candidate.problem.data, &Vec::from_iter(models))
}

/// P_x over the counts from 0 to `largest`, as in Fig. 1B.
pub(crate) fn predictions(predictions: &Predictions, largest: Option<f64>) -> Figure {
    /// The plateau starts at τ, and shows well on a map this many times as wide.
    const TAUS: f64 = 3.0;
    let experiment = &predictions.experiment;
    let plan = &experiment.problem.data;
    let derived = |name: &str| predictions.derived.iter().find(|derived| derived.name == name)?.value();
    let tau = derived("tau").map(|tau| [tau; 2]).or_else(|| Some([derived("tau_x")?, derived("tau_y")?]));
    let past_tau = tau.map_or(0.0, |[x, y]| (TAUS * x.max(y)).ceil());
    let mut prediction = Prediction::new(&experiment.problem.model, &experiment.parameters).held_at(plan, 0);
    prediction.animal = predictions.whom.deviates();
    if experiment.problem.model.varies() {
        prediction.label = prediction.label + format!(" for {}", predictions.whom);
    }
    super::surface(&prediction, largest.unwrap_or(past_tau.max(plan.largest_count()).max(1.0)), tau)
        .with_options_of(plan)
}
