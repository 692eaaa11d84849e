//! A weighted sum of parameters, each on a scale: the difference between two levels, say.

use crate::model::Scale;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Contrast {
    /// Each parameter, its scale and its weight. Holding the contrast makes the first follow from the others.
    pub terms: Vec<(usize, Scale, f64)>,
    pub constant: f64,
}

impl Contrast {
    /// One parameter as it is.
    pub(crate) fn of(parameter: usize) -> Self {
        Self { terms: vec![(parameter, Scale::Linear, 1.0)], constant: 0.0 }
    }

    pub(crate) fn follower(&self) -> usize {
        self.terms[0].0
    }

    fn sum_from(&self, first: usize, parameters: &[f64]) -> f64 {
        let terms = self.terms[first..].iter().map(|&(at, scale, weight)| weight * scale.warp(parameters[at]));
        terms.fold(self.constant, |sum, term| sum + term)
    }

    pub(crate) fn value(&self, parameters: &[f64]) -> f64 {
        self.sum_from(0, parameters)
    }

    /// The follower's value at which the contrast has `value`.
    pub(super) fn solved(&self, value: f64, parameters: &[f64]) -> f64 {
        let (_, scale, weight) = self.terms[0];
        scale.unwarp((value - self.sum_from(1, parameters)) / weight)
    }

    /// The same contrast, with the term at `first` as its follower.
    pub(crate) fn led_by(&self, first: usize) -> Self {
        let mut turned = self.clone();
        turned.terms.swap(0, first);
        turned
    }
}
