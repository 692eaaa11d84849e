//! The designs of the paper's experiments, and the parameter values that it reports for them.

use crate::data::{Condition, Layout, Names, Observations};
use crate::text::suggest;
use crate::{Error, Result};

type Values = &'static [(&'static str, f64)];

/// A built-in design.
pub(crate) struct Published {
    pub name: &'static str,
    pub summary: &'static str,
    pub model: &'static str,
    /// The paper's fits. The first is the default; those of sticklebacks are for k = 1, 0.5 and 0.
    fits: &'static [Values],
    /// Each type of replica, and its reliability.
    types: Values,
    layout: Layout,
    /// Animals, choices or groups in each condition.
    trials: f64,
    conditions: fn() -> Vec<Condition>,
}

/// Fig. S7a and b.
const STICKLEBACK_FITS: &[Values] = &[
    &[("a", 1.0), ("s", 2.5), ("k", 1.0)],
    &[("a", 5.0), ("s", 2.5), ("k", 0.5)],
    &[("a", 224.0), ("s", 2.5), ("k", 0.0)],
];

/// Fig. S7c. For k = 0.5 and k = 0 its caption has a_x and a_y the wrong way round, which would
/// send a lone fish to the predator nine times in ten.
const PREDATOR_FITS: &[Values] = &[
    &[("a_x", 9.5), ("a_y", 1.0 / 9.5), ("s", 2.5), ("k", 1.0)],
    &[("a_x", 31.5), ("a_y", 1.25), ("s", 2.5), ("k", 0.5)],
    &[("a_x", 10_000.0), ("a_y", 1250.0), ("s", 2.5), ("k", 0.0)],
];

/// Fig. S7b. The medium and the plain replicas have the reliability of a real fish, and so no type.
const REPLICA_TYPES: Values = &[
    ("dark", 4.55),
    ("fat", 3.62),
    ("large", 3.57),
    ("light", 1.95),
    ("small", 1.25),
    ("spotted", 5.81),
    ("thin", 1.88),
];

pub(crate) const DESIGNS: [Published; 5] = [
    Published {
        name: "zebrafish",
        summary: "shares of time; up to 10 fish at x and 4 at y; 15 fish a condition (Fig. 2)",
        model: "eq3",
        fits: &[&[("a", 11.2), ("s", 5.0), ("k", 0.0)]],
        types: &[],
        layout: Layout::Shares,
        trials: 15.0,
        conditions: zebrafish,
    },
    Published {
        name: "ants",
        summary: "choices; totals from 1 to 1,000, each split 11 ways; 500 choices a condition (Fig. 3)",
        model: "eq4",
        fits: &[&[("a", 2.5), ("s", 1.07), ("k", 0.53), ("p_rand", 0.39)]],
        types: &[],
        layout: Layout::Counts,
        trials: 500.0,
        conditions: ants,
    },
    Published {
        name: "sticklebacks",
        summary: "groups of 2, 4 and 8; up to 3 replicas a side; 20 groups a condition (Fig. S7a)",
        model: "eq3",
        fits: STICKLEBACK_FITS,
        types: &[],
        layout: Layout::Groups,
        trials: 20.0,
        conditions: || groups(&[(1, 1), (2, 2), (1, 0), (2, 1), (2, 0), (3, 1), (3, 0)].map(replicas)),
    },
    Published {
        name: "predator",
        summary: "groups of 2, 4 and 8; a predator and up to 3 replicas at x; 20 groups a condition (Fig. S7c)",
        model: "s22",
        fits: PREDATOR_FITS,
        types: &[],
        layout: Layout::Groups,
        trials: 20.0,
        conditions: || groups(&[(0, 0), (1, 0), (2, 0), (3, 0)].map(replicas)),
    },
    Published {
        name: "replica-types",
        summary: "groups of 2, 4 and 8; two replicas that differ in looks; 20 groups a condition (Fig. S7b)",
        model: "eq3",
        fits: STICKLEBACK_FITS,
        types: REPLICA_TYPES,
        layout: Layout::Groups,
        trials: 20.0,
        conditions: replica_types,
    },
];

