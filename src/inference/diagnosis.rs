//! Looks for the cause of a misfit: a favoured side, animals that differ, or groups that agree for another reason.
//!
//! Each test asks whether the residuals lean in one direction by more than chance explains (a score test).

use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor, StudentsT};

use crate::data::{Condition, Layout, Observations};
use crate::formula::Formula;
use crate::model::{Link, Model};
use crate::problem::Problem;

/// A cause is named at or below this p-value.
pub(super) const ALARM_LEVEL: f64 = 0.01;
/// Replicas separate following from a shared preference if their pull is significant at this level.
const REPLICA_LEVEL: f64 = 0.05;
/// The normal quantile of 1 − [`ALARM_LEVEL`].
const ALARM_QUANTILE: f64 = 2.326;
/// An impossible outcome counts as this unlikely.
const LEAST_LN_P: f64 = -50.0;
/// The relative change in s from which its effect is taken.
const STEP: f64 = 1e-4;
/// Degrees of freedom beyond which t is normal to four digits.
const MANY_DEGREES: f64 = 10_000.0;

/// What the data show that the model leaves out.
#[derive(Default)]
pub(super) struct Diagnosis {
    /// The option that is chosen too often, and the p-value.
    pub side_preference: Option<(usize, f64)>,
    /// In what, and the p-value.
    pub animals_differ: Option<(Trait, f64)>,
    pub confounded: Option<Confound>,
    /// Whether the residuals of similar predictions are alike, as under a wrong model and not under extra scatter.
    pub patterned: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trait {
    Following,
    Side,
}

impl Trait {
    /// Those in which the model already lets the animals differ.
    pub(super) fn modelled(model: &Model) -> Vec<Self> {
        let of = |link: &Link| match model.rule() {
            _ if model.is_added(link.first) => Some(Self::Side),
            Some(rule) => model.positions_of(rule.s).contains(&link.first).then_some(Self::Following),
            None => Some(Self::Following),
        };
        model.map().into_iter().flat_map(|map| map.varied_links()).filter_map(of).collect()
    }
}

/// Why groups that follow cannot be told from groups that share a preference.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Confound {
    NoUnevenReplicas,
    ReplicasIgnored,
}

pub(super) fn diagnose(problem: &Problem, parameters: &[f64]) -> Diagnosis {
    let p = if problem.is_by_animal() {
        problem.own_probabilities(parameters).concat()
    } else {
        problem.probabilities(parameters, None)
    };
    let apart = problem.is_by_animal().then(|| problem.data.with_clusters_apart());
    let residuals = Residuals { data: apart.as_ref().unwrap_or(&problem.data), p };
    let modelled = Trait::modelled(&problem.model);
    let ways = if modelled.contains(&Trait::Following) {
        Vec::new()
    } else {
        ways_to_follow(problem, parameters, &residuals.p)
    };
    Diagnosis {
        side_preference: residuals.side_preference().filter(|_| treats_sides_alike(problem, parameters)),
        animals_differ: residuals.animals_differ(&ways, !modelled.contains(&Trait::Side)),
        confounded: confounded(problem, parameters),
        patterned: residuals.are_patterned(),
    }
}

/// For each way in which an animal may follow more strongly than the fit, how that changes each outcome's ln P.
/// `p` are the fitted probabilities, of each animal's own outcomes where the animals differ.
fn ways_to_follow(problem: &Problem, parameters: &[f64], p: &[f64]) -> Vec<Vec<f64>> {
    // It makes more of the choices that the fit finds likely.
    let mut ways = vec![Vec::from_iter(p.iter().map(|p| p.ln().max(LEAST_LN_P)))];
    // Or its s is larger. Unless k = 1 that is another way, as it also makes large counts look more alike.
    if let Some(rule) = problem.model.rule() {
        let mut raised = parameters.to_vec();
        problem.model.positions_of(rule.s).for_each(|s| raised[s] *= 1.0 + STEP);
        let [fitted, raised] = [parameters, &raised].map(|parameters| problem.log_probabilities(parameters));
        let change = |outcome: usize| (raised[outcome].max(LEAST_LN_P) - fitted[outcome].max(LEAST_LN_P)) / STEP;
        let own = problem.units().iter().flat_map(|unit| &unit.conditions).flat_map(|&at| problem.data.outcomes(at));
        ways.push(if problem.is_by_animal() { own.map(change).collect() } else { (0..p.len()).map(change).collect() });
    }
    ways
}

