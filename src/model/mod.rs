//! The models, in plain f64: the paper's rule, and formulas for everything else.

mod catalogue;
pub(crate) mod formula;
pub(crate) mod logs;
mod parameter;
pub(crate) mod rule;
pub(crate) mod splits;

pub(crate) use catalogue::{CATALOGUE, Entry};
use formula::Formula;
pub use parameter::ParameterSpec;
pub(crate) use parameter::{Parameter, Range, Setting, Spacing};
use rule::Rule;

/// A rule that gives each option's probability from what an animal sees.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    is_built_in: bool,
    /// Every list of parameter values in this crate is in this order.
    pub(crate) parameters: Vec<Parameter>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Rule(Rule),
    Formula(Formula),
}

impl Model {
    /// The model's name; `formula` for a user's own.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text of a formula that the user wrote.
    pub(crate) fn own_formula(&self) -> Option<&str> {
        match &self.kind {
            Kind::Formula(formula) if !self.is_built_in => Some(&formula.text),
            _ => None,
        }
    }

    pub(crate) fn position(&self, parameter: &str) -> Option<usize> {
        self.parameters.iter().position(|known| known.name == parameter)
    }

    /// The columns that it needs beyond those of the layout.
    pub(crate) fn covariates(&self) -> &[String] {
        match &self.kind {
            Kind::Rule(_) => &[],
            Kind::Formula(formula) => &formula.covariates,
        }
    }

    /// Gives the rule a reliability `s_T` for each type T of replica (Eq. S23).
    pub(crate) fn add_replica_types(&mut self, types: &[String]) {
        if let Kind::Rule(rule) = &self.kind {
            self.parameters.truncate(rule.first_type);
            let reliability = self.parameters[rule.s].clone();
            self.parameters.extend(types.iter().map(|kind| Parameter {
                name: format!("s_{kind}"),
                meaning: format!("reliability of a replica of type {kind}"),
                ..reliability.clone()
            }));
        }
    }

    /// The parameters from the slowest axis of a grid to the fastest: costly ones first.
    pub(crate) fn axis_order(&self) -> Vec<usize> {
        match &self.kind {
            Kind::Rule(rule) => {
                let types = rule.first_type..self.parameters.len();
                types.chain([rule.s, rule.k]).chain(rule.a_x..=rule.a_y).chain([rule.p_rand]).collect()
            }
            Kind::Formula(formula) => formula.costly_parameters_first(),
        }
    }
}
