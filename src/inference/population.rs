//! The warnings on a fit's population of animals.

use super::Fit;
use crate::spelling::VARY;
use crate::text::counted;
use crate::warning::{Warning, WarningKind};

/// With fewer, 95% intervals of a mean between animals cover less than about 91% of the time.
const FEW_ANIMALS: usize = 10;
/// The share of the population that may lie where the model is undefined.
const MOST_UNDEFINED: f64 = 0.01;

pub(super) fn warnings(fit: &Fit) -> Vec<Warning> {
    let (problem, mut messages) = (&fit.problem, Vec::new());
    if !problem.is_marginal() {
        return Vec::new();
    }
    let (animals, noun) = if problem.is_by_animal() {
        (problem.units().len(), "animal")
    } else {
        (problem.data.trials() as usize, "group")
    };
    if animals < FEW_ANIMALS {
        messages.push(format!(
            "{} show little of how a population differs, so its standard deviation tends to come out too small and \
             the intervals too narrow; about {FEW_ANIMALS} or more are needed",
            counted(animals as u64, noun)
        ));
    }
    let p = problem.probabilities(&fit.best.parameters, None);
    let defined = problem.data.outcome_ranges().map(|outcomes| p[outcomes].iter().sum());
    let undefined = 1.0 - defined.fold(1.0, f64::min);
    if undefined > MOST_UNDEFINED {
        messages.push(format!(
            "the model is undefined for {:.0}% of the fitted population, which biases its standard deviation; choose a \
             scale that keeps the parameter within its limits, as in {}",
            100.0 * undefined,
            VARY.with("NAME:logit")
        ));
    }
    messages.into_iter().map(|message| Warning::new(WarningKind::UnreliableInterval, message)).collect()
}
