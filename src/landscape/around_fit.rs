//! Landscapes around a fit that is already known, for figures.

use super::layout::fits_in_corner;
use super::{LandscapePanels, LandscapeView, Others, finish, plan};
use crate::Result;
use crate::backend::Backend;
use crate::grid::Space;
use crate::problem::Problem;
use crate::scan::{Goal, ScanState, Shard, Task};

/// The landscape around a known fit. It marks `best` even if the scan finds a better point.
pub(crate) fn around(
    problem: &Problem,
    space: &Space,
    best: &[f64],
    view: &LandscapeView,
    backend: &Backend,
) -> Result<LandscapePanels> {
    let task = Task { problem: problem.clone(), space: space.clone(), goal: Goal::Landscape(view.clone()) };
    let plan = plan::around(&task, view, best.to_vec())?;
    let mut state = ScanState::new(task, plan, Shard::WHOLE, backend);
    state.advance(backend, |_, _| Ok(()))?;
    finish::around_centre(&state, view)
}

/// The corner plot of a fit; it has no panels if nothing is free, or too much. The numbers of points in `space`
/// were meant for the fit's search, so the plot chooses its own.
pub(crate) fn corner(
    problem: &Problem,
    space: &Space,
    best: &[f64],
    confidence: f64,
    backend: &Backend,
) -> Result<LandscapePanels> {
    let space = crate::optimise::natural_space(&problem.model, space);
    if space.free_count() == 0 || !fits_in_corner(problem, &space) {
        let (objective, best_value) = (problem.objective, problem.value(best));
        return Ok(LandscapePanels {
            objective,
            panels: vec![],
            others: Others::Minimised,
            best: best.to_vec(),
            best_value,
        });
    }
    around(problem, &space, best, &LandscapeView { axes: Vec::new(), slice: false, level: None, confidence }, backend)
}
