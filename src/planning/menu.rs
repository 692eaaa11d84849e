//! The conditions that a lab can run, bundled so that every design is balanced.

use super::tables::{Tables, Trials, order, position, sorted, summed, trials_among};
use crate::data::{Condition, Layout, Observations};
use crate::model::Model;
use crate::spelling::{ALLOWED, DESIGN, GROUP_SIZE, MAX_CONDITIONS, MAX_COUNT, UNBALANCED};
use crate::text::count;
use crate::{Error, Result};

/// The most counts that are tried at one option. Up to this many, they are all the whole numbers.
const MOST_COUNTS: usize = 31;
/// Fewer counts are tried until there are at most so many conditions, and steps in their groups' recursions.
const USUAL_SIZE: [usize; 2] = [6000, 2_000_000];
/// The most allowed conditions. Every cut has an entry for each.
const MOST_ALLOWED: usize = 50_000;

/// What a lab can do.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    /// Animals or replicas at one option; by default as in the tables.
    pub max_count: Option<f64>,
    /// If empty, as in the tables.
    pub group_sizes: Vec<usize>,
    pub max_conditions: Option<usize>,
    pub balanced: bool,
    /// Whether a group costs its animals, and not one trial.
    pub counts_animals: bool,
    /// So many animals each do all the design's trials.
    pub animals: Option<u64>,
}

/// Conditions that are run equally often: mirror images, at every level of the study's terms.
pub(super) struct Bundle {
    pub conditions: Vec<usize>,
    /// What one repeat of them all takes from the total.
    pub cost: u64,
    /// Whether every option has each of its counts.
    pub is_balanced: bool,
}

/// Positions among the bundles, each with its repeats.
pub(super) type Repeats = Vec<(usize, f64)>;

pub(super) struct Menu {
    /// The allowed conditions and those of the tables, sorted.
    pub all: Observations,
    pub bundles: Vec<Bundle>,
    pub done: Trials,
    pub max_count: f64,
    pub limits: Limits,
}

impl Menu {
    pub(super) fn new(tables: &Tables, limits: &Limits, model: &Model) -> Result<Self> {
        let pattern = tables.allowed.as_ref().or(tables.start.as_ref()).or(tables.done.as_ref());
        let largest = pattern.map(|table| table.conditions.iter().map(largest_seen).fold(0.0, f64::max));
        let max_count = limits.max_count.or(largest).ok_or_else(|| {
            Error::Usage(format!(
                "say how many animals or replicas one option can hold with {}, or give a {DESIGN} to start from",
                MAX_COUNT.with("N")
            ))
        })?;
        let mut allowed = match &tables.allowed {
            Some(table) => table.conditions.clone(),
            None => generated(pattern.unwrap_or(&tables.all), limits, max_count),
        };
        let sizes = &limits.group_sizes;
        let has_size = |it: &Condition| sizes.is_empty() || it.group_size.is_some_and(|size| sizes.contains(&size));
        allowed.retain(|condition| largest_seen(condition) <= max_count && has_size(condition));
        check_amount(allowed.len())?;

        let conditions = sorted([&allowed[..], &tables.all.conditions].concat());
        let all = Observations::design(tables.all.layout, tables.all.names.clone(), conditions);
        let mut bundles = bundles(&all, &sorted(allowed), limits, model);
        if let Some(most) = limits.max_conditions {
            let fewest = bundles.iter().map(|bundle| bundle.conditions.len()).min().unwrap_or(0);
            bundles.retain(|bundle| bundle.conditions.len() <= most);
            if bundles.is_empty() {
                return Err(Error::Usage(format!(
                    "a balanced design has at least {fewest} conditions; raise {MAX_CONDITIONS}, or add {}",
                    UNBALANCED.on()
                )));
            }
        }
        let done = summed(tables.done.iter().flat_map(|done| trials_among(done, &all.conditions)).flatten());
        Ok(Self { all, bundles, done, max_count, limits: limits.clone() })
    }

    /// The trials of one animal if there are [`Limits::animals`], and else all of them.
    pub(super) fn each_does(&self, repeats: &[(usize, f64)]) -> Trials {
        summed(
            repeats
                .iter()
                .flat_map(|&(bundle, times)| self.bundles[bundle].conditions.iter().map(move |&at| (at, times))),
        )
    }

    pub(super) fn copies(&self) -> f64 {
        self.limits.animals.unwrap_or(1) as f64
    }

    pub(super) fn trials(&self, repeats: &[(usize, f64)]) -> Trials {
        self.each_does(repeats).into_iter().map(|(at, trials)| (at, trials * self.copies())).collect()
    }

    /// What `trials` take from the total.
    pub(super) fn cost(&self, trials: &[(usize, f64)]) -> f64 {
        trials.iter().map(|&(at, trials)| trials * cost_of_one(&self.all.conditions[at], &self.limits) as f64).sum()
    }

    pub(super) fn least_total(&self) -> u64 {
        self.bundles.iter().map(|bundle| bundle.cost).min().unwrap_or(1)
    }

    /// What the total counts.
    pub(super) fn unit(&self) -> &'static str {
        if self.limits.counts_animals { "animals" } else { self.all.trials_in_words() }
    }
}

fn largest_seen(condition: &Condition) -> f64 {
    condition.seen.iter().copied().fold(0.0, f64::max)
}

fn cost_of_one(condition: &Condition, limits: &Limits) -> u64 {
    condition.group_size.filter(|_| limits.counts_animals).unwrap_or(1) as u64
}

