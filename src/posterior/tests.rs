//! Simulation-based calibration (Talts and others 2018): the posterior's probability below a value that was drawn from
//! the prior, and gave the data, is uniform.

use rand::RngExt;

use super::integral::{Integrator, Purpose};
use super::priors::Priors;
use crate::backend::{Backend, BackendKind};
use crate::data::{Condition, Layout, Names, Observations};
use crate::grid::Space;
use crate::model::Model;
use crate::optimise::starts::optima;
use crate::problem::Problem;
use crate::{parallel, random};

const DRAWS: usize = 500;
/// Kolmogorov's critical value at a level of 0.001.
const CRITICAL: f64 = 1.95;

fn assert_calibrated(model: &str, layout: Layout, conditions: Vec<Condition>, trials: f64) {
    let design = Observations::design(layout, Names::default(), conditions);
    let problem = Problem::new(design, Model::named(model).unwrap(), None).unwrap();
    let priors = Priors::new(&problem.model, &Space::new(&problem.model, &[]).unwrap(), &[]).unwrap();
    let (backend, steps) = (Backend::open(BackendKind::Cpu, None).unwrap(), Purpose::steps([]));
    let ranks = parallel::map_indices(DRAWS, |draw| {
        let stream = &mut random::stream(random::DEFAULT_SEED, "calibration", draw as u64);
        let mut uniform = || stream.random::<f64>();
        let noise = if model == "eq4" { uniform() } else { 0.0 };
        let truth = [10_f64.powf(9.0 * uniform() - 3.0), 100_f64.powf(uniform()), uniform(), noise];
        let trials = vec![trials; problem.data.conditions.len()];
        let drawn =
            problem.with_counts(random::counts(&problem.data, &problem.log_probabilities(&truth), &trials, stream));
        let found = optima(&drawn, &priors.space, &backend, 1024).unwrap();
        let integrator = Integrator { backend: &backend, seed: draw as u64, steps: &steps };
        let samples = integrator.integrate(&drawn, &priors, &found, Purpose::Sensitivity).unwrap().samples;
        let below = |at: usize| samples.weighted().filter(|(it, _)| it.parameters[at] < truth[at]).map(|it| it.1).sum();
        Vec::<f64>::from_iter((0..priors.each.len()).map(below))
    });
    for parameter in 0..priors.each.len() {
        let mut ranks = Vec::from_iter(ranks.iter().map(|ranks| ranks[parameter]));
        ranks.sort_by(f64::total_cmp);
        let gaps = ranks.iter().enumerate().map(|(at, rank)| (rank - (at as f64 + 0.5) / DRAWS as f64).abs());
        let statistic = gaps.fold(0.0, f64::max) * (DRAWS as f64).sqrt();
        assert!(statistic < CRITICAL, "{statistic} for parameter {parameter}");
    }
}

#[test]
fn ranks_are_uniform_for_choices() {
    let pairs = [(1, 0), (2, 0), (2, 1), (4, 2), (5, 4), (8, 4), (9, 8), (16, 8), (20, 16)];
    assert_calibrated("eq4", Layout::Counts, pairs.map(|(x, y)| Condition::pair(x.into(), y.into())).to_vec(), 60.0);
}

#[test]
fn ranks_are_uniform_for_groups() {
    let group = |(x, y): (u8, u8)| Condition { group_size: Some(4), ..Condition::pair(x.into(), y.into()) };
    assert_calibrated("eq3", Layout::Groups, [(0, 0), (1, 0), (3, 2), (7, 5)].map(group).to_vec(), 25.0);
}
