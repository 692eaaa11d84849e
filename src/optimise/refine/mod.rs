//! Bounded refinement in f64, from a start to the bottom of its basin.

mod marquardt;
mod simplex;
mod surface;

pub(crate) use surface::{Derivatives, Surface};

use crate::grid::Space;
use crate::model::formula::{Binary, Step, Unary};
use crate::model::{Kind, Model, Range, Setting, Spacing};
use crate::problem::Problem;

/// A positive range whose ends differ by this factor is searched on a logarithmic scale.
const WIDE_RATIO: f64 = 100.0;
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
    Surface::new(problem, &problem.data.counts, &search_space(&problem.model, space)).descend(start)
}

/// The same ends as `space`, spaced as is best for a search. A range of one value is fixed.
pub(crate) fn search_space(model: &Model, space: &Space) -> Space {
    let mut natural = space.natural(model);
    for (setting, parameter) in natural.settings.iter_mut().zip(&model.parameters) {
        let Setting::Free(Range { low, high, spacing, .. }) = *setting else { continue };
        let unbounded = parameter.natural_bounds[1].is_infinite();
        if low == high {
            *setting = Setting::Fixed(low);
        } else if spacing == Spacing::Linear && unbounded && low > 0.0 && high >= WIDE_RATIO * low {
            *setting = Setting::Free(Range::new(low, high, Spacing::Log));
        }
    }
    natural
}

impl Surface<'_> {
    /// Follows the gradient; where kinks or undefined values can stop that short, a simplex takes over.
    pub(crate) fn descend(&self, start: &[f64]) -> Point {
        let mut here = self.defined_near(self.probe(self.position(start)));
        if here.loss.is_finite() && !here.position.is_empty() {
            let met_wall;
            (here, met_wall) = marquardt::descend(self, here);
            if met_wall || has_kinks(&self.problem.model) {
                for _ in 0..POLISH_ROUNDS {
                    let before = here.loss;
                    (here, _) = marquardt::descend(self, simplex::descend(self, here));
                    if before - here.loss <= 10.0 * self.tolerance(before) {
                        break;
                    }
                }
            }
        }
        self.point(&here)
    }
}

fn has_kinks(model: &Model) -> bool {
    use Binary::{Add, Divide, Multiply, Power, Subtract};
    let Kind::Formula(formula) = &model.kind else { return false };
    let varies = formula.depends_on(|step| matches!(step, Step::Parameter(_)));
    formula.steps.iter().any(|step| match *step {
        Step::Unary(operation, x) => operation == Unary::Abs && varies[x],
        Step::Binary(Add | Subtract | Multiply | Divide | Power, ..) => false,
        Step::Binary(_, a, b) => varies[a] || varies[b],
        Step::If(condition, ..) => varies[condition],
        Step::Constant(_) | Step::Input(_) | Step::Parameter(_) => false,
    })
}
