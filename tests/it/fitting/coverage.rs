//! How often 95% intervals cover the generating values, and how often the alarms ring by chance.
//!
//! The full study is `cargo test --release --test it coverage_study -- --ignored --nocapture`.

use std::collections::BTreeMap;

use super::*;

struct Scenario {
    name: &'static str,
    simulate: &'static str,
    fit: &'static str,
    truth: &'static [(&'static str, f64)],
}

const ANT_VALUES: &[(&str, f64)] = &[("a", 2.5), ("s", 1.07), ("k", 0.53), ("p_rand", 0.39)];
const ONLY_S: Scenario =
    Scenario { name: "sticklebacks, s free", simulate: "--design sticklebacks", fit: LOGISTIC, truth: &[("s", 2.5)] };
const RIDGE: Scenario = Scenario {
    name: "sticklebacks, all free",
    simulate: "--design sticklebacks -p k=0.5",
    fit: "--model eq3",
    truth: &[("a", 5.0), ("s", 2.5), ("k", 0.5)],
};
const COUNTING: Scenario = Scenario {
    name: "zebrafish, k = 0 fixed",
    simulate: "--design zebrafish",
    fit: "--model eq3 -p k=0",
    truth: &[("a", 11.2), ("s", 5.0)],
};
const ON_BOUND: Scenario = Scenario {
    name: "zebrafish, all free",
    fit: "--model eq3",
    truth: &[("a", 11.2), ("s", 5.0), ("k", 0.0)],
    ..COUNTING
};
const WEBER: Scenario = Scenario { name: "ants", simulate: "--design ants", fit: "", truth: ANT_VALUES };
const BY_RMSE: Scenario =
    Scenario { name: "sticklebacks, s free, RMSE", fit: "--model eq3 -p a=1 -p k=1 --objective rmse", ..ONLY_S };

const ALARMS: [&str; 3] = ["poor_fit", "overdispersed", "side_preference"];

/// The share of experiments in which each (parameter, method) covered, and each ("warning", kind) was given.
/// `resamples` + 1 must be a multiple of 40, so that percentile ends are single resamples.
fn study(
    scenario: &Scenario,
    experiments: u32,
    resamples: Option<usize>,
) -> BTreeMap<(&'static str, &'static str), f64> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("samples.csv");
    let bootstrap = resamples.map(|count| format!("--bootstrap {count} --samples {}", word(&path))).unwrap_or_default();
    let mut shares = BTreeMap::new();
    let mut count = |key, holds: bool| *shares.entry(key).or_default() += f64::from(holds) / f64::from(experiments);
    for seed in 1..=experiments {
        let data = simulate(&format!("{} --seed {seed}", scenario.simulate));
        let found = fit(&data, &format!("{} --seed {seed} --backend cpu {bootstrap}", scenario.fit));
        for kind in ALARMS.into_iter().chain(["not_identifiable", "unreliable_interval"]) {
            count(("warning", kind), warning(&found, kind).is_some());
        }
        let samples = resamples.map(|_| std::fs::read_to_string(&path).unwrap());
        for (column, &(name, truth)) in scenario.truth.iter().enumerate() {
            let covers = |[low, high]: [f64; 2]| low <= truth && truth <= high;
            count((name, "profile"), covers(ends(&found, name, "profile")));
            let Some(samples) = &samples else { continue };
            count((name, "bca"), covers(ends(&found, name, "bootstrap")));
            let cells = samples.lines().skip(1).map(|line| line.split(',').nth(column).unwrap());
            let mut values: Vec<f64> = cells.map(|cell| cell.parse().unwrap()).collect();
            values.sort_by(f64::total_cmp);
            let tail = (values.len() + 1) / 40;
            count((name, "percentile"), covers([values[tail - 1], values[values.len() - tail]]));
        }
    }
    shares
}

/// Fails where a rate is more than three standard errors worse than its level.
fn check(scenario: &Scenario, experiments: u32, resamples: Option<usize>) {
    let margin = |level: f64| 3.0 * (level * (1.0 - level) / f64::from(experiments)).sqrt();
    for ((subject, method), share) in study(scenario, experiments, resamples) {
        if ALARMS.contains(&method) {
            assert!(share <= 0.01 + margin(0.01), "{method} in {share}");
        } else if subject == "warning" {
            assert_eq!(share, 0.0, "{method}");
        } else {
            assert!((share - 0.95).abs() <= margin(0.95), "{method} covers {subject} in {share}");
        }
    }
}

#[test]
fn quick_coverage_of_sticklebacks() {
    check(&ONLY_S, 100, Some(199));
}

#[test]
fn quick_coverage_of_zebrafish() {
    check(&COUNTING, 60, Some(199));
}

#[test]
fn quick_coverage_of_groups_by_rmse() {
    check(&BY_RMSE, 60, None);
}

#[test]
fn quick_coverage_of_ants() {
    check(&WEBER, 30, None);
}

#[test]
#[ignore = "takes minutes; its figures are in docs/intervals.md"]
fn coverage_study() {
    let experiments = 500;
    for (scenario, resamples) in
        [(ONLY_S, 399), (COUNTING, 399), (ON_BOUND, 399), (BY_RMSE, 399), (WEBER, 199), (RIDGE, 199)]
    {
        println!("{}: {experiments} simulated experiments, {resamples} resamples each", scenario.name);
        for ((subject, method), share) in study(&scenario, experiments, Some(resamples)) {
            println!("  {subject:8} {method:20} {:5.1}%", 100.0 * share);
        }
    }
}
