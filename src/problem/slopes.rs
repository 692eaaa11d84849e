//! The exact slopes of the plain rule's probabilities.

use super::Problem;
use super::quick::is_exact;
use crate::model::Kind;
use crate::model::sights::Linearised;
use crate::vector::wide;

/// Parameters whose slopes go through the recursion of groups together.
const LANES: usize = 4;

/// P of every outcome, and ∂ ln P/∂ parameter: a column of the outcomes for each parameter.
pub(crate) struct ExactSlopes {
    pub probabilities: Vec<f64>,
    pub columns: Vec<f64>,
}

/// A probability with its slopes.
#[derive(Clone, Copy, Default)]
struct Dual([f64; LANES], f64);

impl Dual {
    #[inline(always)]
    fn mul_add(self, factor: Self, mut sum: Self) -> Self {
        for lane in 0..LANES {
            sum.0[lane] += self.0[lane] * factor.1 + self.1 * factor.0[lane];
        }
        Self(sum.0, sum.1 + self.1 * factor.1)
    }
}

impl Problem {
    /// The slopes in the `free` parameters; none for another model, or where a probability comes near underflow.
    pub(crate) fn exact_slopes(&self, parameters: &[f64], free: &[usize]) -> Option<ExactSlopes> {
        let Kind::Rule(rule) = &self.model.kind else { return None };
        crate::cancel::stop_if_cancelled();
        let (linearised, outcomes) = (Linearised::new(rule, parameters, &self.nodes.sights), self.data.counts.len());
        let (choices, mut columns) = (linearised.probabilities(), vec![0.0; outcomes * free.len()]);
        let probabilities = if self.nodes.lattices.is_empty() {
            free.iter().zip(columns.chunks_exact_mut(outcomes)).for_each(|(&free, out)| linearised.slopes(free, out));
            choices
        } else {
            let (mut duals, mut slopes) = (Vec::from_iter(choices.iter().map(|&p| Dual([0.0; LANES], p))), choices);
            let mut probabilities = vec![0.0; outcomes];
            for (free, columns) in free.chunks(LANES).zip(columns.chunks_mut(LANES * outcomes)) {
                for (lane, &free) in free.iter().enumerate().take(LANES) {
                    linearised.slopes(free, &mut slopes);
                    duals.iter_mut().zip(&slopes).for_each(|(dual, &slope)| dual.0[lane] = slope);
                }
                self.split_duals(duals.as_chunks().0, &mut probabilities, columns);
            }
            probabilities
        };
        wide!(for column in columns.chunks_exact_mut(outcomes) {
            for (slope, p) in column.iter_mut().zip(&probabilities) {
                *slope /= p;
            }
        });
        is_exact(&probabilities).then_some(ExactSlopes { probabilities, columns })
    }

    /// The recursion of groups, with the slopes in as many parameters as `columns` has room for.
    fn split_duals(&self, choices: &[[Dual; 2]], probabilities: &mut [f64], columns: &mut [f64]) {
        let largest = self.nodes.lattices.iter().map(|lattice| lattice.size()).max().unwrap_or(0);
        let mut split = vec![Dual::default(); largest + 1];
        wide!(for lattice in &self.nodes.lattices {
            split[0] = Dual([0.0; LANES], 1.0);
            let mut chosen = 0;
            for &(size, condition) in &lattice.conditions {
                for chosen in std::mem::replace(&mut chosen, size)..size {
                    let mut from_below = Dual::default();
                    for (mass, &node) in split.iter_mut().zip(lattice.row(chosen)) {
                        let [p_x, p_y] = choices[node as usize];
                        (*mass, from_below) = (mass.mul_add(p_y, from_below), mass.mul_add(p_x, Dual::default()));
                    }
                    split[chosen + 1] = from_below;
                }
                for (outcome, Dual(slopes, p)) in self.data.outcomes(condition).zip(&split) {
                    probabilities[outcome] = *p;
                    for (lane, slope) in slopes.iter().enumerate() {
                        if let Some(out) = columns.get_mut(lane * probabilities.len() + outcome) {
                            *out = *slope;
                        }
                    }
                }
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use crate::model::Deviates;
    use crate::problem::evaluate::Arithmetic;
    use crate::problem::tests::every_shape;

    #[test]
    fn exact_slopes_are_the_central_differences_of_the_plain_rule() {
        for (problem, parameters) in every_shape() {
            let free = Vec::from_iter(0..parameters.len());
            let found = problem.exact_slopes(&parameters, &free).unwrap();
            for (&free, column) in free.iter().zip(found.columns.chunks(found.probabilities.len())) {
                let [below, above] = [-1e-6, 1e-6].map(|step| {
                    let mut moved = parameters.clone();
                    moved[free] += step;
                    problem.log_probabilities_by(Arithmetic::Plain, &moved, Deviates::default())
                });
                for (outcome, slope) in column.iter().enumerate() {
                    let expected = (above[outcome] - below[outcome]) / 2e-6;
                    assert!(
                        (slope - expected).abs() < 1e-6 * (1.0 + expected.abs()),
                        "{slope} for {expected} in {free}"
                    );
                    assert!((found.probabilities[outcome].ln() - above[outcome].midpoint(below[outcome])).abs() < 1e-8);
                }
            }
        }
    }
}
