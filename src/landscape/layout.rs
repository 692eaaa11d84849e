//! Which parameters a landscape shows, in which panels, and what it outlines.

use super::{Contour, LandscapeView, Meaning};
use crate::grid::Space;
use crate::inference::{inflated, inflations, threshold};
use crate::model::{Range, Setting};
use crate::optimise::Point;
use crate::problem::Problem;
use crate::random::DEFAULT_SEED;
use crate::scan::Task;
use crate::spelling::{AXES, PARAM, SLICE};
use crate::text::suggest;
use crate::{Error, Result};

/// A `LandscapeView`, checked against its task.
pub(super) struct PanelLayout<'a> {
    pub problem: &'a Problem,
    pub view: &'a LandscapeView,
    /// The task's space, with every range of a single value turned into a fixed value.
    pub space: Space,
    /// The parameters that some panel shows, and their ranges.
    pub shown: Vec<(usize, Range)>,
}

impl<'a> PanelLayout<'a> {
    pub(super) fn new(task: &'a Task, view: &'a LandscapeView) -> Result<Self> {
        let mut space = task.space.clone();
        for (parameter, range) in task.space.free() {
            if range.low == range.high || range.points == Some(1) {
                space.settings[parameter] = Setting::Fixed(range.low);
            }
        }
        let shown = shown(&task.problem, &space, view).map_err(Error::Usage)?;
        Ok(Self { problem: &task.problem, view, space, shown })
    }

    pub(super) fn is_corner(&self) -> bool {
        self.view.axes.is_empty()
    }

    /// The parameters of each panel, in the order of [`super::LandscapePanels::panels`].
    pub(super) fn panels(&self) -> Vec<Vec<(usize, Range)>> {
        if !self.is_corner() {
            return vec![self.shown.clone()];
        }
        let row = |(row, &last): (usize, &(usize, Range))| {
            self.shown[..row].iter().map(move |&first| vec![first, last]).chain([vec![last]])
        };
        self.shown.iter().enumerate().flat_map(row).collect()
    }

    pub(super) fn shows(&self, parameter: usize) -> bool {
        self.shown.iter().any(|&(shown, _)| shown == parameter)
    }

    /// Where the parameters may go: in a slice, those not shown stay at `centre`.
    pub(super) fn working_space(&self, centre: &[f64]) -> Space {
        let mut space = self.space.clone();
        for (parameter, _) in self.space.free().filter(|&(parameter, _)| self.view.slice && !self.shows(parameter)) {
            space.settings[parameter] = Setting::Fixed(centre[parameter]);
        }
        space
    }

    /// What each panel outlines; nothing where the data give no confidence region.
    pub(super) fn contours(&self, best: &Point) -> Vec<Option<Contour>> {
        let regions = Vec::from_iter(self.panels().iter().map(|panel| Vec::from_iter(panel.iter().map(|axis| axis.0))));
        if let Some(level) = self.view.level {
            return vec![Some(Contour { level, meaning: Meaning::Chosen }); regions.len()];
        }
        let confidence = self.view.confidence;
        let inflations = inflations((self.problem, &self.space), best, &regions, confidence, DEFAULT_SEED);
        let contour = |(region, inflation): (&Vec<usize>, f64)| {
            let usual = threshold(self.problem, &self.space, best.value, region.len(), confidence);
            let level = inflated(best.value, usual, inflation);
            level.is_finite().then_some(Contour { level, meaning: Meaning::Confidence(confidence) })
        };
        regions.iter().zip(inflations).map(contour).collect()
    }

    /// How far the confidence region of a panel rises above the best fit; 0 if there is none.
    pub(super) fn rise(&self, best: f64) -> f64 {
        let level = threshold(self.problem, &self.space, best, self.shown.len().min(2), self.view.confidence);
        if level.is_finite() { level - best } else { 0.0 }
    }
}

/// Every level of an effect is a parameter, so a study can have more pairs than a page could show.
pub(super) fn fits_in_corner(problem: &Problem, space: &Space) -> bool {
    const MOST_PARAMETERS: usize = 7;
    problem.model.map().is_none() || space.free_count() <= MOST_PARAMETERS
}

fn shown(problem: &Problem, space: &Space, view: &LandscapeView) -> Result<Vec<(usize, Range)>, String> {
    let model = &problem.model;
    let find = |name: &String| match model.position(name).map(|parameter| (parameter, space.settings[parameter])) {
        Some((parameter, Setting::Free(range))) => Ok((parameter, range)),
        Some((_, Setting::Fixed(value))) => Err(format!(
            "`{name}` is fixed at {value}, so it cannot be an axis; give it a range of two points or more, \
             as in {}",
            PARAM.entry(name, "LOW:HIGH")
        )),
        None => {
            let known: Vec<&str> = model.parameters.iter().map(|known| known.name.as_str()).collect();
            Err(format!("{AXES} names `{name}`, which is no parameter of `{}`; {}", model.name, suggest(name, &known)))
        }
    };
    match &view.axes[..] {
        [] if view.slice => Err(format!("{SLICE} needs {AXES}, to say which parameters are not held")),
        [] if space.free().next().is_none() => Err(format!(
            "no parameter is free, so there is no landscape; give one a range with {}",
            PARAM.entry("NAME", "LOW:HIGH")
        )),
        [] if !fits_in_corner(problem, space) => {
            Err(format!("{} parameters have too many pairs to show; choose one or two with {AXES}", space.free_count()))
        }
        [] => Ok(space.free().take(view.of_many.unwrap_or(usize::MAX)).collect()),
        [first, second] if first == second => Err(format!("{AXES} names `{first}` twice; name it once")),
        names @ ([_] | [_, _]) => names.iter().map(find).collect(),
        _ => Err(format!("{AXES} takes one parameter or two; leave it out to see every pair")),
    }
}
