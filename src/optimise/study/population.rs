//! The population's differences as weights on a lattice of animals, which serves every median and deviation of a grid.

use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc;

use crate::Result;
use crate::backend::{Backend, Matrix};
use crate::grid::{Grid, Space};
use crate::model::{Link, Setting};
use crate::optimise::axes::{POINTS_WITH_ENDS, is_spread, lead};
use crate::parallel;
use crate::problem::Problem;

/// For one varied parameter and for each of two: the lattice's steps between two medians of the grid, and the factor
/// by which its steps grow beyond their range.
const DENSITY: [(usize, f64); 2] = [(3, 1.5), (2, 3.0)];
/// Smaller weights and likelihoods count as 0, so that their products stay within f32.
const NEGLIGIBLE: f32 = 1e-18;

pub(super) struct Population<'a> {
    links: Vec<&'a Link>,
    /// Each animal of the lattice: a value for each of `links`.
    animals: Vec<Vec<f64>>,
    /// The grid's axes of medians and standard deviations.
    axes: Vec<usize>,
    /// Each combination of their steps, as what it adds to the number of a cell.
    pub offsets: Vec<u64>,
    /// For each offset, the share of the population that is nearest to each animal.
    shares: Vec<f32>,
}

/// Every combination of an item from `earlier` with one from `next`.
fn crossed<A, B, T>(earlier: &[A], next: &[B], join: impl Fn(&A, &B) -> T) -> Vec<T> {
    earlier.iter().flat_map(|a| next.iter().map(move |b| (a, b))).map(|(a, b)| join(a, b)).collect()
}

impl<'a> Population<'a> {
    /// Where no parameter varies, it has one animal.
    pub(super) fn new(problem: &'a Problem, space: &Space, grid: &Grid) -> Self {
        let varied = problem.model.map().into_iter().flat_map(|map| map.varied_links());
        let links = Vec::from_iter(varied.filter(|link| problem.is_marginal() && is_spread(link, space)));
        let (mut animals, mut axes, mut cells) = (vec![Vec::new()], Vec::new(), vec![(0, vec![1.0])]);
        for (link, (spread, _)) in links.iter().filter_map(|link| Some((link, link.spread?))) {
            let (median, scale) = (lead(link, space).unwrap_or(link.first), link.parameter.scale);
            let steps = |parameter: usize| {
                let stride = grid.axis_of(parameter).map_or(0, |axis| grid.axes[axis].stride);
                Vec::from_iter((0..).map(|step| step * stride).zip(grid.values_of(parameter).iter().copied()))
            };
            let (medians, spreads) = (steps(median), steps(spread));
            let reach = 2.0 * spreads[spreads.len() - 1].1;
            let points = lattice(link, space.settings[median], medians.len(), reach, DENSITY[links.len() - 1]);
            let own = crossed(&medians, &spreads, |a, b| (a.0 + b.0, shares(&points, scale.warp(a.1), b.1)));
            cells = crossed(&cells, &own, |a, b| (a.0 + b.0, crossed(&a.1, &b.1, |a, b| a * b)));
            animals = crossed(&animals, &points, |a, &b| [&a[..], &[link.within_domain(scale.unwarp(b))]].concat());
            axes.extend([median, spread].into_iter().filter_map(|parameter| grid.axis_of(parameter)));
        }
        let shares =
            cells.iter().flat_map(|(_, shares)| shares).map(|&share| unless_negligible(share as f32)).collect();
        Self { links, animals, axes, offsets: cells.iter().map(|cell| cell.0).collect(), shares }
    }

    pub(super) fn size(&self) -> usize {
        self.animals.len()
    }

    /// The cells to which the offsets are added.
    pub(super) fn bases(&self, grid: &Grid) -> Vec<u64> {
        (0..grid.cells()).filter(|&cell| self.axes.iter().all(|&axis| grid.axes[axis].step(cell) == 0)).collect()
    }

