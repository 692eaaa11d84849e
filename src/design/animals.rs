//! Gives a design what a study's terms need: animals, levels and columns.

use super::Experiment;
use crate::data::{Cluster, Condition, Factor, Layout, MAX_CONDITIONS, Observations};
use crate::spelling::{ANIMALS, CLUSTER, VARY};
use crate::text::count;
use crate::{Error, Result};

/// The most animals in a simulated study.
pub(crate) const MAX_ANIMALS: u64 = 100_000;
/// The most conditions of all its animals together, which are held in memory.
const MAX_CELLS: u64 = 20_000_000;

impl Experiment {
    /// The same with so many animals. They repeat the design's own evenly; if it lists none, each does all its trials.
    pub(crate) fn with_animals(&self, animals: u64) -> Result<Self> {
        ANIMALS.check(animals, 1..=MAX_ANIMALS)?;
        let plan = &self.problem.data;
        let whole = [Cluster {
            label: String::new(),
            counts: plan.counts.iter().copied().enumerate().filter(|it| it.1 > 0.0).collect(),
        }];
        let patterns = if plan.clusters.is_empty() { &whole } else { &plan.clusters[..] };
        let cells = animals * patterns.iter().map(|pattern| pattern.counts.len() as u64).max().unwrap_or(0);
        if cells > MAX_CELLS {
            let (cells, most) = (count(cells), count(MAX_CELLS));
            return Err(Error::Usage(format!(
                "these animals have {cells} conditions in all, and the limit is {most}; lower {ANIMALS}"
            )));
        }
        let animal = |at: usize| Cluster {
            label: (at + 1).to_string(),
            ..patterns[at * patterns.len() / animals as usize].clone()
        };
        Ok(Self {
            problem: self.problem.with_data(plan.with_clusters((0..animals as usize).map(animal).collect())),
            ..self.clone()
        })
    }

    /// Whether its animals differ, though the design does not say which trials are of one animal.
    pub(crate) fn lacks_animals(&self) -> bool {
        let plan = &self.problem.data;
        self.problem.model.varies() && plan.clusters.is_empty() && plan.layout != Layout::Groups
    }

    pub(super) fn check_animals(&self) -> Result<()> {
        let (plan, varies) = (&self.problem.data, self.problem.model.varies());
        Err(Error::Usage(match plan.layout {
            Layout::Shares if varies || !plan.clusters.is_empty() => {
                format!(
                    "each share is of another animal, so a design of shares takes no {VARY}, {ANIMALS} or {CLUSTER}; use one of choices"
                )
            }
            _ if self.lacks_animals() => format!(
                "the animals differ, so say how many there are with {}, or name their column in the design with {}",
                ANIMALS.with("N"),
                CLUSTER.with("HEADER")
            ),
            _ => return Ok(()),
        }))
    }
}

/// `plan` with these constant columns, and with each condition, for every animal, at each level of `factors`.
pub(crate) fn with_columns(
    plan: &Observations,
    factors: Vec<Factor>,
    constants: Vec<(String, f64)>,
) -> Result<Observations> {
    let combinations: f64 = factors.iter().map(|factor| factor.levels.len() as f64).product();
    if combinations * plan.conditions.len() as f64 > MAX_CONDITIONS as f64 {
        return Err(Error::Usage(
            "the levels have too many combinations; list those that you need in a design file".into(),
        ));
    }
    let (mut names, mut conditions) = (plan.names.clone(), plan.conditions.clone());
    for (column, value) in constants {
        names.covariates.push(column);
        conditions.iter_mut().for_each(|condition| condition.covariates.push(value));
    }
    for factor in factors {
        let at_level = |level: usize| {
            conditions.iter().map(move |it| Condition { levels: [&it.levels[..], &[level]].concat(), ..it.clone() })
        };
        conditions = (0..factor.levels.len()).flat_map(at_level).collect();
        names.factors.push(factor);
    }
    let (copies, crossed) = (combinations as usize, Observations::design(plan.layout, names, conditions));
    let cluster = |Cluster { label, counts }: &Cluster| {
        let copy =
            |copy: usize| counts.iter().map(move |&(outcome, count)| (copy * plan.counts.len() + outcome, count));
        Cluster { label: label.clone(), counts: (0..copies).flat_map(copy).collect() }
    };
    Ok(match &plan.clusters[..] {
        [] => crossed.with_counts(plan.counts.repeat(copies)),
        clusters => crossed.with_clusters(clusters.iter().map(cluster).collect()),
    })
}
