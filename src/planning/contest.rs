//! One rival against one set of assumed values: finds the point of the rival that a design tells worst.

use super::cuts::Cut;
use super::menu::Menu;
use super::question::Rival;
use super::tables::{part_of, summed};
use crate::Result;
use crate::backend::Backend;
use crate::data::{Layout, Observations};
use crate::design::Experiment;
use crate::grid::Space;
use crate::inference::past_ranges;
use crate::model::{Deviates, Model};
use crate::optimise::coarse::{FEWEST_CELLS, default_cells, unless_hopeless};
use crate::optimise::starts::optima;
use crate::optimise::{Point, Surface, search_space};
use crate::problem::Problem;
use crate::study::Candidate;

/// The expected outcomes are scaled to so many trials, so that rounding them for a scan changes little.
const SCALED_TRIALS: f64 = 1e5;
/// Stands in for the divergence in a trial that a rival rules out, or for which it is undefined.
const MOST_DIVERGENCE: f64 = 100.0;
/// Descents from the nearest known cuts, and from a scan's optima.
const STARTS: usize = 3;
/// How many times fewer cells than a fit's a scan has for a model with terms, whose cells are slow.
const STUDY_SHRINKAGE: u64 = 32;
/// A point gives a new cut if its divergence differs from every known one's by this share.
const DISTINCT: f64 = 1e-5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    /// Descend from the nearest known points.
    Local,
    /// Also scan the rival's ranges.
    Global,
}

#[derive(Clone)]
pub(super) struct Contest {
    pub scenario: usize,
    pub kind: usize,
    /// What its divergences count for in the criterion.
    pub weight: f64,
    /// Whether the rival may leave its ranges, as it may in a fit's verdict on k.
    pub passes_ranges: bool,
    pub cuts: Vec<Cut>,
    /// On all the menu's conditions, for the median animal.
    pub rival: Candidate,
    /// ln P of each of their outcomes at the assumed values.
    pub truth: Vec<f64>,
    pub choices_in_trial: f64,
}

/// The likelihood of the median animal's choices. A share is the mean of several.
fn as_choices(mut plan: Observations, model: &Model) -> Result<Problem> {
    if plan.layout == Layout::Shares {
        plan.layout = Layout::Counts;
    }
    Ok(Problem::new(plan, model.clone(), None)?.pooled())
}

impl Contest {
    /// `assumed` and `rival` are on all the menu's conditions.
    pub(super) fn new(scenario: usize, assumed: &Experiment, rival: Rival, choices_in_trial: f64) -> Self {
        let Candidate { problem, space } = rival.candidate;
        Self {
            scenario,
            kind: rival.kind,
            weight: 1.0,
            passes_ranges: false,
            cuts: Vec::new(),
            rival: Candidate { space: space.pooled(&problem.model), problem: problem.pooled() },
            truth: assumed.problem.log_probabilities_for(&assumed.parameters, Deviates::default()),
            choices_in_trial,
        }
    }

    pub(super) fn model(&self) -> &Model {
        &self.rival.problem.model
    }

    /// The least divergence among the known cuts, in `times` these trials and those already run.
    pub(super) fn divergence(&self, trials: &[(usize, f64)], times: f64) -> f64 {
        self.cuts.iter().map(|cut| cut.done + times * cut.of(trials)).fold(f64::INFINITY, f64::min)
    }

