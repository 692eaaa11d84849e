//! Whether the animals heed each other at all.
//!
//! At s = 1 the other parameters have no effect, so twice the gain in log-likelihood does not follow χ². Its
//! distribution comes from data drawn at s = 1, each fitted over the whole of the ranges.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::goodness::misfits;
use super::simulated::Simulated;
use super::{SocialEffect, independent_values};
use crate::backend::Backend;
use crate::data::{Layout, Observations};
use crate::grid::Space;
use crate::model::{Kind, Setting};
use crate::optimise::coarse::{self, CoarseScan};
use crate::optimise::{Point, Surface, Table};
use crate::problem::{Objective, Problem};
use crate::progress::OnSteps;
use crate::random::{self, Stream};
use crate::{Result, parallel};

/// With fewer clusters, swapping the options in whole clusters has too few outcomes to give a small p.
const FEWEST_CLUSTERS: usize = 8;
/// How far from the null, in expected log-likelihood, a cell can lie and still be near the best for some draw.
const FAINT: std::ops::Range<f64> = 0.2..8.0;
/// The most cells in each table.
const TABLE_ROWS: usize = 1024;
/// Refinement is spared where even twice a draw's statistic at its best cell, plus this, falls short of the data's.
const MOST_GAIN: f64 = 12.0;
/// Statistics this close are equal, as they often are for small counts.
const TIE: f64 = 1e-3;
/// Fits are not refined beyond this RMSE.
const LEAST_RMSE: f64 = 1e-6;

/// The model with every reliability at 1, and its fit.
struct Null<'a> {
    problem: &'a Problem,
    space: Space,
    best: Point,
    ln_p: Vec<f64>,
    trials: Vec<f64>,
}

/// The test, and the objective without a social effect. None unless a free s can switch that effect off.
/// `space` comes from [`crate::optimise::search_space`].
pub(super) fn test(
    (problem, space): (&Problem, &Space),
    best: &Point,
    backend: &Backend,
    (confidence, seed): (f64, u64),
    progress: &OnSteps,
) -> Result<Option<(SocialEffect, f64)>> {
    let Some(null) = Null::fit(problem, space, best) else { return Ok(None) };
    let observed = null.statistic(null.best.value, best.value);
    let mut tables = None;
    let simulated = Simulated::run(1.0 - confidence, |draws| {
        let mut extreme = 0;
        for block in Vec::from_iter(draws.clone()).chunks(Table::block(problem)) {
            progress(block[0] as u64, draws.end as u64);
            let draw = |&index: &usize| null.draw(&mut random::stream(seed, "social", index as u64));
            let sets =
                parallel::map(block, |index| Some(draw(index)).filter(|it| null.could_reach(it, observed - TIE)));
            let sets = Vec::from_iter(sets.into_iter().flatten());
            if !sets.is_empty() {
                let tables = match &tables {
                    Some(tables) => tables,
                    None => tables.insert(null.tables(space)?),
                };
                extreme += null.count_reaching(observed - TIE, &sets, (tables, space), backend)?;
            }
        }
        Ok(extreme)
    })?;
    let effect = SocialEffect {
        statistic: observed.max(0.0),
        p_value: simulated.p_value(),
        simulations: simulated.simulations,
        shown: observed > TIE && simulated.rejects_at(1.0 - confidence),
    };
    Ok(Some((effect, null.best.value)))
}

/// The parameters that are 1 without a social effect: s, and the rule's s of each type of replica.
pub(super) fn reliabilities(problem: &Problem) -> Vec<usize> {
    match &problem.model.kind {
        Kind::Rule(rule) => [rule.s].into_iter().chain(rule.first_type..problem.model.parameters.len()).collect(),
        Kind::Formula(_) => Vec::from_iter(problem.model.position("s")),
    }
}

