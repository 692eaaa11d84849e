//! A formula that is a straight line along a grid's last axis, as it is in a rate of random choices. Every probability
//! on that axis is then exactly a weighted mean of those at its two ends.

use super::Job;
use crate::formula::{Formula, Tape};

/// A shorter axis would save nothing.
const FEWEST_POINTS: usize = 4;
/// 2⁻⁴⁰. A smaller weight would leave a product of probabilities too little of f32's range.
const LEAST_WEIGHT: f64 = 9.1e-13;

pub(super) struct Blend {
    #[cfg(feature = "gpu")]
    pub parameter: usize,
    /// With a result for each end.
    pub tape: Tape,
    /// For each point of the axis, the weights of the low and the high end.
    pub weights: Vec<[f32; 2]>,
}

impl Blend {
    pub(super) fn of(job: Job, formula: &Formula) -> Option<Self> {
        let axis = job.grid.axes.last().filter(|axis| axis.values.len() >= FEWEST_POINTS)?;
        let [low, ref inner @ .., high] = axis.values[..] else { return None };
        let weights = |value: f64| [high - value, value - low].map(|part| part / (high - low));
        let is_clear = inner.iter().flat_map(|&value| weights(value)).all(|weight| weight >= LEAST_WEIGHT);
        (is_clear && formula.is_linear_in(axis.parameter)).then(|| Self {
            #[cfg(feature = "gpu")]
            parameter: axis.parameter,
            tape: Tape::at_ends(formula, axis.parameter, [low, high]),
            weights: axis.values.iter().map(|&value| weights(value).map(|weight| weight as f32)).collect(),
        })
    }
}