    /// The cuts, those that are hardest to tell by `trials` first.
    pub(super) fn nearest(&self, trials: &[(usize, f64)]) -> Vec<&Cut> {
        let mut ranked = Vec::from_iter(self.cuts.iter().map(|cut| (cut.with_done(trials), cut)));
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|(_, cut)| cut).collect()
    }

    /// Fits the rival to the expected outcomes of `trials` and of those already run, and keeps the cuts that are new.
    pub(super) fn challenge(
        &mut self,
        menu: &Menu,
        trials: &[(usize, f64)],
        effort: Effort,
        backend: &Backend,
    ) -> Result<()> {
        let problem = self.expected(menu, &summed([trials, &menu.done].concat()))?;
        let space = self.rival.space.without_idle_types(&problem);
        let mut starts = Vec::from_iter(self.nearest(trials).iter().take(STARTS).map(|cut| cut.parameters.clone()));
        if effort == Effort::Global || starts.is_empty() {
            // Each type of replica would be another axis, and they make no basins of their own.
            let (kinds, nearest) = (0..menu.all.names.replica_types.len(), starts.first().map(Vec::as_slice));
            starts.extend(scanned_starts(&problem, &space.holding_types(self.model(), kinds, nearest), backend)?);
        }
        let surface = Surface::new(&problem, problem.tallies(), &search_space(&problem, &space));
        let bottom = |start: &Vec<f64>| {
            let within = surface.descend(start);
            let beyond = self.passes_ranges.then(|| past_ranges(&surface, &within.parameters)).flatten();
            beyond.filter(|beyond| beyond.value < within.value).unwrap_or(within)
        };
        let mut points = Vec::from_iter(starts.iter().map(bottom));
        points.sort_by(|a, b| a.value.total_cmp(&b.value));
        let mut known = Vec::from_iter(self.cuts.iter().map(|cut| cut.with_done(trials)));
        for Point { parameters, .. } in points {
            let cut = self.cut(menu, parameters);
            let value = cut.with_done(trials);
            if known.iter().all(|known| (known - value).abs() > DISTINCT * value) {
                known.push(value);
                self.cuts.push(cut);
            }
        }
        Ok(())
    }

    fn expected(&self, menu: &Menu, trials: &[(usize, f64)]) -> Result<Problem> {
        let scale = SCALED_TRIALS / trials.iter().map(|it| it.1).sum::<f64>();
        let counts = |&(at, trials): &(usize, f64)| {
            self.truth[menu.all.outcomes(at)].iter().map(move |ln_p| scale * trials * ln_p.exp())
        };
        as_choices(part_of(&menu.all, trials).with_counts(trials.iter().flat_map(counts).collect()), self.model())
    }

    fn cut(&self, menu: &Menu, parameters: Vec<f64>) -> Cut {
        let ln_q = self.rival.problem.log_probabilities_for(&parameters, Deviates::default());
        // p·ln(p/q) − p + q: no term is negative, so a divergence near 0 keeps its digits.
        let term = |outcome: usize| match (self.truth[outcome].exp(), ln_q[outcome] - self.truth[outcome]) {
            (p, gap) if p == 0.0 || gap > 1.0 => ln_q[outcome].exp() - if p > 0.0 { p * (1.0 + gap) } else { 0.0 },
            (p, gap) => p * (gap.exp_m1() - gap),
        };
        let divergence = |outcomes: std::ops::Range<usize>| outcomes.map(term).sum::<f64>().min(MOST_DIVERGENCE);
        let by_condition = Vec::from_iter(menu.all.outcome_ranges().map(|it| self.choices_in_trial * divergence(it)));
        let of_bundle =
            |conditions: &[usize]| menu.copies() * conditions.iter().map(|&at| by_condition[at]).sum::<f64>();
        let by_bundle = menu.bundles.iter().map(|bundle| of_bundle(&bundle.conditions)).collect();
        let cut = Cut { parameters, by_condition, by_bundle, done: 0.0 };
        Cut { done: cut.of(&menu.done), ..cut }
    }
}

/// Never empty. The kernels take whole counts.
fn scanned_starts(problem: &Problem, space: &Space, backend: &Backend) -> Result<Vec<Vec<f64>>> {
    let whole = problem.with_counts(problem.tallies().iter().map(|count| count.round()).collect());
    let cells = default_cells(&whole, space);
    let cells = if problem.model.map().is_some() { (cells / STUDY_SHRINKAGE).max(FEWEST_CELLS) } else { cells };
    let mut found = unless_hopeless(optima(&whole, space, backend, cells))?.unwrap_or_default();
    found.dedup_by(|next, kept| next.value - kept.value < 1e-3);
    let mut starts = Vec::from_iter(found.into_iter().take(STARTS).map(|point| point.parameters));
    if starts.is_empty() {
        starts.push(space.settings.iter().map(|setting| setting.ends()[0].midpoint(setting.ends()[1])).collect());
    }
    Ok(starts)
}
