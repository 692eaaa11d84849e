//! Whether each of a study's terms is needed: the fit with it against the best fit without.

use super::contrasts::Around;
use super::{Term, TermTest};
use crate::Result;
use crate::backend::Backend;
use crate::grid::{Simpler, Space};
use crate::model::{Link, Terms};
use crate::optimise::coarse::unless_hopeless;
use crate::optimise::starts::held_basins;
use crate::optimise::{Point, optimum, refine};
use crate::progress::{Stage, Steps};

impl Around<'_> {
    /// A test for every effect, slope and standard deviation that can vanish within `space`, which is the surface's.
    pub(super) fn term_tests(&self, space: &Space, backend: &Backend, confidence: f64) -> Result<Vec<TermTest>> {
        let (model, mut tests) = (&self.surface.problem.model, Vec::new());
        let Some(map) = model.map() else { return Ok(tests) };
        let added = map.links.iter().map(|link| link.slopes.len() + usize::from(link.spread.is_some()));
        let steps = Steps::begin(Stage::Terms, (model.terms.effects.len() + added.sum::<usize>()) as u64);
        let mut add = |term, parameter: &str, column: Option<&String>, positions: &[usize], degrees, without| {
            let (statistic, mut p_value) = self.thresholds.test(positions, degrees, [self.best.value, without]);
            // sd = 0 lies on a bound, so under it half of all statistics are 0 (Self & Liang 1987).
            if term == Term::Vary && statistic > 2.0 * self.surface.resolution() {
                p_value = p_value.map(|p_value| p_value / 2.0);
            }
            let (parameter, column, shown) =
                (parameter.to_owned(), column.cloned(), p_value.is_some_and(|p| p < 1.0 - confidence));
            tests.push(TermTest {
                term,
                parameter,
                column,
                statistic,
                degrees_of_freedom: degrees,
                p_value,
                shown,
                without,
            });
            steps.advance(1);
        };
        for (order, (name, column)) in model.terms.effects.iter().enumerate() {
            let positions = model.reached_by(name);
            if positions.iter().all(|&position| space.is_free(position)) {
                let mut terms = Terms { preference: model.wants_preference(), ..model.terms.clone() };
                terms.effects.remove(order);
                let (without, degrees) = self.without_effect(space, terms, backend)?;
                add(Term::Effect, name, Some(column), &positions, degrees, without);
            }
        }
        for Link { parameter, slopes, spread, .. } in &map.links {
            let slopes = slopes.iter().map(|slope| (Term::Slope, slope.position, Some(&slope.column)));
            for (term, position, column) in slopes.chain(spread.map(|(position, _)| (Term::Vary, position, None))) {
                if self.surface.range_of(position).is_some_and(|range| range.low <= 0.0 && 0.0 <= range.high) {
                    add(term, &parameter.name, column, &[position], 1, self.at_zero(space, position)?);
                }
            }
        }
        Ok(tests)
    }

    /// The best objective with only these `terms`, and how many parameters that saves.
    fn without_effect(&self, space: &Space, terms: Terms, backend: &Backend) -> Result<(f64, usize)> {
        let simpler = Simpler::new(self.surface.problem, space, terms)?;
        let near = refine(&simpler.problem, &simpler.space, &simpler.of_whole(&self.best.parameters));
        let global = unless_hopeless(optimum(&simpler.problem, &simpler.space, backend))?;
        let value = global.map_or(near.value, |global| global.value.min(near.value));
        Ok((value, space.free_count() - simpler.space.free_count()))
    }

    fn at_zero(&self, space: &Space, position: usize) -> Result<f64> {
        let near = self.surface.holding(position, 0.0).descend(&self.best.parameters);
        let known = self.landmarks.iter().filter(|point| point.parameters[position] == 0.0).cloned();
        let all = held_basins(self.surface, space, position, 0.0)?.into_iter().chain(known).chain([near]);
        Ok(Point::lowest(all).map_or(f64::INFINITY, |point| point.value))
    }
}
