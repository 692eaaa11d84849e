//! The likelihood of each animal, or group, averaged over the population's differences.

use super::evaluate::Evaluator;
use super::integral::{Accuracy, Window, integrate};
use super::spacing::Spacing;
use super::{Problem, Unit};
use crate::model::{self, Deviates, MAX_VARIED, Parameter, Range, Scale, Setting};

/// For one parameter that varies, and for each of two.
const ACCURACY: [Accuracy; MAX_VARIED] =
    [Accuracy { ln_error: -14.0, most_points: 1024 }, Accuracy { ln_error: -11.5, most_points: 128 }];
/// The finest first step, in standard deviations.
const FINEST_FIRST_STEP: f64 = 0.125;
/// Points with a smaller share of an integral are left out of its changes and its means.
const LEAST_SHARE: f64 = 1e-7;

/// The integrals at one set of parameters.
#[derive(Debug)]
pub(crate) struct Marginal {
    /// For every unit; 0 for one that was left out.
    pub ln_likelihoods: Vec<f64>,
    /// The units that were integrated.
    units: Vec<usize>,
    windows: Windows,
}

/// Each unit's window, along these of the [`Deviates`].
#[derive(Debug)]
enum Windows {
    Point,
    Line(usize, Vec<Window<f64>>),
    Plane([usize; 2], Vec<Window<Window<f64>>>),
}

/// An animal at which some units were evaluated, with its share of each one's integral.
type Sample = (Deviates, Vec<(usize, f64)>);

fn deviates(axes: &[usize], values: &[f64]) -> Deviates {
    let mut deviates = Deviates::default();
    axes.iter().zip(values).for_each(|(&axis, &value)| deviates[axis] = value);
    deviates
}

/// Evaluates the likelihoods of units, for one animal at a time.
struct Likelihoods<'a> {
    evaluator: Evaluator<'a>,
    units: &'a [Unit],
    conditions: usize,
    ln_p: Vec<f64>,
}

impl<'a> Likelihoods<'a> {
    fn new(problem: &'a Problem, units: &'a [Unit]) -> Self {
        let (conditions, ln_p) = (problem.data.conditions.len(), vec![0.0; problem.data.counts.len()]);
        Self { evaluator: Evaluator::new(problem), units, conditions, ln_p }
    }

    /// Leaves out the conditions that none of these units was in, unless they would be few.
    fn want(&mut self, units: impl Iterator<Item = usize> + Clone) {
        /// Conditions that are listed this many times over are taken to be all.
        const COVER: usize = 4;
        let wanted = &mut self.evaluator.wanted;
        wanted.clear();
        if units.clone().map(|unit| self.units[unit].conditions.len()).sum::<usize>() < COVER * self.conditions {
            wanted.resize(self.conditions, false);
            units.flat_map(|unit| &self.units[unit].conditions).for_each(|&condition| wanted[condition] = true);
        }
    }

    /// An animal for which the model is undefined has the likelihood 0.
    fn at(&mut self, parameters: &[f64], animal: Deviates, units: &[usize]) -> Vec<f64> {
        self.want(units.iter().copied());
        self.evaluator.fill_all(parameters, animal, &mut self.ln_p);
        units.iter().map(|&unit| self.units[unit].dot(&self.ln_p).max(f64::NEG_INFINITY)).collect()
    }
}

impl Problem {
    /// The deviates that matter at `parameters`, or would once one of the `moving` parameters changed.
    pub(crate) fn varying_axes(&self, parameters: &[f64], moving: &dyn Fn(usize) -> bool) -> Vec<usize> {
        let spreads = self.model.map().into_iter().flat_map(|map| map.spreads().enumerate());
        spreads.filter(|&(_, spread)| parameters[spread] != 0.0 || moving(spread)).map(|(axis, _)| axis).collect()
    }

    /// Integrates the units for which `include` holds along `axes`, the first outermost.
    pub(crate) fn marginal(&self, parameters: &[f64], axes: &[usize], include: &dyn Fn(usize) -> bool) -> Marginal {
        self.marginal_of(self.units(), parameters, axes, include)
    }

