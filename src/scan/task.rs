//! What a scan was asked for, and the grid that was chosen for it.

use serde::{Deserialize, Serialize};

use super::candidates_for;
use crate::Result;
use crate::backend::Keep;
use crate::grid::{Grid, Space};
use crate::problem::Problem;

/// The cells to aim for in a scan's grid, where the user did not give the axes' numbers of points.
const OPEN_CELLS: u64 = 1 << 20;
/// The most terms in those cells for a model with terms, which is scanned in f64: a few seconds.
const STUDY_TERMS: u64 = 200_000_000;

/// What the user asked for.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub problem: Problem,
    pub space: Space,
    pub goal: Goal,
}

/// What a scan is for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Goal {
    /// This many of the best cells.
    Top(usize),
    Landscape(LandscapeView),
}

/// Which landscape to compute.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LandscapeView {
    /// One parameter or two; none for a corner plot.
    pub axes: Vec<String>,
    /// Hold the other parameters at the best fit, rather than minimise over them.
    pub slice: bool,
    /// Outline this value of the objective, rather than the confidence region.
    pub level: Option<f64>,
    pub confidence: f64,
    /// For the report of a fit with many parameters: a corner plot shows only so many, and no scan spans the others.
    #[serde(skip)]
    pub of_many: Option<usize>,
}

/// The grid chosen for a [`Task`], and what to keep of it.
#[derive(Clone, Debug)]
pub(crate) struct GridPlan {
    pub grid: Grid,
    pub keep: Keep,
    /// For a landscape, the best fit that its grid was laid around.
    pub centre: Vec<f64>,
}

impl GridPlan {
    /// The plan for the `top` best cells.
    pub(crate) fn for_top(task: &Task, top: usize) -> Result<Self> {
        let affordable = task.problem.model.map().map_or(OPEN_CELLS, |_| STUDY_TERMS / task.problem.cost());
        let grid = Grid::new(&task.problem, &task.space, OPEN_CELLS.min(affordable))?;
        Ok(Self { grid, keep: Keep { best: candidates_for(top), ..Keep::default() }, centre: Vec::new() })
    }
}
