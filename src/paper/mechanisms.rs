//! The mechanistic models of Figs. S3 and S4, beside Eq. 3 on the conditions of the zebrafish design.

use super::{bands, theory};
use crate::Result;
use crate::backend::Backend;
use crate::design::Experiment;
use crate::grid::{Grid, Space};
use crate::model::{Model, ParameterSpec};
use crate::optimise::{Point, optimum, refine};
use crate::problem::Problem;
use crate::scan::scan;

/// The RMSE that Fig. S2 outlines as a good fit.
pub(super) const GOOD_RMSE: f64 = 0.05;
/// `follow-near` has a local optimum for each number of fish at which it saturates, so p_close is searched
/// between each two of these.
const BORDERS: [f64; 8] = [0.0, 0.2, 0.25, 0.29, 0.33, 0.4, 0.5, 1.0];
/// The other ranges of those searches. The best values are large where a is small; elsewhere they are tiny,
/// and their ratio matters.
const OTHERS: [[&str; 2]; 2] = [["p_far=0:1", "p_none=0:1"], ["p_far=1e-6:1:log", "p_none=1e-4:1:log"]];
/// The cells of each search's scan.
const CELLS: u64 = 1728;

/// Fig. S3a. The paper gives no value, so it takes the one that comes nearest to Eq. 3.
pub(super) fn follow(backend: &Backend) -> Result<Experiment> {
    let mut follow = against(&Experiment::published("zebrafish")?, "follow")?;
    follow.parameters = optimum(&follow.problem, &Space::new(&follow.problem.model, &[])?, backend)?.parameters;
    Ok(follow)
}

/// Fig. S3b.
pub(super) fn follow_near() -> Result<Experiment> {
    theory::at("follow-near", &[("p_close", 0.71), ("p_far", 0.005), ("p_none", 0.1)])
}

/// Fig. S4.
pub(super) fn same_side() -> Result<Experiment> {
    theory::at("same-side", &[("p_change", 0.28), ("p_random", 0.34)])
}

/// `model`, yet to be fitted by RMSE to the exact probabilities of `rule`, whose design is one of shares.
fn against(rule: &Experiment, model: &str) -> Result<Experiment> {
    let problem = Problem::new(rule.problem.data.with_counts(rule.probabilities()), Model::named(model)?, None)?;
    Ok(Experiment { problem, parameters: Vec::new(), ..rule.clone() })
}

/// The `follow-near` model that comes nearest to `rule`. Figs. S3c and d need hundreds of these, so it takes
/// fewer starts than [`optimum`], and puts them where this model needs them.
pub(super) fn nearest(rule: &Experiment, held: &[ParameterSpec], backend: &Backend) -> Result<Experiment> {
    let mut nearest = against(rule, "follow-near")?;
    let (problem, whole) = (&nearest.problem, Space::new(&nearest.problem.model, held)?);
    let mut optima = Vec::new();
    for (ends, others) in BORDERS.windows(2).flat_map(|ends| OTHERS.map(|others| (ends, others))) {
        let p_close = format!("p_close={}:{}", ends[0], ends[1]);
        let mut ranges: Vec<ParameterSpec> =
            [&p_close, others[0], others[1]].into_iter().map(str::parse).collect::<Result<_>>()?;
        ranges.retain(|range| held.iter().all(|held| held.name != range.name));
        let space = Space::new(&problem.model, &[held, &ranges].concat())?;
        let found = scan(problem, &Grid::new(problem, &space, CELLS)?, backend, 1)?;
        optima.push(refine(problem, &space, &found.best[0].parameters));
    }
    let best = Point::lowest(optima).expect("there are several searches");
    // The whole ranges come last, as a logarithmic one never reaches 0.
    nearest.parameters = refine(problem, &whole, &best.parameters).parameters;
    Ok(nearest)
}

/// The root mean square difference in P_x between two models of one design, where n_y passes `keep`.
pub(super) fn distance(one: &Experiment, other: &Experiment, keep: impl Fn(f64) -> bool) -> f64 {
    let differences = one.probabilities().into_iter().zip(other.probabilities()).map(|(a, b)| a - b).step_by(2);
    let kept = differences.zip(&one.problem.data.conditions).filter(|(_, condition)| keep(condition.seen[1]));
    bands::mean(kept.map(|(difference, _)| (difference * difference, 1.0))).sqrt()
}
