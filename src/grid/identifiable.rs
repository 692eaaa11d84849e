//! Refuses terms that have no meaning for the data, or that the design cannot tell from one another.

use nalgebra::DVector;

use super::Space;
use crate::data::Layout;
use crate::formula::Covariate;
use crate::model::{Link, Setting};
use crate::problem::{Objective, Problem};
use crate::spelling::{CLUSTER, EFFECT, OBJECTIVE, PARAM, SLOPE, VARY};
use crate::text::{counted, listed, suggest};
use crate::{Error, Result};

/// With two animals, a standard deviation would rest on one difference.
const FEWEST_ANIMALS: usize = 3;
/// A column of which the earlier ones leave less than this share unexplained adds nothing to them.
const COLLINEAR: f64 = 1e-7;

impl Space {
    /// This space, unless the terms of `problem` cannot be fitted in it.
    pub(crate) fn checked(self, problem: &Problem) -> Result<Self> {
        check_texts(problem)?;
        let Some(map) = problem.model.map() else { return Ok(self) };
        check_population(problem)?;
        for (at, link) in map.links.iter().enumerate() {
            self.check_scale(problem, link)?;
            self.check_effect(problem, at, link)?;
            self.check_slopes(problem, at, link)?;
        }
        Ok(self)
    }

    /// Refuses values that a parameter's scale cannot hold, or from which no slope or difference could move it.
    pub(crate) fn check_scale(&self, problem: &Problem, link: &Link) -> Result<()> {
        let (scale, added) = (link.parameter.scale, Vec::from_iter(link.added()));
        let [least, most] = scale.limits();
        for position in link.positions().filter(|_| !added.is_empty()) {
            let (name, [low, high]) = (&problem.model.parameters[position].name, self.settings[position].ends());
            if low < least || high > most {
                let outside = if low < least { low } else { high };
                return Err(Error::Usage(format!(
                    "`{name}` may be {outside}, which the {} scale cannot hold; change its range, or the scale",
                    scale.name()
                )));
            }
            if low == high && [least, most].contains(&low) && added.iter().any(|&it| self.is_free(it)) {
                return Err(Error::Usage(format!(
                    "`{name}` is fixed at {low}, from where nothing moves it on the {} scale; give it a range with {}",
                    scale.name(),
                    PARAM.entry(name, "LOW:HIGH")
                )));
            }
        }
        Ok(())
    }

    fn check_effect(&self, problem: &Problem, at: usize, link: &Link) -> Result<()> {
        let (Some(effect), name) = (&link.effect, &link.parameter.name) else { return Ok(()) };
        let (column, first) = (&effect.column, self.settings[link.first]);
        if let [only] = &effect.levels[..] {
            return Err(Error::Usage(format!(
                "every row has {column} = {only}, so there is nothing to compare; leave {EFFECT} out"
            )));
        }
        if matches!(first, Setting::Fixed(_)) && link.positions().all(|position| self.settings[position] == first) {
            return Err(Error::Usage(format!(
                "`{name}` is fixed, so it cannot differ with {column}; give it a range with {}",
                PARAM.entry(name, "LOW:HIGH")
            )));
        }
        let by_animal = problem.levels_of_units(at).filter(|_| problem.is_by_animal());
        if link.spread.is_some() && by_animal.is_some_and(|levels| levels.len() == effect.levels.len()) {
            return Err(Error::Usage(format!(
                "each value of {column} has one animal, so its effect on `{name}` cannot be told from the differences \
                 between animals; keep {EFFECT} or {VARY}"
            )));
        }
        Ok(())
    }

    /// Each free slope's column must be more than a sum of the free levels and the earlier columns.
    fn check_slopes(&self, problem: &Problem, at: usize, link: &Link) -> Result<()> {
        let places = || problem.parts.iter().map(|part| &part.places[at]);
        let column = |value: &dyn Fn(&crate::model::Place) -> f64| {
            DVector::from_iterator(problem.parts.len(), places().map(value))
        };
        let free_levels = link.positions().filter(|&position| self.is_free(position) && !link.slopes.is_empty());
        let indicator = |position: usize| column(&|place| f64::from(link.first + place.level == position)).normalize();
        let mut basis = Vec::from_iter(free_levels.map(indicator));
        let mut others = Vec::from_iter(link.effect.iter().map(|effect| effect.column.clone()));
        for (order, slope) in link.slopes.iter().enumerate().filter(|(_, slope)| self.is_free(slope.position)) {
            let own = column(&|place| place.distances[order]);
            let rest = basis.iter().fold(own.clone(), |rest, known| &rest - known * known.dot(&rest));
            if rest.norm() <= COLLINEAR * own.norm() {
                let why = match own.min() == own.max() {
                    true => "is the same in every row".to_owned(),
                    false => format!("follows from {} in these rows", listed(&others)),
                };
                let option = SLOPE.entry(&link.parameter.name, &slope.column);
                return Err(Error::Usage(format!(
                    "{} {why}, so its slope cannot be estimated; drop {option}",
                    slope.column
                )));
            }
            basis.push(rest.normalize());
            others.push(slope.column.clone());
        }
        Ok(())
    }
}

fn check_population(problem: &Problem) -> Result<()> {
    let data = &problem.data;
    let is_one_choice = |counts: &[(usize, f64)]| counts.iter().map(|(_, count)| count).sum::<f64>() <= 1.0;
    let has_groups = data.conditions.iter().any(|condition| condition.group_size > Some(1));
    let animals = if data.clusters.is_empty() { data.trials() as usize } else { data.clusters.len() };
    Err(Error::Usage(match data.layout {
        _ if !problem.model.varies() => return Ok(()),
        Layout::Shares => {
            format!("{VARY} needs a likelihood, and shares have none; give the counts `chose_x` and `chose_y`")
        }
        _ if problem.objective == Objective::Rmse => {
            format!(
                "{VARY} averages the likelihood over animals, which has no meaning for RMSE; drop {}",
                OBJECTIVE.with("rmse")
            )
        }
        _ if data.clusters.is_empty() && !has_groups => {
            format!("{VARY} must know which rows are of one animal; name their column with {}", CLUSTER.with("HEADER"))
        }
        _ if animals < FEWEST_ANIMALS => format!(
            "{} cannot show how a population differs; {VARY} needs at least {FEWEST_ANIMALS}, and {EFFECT} gives each its own value",
            counted(animals as u64, if data.clusters.is_empty() { "group" } else { "animal" })
        ),
        _ if !has_groups && data.clusters.iter().all(|cluster| is_one_choice(&cluster.counts)) => {
            format!("every animal chose once, so their differences cannot be told from chance; leave {VARY} out")
        }
        _ => return Ok(()),
    }))
}

/// Refuses a comparison with text that no row has, as that is most often a slip of typing.
fn check_texts(problem: &Problem) -> Result<()> {
    for Covariate { column, equals } in problem.model.formula_columns() {
        let factor = problem.data.names.factor(column).map(|at| &problem.data.names.factors[at]);
        if let Some((factor, text)) =
            factor.zip(equals.as_ref()).filter(|(factor, text)| factor.position(text).is_none())
        {
            let message = format!(
                "no row has {column} = {text}; {}",
                suggest(text, &factor.levels[..factor.levels.len().min(60)])
            );
            return Err(problem.model.point_at(column, &message));
        }
    }
    Ok(())
}
