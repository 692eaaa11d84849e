//! Turns the formula for one option's weight into that for the probability of the first of several options.

use super::steps::Steps;
use super::{Binary, Formula, Step, Unary};

impl Formula {
    /// The first option's weight over the sum of all weights. Here the first two inputs are the count at an option and
    /// the sum of the others; in the result they are the counts at the first two options.
    pub(crate) fn among(&self, options: usize) -> Self {
        let mut steps = Steps::default();
        let input = |option: usize| if option < 2 { option } else { option + self.covariates.len() };
        let counts = Vec::from_iter((0..options).map(|option| steps.add(Step::Input(input(option)))));
        let copy = |option: usize| {
            let others = Vec::from_iter((0..options).filter(|&other| other != option).map(|other| counts[other]));
            let others = fold(&mut steps, Binary::Add, &others);
            self.copied(&mut steps, [counts[option], others])
        };
        let copies = Vec::from_iter((0..options).map(copy));
        let weights = self.scaled_weights(&mut steps, &copies);
        let total = fold(&mut steps, Binary::Add, &weights);
        let share = steps.add(Step::Binary(Binary::Divide, weights[0], total));
        Self { steps: steps.leading_to(share), ..self.clone() }
    }

    /// Adds this formula's steps for these two counts, and says where each of them now stands.
    fn copied(&self, steps: &mut Steps, counts: [usize; 2]) -> Vec<usize> {
        let mut moved = Vec::new();
        for step in &self.steps {
            moved.push(match *step {
                Step::Input(count @ (0 | 1)) => counts[count],
                step => steps.add(step.renumbered(&moved)),
            });
        }
        moved
    }

    /// Each option's weight. Where that is a power with the counts in its exponent, the largest exponent is taken
    /// from all, which changes no ratio and keeps large counts from overflowing.
    fn scaled_weights(&self, steps: &mut Steps, copies: &[Vec<usize>]) -> Vec<usize> {
        let last = self.steps.len() - 1;
        let counted = self.depends_on(|step| matches!(step, Step::Input(0 | 1)));
        let exponent = match self.steps[last] {
            Step::Unary(Unary::Exp, exponent) => exponent,
            Step::Binary(Binary::Power, base, exponent) if !counted[base] && counted[exponent] => exponent,
            _ => return copies.iter().map(|copy| copy[last]).collect(),
        };
        let largest = fold(steps, Binary::Max, &Vec::from_iter(copies.iter().map(|copy| copy[exponent])));
        let scaled = |copy: &Vec<usize>| {
            let mut moved = copy.clone();
            moved[exponent] = steps.add(Step::Binary(Binary::Subtract, copy[exponent], largest));
            steps.add(self.steps[last].renumbered(&moved))
        };
        copies.iter().map(scaled).collect()
    }
}

fn fold(steps: &mut Steps, operation: Binary, operands: &[usize]) -> usize {
    operands[1..].iter().fold(operands[0], |left, &right| steps.add(Step::Binary(operation, left, right)))
}
