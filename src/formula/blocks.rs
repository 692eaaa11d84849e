//! Takes many conditions, or many cells, through each step of a formula together, in vector instructions.

use super::{Binary, Step, Tape, Unary};
use crate::vector::{self, wide};

/// Enough values to spread the cost of interpreting a step.
pub(crate) const BLOCK: usize = 128;

/// One step's values. A vector that straddles two cache lines would take twice as long to move.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Block(pub [f64; BLOCK]);

impl Block {
    pub(crate) const ZEROS: Self = Self([0.0; BLOCK]);
}

/// base^exponent from ln |base|, where [`is_plain_power`] holds.
#[inline(always)]
fn power(base: f64, exponent: f64, log: f64) -> f64 {
    let general = vector::exp(exponent * log);
    if exponent == 1.0 { base } else { general }
}

#[inline(always)]
fn is_plain_power(base: f64, exponent: f64, log: f64) -> bool {
    (base >= 0.0) & !(exponent * log).is_nan()
}

#[inline(always)]
fn plogis(x: f64) -> f64 {
    1.0 / (1.0 + vector::exp(-x))
}

impl Tape {
    /// One value of a step that is no leaf, with the bits that [`Self::evaluate_blocks`] gives it.
    #[inline(always)]
    pub(crate) fn lane(&self, at: usize, earlier: impl Fn(usize) -> f64) -> f64 {
        let quick = !self.decides[at];
        match self.steps[at] {
            Step::Unary(Unary::Exp, x) if quick => vector::exp(earlier(x)),
            Step::Unary(Unary::Log, x) if quick => vector::ln(earlier(x)),
            Step::Unary(Unary::Plogis, x) if quick => plogis(earlier(x)),
            Step::Unary(operation, x) => operation.apply(earlier(x)),
            Step::Binary(operation, a, b) => match self.log_of_base[at].filter(|_| quick).map(&earlier) {
                Some(log) if is_plain_power(earlier(a), earlier(b), log) => power(earlier(a), earlier(b), log),
                _ => operation.apply(earlier(a), earlier(b)),
            },
            Step::If(condition, a, b) => Step::choose(earlier(condition), earlier(a), earlier(b)),
            Step::Constant(_) | Step::Input(_) | Step::Parameter(_) => unreachable!("a leaf has no operands"),
        }
    }

    /// Evaluates the first `length` lanes of some steps, given those of the steps that [feed](Self::feeding) them.
    pub(crate) fn evaluate_blocks(&self, steps: &[usize], length: usize, blocks: &mut [Block]) {
        wide!(for &at in steps {
            let (earlier, later) = blocks.split_at_mut(at);
            self.evaluate_block(at, earlier, &mut later[0].0[..length]);
        });
    }

    #[inline(always)]
    fn evaluate_block(&self, at: usize, earlier: &[Block], out: &mut [f64]) {
        let (quick, length) = (!self.decides[at], out.len());
        // Each operation gets a loop of its own, which the compiler turns into vector instructions.
        macro_rules! lanes {
            ($($operand:ident),+ => $value:expr) => {{
                $(let $operand = &earlier[$operand].0[..length];)+
                for (lane, out) in (0..length).zip(out.iter_mut()) {
                    $(let $operand = $operand[lane];)+
                    *out = $value;
                }
            }};
        }
        macro_rules! cheap {
            ($($unary:ident)*; $($binary:ident)*) => {
                match self.steps[at] {
                    $(Step::Unary(Unary::$unary, x) => return lanes!(x => Unary::$unary.apply(x)),)*
                    $(Step::Binary(Binary::$binary, a, b) => return lanes!(a, b => Binary::$binary.apply(a, b)),)*
                    _ => {}
                }
            };
        }
        cheap!(Negate Sqrt Abs; Add Subtract Multiply Divide Min Max Less LessOrEqual Equal NotEqual);
        match (self.steps[at], self.log_of_base[at]) {
            (Step::If(condition, a, b), _) => lanes!(condition, a, b => Step::choose(condition, a, b)),
            (Step::Unary(Unary::Exp, x), _) if quick => lanes!(x => vector::exp(x)),
            (Step::Unary(Unary::Plogis, x), _) if quick => lanes!(x => plogis(x)),
            (Step::Unary(Unary::Log, x), _) if quick => {
                out.copy_from_slice(&earlier[x].0[..length]);
                vector::ln_all(out);
            }
            (Step::Binary(Binary::Power, a, b), Some(log)) if quick => {
                lanes!(a, b, log => if is_plain_power(a, b, log) { power(a, b, log) } else { f64::NAN });
                if !vector::all(out, |value| !value.is_nan()) {
                    self.evaluate_lanes(at, earlier, out);
                }
            }
            _ => self.evaluate_lanes(at, earlier, out),
        }
    }

    #[inline(never)]
    fn evaluate_lanes(&self, at: usize, earlier: &[Block], out: &mut [f64]) {
        for (lane, out) in out.iter_mut().enumerate() {
            *out = self.lane(at, |operand| earlier[operand].0[lane]);
        }
    }
}
