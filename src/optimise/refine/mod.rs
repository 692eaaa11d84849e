//! Bounded refinement in f64, from a start to the bottom of its basin.

mod contrast;
mod marquardt;
mod secants;
mod simplex;
mod slopes;
mod surface;
mod tether;

pub(crate) use contrast::Contrast;
pub(crate) use slopes::Derivatives;
use surface::Probe;
pub(crate) use surface::Surface;
#[cfg(feature = "figures")]
pub(crate) use tether::Tether;

use super::search_space;
use crate::grid::Space;
use crate::problem::Problem;

/// How often the simplex and the gradient method may take turns.
const POLISH_ROUNDS: usize = 4;

/// Values for all of a model's parameters, fixed ones too, and the objective there.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Point {
    pub parameters: Vec<f64>,
    /// Infinite where the model is undefined or rules the data out.
    pub value: f64,
}

impl Point {
    /// The lowest of `points`; among equals, the first.
    pub(crate) fn lowest(points: impl IntoIterator<Item = Self>) -> Option<Self> {
        points.into_iter().min_by(|a, b| a.value.total_cmp(&b.value))
    }
}

/// The local optimum that `start` leads to. It never leaves the ranges of `space`, whose fixed values
/// override those in `start`. The value is infinite if the model is undefined all around the start.
pub(crate) fn refine(problem: &Problem, space: &Space, start: &[f64]) -> Point {
    Surface::new(problem, problem.tallies(), &search_space(problem, space)).descend(start)
}

impl Surface<'_> {
    /// The bottom of the basin that `start` lies in. If that is an accident of rounding, the descent is repeated
    /// with every such place left out, which costs several times as much.
    pub(crate) fn descend(&self, start: &[f64]) -> Point {
        let bottom = self.bottom(start);
        self.point(&if self.is_rounding(&bottom) { self.shunning_rounding().bottom(start) } else { bottom })
    }

    /// Follows the gradient; where kinks or undefined values can stop that short, a simplex takes over.
    fn bottom(&self, start: &[f64]) -> Probe {
        let mut here = self.defined_near(self.probe(self.position(start)));
        if here.loss.is_finite() && !here.position.is_empty() {
            let met_wall;
            (here, met_wall) = marquardt::descend(self, here);
            if met_wall || self.problem.model.has_kinks() {
                for _ in 0..POLISH_ROUNDS {
                    let before = here.loss;
                    (here, _) = marquardt::descend(self, simplex::descend(self, here));
                    if before - here.loss <= 10.0 * self.tolerance(before) {
                        break;
                    }
                }
            }
        }
        here
    }
}