impl Published {
    pub(crate) fn named(name: &str) -> Result<&'static Self> {
        DESIGNS.iter().find(|design| design.name == name).ok_or_else(|| {
            let names = DESIGNS.map(|design| design.name);
            Error::Usage(format!("there is no built-in design `{name}`; {}", suggest(name, &names)))
        })
    }

    /// The conditions, each with its number of trials counted under its first outcome.
    pub(crate) fn plan(&self) -> Observations {
        let replica_types = self.types.iter().map(|(kind, _)| (*kind).to_owned()).collect();
        let plan = Observations::design(self.layout, Names { replica_types, ..Names::default() }, (self.conditions)());
        super::planned(&plan, &vec![self.trials; plan.conditions.len()])
    }

    /// If the `typed` values agree with one of the paper's fits: all of those, and the points halfway between them.
    pub(crate) fn ridge(&self, typed: &[(String, f64)]) -> Vec<Vec<(&'static str, f64)>> {
        let agrees =
            |fit: &Values| fit.iter().all(|(name, value)| typed.iter().all(|it| it.0 != *name || it.1 == *value));
        let halfway = |pair: &[Values]| {
            let between = |(&(name, a), &(_, b)): (&(&'static str, f64), &(&str, f64))| {
                (name, if name == "k" { a.midpoint(b) } else { (a * b).sqrt() })
            };
            pair[0].iter().zip(pair[1]).map(between).collect()
        };
        let all = self.fits.iter().map(|fit| fit.to_vec()).chain(self.fits.windows(2).map(halfway));
        if self.fits.iter().any(agrees) { all.collect() } else { Vec::new() }
    }

    /// The paper's values: those of its fit with this `k` where it has one, or else of its first.
    pub(crate) fn values(&self, k: Option<f64>) -> Vec<(String, f64)> {
        let fit = self.fits.iter().find(|fit| k.is_some_and(|k| fit.contains(&("k", k)))).unwrap_or(&self.fits[0]);
        let types = self.types.iter().map(|(kind, s)| (format!("s_{kind}"), *s));
        fit.iter().map(|&(name, value)| (name.to_owned(), value)).chain(types).collect()
    }
}

fn zebrafish() -> Vec<Condition> {
    (0..=4).flat_map(|n_y| (n_y..=10).map(move |n_x| replicas((n_x, n_y)))).collect()
}

/// Lines of constant n_x + n_y, five to a decade, as the paper samples its ants (Fig. S6).
fn ants() -> Vec<Condition> {
    let condition = |line: i32, tenths: i32| {
        let total = 10f64.powf(f64::from(line) / 5.0);
        let [n_x, n_y] = [tenths, 10 - tenths].map(|part| (total * f64::from(part) * 100.0).round() / 1000.0);
        Condition::pair(n_x, n_y)
    };
    (0..=15).flat_map(|line| (0..=10).map(move |tenths| condition(line, tenths))).collect()
}

/// Every pair that differs in size, girth, shade or pattern, with the more attractive replica at x.
fn replica_types() -> Vec<Condition> {
    let mut pairs = Vec::new();
    for (more, less) in [("large", "small"), ("fat", "thin"), ("dark", "light")] {
        pairs.extend([[more, "medium"], ["medium", less], [more, less]]);
    }
    pairs.push(["spotted", "plain"]);
    let position = |name: &str| REPLICA_TYPES.iter().position(|(kind, _)| *kind == name);
    let starts = pairs.into_iter().map(|pair| Condition { types: pair.map(position), ..replicas((1, 1)) });
    groups(&Vec::from_iter(starts))
}

fn replicas((at_x, at_y): (u8, u8)) -> Condition {
    Condition::pair(at_x.into(), at_y.into())
}

fn groups(starts: &[Condition]) -> Vec<Condition> {
    let sized = |size: usize| starts.iter().map(move |start| Condition { group_size: Some(size), ..start.clone() });
    [2, 4, 8].into_iter().flat_map(sized).collect()
}
