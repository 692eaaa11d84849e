//! Finds 1 − P_x without the subtraction, which would lose a small P_y.

use super::steps::Steps;
use super::{Binary, Step, Unary};

/// How deep in a sum a term is looked for.
const DEEPEST_TERM: usize = 3;

/// A step's value as `cap − lack`, where the lack keeps its digits however small it is.
#[derive(Clone, Copy)]
struct Shortfall {
    cap: usize,
    lack: usize,
}

/// A formula's `steps` and those of its complement, and where the two results stand among them.
pub(super) fn with_complement(steps: &[Step]) -> (Vec<Step>, [usize; 2]) {
    let (mut all, mut moved) = (Steps::default(), Vec::new());
    for step in steps {
        moved.push(all.add(step.renumbered(&moved)));
    }
    let results = [moved[moved.len() - 1], all.complement(moved[moved.len() - 1])];
    let (steps, moved) = all.leading_to_all(results);
    (steps, results.map(|result| moved[result]))
}

impl Steps {
    /// Adds steps for 1 minus the value of `result`: u/(u + v) for v/(u + v), say, also within a mixture.
    fn complement(&mut self, result: usize) -> usize {
        let mut shortfalls = Vec::new();
        for at in 0..=result {
            let shortfall = self.shortfall(at, &shortfalls);
            shortfalls.push(shortfall);
        }
        let one = self.constant(1.0);
        let Some(Shortfall { cap, lack }) = shortfalls[result] else {
            return self.binary(Binary::Subtract, one, result);
        };
        let above_cap = self.binary(Binary::Subtract, one, cap);
        self.binary(Binary::Add, above_cap, lack)
    }

    fn shortfall(&mut self, at: usize, earlier: &[Option<Shortfall>]) -> Option<Shortfall> {
        let (zero, one) = (self.constant(0.0), self.constant(1.0));
        let or_whole = |at: usize| earlier[at].unwrap_or(Shortfall { cap: at, lack: zero });
        let either = |a: usize, b: usize| earlier[a].or(earlier[b]).map(|_| [or_whole(a), or_whole(b)]);
        let (cap, lack) = match self.get(at) {
            Step::Unary(sigmoid @ (Unary::Plogis | Unary::Pnorm), x) => {
                let opposite = self.add(Step::Unary(Unary::Negate, x));
                (one, self.add(Step::Unary(sigmoid, opposite)))
            }
            Step::Binary(Binary::Subtract, a, b) if a == one => (one, b),
            Step::Binary(Binary::Divide, part, sum) if let Some((cap, rest)) = self.share(part, sum) => {
                let rest = self.binary(Binary::Multiply, cap, rest);
                (cap, self.binary(Binary::Divide, rest, sum))
            }
            Step::Binary(operation @ (Binary::Multiply | Binary::Divide), a, b) => {
                let swapped = operation == Binary::Multiply && self.is_nearer(b, a, earlier);
                let (Shortfall { cap, lack }, by) = if swapped { (earlier[b]?, a) } else { (earlier[a]?, b) };
                (self.binary(operation, cap, by), self.binary(operation, lack, by))
            }
            Step::Binary(Binary::Add, a, b) => {
                let [a, b] = either(a, b)?;
                (self.binary(Binary::Add, a.cap, b.cap), self.binary(Binary::Add, a.lack, b.lack))
            }
            Step::If(condition, a, b) => {
                let [a, b] = either(a, b)?;
                (self.add(Step::If(condition, a.cap, b.cap)), self.add(Step::If(condition, a.lack, b.lack)))
            }
            _ => return None,
        };
        Some(Shortfall { cap, lack })
    }

    /// Whether to take a product's shortfall from `factor`. In (1 − r)·share both have one, and the share's matters.
    fn is_nearer(&self, factor: usize, other: usize, shortfalls: &[Option<Shortfall>]) -> bool {
        let is_plain = shortfalls[other].is_none() || matches!(self.get(other), Step::Binary(Binary::Subtract, ..));
        shortfalls[factor].is_some() && is_plain
    }

    /// Where `part` is a multiple of a term of `sum`: that multiple, and the sum of the other terms.
    fn share(&mut self, part: usize, sum: usize) -> Option<(usize, usize)> {
        let one = self.constant(1.0);
        let mut readings = vec![(one, part)];
        if let Step::Binary(Binary::Multiply, a, b) = self.get(part) {
            readings.extend([(a, b), (b, a)]);
        }
        readings.push((part, one));
        readings.into_iter().find_map(|(multiple, term)| Some((multiple, self.without(sum, term, DEEPEST_TERM)?)))
    }

    fn without(&mut self, sum: usize, term: usize, depth: usize) -> Option<usize> {
        let (Step::Binary(Binary::Add, a, b), 1..) = (self.get(sum), depth) else { return None };
        [(a, b), (b, a)].into_iter().find_map(|(one, other)| {
            if one == term {
                return Some(other);
            }
            let rest = self.without(one, term, depth - 1)?;
            Some(self.binary(Binary::Add, rest, other))
        })
    }

    fn constant(&mut self, value: f64) -> usize {
        self.add(Step::Constant(value))
    }

    /// Adds no step for adding 0 or multiplying by 1.
    fn binary(&mut self, operation: Binary, a: usize, b: usize) -> usize {
        match (operation, self.get(a), self.get(b)) {
            (Binary::Add, Step::Constant(0.0), _) | (Binary::Multiply, Step::Constant(1.0), _) => b,
            (Binary::Add, _, Step::Constant(0.0)) | (Binary::Multiply, _, Step::Constant(1.0)) => a,
            _ => self.add(Step::Binary(operation, a, b)),
        }
    }
}
