//! Global fits of many sets of counts for the same conditions.
//!
//! Either objective is a dot product of numbers that depend on the parameters alone with numbers that
//! depend on the counts alone. So one table scores every set at every candidate, in one matrix product.

use super::axes::{cell_parameters, even_grid};
use super::coarse::CoarseScan;
use super::{Point, Surface};
use crate::Result;
use crate::backend::{Backend, Matrix};
use crate::grid::Space;
use crate::parallel;
use crate::problem::{Objective, Problem};
use crate::progress::Steps;

/// Rows for an even grid over the whole space, and for the coarse scan's best cells.
const EVEN_ROWS: usize = 4096;
const BEST_ROWS: usize = 2048;
/// The most terms evaluated for the table, and so the most entries in it: 32 MB.
const TABLE_TERMS: usize = 1 << 23;
/// The most counts, and the most sets, that are held at once.
const BLOCK_COUNTS: usize = 1 << 22;
const BLOCK_SETS: usize = 500;
/// Stands in for ln 0 in the table, which must be finite. It only chooses starts.
const LEAST_LN_P: f64 = -1e4;
/// Distances, as fractions of a range, within which two points are the same, or would share a basin.
const SAME_POINT: f64 = 0.005;
const APART: f64 = 0.12;
/// A landmark within this much log-likelihood of the best one may lead to a better basin.
const CONTENDING: f64 = 4.0;
/// The most that are refined; then the same where each step integrates over animals.
const LANDMARK_STARTS: [usize; 2] = [6, 2];

/// Candidate parameters, with what scores each against any counts.
pub(crate) struct Table<'a> {
    problem: &'a Problem,
    space: &'a Space,
    best: &'a Point,
    /// ln P or P at the best fit. Entries are differences from it, so that f32 keeps what matters.
    centre: Vec<f64>,
    /// Cells all over the space, scored on the backend.
    cells: Rows,
    /// The few refined points of the data's own fit. They would always beat a cell, so they compete apart.
    landmarks: Rows,
}

#[derive(Default)]
struct Rows {
    candidates: Vec<Vec<f64>>,
    entries: Vec<f32>,
}

impl<'a> Table<'a> {
    /// The most rows that a table of this problem can afford.
    pub(crate) fn affordable_rows(problem: &Problem) -> usize {
        (TABLE_TERMS / problem.cost() as usize).max(8)
    }

    /// A table of `cells`, for counts that lie around `centre`. `space` comes from [`super::search_space`].
    pub(crate) fn of_cells(problem: &'a Problem, space: &'a Space, centre: &'a Point, cells: &[Vec<f64>]) -> Self {
        let mut table = Self {
            problem,
            space,
            best: centre,
            centre: Vec::new(),
            cells: Rows::default(),
            landmarks: Rows::default(),
        };
        table.centre = problem.log_terms(&centre.parameters).into_iter().map(|ln_p| table.scale(ln_p)).collect();
        table.cells = table.rows(cells);
        table
    }

    /// A table for counts like those of a fit: its `best` point, and `landmarks` that it refined on the way.
    pub(crate) fn around_fit(
        problem: &'a Problem,
        space: &'a Space,
        coarse: Option<&CoarseScan>,
        best: &'a Point,
        landmarks: &[Point],
    ) -> Result<Self> {
        let rows = Self::affordable_rows(problem);
        let even = even_grid(problem, space, EVEN_ROWS.min(rows * 2 / 3) as u64)?;
        let mut cells: Vec<Vec<f64>> =
            (0..even.cells()).map(|cell| cell_parameters(&problem.model, space, &even, cell)).collect();
        if let Some(coarse) = coarse {
            cells.extend(coarse.best_cells(BEST_ROWS.min(rows / 3)).into_iter().map(|cell| coarse.parameters(cell)));
        }
        let mut table = Self::of_cells(problem, space, best, &cells);

        let mut landmarks: Vec<&Point> = landmarks.iter().collect();
        landmarks.sort_by(|a, b| a.value.total_cmp(&b.value));
        let mut distinct = vec![best.parameters.clone()];
        for Point { parameters, .. } in landmarks {
            if distinct.len() < rows && distinct.iter().all(|known| table.distance(known, parameters) > SAME_POINT) {
                distinct.push(parameters.clone());
            }
        }
        table.landmarks = table.rows(&distinct);
        Ok(table)
    }