struct Residuals<'a> {
    data: &'a Observations,
    /// The fitted probability of each outcome.
    p: Vec<f64>,
}

/// How far some trials lean in a direction, and the second and fourth cumulants of that under the model.
#[derive(Clone, Copy, Default)]
struct Lean {
    excess: f64,
    variance: f64,
    kurtosis: f64,
}

impl Lean {
    fn of(counts: impl IntoIterator<Item = (usize, f64)>, each: &[Self]) -> Self {
        counts.into_iter().fold(Self::default(), |sum, (outcome, count)| Self {
            excess: sum.excess + count * each[outcome].excess,
            variance: sum.variance + count * each[outcome].variance,
            kurtosis: sum.kurtosis + count * each[outcome].kurtosis,
        })
    }
}

/// The units with any variance, each less its share of what they all have in common; and that common excess.
fn centred(mut units: Vec<Lean>) -> (Vec<Lean>, Lean) {
    units.retain(|unit| unit.variance > 1e-12);
    let total = Lean::of((0..units.len()).map(|unit| (unit, 1.0)), &units);
    units.iter_mut().for_each(|unit| unit.excess -= total.excess * unit.variance / total.variance);
    (units, total)
}

fn two_sided(t: f64, degrees: f64) -> Option<f64> {
    StudentsT::new(0.0, 1.0, degrees.min(MANY_DEGREES)).ok().filter(|_| t.is_finite()).map(|law| 2.0 * law.sf(t.abs()))
}

