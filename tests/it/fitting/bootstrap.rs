//! Bootstrap intervals, against independent resampling and closed forms.

use super::*;
use crate::common::json;

#[test]
fn resampled_groups_match_the_reference() {
    let found = json(&format!("fit {STICKLEBACKS} {LOGISTIC} --bootstrap 4000 --interval percentile"));
    assert_eq!(found["intervals"]["s"]["bootstrap"]["method"], "percentile");
    // Three Monte Carlo errors of a 2.5% quantile, ours and the reference's together.
    assert_near(ends(&found, "s", "bootstrap"), [2.334, 2.808], 0.02);
}

#[test]
fn resampled_jays_match_the_reference() {
    let Some(jays) = jays() else { return };
    for (study, expected) in [("Food", [1.127, 1.256]), ("Social", [1.006, 1.077])] {
        let flags = "--bootstrap 10000 --cluster subject --interval percentile";
        let found = json(&format!("fit {jays} --where study={study} {LOGISTIC} {flags}"));
        assert_near(ends(&found, "s", "bootstrap"), expected, 0.004);
    }
}

const SKEWED: [f64; 20] = [
    0.01, 0.02, 0.02, 0.03, 0.03, 0.04, 0.05, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1, 0.12, 0.15, 0.18, 0.25, 0.4, 0.62, 0.9,
];
/// `scipy.stats.bootstrap` for the mean of [`SKEWED`], from 200,000 resamples.
const SKEWED_BCA: [f64; 2] = [0.0925, 0.3105];
const SKEWED_PERCENTILE: [f64; 2] = [0.0785, 0.2715];

#[test]
fn every_way_to_resample_a_skewed_mean_matches_scipy() {
    // Rows and residuals are spread by √(n/(n − 1)), and clusters are not.
    let spread = |ends: [f64; 2]| ends.map(|end| 0.1635 + (end - 0.1635) * (20.0f64 / 19.0).sqrt());
    let animals = String::from_iter(SKEWED.iter().enumerate().map(|(fish, p_x)| format!("1,0,{p_x},{fish}\n")));
    for (data, flags, scheme, expected) in [
        (shares(&SKEWED, false), "", "within_conditions", spread(SKEWED_BCA)),
        (shares(&SKEWED, false), "--interval percentile", "within_conditions", spread(SKEWED_PERCENTILE)),
        (shares(&SKEWED, true), "", "residuals", spread(SKEWED_BCA)),
        (format!("n_x,n_y,p_x,fish\n{animals}"), "--cluster fish", "clusters", SKEWED_BCA),
        // The mean ± 1.96 standard errors.
        (shares(&SKEWED, true), "--resample parametric", "parametric", [0.0634, 0.2636]),
    ] {
        let found = fit(&data, &format!("{CONSTANT} --bootstrap 20000 {flags}"));
        assert_eq!(found["bootstrap"]["resampled"], scheme);
        assert_near(ends(&found, "p", "bootstrap"), expected, 0.007);
    }
}

#[test]
fn conditions_of_one_trial_are_resampled_together() {
    let rows = String::from_iter((0..400).map(|row| format!("{row},0,{}\n", u8::from(row % 4 == 0))));
    for (flags, scheme) in [("", "across_conditions"), ("--resample parametric", "parametric")] {
        let found = fit(&format!("n_x,n_y,choice\n{rows}"), &format!("{CONSTANT} --bootstrap 1000 {flags}"));
        assert_eq!(found["bootstrap"]["resampled"], scheme);
        // Wilson's interval for 100 of 400.
        assert_near(ends(&found, "p", "bootstrap"), [0.2101, 0.2947], 0.007);
    }
}

#[test]
fn bca_falls_back_on_a_bound_and_derived_values_get_intervals() {
    let found = json(&format!("fit {ZEBRAFISH} -p k=0 --bootstrap 1000"));
    let p_rand = &found["intervals"]["p_rand"]["bootstrap"];
    assert_eq!(found["best"]["params"]["p_rand"], 0.0);
    assert_eq!(p_rand["method"], "percentile");
    assert!(p_rand["reason"].as_str().unwrap().contains("end of its range"));
    let [low, high] = ends(&found, "alpha", "bootstrap");
    assert!(low < number(&found["derived"]["alpha"]) && number(&found["derived"]["alpha"]) < high);
    assert!(found["intervals"]["weber_fraction"].is_null(), "it depends on k alone, which is fixed");
}

#[test]
fn every_resample_is_saved_and_the_threads_change_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags: &str| {
        let path = folder.path().join("samples.csv");
        let found = json(&format!("fit {STICKLEBACKS} --model eq3 --bootstrap 100 --samples {} {flags}", word(&path)));
        (found["intervals"].clone(), found["goodness"].clone(), std::fs::read_to_string(path).unwrap())
    };
    let one = run("--threads 1");
    assert_eq!(one, run("--threads 2"));
    assert_ne!(one.2, run("--seed 1").2);
    let rows: Vec<Vec<&str>> = one.2.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0], ["a", "s", "k", "tau", "weber_fraction", "value"]);
    assert_eq!(rows.len(), 101);
    // τ does not exist at k = 1. Those resamples are kept, and counted.
    let at_one = rows.iter().filter(|row| row[2] == "1.0").inspect(|row| assert_eq!(row[3], "")).count();
    assert!(at_one > 0);
    assert_eq!(one.0["tau"]["bootstrap"]["undefined"], at_one);
}

#[test]
fn resamples_are_fitted_globally() {
    // Two basins, near b = ±1, with a wall between. The second condition chooses between them by a coin's toss.
    let data = "n_x,n_y,chose_x,chose_y\n0,0,300,700\n1,0,500,501\n";
    let found = fit(data, "--formula 'if(n_x, 0.5 + b/100, 0.3*b^2)' -p b=-1.5:1.5 --bootstrap 200");
    assert_near(ends(&found, "b", "bootstrap"), [-1.04, 1.04], 0.04);
}

#[test]
fn doubtful_bootstraps_say_so() {
    let rows = String::from_iter((0..40).map(|row| format!("1,0,{},{}\n", u8::from(row % 3 == 0), row % 4)));
    let data = format!("n_x,n_y,choice,fish\n{rows}");
    let message =
        |flags: &str| warning(&fit(&data, &format!("{CONSTANT} {flags}")), "unreliable_interval").map(str::to_owned);
    assert!(message("--bootstrap 200 --cluster fish").unwrap().contains("only 4 clusters"));
    assert!(message("--bootstrap 50").unwrap().contains("--bootstrap 200"));
    assert_eq!(message("--bootstrap 200"), None);
}
