//! Global fits of many sets of counts for the same conditions.
//!
//! Either objective is a dot product of numbers that depend on the parameters alone with numbers that
//! depend on the counts alone. So one table scores every set at every candidate, in one matrix product.

use rayon::prelude::*;

use super::refine::{Point, Surface, search_space};
use super::search;
use super::survey::{self, Survey};
use crate::Result;
use crate::backend::{Backend, Matrix};
use crate::grid::Space;
use crate::problem::{Objective, Problem};
use crate::scan::Progress;

/// Rows for an even grid over the whole space, and for the survey's best cells.
const EVEN_ROWS: usize = 4096;
const BEST_ROWS: usize = 2048;
/// The most terms evaluated for one part of the table, and so the most entries in it: 32 MB.
const TABLE_TERMS: usize = 1 << 23;
/// The most counts held at once, and the most sets between two reports of progress.
const BLOCK_COUNTS: usize = 1 << 22;
const BLOCK_SETS: usize = 500;
/// Stands in for ln 0 in the table, which must be finite. It only chooses starts.
const LEAST_LN_P: f64 = -1e4;

/// The global optimum for each of `sets` variations of the problem's counts.
pub(crate) fn refit(
    problem: &Problem,
    space: &Space,
    backend: &Backend,
    sets: usize,
    counts: impl Fn(usize) -> Vec<f64> + Sync,
) -> Result<Vec<Point>> {
    let space = search_space(&problem.model, space);
    let survey = Survey::new(problem, &space, backend, survey::default_cells(problem), &|_, _| ())?;
    let surface = Surface::new(problem, &problem.data.counts, &space);
    let basins = search::basins(&surface, &search::starts(&surface, &survey))?;
    Table::new(problem, &space, Some(&survey), &basins[0], &basins)?.fit(backend, sets, counts, &|_, _| ())
}

/// Candidate parameters, with what scores each against any counts.
pub(super) struct Table<'a> {
    problem: &'a Problem,
    space: &'a Space,
    best: &'a Point,
    /// ln P or P at the best fit. Entries are differences from it, so that f32 keeps what matters.
    centre: Vec<f64>,
    /// Each part gives a start of its own, as a refined point would always beat a grid's cells.
    parts: Vec<Part>,
}

struct Part {
    candidates: Vec<Vec<f64>>,
    entries: Vec<f32>,
}

impl<'a> Table<'a> {
    /// `space` comes from [`search_space`]; `landmarks` are refined points.
    pub(super) fn new(
        problem: &'a Problem,
        space: &'a Space,
        survey: Option<&Survey>,
        best: &'a Point,
        landmarks: &[Point],
    ) -> Result<Self> {
        let mut table = Self { problem, space, best, centre: Vec::new(), parts: Vec::new() };
        table.centre = problem.log_probabilities(&best.parameters).into_iter().map(|ln_p| table.scale(ln_p)).collect();
        let rows = (TABLE_TERMS / survey::cost(problem) as usize).max(8);

        let mut landmarks: Vec<&Point> = landmarks.iter().collect();
        landmarks.sort_by(|a, b| a.value.total_cmp(&b.value));
        landmarks.dedup_by(|next, kept| {
            let same = |(free, range): (usize, crate::model::Range)| {
                (range.fraction(next.parameters[free]) - range.fraction(kept.parameters[free])).abs() < 1e-3
            };
            space.free().all(same)
        });
        table.add(landmarks.into_iter().take(rows).map(|landmark| landmark.parameters.clone()).collect());

        let even = survey::even_grid(problem, space, EVEN_ROWS.min(rows * 2 / 3) as u64)?;
        let mut cells: Vec<Vec<f64>> = (0..even.cells()).map(|cell| even.parameters(cell)).collect();
        if let Some(survey) = survey {
            cells.extend(
                survey.best_cells(BEST_ROWS.min(rows / 3)).into_iter().map(|cell| survey.grid.parameters(cell)),
            );
        }
        table.add(cells);
        Ok(table)
    }

