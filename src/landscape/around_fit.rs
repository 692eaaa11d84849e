//! Landscapes around a fit that is already known, for figures.

use super::layout::fits_in_corner;
use super::{LandscapePanels, LandscapeView, finish, plan};
use crate::Result;
use crate::backend::Backend;
use crate::grid::Space;
use crate::problem::Problem;
use crate::progress::{Stage, Steps};
use crate::scan::{Goal, ScanState, Shard, Task};

/// With more parameters, a map of every pair would be too small to read and slow to make.
const MOST_PAIRED: usize = 5;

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
    state.advance(backend, &state.steps(), |_, _| Ok(()))?;
    finish::around_centre(&state, view)
}

/// The landscapes in the report of a fit.
pub(crate) struct Overview {
    /// Every pair of the first parameters; none if nothing is free, or too much of a study.
    pub corner: Option<LandscapePanels>,
    /// A profile of each of the others.
    pub profiles: Vec<LandscapePanels>,
}

/// The numbers of points in `space` were meant for the fit's search, so the figures choose their own.
pub(crate) fn overview(
    problem: &Problem,
    space: &Space,
    best: &[f64],
    confidence: f64,
    backend: &Backend,
) -> Result<Overview> {
    let space = crate::optimise::natural_space(&problem.model, space);
    if space.free_count() == 0 || !fits_in_corner(problem, &space) {
        return Ok(Overview { corner: None, profiles: Vec::new() });
    }
    let is_untyped = |&(parameter, _): &(usize, _)| problem.model.rule().is_none_or(|rule| parameter < rule.first_type);
    let are_many = space.free_count() > MOST_PAIRED && problem.model.map().is_none();
    let of_many = are_many.then(|| space.free().filter(is_untyped).count().clamp(2, MOST_PAIRED - 1));
    let of = |axes: Vec<String>| {
        around(problem, &space, best, &LandscapeView { axes, slice: false, level: None, confidence, of_many }, backend)
    };
    let others = Vec::from_iter(space.free().skip(of_many.unwrap_or(usize::MAX)));
    let profile = |at: usize| of(vec![problem.model.parameters[others[at].0].name.clone()]);
    let corner = Some(of(Vec::new())?);
    let profiles = match others.len() {
        0 => Vec::new(),
        count => Steps::begin(Stage::Landscape, count as u64).try_map(count, profile)?,
    };
    Ok(Overview { corner, profiles })
}