fn check_amount(allowed: usize) -> Result<()> {
    Err(Error::Usage(match allowed {
        0 => format!("none of the conditions in {ALLOWED} is within {MAX_COUNT} and {GROUP_SIZE}; relax one of them"),
        1..=MOST_ALLOWED => return Ok(()),
        _ => format!(
            "there are {} conditions to choose from, and the limit is {}; list fewer with {}",
            count(allowed as u64),
            count(MOST_ALLOWED as u64),
            ALLOWED.with("FILE")
        ),
    }))
}

/// The condition with its counts moved on by one option: for two options, its mirror image.
fn turned(condition: &Condition) -> Condition {
    let mut turned = condition.clone();
    turned.seen.rotate_left(1);
    turned.types.reverse();
    turned
}

fn turns(condition: &Condition) -> Vec<Condition> {
    std::iter::successors(Some(condition.clone()), |last| Some(turned(last))).take(condition.seen.len()).collect()
}

/// Every arrangement of counts, at each group size, pair of types and set of columns that `pattern` has.
fn generated(pattern: &Observations, limits: &Limits, max_count: f64) -> Vec<Condition> {
    let mut own = pattern.conditions.clone();
    if pattern.layout == Layout::Groups && !limits.group_sizes.is_empty() {
        let sized =
            |&size: &usize| pattern.conditions.iter().map(move |it| Condition { group_size: Some(size), ..it.clone() });
        own = limits.group_sizes.iter().flat_map(sized).collect();
    }
    let settings = sorted(own.iter().map(|it| Condition { seen: Vec::new(), ..it.clone() }).collect());
    let steps: usize = settings.iter().filter_map(|it| it.group_size).map(|size| size * (size + 1) / 2).sum();
    let (options, is_whole) = (pattern.option_count(), own.iter().flat_map(|it| &it.seen).all(|it| it.fract() == 0.0));
    let mut arranged = Vec::new();
    for counts in 2..=MOST_COUNTS {
        let more = arrangements(&spread(max_count, counts, is_whole), options);
        let rows = more.len() * options;
        if counts > 2 && (rows * settings.len() > USUAL_SIZE[0] || rows * steps > USUAL_SIZE[1]) {
            break;
        }
        arranged = more;
    }
    let set = |setting: &Condition, seen: Vec<f64>| {
        let types = [0, 1].map(|side| setting.types[side].filter(|_| seen[side] > 0.0));
        Condition { seen, types, ..setting.clone() }
    };
    let arranged =
        Vec::from_iter(arranged.into_iter().flat_map(|seen| turns(&Condition { seen, ..Condition::default() })));
    own.extend(settings.iter().flat_map(|setting| arranged.iter().map(move |it| set(setting, it.seen.clone()))));
    sorted(own.iter().flat_map(turns).collect())
}

/// At most so many counts from 0 to `largest`, closer together among the small ones.
fn spread(largest: f64, counts: usize, is_whole: bool) -> Vec<f64> {
    let steps = (counts - 1) as f64;
    let at = |step: f64| match (largest <= steps, is_whole || largest >= MOST_COUNTS as f64) {
        _ if step == steps => largest,
        (_, false) => (largest * step / steps * 1000.0).floor() / 1000.0,
        (true, true) => step.min(largest),
        (false, true) => {
            let even_below = steps / (1.0 + (largest / steps).ln());
            (((largest / even_below).asinh() * step / steps).sinh() * even_below).round()
        }
    };
    let mut spread = Vec::from_iter((0..counts).map(|step| at(step as f64)));
    spread.dedup();
    spread
}

/// Each with its counts descending. Two large counts may also differ by a small one.
fn arrangements(counts: &[f64], options: usize) -> Vec<Vec<f64>> {
    let mut all = Vec::from_iter(counts.iter().map(|&count| vec![count]));
    for _ in 1..options {
        let extended = |seen: &Vec<f64>| {
            let (last, lower) =
                (seen[seen.len() - 1], counts.iter().copied().filter(|count| *count <= seen[seen.len() - 1]));
            let near = lower.clone().filter(|_| options == 2).map(|count| ((last - count) * 1000.0).round() / 1000.0);
            let mut next = Vec::from_iter(lower.chain(near));
            next.sort_by(f64::total_cmp);
            next.dedup();
            Vec::from_iter(next.into_iter().map(|count| [&seen[..], &[count]].concat()))
        };
        all = all.iter().flat_map(extended).collect();
    }
    all
}

/// `allowed` is sorted. A search that chose among a study's levels, or along its slopes, could lose the term.
fn bundles(all: &Observations, allowed: &[Condition], limits: &Limits, model: &Model) -> Vec<Bundle> {
    let is_slope = |at: usize| model.terms.slopes.iter().any(|(_, column)| *column == all.names.covariates[at]);
    let key = |condition: &Condition| {
        let mut key = Condition { levels: Vec::new(), ..condition.clone() };
        key.covariates.iter_mut().enumerate().filter(|it| is_slope(it.0)).for_each(|it| *it.1 = 0.0);
        turns(&key).into_iter().filter(|_| limits.balanced).min_by(order).unwrap_or(key)
    };
    let mut keyed = Vec::from_iter(allowed.iter().map(|condition| (key(condition), condition)));
    keyed.sort_by(|a, b| order(&a.0, &b.0));
    let bundle = |members: &[(Condition, &Condition)]| {
        let cost: u64 = members.iter().map(|it| cost_of_one(it.1, limits)).sum();
        Bundle {
            conditions: members.iter().map(|it| position(&all.conditions, it.1)).collect(),
            cost: cost * limits.animals.unwrap_or(1),
            is_balanced: members.iter().map(|it| turned(it.1)).all(|mirror| members.iter().any(|it| *it.1 == mirror)),
        }
    };
    keyed.chunk_by(|a, b| a.0 == b.0).map(bundle).collect()
}
