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
use crate::model::Setting;
use crate::optimise::coarse::{self, CoarseScan};
use crate::optimise::{Point, Surface, Table};
use crate::problem::{Objective, Problem};
use crate::progress::{Stage, Steps};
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
/// What each parameter that a study adds may gain beyond that, and the most that a standard deviation can gain.
const GAIN_OF_ADDED: f64 = 4.0;
const GAIN_OF_SPREAD: f64 = 25.0;
/// Statistics this close are equal, as they often are for small counts.
const TIE: f64 = 1e-3;
/// Fits are not refined beyond this RMSE.
const LEAST_RMSE: f64 = 1e-6;

/// The model with every reliability at 1, and its fit.
struct Null<'a> {
    whole: &'a Problem,
    /// The same as if the animals were alike. Its fits are cheap, and settle most draws.
    problem: Problem,
    seed: u64,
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
) -> Result<Option<(SocialEffect, f64)>> {
    let steps = Steps::begin(Stage::Test, 1);
    let Some(null) = Null::fit(problem, space, best, seed) else { return Ok(None) };
    let observed = null.statistic(null.best.value, best.value);
    let (pooled_space, mut tables) = (space.pooled(&problem.model), None);
    let simulated = Simulated::run(1.0 - confidence, |draws| {
        let mut extreme = 0;
        steps.expect(draws.len() as u64);
        for block in Vec::from_iter(draws.clone()).chunks(Table::block(problem)) {
            let draw = |&index: &usize| Some((index, null.draw(&mut null.stream(index))));
            let sets = parallel::map(block, |index| {
                draw(index).filter(|(_, counts)| null.could_reach(counts, observed - TIE))
            });
            let (indices, sets): (Vec<_>, Vec<_>) = sets.into_iter().flatten().unzip();
            steps.advance((block.len() - sets.len()) as u64);
            if !sets.is_empty() {
                let tables = match &tables {
                    Some(tables) => tables,
                    None => tables.insert(null.tables(&pooled_space)?),
                };
                extreme +=
                    null.count_reaching(observed - TIE, (&indices, &sets), (tables, space), (backend, &steps))?;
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
    let (model, core) = (&problem.model, problem.model.core());
    let own = match model.rule() {
        Some(rule) => [rule.s].into_iter().chain(rule.first_type..core.parameters.len()).collect(),
        None => Vec::from_iter(core.position("s")),
    };
    own.into_iter().flat_map(|core| model.positions_of(core)).collect()
}

impl<'a> Null<'a> {
    fn fit(problem: &'a Problem, whole: &Space, best: &Point, seed: u64) -> Option<Self> {
        let (model, mut space, mut centre) = (&problem.model, whole.clone(), best.parameters.clone());
        for (parameter, range) in whole.free() {
            centre[parameter] =
                if model.is_added(parameter) { 0_f64.clamp(range.low, range.high) } else { range.at(0.5) };
        }
        for reliability in reliabilities(problem) {
            let added = model.link_at(reliability).into_iter().flat_map(|link| link.added());
            for (parameter, null) in added.map(|added| (added, 0.0)).chain([(reliability, 1.0)]) {
                match std::mem::replace(&mut space.settings[parameter], Setting::Fixed(null)) {
                    Setting::Fixed(value) if value != null => return None,
                    _ => centre[parameter] = null,
                }
            }
        }
        if !reliabilities(problem).iter().any(|&s| whole.is_free(s))
            || !ignores_counts(problem, &model.core_values(&centre))
        {
            return None;
        }
        if model.rule().is_some_and(|rule| rule.is_symmetric()) && !model.wants_preference() {
            space.settings = centre.iter().map(|&value| Setting::Fixed(value)).collect();
        }
        let surface = Surface::new(problem, problem.tallies(), &space);
        let best = Point::lowest([&centre, &best.parameters].map(|start| surface.descend(start)))?;
        let (ln_p, trials) = (problem.log_probabilities(&best.parameters), problem.data.trials_by_condition());
        best.value.is_finite().then(|| Self {
            whole: problem,
            problem: problem.pooled(),
            seed,
            space,
            best,
            ln_p,
            trials,
        })
    }

    fn stream(&self, draw: usize) -> Stream {
        random::stream(self.seed, "social", draw as u64)
    }

    /// The most by which a draw's statistic can exceed that of its pooled fit.
    fn gain_of_spreads(&self) -> f64 {
        GAIN_OF_SPREAD * self.whole.model.map().map_or(0, |map| map.varied.len()) as f64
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
        self.problem.objective == Objective::Rmse
            || misfits(&self.problem.data, counts, &self.ln_p)[0] + self.gain_of_spreads() >= statistic
    }

    fn draw(&self, stream: &mut Stream) -> Vec<f64> {
        let data = &self.problem.data;
        let even = self.ln_p.iter().all(|ln_p| (ln_p - self.ln_p[0]).abs() < 1e-9);
        match data.layout {
            _ if self.whole.is_by_animal() => self.whole.draw(&self.best.parameters, stream).counts,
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
        let cells = coarse::affordable_cells(&expected) / 4;
        let Some(whole) = CoarseScan::small_with_levels_alike(&expected, space, cells)? else { return Ok(Vec::new()) };
        let first_free = |positions: &[usize]| positions.iter().copied().find(|&position| space.is_free(position));
        let mut vanishing = Vec::from_iter(first_free(&reliabilities(&self.problem)).map(|s| (s, false)));
        let noise = self.problem.model.rule().map(|rule| Vec::from_iter(self.problem.model.positions_of(rule.p_rand)));
        vanishing.extend(noise.and_then(|noise| first_free(&noise)).map(|p_rand| (p_rand, true)));
        let mut scans = Vec::new();
        for (axis, upper) in vanishing.iter().filter_map(|end| Some((space.free().find(|it| it.0 == end.0)?, end.1))) {
            scans.extend(whole.near_end(&expected, axis, upper)?);
        }
        let null_value = expected.value(&self.best.parameters);
        let noise = self.noise();
        let rows = TABLE_ROWS.min(Table::affordable_rows(&self.problem) / 3).max(1);
        let table = |scan: &CoarseScan| {
            let loss = |value: f64| match self.problem.objective {
                Objective::Likelihood => value - null_value,
                Objective::Rmse => independent_values(data) as f64 * (value / noise).powi(2) / 2.0,
            };
            let faint = Vec::from_iter(scan.cells().filter(|&(_, value)| FAINT.contains(&loss(value))).map(|it| it.0));
            let faint = if faint.is_empty() { scan.best_cells(rows) } else { faint };
            let cells = faint.sample(&mut random::stream(0, "faint cells", 0), rows).map(|&it| scan.parameters(it));
            Table::of_cells(&self.problem, space, &self.best, &Vec::from_iter(cells))
        };
        Ok(scans.iter().chain([&whole]).map(table).collect())
    }

    /// The RMSE of a typical draw.
    fn noise(&self) -> f64 {
        let counts = self.draw(&mut random::stream(0, "noise", 0));
        Objective::Rmse.score(&self.problem.data, &counts, &self.ln_p).max(LEAST_RMSE)
    }

    /// How many of `sets`, which are the draws with these `indices`, have at least this `statistic`.
    fn count_reaching(
        &self,
        statistic: f64,
        (indices, sets): (&[usize], &[Vec<f64>]),
        (tables, space): (&[Table], &Space),
        (backend, steps): (&Backend, &Steps),
    ) -> Result<usize> {
        let (problem, model) = (&self.problem, &self.problem.model);
        let added = space.free_count().saturating_sub(model.core().parameters.len());
        let most_gain = MOST_GAIN + GAIN_OF_ADDED * added as f64 + self.gain_of_spreads();
        let (null_space, pooled_space) = (self.space.pooled(model), space.pooled(model));
        let cells = tables.iter().map(|table| table.best_cells(backend, sets)).collect::<Result<Vec<_>>>()?;
        let reaches = |set: usize| {
            let null = Surface::new(problem, &sets[set], &null_space).roughly().descend(&self.best.parameters);
            let value =
                |cell: &[f64]| problem.objective.score(&problem.data, &sets[set], &problem.log_probabilities(cell));
            let starts = Vec::from_iter(cells.iter().filter_map(|cells| cells[set]));
            let at_cells = self.statistic(null.value, starts.iter().map(|cell| value(cell)).fold(null.value, f64::min));
            if 2.0 * at_cells + most_gain < statistic {
                return false;
            }
            let surface = Surface::new(problem, &sets[set], &pooled_space).roughly();
            let mut refined = starts.iter().map(|start| surface.descend(start));
            if self.whole.is_marginal() {
                return self.marginal_statistic(indices[set], space, Point::lowest(refined)) >= statistic;
            }
            at_cells >= statistic || refined.any(|refined| self.statistic(null.value, refined.value) >= statistic)
        };
        Ok(steps.map(sets.len(), reaches).into_iter().filter(|&reached| reached).count())
    }

    /// A draw's statistic with the differences between its animals, from its best `pooled` fit.
    fn marginal_statistic(&self, draw: usize, space: &Space, pooled: Option<Point>) -> f64 {
        let (drawn, at_null) = (self.whole.draw(&self.best.parameters, &mut self.stream(draw)), &self.best.parameters);
        let drawn = self.whole.with_data(drawn);
        let null = Surface::new(&drawn, drawn.tallies(), &self.space).roughly().descend(at_null);
        let mut start = pooled.map_or_else(|| at_null.clone(), |pooled| pooled.parameters);
        let spreads = self.problem.model.map().into_iter().flat_map(|map| map.spreads());
        spreads.for_each(|spread| start[spread] = null.parameters[spread]);
        self.statistic(null.value, Surface::new(&drawn, drawn.tallies(), space).roughly().descend(&start).value)
    }
}

/// Whether the counts make no difference at these values of the core's parameters. A formula's `s` may mean anything.
fn ignores_counts(problem: &Problem, parameters: &[f64]) -> bool {
    let Some(formula) = problem.model.core_formula() else { return true };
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
