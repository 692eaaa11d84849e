//! Chooses a landscape's grid. It works in f64 alone, so that every backend and shard chooses the same.

use super::LandscapeView;
use super::layout::PanelLayout;
use super::zoom::zoom;
use crate::backend::{Backend, BackendKind, Keep};
use crate::grid::Grid;
use crate::model::Range;
use crate::optimise::coarse::default_cells;
use crate::optimise::{Point, natural_space, optimum_from_cells};
use crate::problem::Problem;
use crate::progress::{Stage, Steps};
use crate::scan::{GridPlan, Task, candidates_for};
use crate::{Error, Result};

/// The budget (cells × outcomes) of the coarse scan that starts the search for the best fit; then
/// its fewest and most cells.
const SEARCH_TERMS: u64 = 8_000_000;
const SEARCH_CELLS: [u64; 2] = [1 << 10, 1 << 16];
/// The budget (cells × outcomes) of the *open* axes, those whose number of points the user did not give: a fraction of
/// a second on the `cpu` backend.
const OPEN_TERMS: f64 = 1e9;
/// The same for a model with terms, which is scanned in f64. Its hidden parameters are left to refinement.
const STUDY_TERMS: f64 = 2e7;
/// The fewest and the most cells that the open axes span.
const OPEN_CELLS: [f64; 2] = [16_384.0, 2.5e6];
/// The numbers of points that an open shown axis may have. Each grid is a subset of the one before.
pub(super) const SHOWN_POINTS: [usize; 8] = [257, 129, 65, 33, 17, 9, 5, 3];
/// Those of a shown axis among too many parameters for a scan over the hidden ones.
const MANY_POINTS: usize = 5;
/// The fewest and the most points of a hidden axis that was left open. Refinement does the rest.
const HIDDEN_POINTS: [f64; 2] = [6.0, 64.0];
/// The most values in all panels together, which bounds the memory.
const MAX_VALUES: f64 = 4096.0 * 4096.0;

/// Finds the best fit, and lays the grid around it.
pub(crate) fn plan(task: &Task, view: &LandscapeView) -> Result<GridPlan> {
    let layout = PanelLayout::new(task, view)?;
    let cells = (SEARCH_TERMS / task.problem.data.counts.len() as u64).clamp(SEARCH_CELLS[0], SEARCH_CELLS[1]);
    let cells = if task.problem.model.map().is_some() { default_cells(&task.problem, &layout.space) } else { cells };
    let best = optimum_from_cells(&task.problem, &layout.space, &Backend::open(BackendKind::Reference, None)?, cells)?;
    around(task, view, best.parameters)
}

pub(super) fn around(task: &Task, view: &LandscapeView, centre: Vec<f64>) -> Result<GridPlan> {
    let (problem, layout) = (&task.problem, PanelLayout::new(task, view)?);
    let space = layout.working_space(&centre);
    let best = Point { value: problem.value(&centre), parameters: centre };
    let hidden: Vec<(usize, Range)> = space.free().filter(|&(parameter, _)| !layout.shows(parameter)).collect();
    let (shown_points, hidden_points) = match view.of_many {
        None => open_points(problem, &layout.shown, &hidden),
        Some(_) => (MANY_POINTS, 1),
    };

    let shown_axis = |&(parameter, range): &(usize, Range)| {
        let range = if space.given[parameter] { range } else { zoom(&layout, &space, &best, parameter, range) };
        (parameter, range.values(range.points.unwrap_or(shown_points)))
    };
    let shown = &layout.shown;
    let mut axes = Steps::begin(Stage::Zoom, shown.len() as u64).map(shown.len(), |at| shown_axis(&shown[at]));
    for ((parameter, range), (_, natural)) in space.free().zip(natural_space(&problem.model, &space).free()) {
        if !layout.shows(parameter) {
            let open =
                || if hidden_points > 1 { natural.values(hidden_points) } else { vec![best.parameters[parameter]] };
            axes.push((parameter, range.points.map_or_else(open, |given| range.values(given))));
        }
    }
    let grid = Grid::from_values(problem, best.parameters.clone(), axes)?;

    let axes_of = |panel: Vec<(usize, Range)>| panel.iter().filter_map(|&(shown, _)| grid.axis_of(shown)).collect();
    let minima: Vec<Vec<usize>> = layout.panels().into_iter().map(axes_of).collect();
    let size = |axes: &Vec<usize>| axes.iter().map(|&axis| grid.axes[axis].values.len() as f64).product::<f64>();
    let values: f64 = minima.iter().map(size).sum();
    if values > MAX_VALUES {
        return Err(Error::Usage(format!(
            "the landscape would have {values} values, and the limit is {MAX_VALUES} (4096 × 4096); \
             give the axes that it shows fewer points"
        )));
    }
    Ok(GridPlan { grid, keep: Keep { best: candidates_for(1), minima, ..Keep::default() }, centre: best.parameters })
}

/// The points of each shown and each hidden axis that the user left open.
fn open_points(problem: &Problem, shown: &[(usize, Range)], hidden: &[(usize, Range)]) -> (usize, usize) {
    let open = |axes: &[(usize, Range)]| axes.iter().filter(|(_, range)| range.points.is_none()).count() as i32;
    let given: f64 =
        shown.iter().chain(hidden).filter_map(|(_, range)| range.points).map(|points| points as f64).product();
    if problem.model.map().is_some() {
        let fits = |&points: &usize| (points as f64).powi(open(shown)) * problem.cost() as f64 <= STUDY_TERMS;
        let fewest = if hidden.is_empty() && shown.len() <= 2 { 33 } else { 3 };
        return (SHOWN_POINTS.into_iter().skip(usize::from(shown.len() > 1)).find(fits).unwrap_or(3).max(fewest), 1);
    }
    let cells = (OPEN_TERMS / problem.data.counts.len() as f64).clamp(OPEN_CELLS[0], OPEN_CELLS[1]);
    let least_hidden = HIDDEN_POINTS[0].min(cells.powf(1.0 / f64::from(open(shown) + open(hidden))).floor()).max(2.0);

    let span = |points: usize| (points as f64).powi(open(shown));
    let fits = |&points: &usize| span(points) * least_hidden.powi(open(hidden)) <= cells;
    let shown_points = SHOWN_POINTS.into_iter().skip(usize::from(shown.len() > 1)).find(fits).unwrap_or(3);
    let hidden_points = (cells / given / span(shown_points)).powf(1.0 / f64::from(open(hidden).max(1)));
    (shown_points, hidden_points.clamp(least_hidden, HIDDEN_POINTS[1]) as usize)
}
