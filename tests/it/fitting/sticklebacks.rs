//! Bootstrap intervals for each of the paper's stickleback fits (Fig. S7), on simulated groups.

use serde_json::Value;

use super::*;
use crate::common::has_gpu;

type Values = [(&'static str, f64)];

/// For each k: what is fixed in the fit, and the generating values of what is free.
fn check(design: &str, model: &str, fits: [(f64, &str, &Values); 3]) {
    let (mut intervals, mut covered) = (0, 0);
    for (k, fixed, free) in fits {
        let run = |trials: u32, backend: &str| {
            let data = simulate(&format!("--design {design} -p k={k} --trials {trials}"));
            fit(
                &data,
                &format!("--model {model} -p k={k} {fixed} --bootstrap 99 --interval percentile --backend {backend}"),
            )
        };
        let (few, many) = (run(20, "cpu"), run(500, "cpu"));
        let on_gpu = has_gpu().then(|| run(500, "gpu"));
        for &(name, truth) in free {
            let logs = |fit: &Value| ends(fit, name, "bootstrap").map(f64::ln);
            let width = |fit: &Value| logs(fit)[1] - logs(fit)[0];
            // Twenty-five times the trials should give a fifth of the width.
            assert!(width(&many) < width(&few) / 2.5, "{name} at k = {k}: {} against {}", width(&many), width(&few));
            for fit in [&few, &many] {
                let [low, high] = logs(fit);
                intervals += 1;
                covered += u32::from((low..=high).contains(&truth.ln()));
                assert!((low - width(fit) / 2.0..=high + width(fit) / 2.0).contains(&truth.ln()), "{name} at k = {k}");
            }
            on_gpu.iter().for_each(|on_gpu| assert_near(logs(on_gpu), logs(&many), 0.01 * width(&many)));
        }
    }
    // Three standard deviations below 95%.
    let fewest = 0.95 * f64::from(intervals) - 3.0 * (0.95 * 0.05 * f64::from(intervals)).sqrt();
    assert!(f64::from(covered) >= fewest.floor(), "{covered} of {intervals} intervals cover");
}

#[test]
fn symmetric() {
    let s = ("s", 2.5);
    check("sticklebacks", "eq3", [(1.0, "-p a=1", &[s]), (0.5, "", &[("a", 5.0), s]), (0.0, "", &[("a", 224.0), s])]);
}

#[test]
fn predator() {
    let s = ("s", 2.5);
    let fits: [(f64, &str, &Values); 3] = [
        (1.0, "-p a_y=0.105263", &[("a_x", 9.5), s]),
        (0.5, "-p s=2.5", &[("a_x", 31.5), ("a_y", 1.25)]),
        (0.0, "-p a_y=1250", &[("a_x", 10_000.0), s]),
    ];
    check("predator", "s22", fits);
}

#[test]
fn replica_types() {
    let types = [
        ("s_dark", 4.55),
        ("s_fat", 3.62),
        ("s_large", 3.57),
        ("s_light", 1.95),
        ("s_small", 1.25),
        ("s_spotted", 5.81),
        ("s_thin", 1.88),
    ];
    let fixed = [1, 5, 224].map(|a| format!("-p s=2.5 -p a={a} -p s_small=0.1:100:log"));
    check("replica-types", "eq3", [(1.0, &fixed[0], &types), (0.5, &fixed[1], &types), (0.0, &fixed[2], &types)]);
}
