//! The conditions that a search is given, and the trials in them.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::data::{Cluster, Condition, Factor, Layout, Names, Observations};
use crate::design::planned;
use crate::model::distinct;
use crate::spelling::{ALLOWED, DESIGN, DONE};
use crate::{Error, Result};

/// Positions in a list of conditions, each with its trials.
pub(super) type Trials = Vec<(usize, f64)>;

/// The designs that the user gave, with their types of replica, columns and levels numbered alike.
#[derive(Clone)]
pub(crate) struct Tables {
    /// Each of their conditions once; without any of them, one that shows the layout.
    pub all: Observations,
    pub start: Option<Observations>,
    pub done: Option<Observations>,
    pub allowed: Option<Observations>,
    /// The columns that some table lacked, and that were given one value.
    pub constants: Vec<String>,
}

/// Gives a table the columns that the model needs, and names those that it filled with one value.
type Complete<'a> = &'a dyn Fn(Observations) -> Result<(Observations, Vec<String>)>;

impl Tables {
    /// `given` are the starting design, the trials already run, and the allowed conditions.
    pub(crate) fn new(given: [Option<Observations>; 3], otherwise: Observations, complete: Complete) -> Result<Self> {
        let (mut given, mut constants) = (given, Vec::new());
        for table in given.iter_mut().flatten() {
            let filled;
            (*table, filled) = complete(table.clone())?;
            constants.extend(filled);
        }
        let named = Vec::from_iter(
            given.iter().zip([DESIGN, DONE, ALLOWED]).filter_map(|(it, name)| Some((it.as_ref()?, name))),
        );
        let Some(&(first, first_name)) = named.first() else {
            let (all, constants) = complete(otherwise)?;
            return Ok(Self { all, start: None, done: None, allowed: None, constants });
        };
        let kind = |table: &Observations| {
            let options = if table.option_count() > 2 { table.names.options.clone() } else { Vec::new() };
            (table.layout == Layout::Groups, options)
        };
        if let Some((_, other)) = named.iter().find(|(table, _)| kind(table) != kind(first)) {
            return Err(Error::Usage(format!(
                "{first_name} and {other} are of different experiments; both must be of groups, or of choices among \
                 the same options in the same order"
            )));
        }
        let (layout, names) = (first.layout, joined_names(&Vec::from_iter(named.iter().map(|it| &it.0.names))));
        let [start, done, allowed] = given.map(|table| table.map(|table| renamed(&table, &names)));
        let conditions = [&start, &done, &allowed].into_iter().flatten().flat_map(|table| table.conditions.clone());
        let all = Observations::design(layout, names, sorted(conditions.collect()));
        Ok(Self { all: planned(&all, &vec![1.0; all.conditions.len()]), start, done, allowed, constants })
    }
}

fn joined_names(each: &[&Names]) -> Names {
    let factor = |Factor { column, .. }: &Factor| {
        let levels = each.iter().flat_map(|names| names.factor(column).map(|at| &names.factors[at].levels));
        Factor { column: column.clone(), levels: distinct(levels.flatten()) }
    };
    Names {
        replica_types: distinct(each.iter().flat_map(|names| &names.replica_types)),
        factors: each[0].factors.iter().map(factor).collect(),
        ..each[0].clone()
    }
}

/// All the tables have the columns that the model needs, but not always in one order.
fn renamed(table: &Observations, names: &Names) -> Observations {
    let own = &table.names;
    let condition = |condition: &Condition| {
        let covariate = |name| own.covariates.iter().position(|it| it == name).map(|at| condition.covariates[at]);
        let level = |to: &Factor| to.position(own.levels_in(condition).find(|it| it.0 == to.column)?.1);
        Condition {
            covariates: names.covariates.iter().filter_map(covariate).collect(),
            levels: names.factors.iter().filter_map(level).collect(),
            ..condition.renumbered(own, names)
        }
    };
    let mut renamed = table.clone();
    (renamed.names, renamed.conditions) = (names.clone(), table.conditions.iter().map(condition).collect());
    renamed
}

pub(super) fn order(a: &Condition, b: &Condition) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

/// Where a condition stands `among` sorted ones.
pub(super) fn position(among: &[Condition], condition: &Condition) -> usize {
    among.partition_point(|known| order(known, condition).is_lt())
}

/// Each once.
pub(super) fn sorted(mut conditions: Vec<Condition>) -> Vec<Condition> {
    conditions.sort_by(order);
    conditions.dedup();
    conditions
}

/// Each position once, ascending, with the sum of its amounts.
pub(super) fn summed(amounts: impl IntoIterator<Item = (usize, f64)>) -> Vec<(usize, f64)> {
    let mut sums = BTreeMap::new();
    amounts.into_iter().filter(|it| it.1 > 0.0).for_each(|(at, amount)| *sums.entry(at).or_insert(0.0) += amount);
    sums.into_iter().collect()
}

/// A table's trials, by position in the sorted conditions `among`: each animal's if it names them, or else all as one.
pub(super) fn trials_among(table: &Observations, among: &[Condition]) -> Vec<Trials> {
    let placed = |(at, trials): (usize, f64)| (position(among, &table.conditions[at]), trials.round());
    match &table.clusters[..] {
        [] => vec![summed(table.trials_by_condition().into_iter().enumerate().map(placed))],
        clusters => clusters.iter().map(|it| summed(table.trials_of(it).into_iter().map(placed))).collect(),
    }
}

/// The design of those conditions of `all` that have `trials`.
pub(super) fn part_of(all: &Observations, trials: &[(usize, f64)]) -> Observations {
    let conditions = trials.iter().map(|&(at, _)| all.conditions[at].clone()).collect();
    let part = Observations::design(all.layout, all.names.clone(), conditions);
    planned(&part, &Vec::from_iter(trials.iter().map(|it| it.1)))
}

/// The same for the trials of each of some animals.
pub(super) fn part_by_animal(all: &Observations, animals: &[Trials]) -> Observations {
    let pooled = summed(animals.concat());
    let part = part_of(all, &pooled);
    let first_outcome = |at: usize| part.outcomes(pooled.partition_point(|it| it.0 < at)).start;
    let cluster = |(own, number): (&Trials, usize)| Cluster {
        label: number.to_string(),
        counts: own.iter().map(|&(at, trials)| (first_outcome(at), trials)).collect(),
    };
    part.with_clusters(animals.iter().zip(1..).map(cluster).collect())
}
