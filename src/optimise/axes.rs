//! The axes of a coarse grid.

use crate::Result;
use crate::grid::{Grid, Space};
use crate::model::{Link, Model, Setting};
use crate::problem::Problem;

/// More points on one axis would find no further basin.
const MAX_POINTS: usize = 512;
/// The ends of a range are often plateaus, which a shorter axis cannot afford.
pub(super) const POINTS_WITH_ENDS: usize = 5;
/// The most points for the median and for the standard deviation of one varied parameter, and of each of two.
const POPULATION_POINTS: [[usize; 2]; 2] = [[13, 6], [5, 3]];

/// How a free parameter enters the grid.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Plain,
    Median,
    Spread,
    /// A slope or a preference. These seldom make basins of their own, so they get few points, around 0.
    Shift,
    /// A level after the first that is free. It shares the axis of that one.
    Follower,
}

impl Role {
    pub(super) fn of(model: &Model, space: &Space, parameter: usize) -> Self {
        let Some(map) = model.map() else { return Self::Plain };
        match model.link_at(parameter) {
            None if map.spreads().any(|spread| spread == parameter) => Self::Spread,
            None => Self::Shift,
            Some(link) if lead(link, space) != Some(parameter) => Self::Follower,
            Some(link) if is_spread(link, space) => Self::Median,
            Some(_) if model.is_added(parameter) => Self::Shift,
            Some(_) => Self::Plain,
        }
    }

    /// Its points when a plain axis has so many.
    fn points(self, plain: usize, varied: usize) -> usize {
        let [medians, spreads] = POPULATION_POINTS[usize::from(varied > 1)];
        match self {
            Self::Plain | Self::Follower => plain,
            Self::Median => medians.min(2 * plain - 1),
            Self::Spread => spreads.min(plain),
            Self::Shift => 1 + 2 * (plain / (POINTS_WITH_ENDS + 1)),
        }
    }
}

/// The level that has the link's axis.
pub(super) fn lead(link: &Link, space: &Space) -> Option<usize> {
    link.positions().find(|&position| space.is_free(position))
}

/// Whether the link can differ between animals in `space`.
pub(super) fn is_spread(link: &Link, space: &Space) -> bool {
    link.spread.is_some_and(|(spread, _)| space.settings[spread] != Setting::Fixed(0.0))
}

/// Whether every axis of an [`even_grid`] would include the ends of its range.
pub(super) fn reaches_ends(space: &Space, cells: u64) -> bool {
    (POINTS_WITH_ENDS as f64).powi(space.free().count() as i32) <= cells as f64
}

/// A grid of at most `cells` cells, however many parameters are free. [`cell_parameters`] reads its cells.
pub(crate) fn even_grid(problem: &Problem, space: &Space, cells: u64) -> Result<Grid> {
    let model = &problem.model;
    let roles = space.free().map(|(parameter, range)| (parameter, range, Role::of(model, space, parameter)));
    let roles = Vec::from_iter(roles.filter(|&(.., role)| role != Role::Follower));
    let varied = model.map().map_or(0, |map| map.varied_links().filter(|link| is_spread(link, space)).count());
    let mut points = vec![1; roles.len()];
    'growing: for plain in 2..=MAX_POINTS {
        for (axis, &(.., role)) in roles.iter().enumerate() {
            let wanted = role.points(plain, varied);
            if (points.iter().product::<usize>() / points[axis] * wanted) as u64 <= cells {
                points[axis] = wanted;
            } else if role != Role::Shift {
                break 'growing;
            }
        }
    }
    let axes = roles.into_iter().zip(points).map(|((parameter, range, role), points)| {
        let inner = (0..points).map(|step| range.at((step as f64 + 0.5) / points as f64));
        (
            parameter,
            if points < POINTS_WITH_ENDS || role == Role::Shift { inner.collect() } else { range.values(points) },
        )
    });
    Grid::from_values(problem, space.settings.iter().map(|setting| setting.ends()[0]).collect(), axes.collect())
}

/// The parameters in a cell of an [`even_grid`], with all the free levels of an effect alike.
pub(super) fn cell_parameters(model: &Model, space: &Space, grid: &Grid, cell: u64) -> Vec<f64> {
    let mut parameters = grid.parameters(cell);
    for link in model.map().iter().flat_map(|map| &map.links) {
        let Some(lead) = lead(link, space) else { continue };
        for position in link.positions() {
            let [low, high] = space.settings[position].ends();
            parameters[position] = parameters[lead].clamp(low, high);
        }
    }
    parameters
}