    fn scale(&self, ln_p: f64) -> f64 {
        match self.problem.objective {
            Objective::Likelihood => ln_p.max(LEAST_LN_P),
            Objective::Rmse => ln_p.exp(),
        }
    }

    fn add(&mut self, candidates: Vec<Vec<f64>>) {
        let with_row = |candidate: Vec<f64>| self.row(&candidate).map(|row| (candidate, row));
        let (candidates, rows): (Vec<_>, Vec<_>) = candidates.into_par_iter().filter_map(with_row).unzip();
        if !candidates.is_empty() {
            self.parts.push(Part { candidates, entries: rows.concat() });
        }
    }

    /// The differences from the centre; for RMSE, then each condition's sum of their squares.
    fn row(&self, parameters: &[f64]) -> Option<Vec<f32>> {
        let ln_p = self.problem.log_probabilities(parameters);
        if ln_p.iter().any(|ln_p| ln_p.is_nan()) {
            return None;
        }
        let mut row: Vec<f32> =
            ln_p.iter().zip(&self.centre).map(|(&ln_p, centre)| (self.scale(ln_p) - centre) as f32).collect();
        if self.problem.objective == Objective::Rmse {
            for outcomes in self.problem.data.outcome_ranges() {
                row.push(row[outcomes].iter().map(|difference| difference * difference).sum());
            }
        }
        Some(row)
    }

    /// What multiplies a row to give the objective, up to a constant and a factor.
    fn weights(&self, counts: &[f64]) -> Vec<f32> {
        if self.problem.objective == Objective::Likelihood {
            let total = counts.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            return counts.iter().map(|count| (-count / total) as f32).collect();
        }
        let mut weights = vec![0.0; counts.len()];
        for outcomes in self.problem.data.outcome_ranges() {
            let trials: f64 = counts[outcomes.clone()].iter().sum();
            weights.push(f32::from(trials > 0.0));
            for outcome in outcomes.filter(|_| trials > 0.0) {
                weights[outcome] = (2.0 * (self.centre[outcome] - counts[outcome] / trials)) as f32;
            }
        }
        weights
    }

    /// Fits each set from its best row in each part, and from the data's own best fit.
    pub(super) fn fit(
        &self,
        backend: &Backend,
        sets: usize,
        counts: impl Fn(usize) -> Vec<f64> + Sync,
        progress: &Progress,
    ) -> Result<Vec<Point>> {
        let block = (BLOCK_COUNTS / self.centre.len()).clamp(rayon::current_num_threads().min(BLOCK_SETS), BLOCK_SETS);
        let mut fits = Vec::with_capacity(sets);
        for first in (0..sets).step_by(block) {
            progress(first as u64, sets as u64);
            let counts: Vec<Vec<f64>> = (first..sets.min(first + block)).into_par_iter().map(&counts).collect();
            let weights: Vec<f32> = counts.iter().flat_map(|counts| self.weights(counts)).collect();
            let columns = weights.len() / counts.len();
            let weights = Matrix { values: &weights, columns };
            let best_rows = |part: &Part| backend.best_rows(Matrix { values: &part.entries, columns }, weights);
            let rows = self.parts.iter().map(best_rows).collect::<Result<Vec<_>>>()?;
            fits.par_extend(counts.par_iter().enumerate().map(|(set, counts)| {
                let surface = Surface::new(self.problem, counts, self.space).roughly();
                let starts = self.parts.iter().zip(&rows).map(|(part, rows)| &part.candidates[rows[set].0]);
                let others = starts.filter(|&start| *start != self.best.parameters).map(|start| surface.descend(start));
                let nearby = surface.descend(&self.best.parameters);
                others.fold(nearby, |best, other| if other.value < best.value { other } else { best })
            }));
        }
        Ok(fits)
    }
}