impl Residuals<'_> {
    /// The lean of one trial with each outcome, where `score` gives an outcome's size in the direction.
    fn direction(&self, score: impl Fn(&Condition, usize, usize) -> f64) -> Vec<Lean> {
        let mut each = Vec::with_capacity(self.p.len());
        for (condition, outcomes) in self.data.conditions.iter().zip(self.data.outcome_ranges()) {
            let scores = Vec::from_iter(outcomes.clone().enumerate().map(|(own, at)| score(condition, own, at)));
            let possible = || self.p[outcomes.clone()].iter().zip(&scores).filter(|(p, _)| **p > 0.0);
            let moment = |about: f64, order: i32| possible().map(|(p, score)| p * (score - about).powi(order)).sum();
            let mean: f64 = moment(0.0, 1);
            let variance: f64 = moment(mean, 2);
            let kurtosis = moment(mean, 4) - 3.0 * variance * variance;
            each.extend(scores.iter().map(|score| Lean { excess: score - mean, variance, kurtosis }));
        }
        each
    }

    /// How many animals an outcome puts at `option`.
    fn at_option(condition: &Condition, outcome: usize, option: usize) -> f64 {
        if condition.group_size.is_some() { outcome as f64 } else { f64::from(outcome == option) }
    }

    fn by_cluster(&self, each: &[Lean]) -> Vec<Lean> {
        self.data.clusters.iter().map(|cluster| Lean::of(cluster.counts.iter().copied(), each)).collect()
    }

    /// By row where shares have rows, and else by condition.
    fn by_finest_unit(&self, each: &[Lean]) -> Vec<Lean> {
        let data = self.data;
        let rows = data.row_shares.iter().enumerate().flat_map(|(condition, rows)| {
            rows.iter().map(move |&p_x| Lean::of([(2 * condition, p_x), (2 * condition + 1, 1.0 - p_x)], each))
        });
        let conditions = data.outcome_ranges().map(|outcomes| Lean::of(outcomes.map(|at| (at, data.counts[at])), each));
        if data.row_shares.is_empty() { conditions.collect() } else { rows.collect() }
    }

    fn side_preference(&self) -> Option<(usize, f64)> {
        let options = if self.data.option_count() == 2 { 1 } else { self.data.option_count() };
        let tests = (0..options).filter(|_| !self.data.folded).filter_map(|option| self.preference_for(option));
        let (option, p_value) = tests.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((option, p_value * options as f64)).filter(|&(_, p_value)| p_value <= ALARM_LEVEL)
    }

    /// Trials with the option ahead and with it behind weigh the same in all, so that a wrong shape of the rule
    /// cancels. If it is always ahead, only ties tell a liking for it from following.
    fn preference_for(&self, option: usize) -> Option<(usize, f64)> {
        let data = self.data;
        let lead = |condition: &Condition| {
            let lead = condition.seen[option] * condition.seen.len() as f64 - condition.seen.iter().sum::<f64>();
            let by_type = condition.types[0].cmp(&condition.types[1]) as i8;
            if lead == 0.0 { by_type.into() } else { lead.signum() }
        };
        let trials = data.trials_by_condition();
        let with_lead = |sign: f64| -> f64 {
            data.conditions.iter().zip(&trials).filter(|(condition, _)| lead(condition) == sign).map(|it| it.1).sum()
        };
        let (ahead, behind) = (with_lead(1.0), with_lead(-1.0));
        let weight = |condition: &Condition| match lead(condition) {
            1.0 => (behind / ahead).min(1.0),
            -1.0 => (ahead / behind).min(1.0),
            _ => 1.0,
        };
        let each = self.direction(|condition, own, _| weight(condition) * Self::at_option(condition, own, option));
        let clustered = !data.clusters.is_empty();
        let (units, total) = centred(if clustered { self.by_cluster(&each) } else { self.by_finest_unit(&each) });
        let degrees = units.len() as f64 - 1.0;
        let scatter = units.iter().map(|unit| unit.excess.powi(2)).sum::<f64>() * (degrees + 1.0) / degrees.max(1.0);
        let (variance, degrees) = match data.layout {
            Layout::Shares => (scatter, degrees),
            _ => (scatter.max(total.variance), if clustered { degrees } else { MANY_DEGREES }),
        };
        let preferred = if total.excess > 0.0 { option } else { 1 };
        let p_value = two_sided(total.excess / variance.sqrt(), degrees)?;
        // Among many options, one that is shunned shows as a preference for the others.
        (total.excess > 0.0 || data.option_count() == 2).then_some((preferred, p_value))
    }

    fn animals_differ(&self, ways_to_follow: &[Vec<f64>], in_side: bool) -> Option<(Trait, f64)> {
        let following = ways_to_follow.iter().map(|way| self.direction(|_, _, outcome| way[outcome]));
        let following = following.filter_map(|each| self.scatter_between_animals(&each)).reduce(f64::min);
        let side = self
            .scatter_between_animals(&self.direction(|condition, own, _| Self::at_option(condition, own, 0)))
            .filter(|_| in_side);
        let tests = (ways_to_follow.len() + 1) as f64;
        let alarms = [(Trait::Following, following), (Trait::Side, side)].into_iter().filter_map(|(what, p_value)| {
            Some((what, tests * p_value?)).filter(|&(_, p_value)| p_value <= ALARM_LEVEL)
        });
        // If one option is always the larger, a liking for it is the same as following, so that is named first.
        let both_lead =
            [0, 1].iter().all(|&side| self.data.conditions.iter().any(|it| it.seen[side] > it.seen[1 - side]));
        alarms.reduce(|first, second| if both_lead && second.1 < first.1 { second } else { first })
    }

    /// The chance of so much scatter between clusters if the animals were alike.
    fn scatter_between_animals(&self, each: &[Lean]) -> Option<f64> {
        let (animals, _) = centred(self.by_cluster(each));
        let squares = |units: &[Lean]| units.iter().map(|unit| unit.excess.powi(2) / unit.variance).sum::<f64>();
        let degrees = animals.len().checked_sub(1).filter(|&degrees| degrees > 0)? as f64;
        if self.data.layout == Layout::Shares {
            // Shares have no known noise, so the scatter between animals is set against that within them.
            let cells =
                self.data.clusters.iter().flat_map(|cluster| cluster.counts.chunk_by(|a, b| a.0 / 2 == b.0 / 2));
            let (cells, _) = centred(cells.map(|cell| Lean::of(cell.iter().copied(), each)).collect());
            let within = (cells.len() - animals.len().min(cells.len())) as f64;
            let ratio = (squares(&animals) / degrees) / ((squares(&cells) - squares(&animals)) / within);
            let law = FisherSnedecor::new(degrees, within).ok();
            return law.filter(|_| ratio.is_finite() && ratio >= 0.0).map(|law| law.sf(ratio));
        }
        // χ², scaled to the variance that the squares have when each animal has few trials (Satterthwaite).
        let spread = animals.iter().map(|unit| 2.0 + unit.kurtosis / unit.variance.powi(2)).sum::<f64>();
        let scale = (spread / (2.0 * (degrees + 1.0))).max(1.0);
        ChiSquared::new(degrees / scale).ok().map(|law| law.sf(squares(&animals) / scale))
    }

    /// By the correlation of each residual with that of the next larger prediction.
    fn are_patterned(&self) -> bool {
        let data = self.data;
        let mut residuals = Vec::new();
        for (outcomes, trials) in data.outcome_ranges().zip(data.trials_by_condition()) {
            let likeliest = outcomes.max_by(|&a, &b| self.p[a].total_cmp(&self.p[b])).unwrap_or(0);
            let p = self.p[likeliest];
            residuals.push((p, (data.counts[likeliest] - trials * p) / (trials * p * (1.0 - p)).sqrt()));
        }
        residuals.retain(|(_, residual)| residual.is_finite());
        residuals.sort_by(|a, b| a.0.total_cmp(&b.0));
        let products: f64 = residuals.windows(2).map(|pair| pair[0].1 * pair[1].1).sum();
        let spread: f64 = residuals.windows(2).map(|pair| (pair[0].1 * pair[1].1).powi(2)).sum();
        products > ALARM_QUANTILE * spread.sqrt()
    }
}

