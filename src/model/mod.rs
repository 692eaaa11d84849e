//! The models, in plain f64: the paper's rule, formulas for everything else, and the terms that a study adds to either.

mod bind;
mod catalogue;
mod declare;
pub(crate) mod logs;
mod map;
mod parameter;
mod positions;
pub(crate) mod rule;
mod scale;
pub(crate) mod sights;
pub(crate) mod splits;
mod terms;

use std::sync::Arc;

pub(crate) use catalogue::{CATALOGUE, Entry};
pub(crate) use map::{Deviates, Link, MAX_VARIED, ParameterMap, Place};
pub use parameter::ParameterSpec;
pub(crate) use parameter::{Parameter, Range, Setting, Spacing};
use rule::Rule;
pub use scale::Scale;
pub use terms::Terms;
pub(crate) use terms::{Centres, Given, PREFERENCE};

use crate::formula::{Covariate, Formula};

/// A rule that gives each option's probability from what an animal sees.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    is_built_in: bool,
    /// Every list of parameter values in this crate is in this order.
    pub(crate) parameters: Vec<Parameter>,
    /// The formula for one option's weight, where `kind` was made from that.
    pub(crate) weight: Option<Formula>,
    /// They take effect when the model meets its data, and `kind` becomes a study.
    pub(crate) terms: Terms,
    pub(crate) given: Given,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Rule(Rule),
    Formula(Formula),
    Study(Arc<Study>),
}

/// A rule or a formula, whose own parameters follow from the study's.
#[derive(Debug)]
pub(crate) struct Study {
    pub core: Model,
    pub map: ParameterMap,
}

impl Model {
    fn new(name: &str, kind: Kind, parameters: Vec<Parameter>) -> Self {
        let (terms, given) = Default::default();
        Self { name: name.to_owned(), kind, is_built_in: false, parameters, weight: None, terms, given }
    }

    /// The model's name; `formula` or `weight` for a user's own.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The model with `terms`. `parameters` are the values and ranges that it will be fitted with.
    #[must_use]
    pub fn with_terms(self, terms: Terms, parameters: &[ParameterSpec]) -> Self {
        let given = if terms.slopes.is_empty() { Given::default() } else { Given::of(parameters) };
        Self { terms, given, ..self.core().clone() }
    }

    /// The same, with its slopes held at `centres` whatever the data.
    pub(crate) fn with_terms_at(self, terms: Terms, centres: Centres) -> Self {
        let mut model = self.with_terms(terms, &[]);
        model.given.centres = Some(centres);
        model
    }

    /// The model without the parameters that its terms add. It keeps the terms, and so can be joined to other data.
    pub(crate) fn core(&self) -> &Self {
        if let Kind::Study(study) = &self.kind { &study.core } else { self }
    }

    pub(crate) fn map(&self) -> Option<&ParameterMap> {
        if let Kind::Study(study) = &self.kind { Some(&study.map) } else { None }
    }

    /// Whether any parameter differs between animals.
    pub(crate) fn varies(&self) -> bool {
        !self.terms.vary.is_empty()
    }

    /// The paper's rule, if that is its core. Its positions are among the core's parameters.
    pub(crate) fn rule(&self) -> Option<&Rule> {
        if let Kind::Rule(rule) = &self.core().kind { Some(rule) } else { None }
    }

    pub(crate) fn core_formula(&self) -> Option<&Formula> {
        if let Kind::Formula(formula) = &self.core().kind { Some(formula) } else { None }
    }

    /// The text of a formula that the user wrote, for P_x or for a weight.
    pub(crate) fn own_formula(&self) -> Option<&str> {
        self.core_formula().filter(|_| !self.is_built_in).map(|formula| &formula.text[..])
    }

    pub(crate) fn has_kinks(&self) -> bool {
        self.weight.as_ref().or(self.core_formula()).is_some_and(Formula::has_kinks)
    }

    pub(crate) fn formula_columns(&self) -> &[Covariate] {
        self.core_formula().map_or(&[], |formula| &formula.covariates)
    }

    /// The numeric columns that it needs beyond those of the layout.
    pub(crate) fn covariates(&self) -> Vec<String> {
        let own = self.formula_columns().iter().filter(|used| used.equals.is_none()).map(|used| &used.column);
        distinct(own.chain(self.terms.slopes.iter().map(|(_, column)| column)))
    }

    /// The columns that it needs as text.
    pub(crate) fn factors(&self) -> Vec<String> {
        let own = self.formula_columns().iter().filter(|used| used.equals.is_some()).map(|used| &used.column);
        distinct(own.chain(self.terms.effects.iter().map(|(_, column)| column)))
    }

    /// Whether its probabilities depend on more than the counts.
    #[cfg(feature = "figures")]
    pub(crate) fn uses_columns(&self) -> bool {
        !self.covariates().is_empty() || !self.factors().is_empty()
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
            Kind::Study(_) => (0..self.parameters.len()).collect(),
        }
    }
}

/// The first of each name, in order.
pub(crate) fn distinct<'a>(names: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    let mut kept = Vec::new();
    for name in names {
        if !kept.contains(name) {
            kept.push(name.clone());
        }
    }
    kept
}
