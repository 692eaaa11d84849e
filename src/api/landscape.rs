//! Mapping the objective over one or two parameters.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::grid_job::{CheckpointOptions, GridJob, check_not_negative};
use super::model::ModelOptions;
use super::{Context, Estimate, presented};
use crate::data::Data;
use crate::inference::DEFAULT_CONFIDENCE;
use crate::landscape::{self, LandscapePanels, LandscapeView, Panel};
use crate::report::scan::landscape as report;
use crate::scan::{Goal, ScanState};
use crate::spelling::{CONFIDENCE, LEVEL};
use crate::{Error, Result, Warning};

/// Which landscape to compute.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LandscapeOptions {
    /// One parameter or two, the horizontal one first; none for every pair.
    pub axes: Vec<String>,
    /// Hold the other parameters at the best fit, rather than minimise over them.
    pub slice: bool,
    /// Outline this value of the objective, rather than the confidence region.
    pub level: Option<f64>,
    /// The confidence of the region that is outlined.
    pub confidence: f64,
    /// For a scan that may be interrupted.
    pub checkpoint: Option<CheckpointOptions>,
}

impl Default for LandscapeOptions {
    fn default() -> Self {
        Self { axes: Vec::new(), slice: false, level: None, confidence: DEFAULT_CONFIDENCE, checkpoint: None }
    }
}

impl LandscapeOptions {
    /// Refuses a level below 0, and a confidence that is not between 0 and 1.
    pub fn check(&self) -> Result<()> {
        if !(self.confidence > 0.0 && self.confidence < 1.0) {
            let given = self.confidence;
            return Err(Error::Usage(format!("{CONFIDENCE} must lie between 0 and 1, such as 0.95, not {given}")));
        }
        self.level.map_or(Ok(()), |level| check_not_negative(LEVEL, level))
    }

    fn view(&self) -> LandscapeView {
        let axes = self.axes.iter().map(|name| name.trim().to_owned()).collect();
        LandscapeView { axes, slice: self.slice, level: self.level, confidence: self.confidence, of_many: None }
    }

    pub(super) fn job(&self) -> Result<GridJob<'_>> {
        self.check()?;
        Ok(GridJob { goal: Goal::Landscape(self.view()), grid: None, checkpoint: self.checkpoint.as_ref() })
    }
}

/// The objective over one or two parameters, or over every pair.
#[derive(Clone, Debug)]
pub struct Landscape {
    state: ScanState,
    panels: LandscapePanels,
}

/// Maps the objective, with the parameters that are not shown at their best.
///
/// # Errors
/// Those of [`scan`](crate::scan()), and [`Error::Usage`] for an axis that is no free parameter.
pub fn landscape(data: Data, model: &ModelOptions, options: &LandscapeOptions, context: &Context) -> Result<Landscape> {
    context.run(|| Landscape::of(options.job()?.run(data, model, None, context)?, &options.view(), context))
}

impl Landscape {
    pub(super) fn of(state: ScanState, view: &LandscapeView, context: &Context) -> Result<Self> {
        let panels = landscape::finish(&state, view);
        Ok(Self { panels: context.warn_if_failed(&state.warnings, panels)?, state })
    }

    /// The best fit.
    pub fn best(&self) -> Estimate {
        Estimate::new(&self.state.task.problem.model, &self.panels.best, self.panels.best_value)
    }

    /// One panel; for every pair of a, s and k, those of (a), (a, s), (s), (a, k), (s, k) and (k).
    pub fn panels(&self) -> &[Panel] {
        &self.panels.panels
    }

    /// Caveats on the data and the backend.
    pub fn warnings(&self) -> &[Warning] {
        &self.state.warnings
    }

    /// Writes every panel's values as CSV.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        report::write_csv(&self.panels, &mut out)
    }

    /// A heat map, a profile or a corner plot.
    #[cfg(feature = "figures")]
    pub fn figure(&self) -> crate::plot::Figure {
        crate::plot::landscape(&self.panels)
    }

    /// The same drawn with characters, in 80 columns. Without `colour` it is free of escape codes.
    #[cfg(feature = "figures")]
    pub fn sketch(&self, colour: bool) -> String {
        crate::plot::landscape_as_text(&self.panels, colour)
    }
}

presented!(
    Landscape,
    json: |found: &Landscape| report::json(&found.state, &found.panels),
    text: |found: &Landscape| report::text(&found.state, &found.panels)
);