/// Whether swapping the first two options would only swap the model's probabilities.
fn treats_sides_alike(problem: &Problem, parameters: &[f64]) -> bool {
    let model = &problem.model;
    let values = model.core_values(parameters);
    let is_mirrored = |formula: &Formula, node: usize| {
        let (inputs, mut mirrored) = (problem.nodes.inputs(node), problem.nodes.inputs(node).to_vec());
        mirrored.swap(0, 1);
        let [p_x, p_y] = [inputs, &mirrored].map(|inputs| formula.p_x(inputs, &values, &mut Vec::new()));
        (p_x + p_y - 1.0).abs() < 1e-9
    };
    match (model.rule(), model.core_formula()) {
        _ if model.wants_preference() => false,
        (Some(rule), _) => rule.is_symmetric() || values[rule.a_x] == values[rule.a_y],
        (_, Some(formula)) if model.weight.is_none() => {
            (0..problem.nodes.list.len()).all(|node| is_mirrored(formula, node))
        }
        _ => true,
    }
}

/// In a group, an animal sees the earlier choices of its own companions. A preference that they share makes them
/// agree just as following does; only a pull towards replicas, which the experimenter placed, tells the two apart.
fn confounded(problem: &Problem, parameters: &[f64]) -> Option<Confound> {
    let data = &problem.data;
    data.conditions.iter().find(|condition| condition.group_size > Some(1))?;
    let values = problem.model.core_values(parameters);
    let pull = |condition: &Condition| {
        let weight = |side: usize| match (problem.model.rule(), condition.types[side]) {
            (Some(rule), Some(kind)) => values[rule.first_type + kind].ln(),
            (Some(rule), None) if !data.names.replica_types.is_empty() => values[rule.s].ln(),
            _ => 1.0,
        };
        condition.seen[0] * weight(0) - condition.seen[1] * weight(1)
    };
    // For each split: its groups, the pull of its replicas, and its share at x beyond a half.
    let mut splits = Vec::new();
    for (condition, outcomes) in data.conditions.iter().zip(data.outcome_ranges()) {
        let size = (outcomes.len() - 1) as f64;
        let split = |(at_x, &groups): (usize, &f64)| [groups, pull(condition), at_x as f64 / size - 0.5];
        splits.extend(data.counts[outcomes].iter().enumerate().map(split));
    }
    let sum = |term: &dyn Fn(f64, f64) -> f64| splits.iter().map(|&[groups, x, y]| groups * term(x, y)).sum::<f64>();
    // A model with a side bias explains the mean share by that, so only changes in the pull count.
    let [mean_pull, mean_share] = match treats_sides_alike(problem, parameters) {
        true => [0.0; 2],
        false => [sum(&|pull, _| pull), sum(&|_, share| share)].map(|sum| sum / data.trials()),
    };
    if sum(&|pull, _| (pull - mean_pull).powi(2)) < 1e-12 {
        return Some(Confound::NoUnevenReplicas);
    }
    let product = |pull: f64, share: f64| (pull - mean_pull) * (share - mean_share);
    let p_value = two_sided(sum(&product) / sum(&|pull, share| product(pull, share).powi(2)).sqrt(), MANY_DEGREES);
    p_value.is_none_or(|p_value| p_value > REPLICA_LEVEL).then_some(Confound::ReplicasIgnored)
}
