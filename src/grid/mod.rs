//! Grids over the free parameters, with cells numbered in u64.

mod identifiable;
mod simpler;
mod space;

pub(crate) use simpler::Simpler;
pub(crate) use space::Space;

use crate::model::Setting;
use crate::problem::Problem;
use crate::{Error, Result};

/// The most cells in a grid: indices stay exact in JSON, whose numbers are f64 to most readers.
const MAX_CELLS: u64 = 1 << 53;
/// The fewest and the most points on an axis whose number of points was left open.
const OPEN_POINTS: [usize; 2] = [3, 1001];

/// One free parameter's values, ascending.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    /// Its position among the model's parameters.
    pub parameter: usize,
    pub name: String,
    pub values: Vec<f64>,
    /// How many cells lie between one value and the next.
    pub stride: u64,
}

/// Every combination of the free parameters' values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid {
    /// In the model's order for scanning: the last axis varies fastest.
    pub axes: Vec<Axis>,
    /// The values of all parameters in the first cell.
    first: Vec<f64>,
    cells: u64,
}

impl Grid {
    /// Axes whose number of points is open get equally many, for about `open_cells` cells in all.
    pub(crate) fn new(problem: &Problem, space: &Space, open_cells: u64) -> Result<Self> {
        let ranges = || {
            space.settings.iter().filter_map(|setting| match setting {
                Setting::Free(range) if range.low < range.high || range.points.is_some() => Some(range),
                _ => None,
            })
        };
        let given: f64 = ranges().filter_map(|range| range.points).map(|points| points as f64).product();
        let open = ranges().filter(|range| range.points.is_none()).count().max(1);
        // However fine the given axes, an open one keeps the points that it would have among equals.
        let fair_share = (open_cells as f64).powf(1.0 / ranges().count().max(1) as f64);
        let points = (open_cells as f64 / given).powf(1.0 / open as f64).max(fair_share);
        let points = (points.round() as usize).clamp(OPEN_POINTS[0], OPEN_POINTS[1]);

        let mut first = Vec::new();
        let mut free = Vec::new();
        for (parameter, setting) in space.settings.iter().enumerate() {
            match setting {
                Setting::Fixed(value) => first.push(*value),
                Setting::Free(range) => {
                    let open_points = if range.low < range.high { points } else { 1 };
                    first.push(range.low);
                    free.push((parameter, range.values(range.points.unwrap_or(open_points))));
                }
            }
        }
        Self::from_values(problem, first, free)
    }

    /// A grid with the given values for some parameters, and `fixed` for the others.
    pub(crate) fn from_values(
        problem: &Problem,
        mut fixed: Vec<f64>,
        mut free: Vec<(usize, Vec<f64>)>,
    ) -> Result<Self> {
        let order = problem.model.axis_order();
        free.sort_by_key(|(parameter, _)| order.iter().position(|other| other == parameter));
        let size: f64 = free.iter().map(|(_, values)| values.len() as f64).product();
        if size > MAX_CELLS as f64 {
            return Err(Error::Usage(format!(
                "the grid has {size:.2e} cells, and at most {:.2e} can be numbered; give the axes fewer points",
                MAX_CELLS as f64
            )));
        }
        let mut cells = 1;
        let mut axes = Vec::new();
        for (parameter, values) in free.into_iter().rev() {
            fixed[parameter] = values[0];
            let stride = cells;
            cells *= values.len() as u64;
            let name = problem.model.axis_name(parameter);
            axes.push(Axis { parameter, name, values, stride });
        }
        axes.reverse();
        Ok(Self { axes, first: fixed, cells })
    }

    pub(crate) fn cells(&self) -> u64 {
        self.cells
    }

    /// The values of all parameters in a cell.
    pub(crate) fn parameters(&self, cell: u64) -> Vec<f64> {
        let mut values = self.first.clone();
        for axis in &self.axes {
            values[axis.parameter] = axis.values[axis.step(cell)];
        }
        values
    }

    /// One parameter's value in a cell.
    pub(crate) fn value(&self, parameter: usize, cell: u64) -> f64 {
        self.axis_of(parameter)
            .map(|axis| &self.axes[axis])
            .map_or(self.first[parameter], |axis| axis.values[axis.step(cell)])
    }

    /// The position of a parameter's axis, if it is free.
    pub(crate) fn axis_of(&self, parameter: usize) -> Option<usize> {
        self.axes.iter().position(|axis| axis.parameter == parameter)
    }

    /// All the values that a parameter takes: one, if it is fixed.
    pub(crate) fn values_of(&self, parameter: usize) -> &[f64] {
        match self.axis_of(parameter) {
            Some(axis) => &self.axes[axis].values,
            None => std::slice::from_ref(&self.first[parameter]),
        }
    }
}

impl Axis {
    /// Which of this axis's values a cell has.
    pub(crate) fn step(&self, cell: u64) -> usize {
        (cell / self.stride % self.values.len() as u64) as usize
    }
}