    pub(super) fn marginal_of(
        &self,
        all: &[Unit],
        parameters: &[f64],
        axes: &[usize],
        include: &dyn Fn(usize) -> bool,
    ) -> Marginal {
        let units = Vec::from_iter((0..all.len()).filter(|&unit| include(unit)));
        let mut likelihoods = Likelihoods::new(self, all);
        let mut at = |values: &[f64], units: &[usize]| likelihoods.at(parameters, deviates(axes, values), units);
        let (spacing, accuracy) = (|axis| self.spacing(parameters, axis), ACCURACY[axes.len().max(1) - 1]);
        let (found, windows) = match *axes {
            [] => (at(&[], &units), Windows::Point),
            [axis] => {
                let windows = integrate(&units, spacing(axis), accuracy, &mut |z, units| at(&[z], units));
                (windows.iter().map(|window| window.ln_integral).collect(), Windows::Line(axis, windows))
            }
            [outer, inner, ..] => {
                let windows = integrate(&units, spacing(outer), accuracy, &mut |first, units| {
                    integrate(units, spacing(inner), accuracy, &mut |second, units| at(&[first, second], units))
                });
                (windows.iter().map(|window| window.ln_integral).collect(), Windows::Plane([outer, inner], windows))
            }
        };
        let mut ln_likelihoods = vec![0.0; all.len()];
        units.iter().zip(found).for_each(|(&unit, found)| ln_likelihoods[unit] = found);
        Marginal { ln_likelihoods, units, windows }
    }

    /// So close that no peak of a likelihood can lie between two points that both show nothing of it.
    fn spacing(&self, parameters: &[f64], axis: usize) -> Spacing {
        /// A population narrower than this many times its link's size gains nothing by crowding.
        const NARROW: f64 = 3.0;
        let link = self.model.map().and_then(|map| map.varied_links().nth(axis));
        let Some((link, deviation)) = link.and_then(|link| Some((link, parameters[link.spread?.0]))) else {
            return Spacing { step: 1.0, crowded: None };
        };
        let Parameter { scale, default, .. } = link.parameter;
        let longest = if scale == Scale::Linear { 3.0 * link.size } else { 1.0 };
        let is_reliability = matches!(default, Setting::Free(Range { spacing: model::Spacing::Reliability(_), .. }));
        let at_one =
            link.positions().map(|at| -parameters[at].ln()).sum::<f64>() / link.positions().len() as f64 / deviation;
        let is_crowded = scale == Scale::Log && is_reliability && deviation > NARROW * link.size && at_one.is_finite();
        Spacing {
            step: (longest / deviation).log2().floor().exp2().clamp(FINEST_FIRST_STEP, 1.0),
            crowded: is_crowded.then_some((at_one, link.size / deviation)),
        }
    }

    /// How each unit's log-likelihood changes from `parameters` to each of the slightly `moved` ones: a list for each.
    /// The points of `marginal` serve for all, so that no change of points can pass for a slope.
    pub(crate) fn changes(&self, marginal: &Marginal, parameters: &[f64], moved: &[Vec<f64>]) -> Vec<Vec<f64>> {
        /// Changes that are summed side by side, in vector registers.
        const WIDTH: usize = 4;
        let (data, units) = (&self.data, self.units());
        let mut likelihoods = Likelihoods::new(self, units);
        let (mut before, mut after) = (Vec::new(), vec![0.0; data.counts.len()]);
        let mut by_outcome = vec![vec![[0.0; WIDTH]; data.counts.len()]; moved.len().div_ceil(WIDTH)];
        let mut measured = vec![None; self.model.map().map_or(0, |map| map.links.len())];
        let mut changes = vec![vec![0.0; units.len()]; moved.len()];
        for (animal, shares) in marginal.samples() {
            crate::cancel::stop_if_cancelled();
            likelihoods.want(shares.iter().map(|&(unit, _)| unit));
            let Likelihoods { evaluator, ln_p, .. } = &mut likelihoods;
            for part in self.parts.iter() {
                if !evaluator.wants_any(part) {
                    continue;
                }
                evaluator.enter(part, parameters, animal);
                evaluator.fill(part, ln_p);
                before.clone_from(&evaluator.values);
                measured.fill(None);
                for (axis, moved) in moved.iter().enumerate() {
                    evaluator.enter(part, moved, animal);
                    let outcomes = part.conditions.iter().flat_map(|&condition| data.outcomes(condition));
                    // A median, its slopes and its standard deviation all move one value, so one evaluation serves them.
                    let shift = Shift::between(&before, &evaluator.values);
                    let (like, factor) = match shift {
                        Shift::None => (axis, 0.0),
                        Shift::Slight(at, by) if let Some((like, earlier)) = measured[at] => (like, by / earlier),
                        _ => {
                            evaluator.fill(part, &mut after);
                            for outcome in outcomes {
                                let change = after[outcome] - ln_p[outcome];
                                by_outcome[axis / WIDTH][outcome][axis % WIDTH] =
                                    if change.is_finite() { change } else { 0.0 };
                            }
                            if let Shift::Slight(at, by) = shift {
                                measured[at] = Some((axis, by));
                            }
                            continue;
                        }
                    };
                    for outcome in outcomes {
                        by_outcome[axis / WIDTH][outcome][axis % WIDTH] =
                            factor * by_outcome[like / WIDTH][outcome][like % WIDTH];
                    }
                }
            }
            for (by_outcome, changes) in by_outcome.iter().zip(changes.chunks_mut(WIDTH)) {
                for &(unit, share) in &shares {
                    let mut sums = [0.0; WIDTH];
                    for &(outcome, count) in &units[unit].counts {
                        (0..WIDTH).for_each(|lane| sums[lane] += count * by_outcome[outcome][lane]);
                    }
                    changes.iter_mut().zip(sums).for_each(|(changes, sum)| changes[unit] += share * exp_m1(sum));
                }
            }
        }
        changes.iter_mut().flatten().for_each(|change| *change = change.ln_1p());
        changes
    }

