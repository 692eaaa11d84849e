//! A model's probabilities.

use std::io::{self, Write};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::assumptions::Assumptions;
use super::design::{Design, DesignTrials};
use super::{Context, presented};
use crate::data::{Condition, Layout, MAX_GROUP_SIZE, MAX_OPTIONS, Names, Observations};
use crate::design::{Experiment, SavedFit};
use crate::report::study::predictions as report;
use crate::spelling::{ANIMAL, AT, DESIGN, FROM, GROUP_SIZE, POPULATION, VARY};
use crate::study::{self, Prediction, Predictions, Whom};
use crate::{Error, Result, Warning};

/// The conditions to predict where there is no design, and for whom.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PredictOptions {
    /// The animals seen in each; the default is a few small counts.
    pub at: Vec<Counts>,
    /// Predict the final splits of groups of this size, which start from the counts as replicas.
    pub group_size: Option<usize>,
    /// Where the animals differ, predict the average over all of them, and not the median animal.
    pub population: bool,
    /// Or this animal of the saved fit, at its own estimates.
    pub animal: Option<String>,
    /// For [`predict_rows`](crate::predict_rows()): each animal that the saved fit knows, at its own estimates.
    pub each_animal: bool,
}

/// The animals at each option, from a list of numbers or from text such as `3,1`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>")]
pub struct Counts(Vec<f64>);

fn not_a_count(word: impl std::fmt::Display) -> Error {
    Error::Usage(format!("`{word}` is not a count of 0 or more; write it like 3,1"))
}

fn is_count(count: &f64) -> bool {
    count.is_finite() && *count >= 0.0
}

impl TryFrom<Vec<f64>> for Counts {
    type Error = Error;

    fn try_from(counts: Vec<f64>) -> Result<Self> {
        if let Some(wrong) = counts.iter().find(|count| !is_count(count)) {
            return Err(not_a_count(wrong));
        }
        if !(2..=MAX_OPTIONS).contains(&counts.len()) {
            return Err(Error::Usage(format!("give a count for each of 2 to {MAX_OPTIONS} options, like 3,1")));
        }
        Ok(Self(counts))
    }
}

impl FromStr for Counts {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let count = |word: &str| word.trim().parse().ok().filter(is_count).ok_or_else(|| not_a_count(word));
        text.split(',').map(count).collect::<Result<Vec<f64>>>()?.try_into()
    }
}

impl PredictOptions {
    /// The largest [`Self::group_size`].
    pub const MAX_GROUP_SIZE: usize = MAX_GROUP_SIZE;

    pub(super) fn whom(&self, experiment: &Experiment, fit: Option<&SavedFit>) -> Result<Whom> {
        let model = &experiment.problem.model;
        match (&self.animal, self.population, fit) {
            (None, false, _) => Ok(Whom::Median),
            (Some(_), true, _) => {
                Err(Error::Usage(format!("{ANIMAL} and {POPULATION} both say whom to predict; keep one")))
            }
            _ if !model.varies() => {
                let option = if self.population { POPULATION } else { ANIMAL };
                Err(Error::Usage(format!(
                    "{option} is for animals that differ, and without {VARY} all are alike; drop it"
                )))
            }
            (None, true, _) => Ok(Whom::Population),
            (Some(id), false, Some(fit)) => Ok(Whom::Animal(id.trim().to_owned(), fit.animal(id, model)?)),
            (Some(_), false, None) => {
                Err(Error::Usage(format!("{ANIMAL} takes an animal of a saved fit; add {}", FROM.with("FIT.json"))))
            }
        }
    }

    /// `labels` are those of a saved fit's options.
    fn design(&self, labels: &[String]) -> Result<Observations> {
        const SMALL_COUNTS: [[f64; 2]; 8] =
            [[1., 0.], [2., 0.], [3., 0.], [2., 1.], [3., 1.], [4., 2.], [6., 4.], [10., 5.]];
        let mut seen: Vec<Vec<f64>> = self.at.iter().map(|counts| counts.0.clone()).collect();
        if seen.is_empty() {
            seen.extend(SMALL_COUNTS.map(|[first, rest]| [vec![first], vec![rest; labels.len().max(2) - 1]].concat()));
        }
        let (options, group_size) = (seen[0].len(), self.group_size);
        if seen.iter().any(|counts| counts.len() != options) {
            return Err(Error::Usage(format!("every {AT} needs the same number of counts, one for each option")));
        }
        group_size.map_or(Ok(()), |size| GROUP_SIZE.check(size, 1..=MAX_GROUP_SIZE))?;
        let (layout, options) = match (group_size, options) {
            (None, 2) => (Layout::Counts, Vec::new()),
            (Some(_), 2) => (Layout::Groups, Vec::new()),
            (None, _) if options == labels.len() => (Layout::Options, labels.to_vec()),
            (None, _) => (Layout::Options, (0..options).map(|option| option.to_string()).collect()),
            (Some(_), _) => {
                return Err(Error::Usage(format!("a group splits between two options; give {AT} two counts")));
            }
        };
        let conditions = seen.into_iter().map(|seen| Condition { group_size, seen, ..Condition::default() });
        Ok(Observations::design(layout, Names { options, ..Names::default() }, conditions.collect()))
    }
}

/// What the assumed model expects in the conditions of `design`, or else in those of `options`.
///
/// # Errors
/// [`Error::Usage`] if a parameter has no value, or the model is undefined; those of reading the design.
pub fn predict(
    design: Option<Design>,
    assumptions: &Assumptions,
    options: &PredictOptions,
    context: &Context,
) -> Result<Predictions> {
    context.run(|| {
        let assumed = assumptions.values_only(design.as_ref())?;
        let design = match design {
            None => DesignTrials::counted(options.design(&assumed.options)?),
            Some(design) if options.at.is_empty() && options.group_size.is_none() => design.read(&assumed.model)?,
            Some(_) => return Err(Error::Usage(format!("{DESIGN} gives the conditions; drop {AT} and {GROUP_SIZE}"))),
        };
        let experiment = assumed.experiment(design.trials, None)?;
        let whom = options.whom(&experiment, assumptions.from.as_ref())?;
        study::predict(experiment, whom, design.warnings)
    })
}

impl Predictions {
    /// One for each condition, in order.
    pub fn conditions(&self) -> &[Prediction] {
        &self.conditions
    }

    /// A derived value such as `tau`, `alpha` or `weber_fraction`; none where it does not exist.
    pub fn derived(&self, name: &str) -> Option<f64> {
        self.derived.iter().find(|derived| derived.name == name)?.value()
    }

    /// Caveats on the design's file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Writes a row of CSV for each condition, or for groups one for each final split.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        report::csv(self, &mut out)
    }

    /// P_x over the counts from 0 to `up_to`; by default far enough to show τ and every condition.
    ///
    /// # Errors
    /// [`Error::Usage`] for more than two options.
    #[cfg(feature = "figures")]
    pub fn figure(&self, up_to: Option<std::num::NonZeroU32>) -> Result<crate::plot::Figure> {
        if self.experiment.problem.data.option_count() > 2 {
            let plot = crate::spelling::PLOT;
            return Err(Error::Usage(format!(
                "{plot} draws a choice between two options; drop it, or give two counts"
            )));
        }
        Ok(crate::plot::studies::predictions(self, up_to.map(|largest| largest.get().into())))
    }
}

presented!(Predictions, json: report::json, text: report::text);