    /// The largest difference in any parameter, as a fraction of its range.
    fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        self.space
            .free()
            .map(|(free, range)| (range.fraction(a[free]) - range.fraction(b[free])).abs())
            .fold(0.0, f64::max)
    }

    fn scale(&self, ln_p: f64) -> f64 {
        match self.problem.objective {
            // An animal's log-likelihood may well be lower than any one outcome's.
            Objective::Likelihood if self.problem.is_by_animal() => ln_p.max(LEAST_LN_P * self.problem.data.trials()),
            Objective::Likelihood => ln_p.max(LEAST_LN_P),
            Objective::Rmse => ln_p.exp(),
        }
    }

    fn rows(&self, candidates: &[Vec<f64>]) -> Rows {
        let with_row = |candidate: &Vec<f64>| self.row(candidate).map(|row| (candidate.clone(), row));
        let (candidates, rows): (Vec<_>, Vec<_>) = parallel::map(candidates, with_row).into_iter().flatten().unzip();
        Rows { candidates, entries: rows.concat() }
    }

    /// The differences from the centre; for RMSE, then each condition's sum of their squares.
    fn row(&self, parameters: &[f64]) -> Option<Vec<f32>> {
        let ln_p = self.problem.log_terms(parameters);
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

    /// What multiplies a row to give the likelihood or the sum of squares, up to a constant.
    fn weights(&self, counts: &[f64]) -> Vec<f32> {
        if self.problem.objective == Objective::Likelihood {
            return counts.iter().map(|&count| -count as f32).collect();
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

    /// How many sets of counts to hold in memory at once.
    pub(crate) fn block(problem: &Problem) -> usize {
        (BLOCK_COUNTS / problem.tallies().len()).clamp(parallel::threads().min(BLOCK_SETS), BLOCK_SETS)
    }

    /// The parameters of each set's best cell; none if the table has no valid cell.
    pub(crate) fn best_cells(&self, backend: &Backend, sets: &[Vec<f64>]) -> Result<Vec<Option<&[f64]>>> {
        if self.cells.entries.is_empty() || sets.is_empty() {
            return Ok(vec![None; sets.len()]);
        }
        let weights: Vec<f32> = sets.iter().flat_map(|counts| self.weights(counts)).collect();
        let columns = weights.len() / sets.len();
        let rows =
            backend.best_rows(Matrix { values: &self.cells.entries, columns }, Matrix { values: &weights, columns })?;
        Ok(rows.into_iter().map(|(row, _)| Some(&self.cells.candidates[row][..])).collect())
    }

    /// The optimum of each set, in order.
    pub(crate) fn fit(
        &self,
        backend: &Backend,
        sets: usize,
        counts: &(dyn Fn(usize) -> Vec<f64> + Sync),
        steps: &Steps,
    ) -> Result<Vec<Point>> {
        let block = Self::block(self.problem);
        let mut fits = Vec::with_capacity(sets);
        steps.expect(sets as u64);
        for first in (0..sets).step_by(block) {
            let counts: Vec<Vec<f64>> = parallel::map_indices(block.min(sets - first), |at| counts(first + at));
            let best_cells = self.best_cells(backend, &counts)?;
            fits.extend(steps.map(counts.len(), |set| self.refine(&counts[set], best_cells[set])));
        }
        Ok(fits)
    }

    /// The optimum of `other`, which has the same model and conditions but other animals, so that no row suits it.
    pub(crate) fn fit_other(&self, other: &Problem) -> Point {
        let scores = self.landmarks.candidates.iter().map(|landmark| other.value(landmark));
        self.descend(&Surface::new(other, other.tallies(), self.space).roughly(), scores, None)
    }

    fn refine(&self, counts: &[f64], best_cell: Option<&[f64]>) -> Point {
        let weights = &self.weights(counts);
        let score = |row: &[f32]| row.iter().zip(weights).map(|(&a, &b)| f64::from(a * b)).sum::<f64>();
        let scores = self.landmarks.entries.chunks(weights.len()).map(score);
        self.descend(&Surface::new(self.problem, counts, self.space).roughly(), scores, best_cell)
    }

    /// Refines from a set's best cell, and from those landmarks that have its best `scores` and lie well apart.
    fn descend(&self, surface: &Surface, scores: impl Iterator<Item = f64>, best_cell: Option<&[f64]>) -> Point {
        let mut ranked: Vec<(f64, &Vec<f64>)> = scores.zip(&self.landmarks.candidates).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let unit = if self.problem.objective == Objective::Rmse { 4.0 * self.best.value.powi(2) } else { 1.0 };
        let mut starts: Vec<&[f64]> = Vec::new();
        for &(_, landmark) in ranked.iter().take_while(|(score, _)| *score <= ranked[0].0 + CONTENDING * unit) {
            if starts.len() < LANDMARK_STARTS[usize::from(self.problem.is_marginal())]
                && starts.iter().all(|start| self.distance(start, landmark) > APART)
            {
                starts.push(landmark);
            }
        }
        let ends = starts.into_iter().chain(best_cell).map(|start| surface.descend(start));
        Point::lowest(ends).unwrap_or_else(|| surface.descend(&self.best.parameters))
    }
}