    /// `parameters` with the medians at one animal's values.
    pub(super) fn animal(&self, mut parameters: Vec<f64>, animal: usize) -> Vec<f64> {
        self.links
            .iter()
            .zip(&self.animals[animal])
            .for_each(|(link, &value)| parameters[link.positions()].fill(value));
        parameters
    }

    /// From log-likelihoods by base, animal and unit to the logarithms of their averages, by base, unit and offset.
    pub(super) fn averaged(&self, backend: &Backend, ln_likelihoods: Vec<f32>, units: usize) -> Result<Vec<f32>> {
        if self.links.is_empty() {
            return Ok(ln_likelihoods);
        }
        let (animals, offsets) = (self.size(), self.offsets.len());
        let scaled = |base: &&[f32]| {
            let (mut peaks, mut scaled) = (Vec::new(), Vec::with_capacity(base.len()));
            for unit in 0..units {
                let own = || base[unit..].iter().step_by(units);
                let peak = own().copied().fold(f32::NEG_INFINITY, f32::max);
                scaled.extend(own().map(|ln_likelihood| unless_negligible((ln_likelihood - peak).exp())));
                peaks.push(peak);
            }
            (peaks, scaled)
        };
        let bases = Vec::from_iter(ln_likelihoods.chunks(animals * units));
        let (peaks, scaled): (Vec<_>, Vec<_>) = parallel::map(&bases, scaled).into_iter().unzip();
        let (table, weights) =
            (Matrix { values: &scaled.concat(), columns: animals }, Matrix { values: &self.shares, columns: animals });
        let mut sums = backend.product(table, weights)?;
        parallel::for_each_mut(&mut Vec::from_iter(sums.chunks_mut(units * offsets).zip(peaks)), |(sums, peaks)| {
            for (sums, peak) in sums.chunks_mut(offsets).zip(peaks) {
                sums.iter_mut().for_each(|sum| *sum = *peak + sum.max(NEGLIGIBLE).ln());
            }
        });
        Ok(sums)
    }
}

/// Also 0 for NaN, as an animal for which the model is undefined explains nothing.
fn unless_negligible(value: f32) -> f32 {
    if value > NEGLIGIBLE { value } else { 0.0 }
}

/// Ascending points on the link's scale: through the range of its median, and `reach` beyond either end.
fn lattice(link: &Link, median: Setting, medians: usize, reach: f64, (steps, growth): (usize, f64)) -> Vec<f64> {
    let mut points = match median {
        Setting::Fixed(value) => vec![value],
        Setting::Free(range) => range.values((medians.max(POINTS_WITH_ENDS) - 1) * steps + 1),
    };
    points.iter_mut().for_each(|point| *point = link.parameter.scale.warp(*point));
    let ends = [(points[0], -1.0), (points[points.len() - 1], 1.0)];
    for (end, outward) in ends.into_iter().filter(|(end, _)| end.is_finite()) {
        let first = (link.size / steps as f64).max(reach / 1000.0);
        let distances = std::iter::successors(Some(first), |distance| Some(distance * growth));
        points.extend(
            distances.take_while(|&distance| distance < growth * reach).map(|distance| end + outward * distance),
        );
    }
    points.sort_by(f64::total_cmp);
    points
}

/// The share of a normal distribution that lies nearest to each of `points`.
fn shares(points: &[f64], median: f64, deviation: f64) -> Vec<f64> {
    let below = |pair: &[f64]| {
        let border = match pair[0].midpoint(pair[1]) {
            f64::NEG_INFINITY => pair[1] - 1.0,
            f64::INFINITY => pair[0] + 1.0,
            middle => middle,
        };
        let z = (border - median) / deviation;
        if z.is_finite() { erfc(-z / SQRT_2) / 2.0 } else { f64::from(median <= border) }
    };
    let below = Vec::from_iter([0.0].into_iter().chain(points.windows(2).map(below)).chain([1.0]));
    below.windows(2).map(|pair| pair[1] - pair[0]).collect()
}