impl<'a> Null<'a> {
    fn fit(problem: &'a Problem, whole: &Space, best: &Point) -> Option<Self> {
        let (mut space, mut centre) = (whole.clone(), best.parameters.clone());
        whole.free().for_each(|(parameter, range)| centre[parameter] = range.at(0.5));
        let reliabilities = reliabilities(problem);
        for &parameter in &reliabilities {
            match std::mem::replace(&mut space.settings[parameter], Setting::Fixed(1.0)) {
                Setting::Fixed(value) if value != 1.0 => return None,
                _ => centre[parameter] = 1.0,
            }
        }
        if space == *whole || !ignores_counts(problem, &centre) {
            return None;
        }
        if matches!(&problem.model.kind, Kind::Rule(rule) if rule.is_symmetric()) {
            space.settings = centre.iter().map(|&value| Setting::Fixed(value)).collect();
        }
        let surface = Surface::new(problem, &problem.data.counts, &space);
        let best = Point::lowest([&centre, &best.parameters].map(|start| surface.descend(start)))?;
        let (ln_p, trials) = (problem.log_probabilities(&best.parameters), problem.data.trials_by_condition());
        best.value.is_finite().then_some(Self { problem, space, best, ln_p, trials })
    }

    /// Twice the gain in log-likelihood; for RMSE, that of normal errors.
    fn statistic(&self, null: f64, best: f64) -> f64 {
        match self.problem.objective {
            Objective::Likelihood => 2.0 * (null - best),
            Objective::Rmse => {
                2.0 * independent_values(&self.problem.data) as f64 * (null.max(LEAST_RMSE) / best.max(LEAST_RMSE)).ln()
            }
        }
    }

    /// No fit gains more than a perfect one, so a plain effect needs no draw to be fitted.
    fn could_reach(&self, counts: &[f64], statistic: f64) -> bool {
        self.problem.objective == Objective::Rmse || misfits(&self.problem.data, counts, &self.ln_p)[0] >= statistic
    }

    fn draw(&self, stream: &mut Stream) -> Vec<f64> {
        let data = &self.problem.data;
        let even = self.ln_p.iter().all(|ln_p| (ln_p - self.ln_p[0]).abs() < 1e-9);
        match data.layout {
            Layout::Groups => random::counts(data, &self.ln_p, &self.trials, stream),
            _ if even && data.clusters.len() >= FEWEST_CLUSTERS => options_swapped_by_cluster(data, stream),
            Layout::Shares => self.shares(stream),
            _ => random::counts(data, &self.ln_p, &self.trials, stream),
        }
    }

    /// Each row's distance from the null with a random sign; or, without replicated rows, normal noise of that size.
    fn shares(&self, stream: &mut Stream) -> Vec<f64> {
        let rows = &self.problem.data.row_shares;
        let replicated = !rows.is_empty() && rows.iter().all(|rows| rows.len() > 1);
        let mean_trials = self.trials.iter().sum::<f64>() / self.trials.len() as f64;
        let condition = |(at, &trials): (usize, &f64)| {
            let p_x = self.ln_p[2 * at].exp();
            let excess = if replicated {
                rows[at].iter().map(|row| if stream.random() { row - p_x } else { p_x - row }).sum()
            } else {
                self.best.value * (mean_trials * trials).sqrt() * random::normal(stream)
            };
            [p_x * trials + excess, (1.0 - p_x) * trials - excess]
        };
        self.trials.iter().enumerate().flat_map(condition).collect()
    }

