//! A parsed formula, and its meaning in f64. Every backend follows this one.

use statrs::function::erf::erfc;

/// A list of steps, each using only earlier ones; the last is P_x.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Formula {
    pub text: String,
    pub steps: Vec<Step>,
    /// How many parameters the model has.
    pub parameter_count: usize,
    /// The inputs that it takes from columns other than the counts.
    pub covariates: Vec<Covariate>,
}

/// A column's number; or 1 where its text `equals` this, and else 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Covariate {
    pub column: String,
    pub equals: Option<String>,
}

/// Operands are indices of earlier steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    Constant(f64),
    /// 0 is n_x, 1 is n_y, and the covariates follow; then the counts at any further options.
    Input(usize),
    Parameter(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    /// The condition, the value where it is not 0, and the value where it is.
    If(usize, usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Negate,
    Exp,
    Log,
    Sqrt,
    Abs,
    Log1p,
    Tanh,
    Plogis,
    Pnorm,
}

/// Comparisons give 1 or 0. `a > b` is `b < a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
}

impl Unary {
    #[inline(always)]
    pub(crate) fn apply(self, x: f64) -> f64 {
        match self {
            Self::Negate => -x,
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
            Self::Sqrt => x.sqrt(),
            Self::Abs => x.abs(),
            Self::Log1p => x.ln_1p(),
            Self::Tanh => x.tanh(),
            Self::Plogis => 1.0 / (1.0 + (-x).exp()),
            Self::Pnorm => erfc(-x * std::f64::consts::FRAC_1_SQRT_2) / 2.0,
        }
    }
}

impl Binary {
    pub(super) fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::LessOrEqual | Self::Equal | Self::NotEqual)
    }

    /// An undefined operand (NaN) gives an undefined result, in `min`, `max` and comparisons too.
    #[inline(always)]
    pub(crate) fn apply(self, a: f64, b: f64) -> f64 {
        let defined = |result: f64| if a.is_nan() || b.is_nan() { f64::NAN } else { result };
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => defined(a.powf(b)),
            Self::Min => defined(if a < b { a } else { b }),
            Self::Max => defined(if a > b { a } else { b }),
            Self::Less => defined(f64::from(a < b)),
            Self::LessOrEqual => defined(f64::from(a <= b)),
            Self::Equal => defined(f64::from(a == b)),
            Self::NotEqual => defined(f64::from(a != b)),
        }
    }
}

impl Step {
    /// `if`: the branch not taken may be undefined.
    #[inline(always)]
    pub(crate) fn choose(condition: f64, then: f64, otherwise: f64) -> f64 {
        if condition.is_nan() {
            f64::NAN
        } else if condition != 0.0 {
            then
        } else {
            otherwise
        }
    }

    /// This step's value, from those of the earlier ones.
    #[inline(always)]
    pub(crate) fn value(self, earlier: &[f64], inputs: &[f64], parameters: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => value,
            Self::Input(input) => inputs[input],
            Self::Parameter(parameter) => parameters[parameter],
            Self::Unary(operation, x) => operation.apply(earlier[x]),
            Self::Binary(operation, a, b) => operation.apply(earlier[a], earlier[b]),
            Self::If(condition, a, b) => Self::choose(earlier[condition], earlier[a], earlier[b]),
        }
    }

    /// The same operation on the steps that `moved` gives for its operands.
    pub(super) fn renumbered(self, moved: &[usize]) -> Self {
        match self {
            Self::Unary(operation, x) => Self::Unary(operation, moved[x]),
            Self::Binary(operation, a, b) => Self::Binary(operation, moved[a], moved[b]),
            Self::If(condition, a, b) => Self::If(moved[condition], moved[a], moved[b]),
            leaf => leaf,
        }
    }

    pub(crate) fn operands(self) -> Vec<usize> {
        match self {
            Self::Constant(_) | Self::Input(_) | Self::Parameter(_) => vec![],
            Self::Unary(_, x) => vec![x],
            Self::Binary(_, a, b) => vec![a, b],
            Self::If(condition, a, b) => vec![condition, a, b],
        }
    }
}

impl Formula {
    /// P_x, or NaN where it is undefined or outside 0..1. It leaves each step's value in `scratch`.
    pub(crate) fn p_x(&self, inputs: &[f64], parameters: &[f64], scratch: &mut Vec<f64>) -> f64 {
        let p_x = self.value(inputs, parameters, scratch);
        if (0.0..=1.0).contains(&p_x) { p_x } else { f64::NAN }
    }

    /// The last step's value, whatever it is.
    #[inline]
    pub(crate) fn value(&self, inputs: &[f64], parameters: &[f64], scratch: &mut Vec<f64>) -> f64 {
        scratch.clear();
        for step in &self.steps {
            scratch.push(step.value(scratch, inputs, parameters));
        }
        scratch[self.steps.len() - 1]
    }

    /// For each step, whether its value depends on a step for which `source` holds.
    pub(crate) fn depends_on(&self, source: impl Fn(Step) -> bool) -> Vec<bool> {
        depends_on(&self.steps, source)
    }

    /// Whether P_x is a straight line in `parameter`, as it is in a rate of random choices.
    pub(crate) fn is_linear_in(&self, parameter: usize) -> bool {
        let varies = self.depends_on(|step| step == Step::Parameter(parameter));
        self.steps.iter().zip(&varies).filter(|(_, varies)| **varies).all(|(step, _)| match *step {
            Step::Parameter(_) | Step::Unary(Unary::Negate, _) | Step::Binary(Binary::Add | Binary::Subtract, ..) => {
                true
            }
            Step::Binary(Binary::Multiply, a, b) => !(varies[a] && varies[b]),
            Step::Binary(Binary::Divide, _, fixed) | Step::If(fixed, ..) => !varies[fixed],
            _ => false,
        })
    }

    /// Whether its slope in some parameter can jump.
    pub(crate) fn has_kinks(&self) -> bool {
        use Binary::{Add, Divide, Multiply, Power, Subtract};
        let varies = self.depends_on(|step| matches!(step, Step::Parameter(_)));
        self.steps.iter().any(|step| match *step {
            Step::Unary(operation, x) => operation == Unary::Abs && varies[x],
            Step::Binary(Add | Subtract | Multiply | Divide | Power, ..) => false,
            Step::Binary(_, a, b) => varies[a] || varies[b],
            Step::If(condition, ..) => varies[condition],
            Step::Constant(_) | Step::Input(_) | Step::Parameter(_) => false,
        })
    }

    /// The parameters, by how many exponentials, logarithms and powers depend on each.
    pub(crate) fn costly_parameters_first(&self) -> Vec<usize> {
        let costly = |step: &Step| match step {
            Step::Unary(operation, _) => !matches!(operation, Unary::Negate | Unary::Sqrt | Unary::Abs),
            other => matches!(other, Step::Binary(Binary::Power, ..)),
        };
        let mut order: Vec<usize> = (0..self.parameter_count).collect();
        order.sort_by_cached_key(|&parameter| {
            let depends = self.depends_on(|step| step == Step::Parameter(parameter));
            std::cmp::Reverse(self.steps.iter().zip(depends).filter(|(step, depends)| *depends && costly(step)).count())
        });
        order
    }
}

pub(super) fn depends_on(steps: &[Step], source: impl Fn(Step) -> bool) -> Vec<bool> {
    let mut depends: Vec<bool> = Vec::with_capacity(steps.len());
    for &step in steps {
        depends.push(source(step) || step.operands().iter().any(|&operand| depends[operand]));
    }
    depends
}
