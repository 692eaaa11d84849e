//! A model's expectation for each row of a table.

use std::io::{self, Write};

use super::assumptions::Assumptions;
use super::design::Design;
use super::predict::PredictOptions;
use super::{Context, presented};
use crate::report::study::rows as report;
use crate::spelling::{AT, DESIGN, GROUP_SIZE};
use crate::study::{self, RowPrediction, RowPredictions};
use crate::{Error, Result, Warning};

/// What the assumed model expects in each row of `design`, which is a table. A row needs no outcome, except in a log.
///
/// # Errors
/// Those of [`predict`](crate::predict()), and [`Error::Usage`] for a built-in design.
pub fn predict_rows(
    design: Design,
    assumptions: &Assumptions,
    options: &PredictOptions,
    context: &Context,
) -> Result<RowPredictions> {
    context.run(|| {
        if !options.at.is_empty() || options.group_size.is_some() {
            return Err(Error::Usage(format!("{DESIGN} gives the conditions; drop {AT} and {GROUP_SIZE}")));
        }
        let (assumed, fit) = (assumptions.values_only(Some(&design))?, assumptions.from.as_ref());
        let rows = design.read_rows(&assumed.model, assumed.levels.clone())?;
        let without_animals = rows.pooled.with_counts(rows.pooled.counts.clone());
        let experiment = assumed.experiment(without_animals, None)?;
        let animals = fit.filter(|_| options.each_animal).map(|fit| fit.animals(&experiment.problem.model));
        let (animals, whom) = (animals.transpose()?.unwrap_or_default(), options.whom(&experiment, fit)?);
        study::predict_rows(experiment, rows, &whom, &animals)
    })
}

impl RowPredictions {
    /// In the table's order. A row that shows no condition, or is not selected, is left out.
    pub fn rows(&self) -> &[RowPrediction] {
        &self.rows
    }

    /// The labels of the options.
    pub fn options(&self) -> &[String] {
        &self.options
    }

    /// Caveats on the table.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Writes each row's line, then what is expected and what was observed at each option.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        report::csv(self, &mut out)
    }
}

presented!(RowPredictions, json: report::json);
