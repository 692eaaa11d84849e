//! A study without some of its terms, and the way between its parameters and the whole study's.

use super::Space;
use crate::Result;
use crate::model::{Model, Range, Setting, Terms};
use crate::problem::Problem;

pub(crate) struct Simpler {
    pub problem: Problem,
    pub space: Space,
    /// For each parameter of the whole study, the one that stands for it here.
    stands_for: Vec<Option<usize>>,
}

impl Simpler {
    /// `whole` with only these of its `terms`. A parameter that loses its levels spans all their ranges in `space`.
    pub(crate) fn new(whole: &Problem, space: &Space, terms: Terms) -> Result<Self> {
        let mut model = whole.model.core().clone();
        model.terms = terms;
        let problem = Problem::new(whole.data.clone(), model, Some(whole.objective))?;
        let stands_for =
            Vec::from_iter((0..space.settings.len()).map(|at| counterpart(&whole.model, at, &problem.model)));
        let setting = |own: usize| {
            let settings = space.settings.iter().zip(&stands_for).filter(|(_, other)| **other == Some(own));
            settings.map(|(setting, _)| *setting).reduce(spanning).unwrap_or(problem.model.parameters[own].default)
        };
        let settings = Vec::from_iter((0..problem.model.parameters.len()).map(setting));
        Ok(Self { space: Space { given: vec![true; settings.len()], settings }, problem, stands_for })
    }

    /// The whole study's parameters at these of its own: equal levels, and 0 for every term that it lacks.
    pub(crate) fn in_whole(&self, parameters: &[f64]) -> Vec<f64> {
        self.stands_for.iter().map(|own| own.map_or(0.0, |own| parameters[own])).collect()
    }

    /// Its own parameters from the whole study's, with the first of each set of levels.
    pub(crate) fn of_whole(&self, parameters: &[f64]) -> Vec<f64> {
        let first = |own: usize| self.stands_for.iter().position(|&other| other == Some(own));
        (0..self.space.settings.len()).map(|own| first(own).map_or(0.0, |at| parameters[at])).collect()
    }
}

fn counterpart(whole: &Model, position: usize, simpler: &Model) -> Option<usize> {
    let without_level = || simpler.position(&whole.link_at(position)?.parameter.name);
    simpler.position(&whole.parameters[position].name).or_else(without_level)
}

fn spanning(a: Setting, b: Setting) -> Setting {
    match (a, b) {
        (Setting::Free(range), other) | (other, Setting::Free(range)) => {
            Setting::Free(Range { low: range.low.min(other.ends()[0]), high: range.high.max(other.ends()[1]), ..range })
        }
        _ => a,
    }
}
