//! The objective over one or two parameters: a plan, one scan, then the floor of each valley in f64.

mod finish;
mod hidden;
mod layout;
mod plan;
mod relief;
mod result;
mod zoom;

use std::ops::ControlFlow;

pub(crate) use finish::finish;
pub(crate) use plan::plan;
pub(crate) use result::{Contour, Landscape, Meaning, Others, Panel, PanelAxis};

use crate::Result;
use crate::backend::Backend;
use crate::grid::Space;
use crate::inference::free_count;
use crate::problem::Problem;
pub(crate) use crate::scan::Request;
use crate::scan::{Goal, Part, Shard, Task};

/// The landscape around a fit that is already known, which it marks as it is given.
pub(crate) fn around(
    problem: &Problem,
    space: &Space,
    best: &[f64],
    request: &Request,
    backend: &Backend,
) -> Result<Landscape> {
    let task = Task { problem: problem.clone(), space: space.clone(), goal: Goal::Landscape(request.clone()) };
    let plan = plan::around(&task, request, best.to_vec())?;
    let mut part = Part::new(task, plan, Shard::WHOLE, backend.info());
    part.advance(backend, |_, _| Ok(ControlFlow::Continue(())))?;
    finish::around_centre(&part, request)
}

/// The corner plot of a fit; it has no panels if nothing is free. The numbers of points in `space`
/// were meant for the fit's search, so it chooses its own.
pub(crate) fn corner(
    problem: &Problem,
    space: &Space,
    best: &[f64],
    confidence: f64,
    backend: &Backend,
) -> Result<Landscape> {
    let space = crate::inference::search_space(&problem.model, space);
    if free_count(&space) == 0 {
        let (objective, best_value) = (problem.objective, problem.value(best));
        return Ok(Landscape { objective, panels: vec![], others: Others::Minimised, best: best.to_vec(), best_value });
    }
    around(problem, &space, best, &Request { axes: Vec::new(), slice: false, level: None, confidence }, backend)
}