    /// For each unit, the probabilities of the outcomes of its own conditions, averaged over what its data leave open.
    pub(crate) fn own_probabilities(&self, parameters: &[f64]) -> Vec<Vec<f64>> {
        let (data, units) = (&self.data, self.units());
        let outcomes = |unit: usize| units[unit].conditions.iter().flat_map(|&condition| data.outcomes(condition));
        let mut own = Vec::from_iter((0..units.len()).map(|unit| vec![0.0; outcomes(unit).count()]));
        let mut likelihoods = Likelihoods::new(self, units);
        for (animal, shares) in
            self.marginal(parameters, &self.varying_axes(parameters, &|_| false), &|_| true).samples()
        {
            likelihoods.want(shares.iter().map(|&(unit, _)| unit));
            let Likelihoods { evaluator, ln_p: p, .. } = &mut likelihoods;
            evaluator.fill_all(parameters, animal, p);
            for condition in (0..data.conditions.len()).filter(|&condition| evaluator.wants(condition)) {
                p[data.outcomes(condition)].iter_mut().for_each(|p| *p = p.exp());
            }
            for (unit, share) in shares {
                own[unit].iter_mut().zip(outcomes(unit)).for_each(|(own, outcome)| *own += share * p[outcome]);
            }
        }
        own
    }
}

/// How the core's values differ between two sets of a study's parameters.
#[derive(Clone, Copy)]
enum Shift {
    None,
    /// One of them, by so little that its effect is in proportion, but by far more than its rounding.
    Slight(usize, f64),
    Other,
}

impl Shift {
    fn between(before: &[f64], after: &[f64]) -> Self {
        const SLIGHT: std::ops::Range<f64> = 1e-10..1e-5;
        let mut changed = (0..before.len()).filter(|&at| before[at] != after[at]);
        match (changed.next(), changed.next()) {
            (None, _) => Self::None,
            (Some(at), None) if SLIGHT.contains(&(after[at] / before[at] - 1.0).abs()) => {
                Self::Slight(at, after[at] - before[at])
            }
            _ => Self::Other,
        }
    }
}

/// eˣ − 1, quickly where x is as small as a finite difference makes it.
fn exp_m1(x: f64) -> f64 {
    if x.abs() < 1e-3 { x * (1.0 + x * (0.5 + x / 6.0)) } else { x.exp_m1() }
}

impl Marginal {
    fn samples(&self) -> Vec<Sample> {
        let mut all: Vec<(Deviates, usize, f64)> = Vec::new();
        for (at, &unit) in self.units.iter().enumerate() {
            match &self.windows {
                Windows::Point => all.push((Deviates::default(), unit, 1.0)),
                Windows::Line(axis, windows) => {
                    all.extend(windows[at].shares().map(|(z, share, _)| (deviates(&[*axis], &[z]), unit, share)));
                }
                Windows::Plane(axes, windows) => {
                    for (first, outer, inner) in windows[at].shares() {
                        all.extend(
                            inner
                                .shares()
                                .map(|(second, share, _)| (deviates(axes, &[first, second]), unit, outer * share)),
                        );
                    }
                }
            }
        }
        all.retain(|&(.., share)| share > LEAST_SHARE);
        all.sort_by_key(|(animal, ..)| animal.map(f64::to_bits));
        let sample = |alike: &[(Deviates, usize, f64)]| (alike[0].0, alike.iter().map(|it| (it.1, it.2)).collect());
        all.chunk_by(|a, b| a.0 == b.0).map(sample).collect()
    }

    /// For each unit that was integrated, the quantiles of its deviate along the outermost axis, given its data.
    pub(crate) fn quantiles<const N: usize>(&self, levels: [f64; N]) -> Vec<[f64; N]> {
        match &self.windows {
            Windows::Point => vec![[0.0; N]; self.units.len()],
            Windows::Line(_, windows) => windows.iter().map(|window| window.quantiles(levels)).collect(),
            Windows::Plane(_, windows) => windows.iter().map(|window| window.quantiles(levels)).collect(),
        }
    }
}