    /// Cells that differ only faintly from the null. They lie all over the grid, and beside each end of a range at
    /// which the effect vanishes. Each of those places has its own table, and so gives a draw its own start.
    fn tables<'t>(&'t self, space: &'t Space) -> Result<Vec<Table<'t>>> {
        let (data, mut expected) = (&self.problem.data, Vec::from_iter(self.ln_p.iter().map(|ln_p| ln_p.exp())));
        for (outcomes, trials) in data.outcome_ranges().zip(&self.trials) {
            expected[outcomes].iter_mut().for_each(|count| *count *= trials);
        }
        let expected = self.problem.with_counts(expected);
        let grid = coarse::even_grid(&expected, space, coarse::default_cells(&expected) / 4)?;
        let Some(whole) = CoarseScan::small(&expected, grid)? else { return Ok(Vec::new()) };
        let mut vanishing = Vec::from_iter(reliabilities(self.problem).first().map(|&s| (s, false)));
        if let Kind::Rule(rule) = &self.problem.model.kind {
            vanishing.push((rule.p_rand, true));
        }
        let mut scans = Vec::new();
        for (axis, upper) in vanishing.iter().filter_map(|end| Some((space.free().find(|it| it.0 == end.0)?, end.1))) {
            scans.extend(whole.near_end(&expected, axis, upper)?);
        }
        let null_value = expected.value(&self.best.parameters);
        let noise = self.noise();
        let rows = TABLE_ROWS.min(Table::affordable_rows(self.problem) / 3).max(1);
        let table = |scan: &CoarseScan| {
            let loss = |value: f64| match self.problem.objective {
                Objective::Likelihood => value - null_value,
                Objective::Rmse => independent_values(data) as f64 * (value / noise).powi(2) / 2.0,
            };
            let faint = Vec::from_iter(scan.cells().filter(|&(_, value)| FAINT.contains(&loss(value))).map(|it| it.0));
            let faint = if faint.is_empty() { scan.best_cells(rows) } else { faint };
            let cells =
                faint.sample(&mut random::stream(0, "faint cells", 0), rows).map(|&it| scan.grid.parameters(it));
            Table::of_cells(self.problem, space, &self.best, &Vec::from_iter(cells))
        };
        Ok(scans.iter().chain([&whole]).map(table).collect())
    }

    /// The RMSE of a typical draw.
    fn noise(&self) -> f64 {
        let counts = self.draw(&mut random::stream(0, "noise", 0));
        Objective::Rmse.score(&self.problem.data, &counts, &self.ln_p).max(LEAST_RMSE)
    }

    /// How many of `sets` have at least this `statistic`.
    fn count_reaching(
        &self,
        statistic: f64,
        sets: &[Vec<f64>],
        (tables, space): (&[Table], &Space),
        backend: &Backend,
    ) -> Result<usize> {
        let problem = self.problem;
        let cells = tables.iter().map(|table| table.best_cells(backend, sets)).collect::<Result<Vec<_>>>()?;
        let reaches = |set: usize| {
            let null = Surface::new(problem, &sets[set], &self.space).roughly().descend(&self.best.parameters);
            let value =
                |cell: &[f64]| problem.objective.score(&problem.data, &sets[set], &problem.log_probabilities(cell));
            let starts = Vec::from_iter(cells.iter().filter_map(|cells| cells[set]));
            let at_cells = self.statistic(null.value, starts.iter().map(|cell| value(cell)).fold(null.value, f64::min));
            let surface = Surface::new(problem, &sets[set], space).roughly();
            let refined = |start: &&[f64]| self.statistic(null.value, surface.descend(start).value) >= statistic;
            at_cells >= statistic || (2.0 * at_cells + MOST_GAIN >= statistic && starts.iter().any(refined))
        };
        Ok(parallel::map_indices(sets.len(), reaches).into_iter().filter(|&reached| reached).count())
    }
}

/// Whether the counts make no difference at these parameters. A formula's `s` may mean anything.
fn ignores_counts(problem: &Problem, parameters: &[f64]) -> bool {
    let Kind::Formula(formula) = &problem.model.kind else { return true };
    let p_x = |inputs: &[f64]| formula.p_x(inputs, parameters, &mut Vec::new());
    (0..problem.nodes.list.len()).map(|node| problem.nodes.inputs(node)).all(|inputs| {
        let others = [[1.0, 2.0], [3.0, 1.0]].map(|counts| [&counts, &inputs[2..]].concat());
        others.iter().all(|other| (p_x(other) - p_x(inputs)).abs() < 1e-12)
    })
}

/// The data with the options of each cluster shuffled. An animal keeps its habits, such as a favourite side, but
/// they no longer point at the larger group more often than by chance.
fn options_swapped_by_cluster(data: &Observations, stream: &mut Stream) -> Vec<f64> {
    let (mut counts, mut order) = (vec![0.0; data.counts.len()], Vec::from_iter(0..data.option_count()));
    for cluster in &data.clusters {
        order.shuffle(stream);
        for &(outcome, count) in &cluster.counts {
            let option = outcome % order.len();
            counts[outcome - option + order[option]] += count;
        }
    }
    counts
}
