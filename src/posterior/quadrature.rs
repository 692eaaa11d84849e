//! The evidence as a weighted sum over a grid, which the backend reduces.
//!
//! Each axis has a panel where samples put the posterior, and one on either side out to the range's end. So the sum
//! also covers whatever the samples missed. The grid is made finer until its sum no longer changes.

use std::f64::consts::PI;

use super::samples::Samples;
use super::target::{Coordinate, Target, fraction};
use crate::Result;
use crate::backend::{Backend, Job, Keep};
use crate::grid::Grid;
use crate::scan::reduce;

/// With more axes, no grid that can be afforded is fine enough.
const MOST_AXES: usize = 4;
/// The most cells in a grid, the most terms in all of them, and the most points in a panel.
const MOST_CELLS: u64 = 4_000_000;
const MOST_TERMS: u64 = 500_000_000;
const MOST_POINTS: usize = 2000;
/// The points in the first grid's middle panels. Each grid has about √2 times as many.
const FIRST_POINTS: usize = 10;
/// The posterior mass on either side of the middle panel, and how many times fewer points those sides have.
const TAIL: f64 = 2e-4;
const SPARSER: usize = 4;
/// The error at which it stops, by the number of axes.
const ENOUGH: [f64; MOST_AXES] = [1e-4, 1e-3, 4e-3, 8e-3];
/// The best cells that are scored again in f64, to measure the backend's own error.
const CHECKED_CELLS: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct GridSum {
    pub grid: Grid,
    pub invalid: u64,
    pub(super) log_evidence: f64,
    pub(super) error: f64,
}

/// None where no three grids can be afforded, which it takes to judge the error. It gives up once the backend's
/// rounding alone is more than `useful`.
pub(super) fn sum(target: &Target, samples: &Samples, backend: &Backend, useful: f64) -> Result<Option<GridSum>> {
    let (problem, axes) = (target.problem, target.coordinates.len());
    if axes > MOST_AXES || problem.model.map().is_some() {
        return Ok(None);
    }
    let middle = |axis: usize| samples.quantiles(|sample| sample.place[axis], [TAIL, 1.0 - TAIL]).map(fraction);
    let middles = Vec::from_iter((0..axes).map(middle));
    let (mut earlier, mut found) = (Vec::<f64>::new(), None);
    for points in
        std::iter::successors(Some(FIRST_POINTS), |points| Some(points * 7 / 5)).take_while(|&it| it <= MOST_POINTS)
    {
        // With the same points on two axes, a thin ridge along their diagonal would be hit in every row, or in none.
        let of_axis = |axis: usize| nodes(&target.coordinates[axis], middles[axis], points + axis * points.div_ceil(9));
        let nodes = Vec::from_iter((0..axes).map(of_axis));
        let values = nodes.iter().map(|nodes| (nodes.parameter, nodes.values.clone())).collect();
        let cells: u64 = nodes.iter().map(|nodes| nodes.values.len() as u64).product();
        if cells == 0 || cells > MOST_CELLS.min(MOST_TERMS / problem.cost()) {
            break;
        }
        let grid = Grid::from_values(problem, target.fixed.clone(), values)?;
        let in_order = grid.axes.iter().filter_map(|axis| nodes.iter().find(|nodes| nodes.parameter == axis.parameter));
        let ln_weights = in_order.map(|nodes| nodes.ln_weights.clone()).collect();
        let keep = &Keep { best: CHECKED_CELLS, ln_weights, ..Keep::default() };
        let reduction = reduce(Job { problem, grid: &grid, keep }, backend)?;
        if let [.., before_last, last] = earlier[..] {
            let miss = |(value, cell): (f64, u64)| (value - problem.value(&grid.parameters(cell))).abs();
            let rounding = reduction.best.sorted().into_iter().map(miss).fold(0.0, f64::max);
            // Two sums can agree by chance, so the change before counts too.
            let change = (2.0 * (reduction.ln_sum - last).abs()).max((last - before_last).abs() / 2.0);
            let error = change + rounding + f64::from(f32::EPSILON) * (100.0 + reduction.ln_sum.abs());
            found = Some(GridSum { invalid: reduction.invalid, log_evidence: reduction.ln_sum, grid, error });
            if error <= ENOUGH[axes - 1] || error - change > useful {
                break;
            }
        }
        earlier.push(reduction.ln_sum);
    }
    Ok(found.filter(|found| found.error.is_finite()))
}

struct Nodes {
    parameter: usize,
    values: Vec<f64>,
    /// Of the rule, times the prior's density.
    ln_weights: Vec<f64>,
}

/// `middle` are fractions of the range. A side that is shorter than a tenth of the middle joins that.
fn nodes(coordinate: &Coordinate, [from, to]: [f64; 2], points: usize) -> Nodes {
    let least_side = (to - from) / 10.0;
    let (from, to) = (if from < least_side { 0.0 } else { from }, if 1.0 - to < least_side { 1.0 } else { to });
    let panels = [(0.0, from, points.div_ceil(SPARSER)), (from, to, points), (to, 1.0, points.div_ceil(SPARSER))];
    let weighted = panels.into_iter().flat_map(|(start, end, points)| {
        fejer(points).map(move |(node, weight)| {
            let (value, ln_density) = coordinate.at(start + node * (end - start));
            (value, ln_density + (weight * (end - start)).ln())
        })
    });
    let (values, ln_weights) = weighted.filter(|(_, ln_weight)| ln_weight.is_finite()).unzip();
    Nodes { parameter: coordinate.prior.parameter, values, ln_weights }
}

/// Fejér's first rule on 0..1, ascending. It converges as fast where the mass lies at an end as in the middle.
fn fejer(points: usize) -> impl Iterator<Item = (f64, f64)> {
    (0..points).map(move |at| {
        let angle = PI * (at as f64 + 0.5) / points as f64;
        let waves = (1..=points / 2).map(|wave| (2.0 * wave as f64 * angle).cos() / (4 * wave * wave - 1) as f64);
        ((angle / 2.0).sin().powi(2), (1.0 - 2.0 * waves.sum::<f64>()) / points as f64)
    })
}
