//! What an experiment is to show, and the rivals that it must rule out for that.

use super::tables::Tables;
use crate::data::{Layout, Observations};
use crate::design::Experiment;
use crate::grid::Space;
use crate::model::{Model, ParameterSpec, Range, Setting};
use crate::problem::Problem;
use crate::spelling::{AGAINST, ANIMALS, KNOWN, NARROW, PARAM, command};
use crate::study::{Candidate, candidates};
use crate::text::{number, suggest};
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) enum Aim {
    /// Rule out whichever of k = 0 and k = 1 is not assumed.
    Accounts,
    /// Beat other models, which have these values and ranges.
    Models(Vec<Model>, Vec<ParameterSpec>),
    /// Bring a parameter's interval within a distance of its value; with none, as near as the total can.
    Narrow(String, Option<f64>),
}

pub(crate) struct Question {
    /// The assumed model and values, on all the conditions of the tables.
    pub experiment: Experiment,
    /// Those values, then the others that a pilot allows.
    pub scenarios: Vec<Vec<f64>>,
    /// What the fits search, and the parameters that they hold at the assumed values.
    pub ranges: Vec<ParameterSpec>,
    pub known: Vec<String>,
    pub aim: Aim,
    pub tables: Tables,
}

/// A model in its ranges, all of which a design must rule out.
#[derive(Clone)]
pub(super) struct Rival {
    /// Its place among [`Aim::rival_names`].
    pub kind: usize,
    pub candidate: Candidate,
}

impl Aim {
    pub(super) fn rival_names(&self) -> Vec<String> {
        match self {
            Self::Accounts => vec!["k = 0".to_owned(), "k = 1".to_owned()],
            Self::Models(models, _) => models.iter().map(|model| model.name.clone()).collect(),
            Self::Narrow(name, within) => {
                let by = within.map(|within| format!(" by {}", number(within))).unwrap_or_default();
                vec![format!("{name} lower{by}"), format!("{name} higher{by}")]
            }
        }
    }
}

impl Question {
    /// The assumed model on `plan`, at the values of one scenario, and what its fits search.
    pub(super) fn assumed(&self, plan: Observations, scenario: usize) -> Result<(Experiment, Space)> {
        let problem = Problem::new(plan, self.experiment.problem.model.clone(), None)?;
        let experiment =
            Experiment { problem, parameters: self.scenarios[scenario].clone(), ..self.experiment.clone() };
        let space = experiment.space(&self.ranges, &self.known)?;
        Ok((experiment, space))
    }

    /// The rivals of the experiment that [`Self::assumed`] gave.
    pub(super) fn rivals(&self, aim: &Aim, (experiment, space): (&Experiment, &Space)) -> Result<Vec<Rival>> {
        let (problem, values) = (&experiment.problem, &experiment.parameters);
        let own = |kind: usize, space: Space| Rival { kind, candidate: Candidate { problem: problem.clone(), space } };
        match aim {
            Aim::Accounts => {
                let k = free_k(&problem.model, space)?;
                let others = [0.0, 1.0].into_iter().enumerate().filter(|&(_, end)| end != values[k]);
                Ok(others.map(|(kind, end)| own(kind, space.fixing([(k, end)]))).collect())
            }
            Aim::Models(models, specs) => {
                let rivals = candidates::each(&problem.data, models.clone(), (specs, &problem.model.terms), None)?;
                Ok(rivals.into_iter().enumerate().map(|(kind, candidate)| Rival { kind, candidate }).collect())
            }
            Aim::Narrow(name, within) => {
                let ((parameter, range), within) = (narrowed(&problem.model, space, name)?, within.unwrap_or(0.0));
                let sides = [[range.low, values[parameter] - within], [values[parameter] + within, range.high]];
                let beyond = |(kind, [low, high]): (usize, [f64; 2])| {
                    let mut space = space.clone();
                    space.settings[parameter] = Setting::Free(Range { low, high, ..range });
                    (low <= high).then(|| own(kind, space))
                };
                Ok(sides.into_iter().enumerate().filter_map(beyond).collect())
            }
        }
    }

    /// How many independent choices one trial is worth.
    pub(super) fn choices_in_trial(&self) -> f64 {
        if self.tables.all.layout == Layout::Shares { f64::from(self.experiment.decisions) } else { 1.0 }
    }
}

fn free_k(model: &Model, space: &Space) -> Result<usize> {
    let aims = format!("give another aim, with {} or {}", AGAINST.with("MODEL"), NARROW.with("PARAMETER"));
    let k = model.k().filter(|&k| space.is_free(k));
    let k = k.ok_or_else(|| Error::Usage(format!("`{}` has no single fitted k to tell; {aims}", model.name)))?;
    match space.settings[k].ends() {
        [low, high] if low <= 0.0 && high >= 1.0 => Ok(k),
        _ => Err(Error::Usage(format!("the range of k leaves out k = 0 or k = 1; widen it, or {aims}"))),
    }
}

/// The position and the range of the parameter whose interval is to be narrowed.
pub(super) fn narrowed(model: &Model, space: &Space, name: &str) -> Result<(usize, Range)> {
    let names = Vec::from_iter(model.parameters.iter().map(|parameter| &parameter.name));
    let unknown = || Error::Usage(format!("`{}` has no parameter `{name}`; {}", model.name, suggest(name, &names)));
    let parameter = model.position(name).ok_or_else(unknown)?;
    Err(Error::Usage(match space.settings[parameter] {
        _ if model.map().is_some_and(|map| map.spreads().any(|spread| spread == parameter)) => format!(
            "the interval of `{name}` depends on the number of animals more than on the conditions; try several with \
             `{}` and {ANIMALS}",
            command("power")
        ),
        _ if model.link_at(parameter).is_some_and(|link| link.is_centred()) => {
            format!("`{name}` is the value where its slope's column is 0; centre that column on 0, or narrow the slope")
        }
        Setting::Free(range) if range.low < range.high => return Ok((parameter, range)),
        _ => format!(
            "`{name}` is not fitted, so it has no interval; give it a range with {}, and leave it out of {KNOWN}",
            PARAM.entry(name, "LOW:HIGH")
        ),
    }))
}
