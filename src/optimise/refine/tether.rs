//! A spring between some quantity of the parameters and a target, for the profile of that quantity.

use nalgebra::DVector;

/// It adds ½ · `stiffness` · (`quantity` − `target`)² to a surface's loss.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "figures"), allow(dead_code))]
pub(crate) struct Tether<'a> {
    pub quantity: &'a (dyn Fn(&[f64]) -> f64 + Sync),
    pub target: f64,
    pub stiffness: f64,
}

impl Tether<'_> {
    /// Infinite where the quantity does not exist.
    pub(super) fn loss(&self, parameters: &[f64]) -> f64 {
        let loss = 0.5 * self.stiffness * ((self.quantity)(parameters) - self.target).powi(2);
        if loss.is_nan() { f64::INFINITY } else { loss }
    }

    /// The quantity's slope along each axis, given the step along it and the parameters after that step;
    /// and the force with which the spring pulls.
    pub(super) fn slopes_and_force(&self, parameters: &[f64], moved: &[(f64, Vec<f64>)]) -> (DVector<f64>, f64) {
        let here = (self.quantity)(parameters);
        let slopes = moved.iter().map(|(step, moved)| ((self.quantity)(moved) - here) / step);
        let slopes = slopes.map(|slope| if slope.is_finite() { slope } else { 0.0 });
        (DVector::from_iterator(moved.len(), slopes), self.stiffness * (here - self.target))
    }
}
