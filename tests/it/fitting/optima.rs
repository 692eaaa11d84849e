//! Best fits and profile intervals, against SciPy, Minuit and closed forms.

use serde_json::{Value, json};

use super::*;
use crate::common::{backends, json};

/// The command for an entry of fits.json, with its ranges or with the default ones.
fn command(case: &Value, with_ranges: bool) -> Option<String> {
    let text = |key: &str| case[key].as_str().unwrap();
    let data = match text("data").strip_prefix("real/") {
        Some(name) => word(real_data(name)?),
        None => format!("tests/{}", text("data")),
    };
    let fixed = case["fixed"].as_object().unwrap().iter().map(|(name, value)| format!(" -p {name}={value}"));
    let ranges = case["ranges"].as_object().unwrap().iter().filter(|_| with_ranges);
    let settings =
        String::from_iter(fixed.chain(ranges.map(|(name, ends)| format!(" -p {name}={}:{}", ends[0], ends[1]))));
    Some(format!(
        "fit {data} {} --model {} --objective {}{settings}",
        text("options"),
        text("model"),
        text("objective")
    ))
}

#[test]
fn every_backend_reaches_the_reference_optima_and_intervals() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../../reference/fits.json")).unwrap();
    for (case, with_ranges) in cases.iter().flat_map(|case| [(case, true), (case, false)]) {
        let Some(command) = command(case, with_ranges) else { continue };
        for backend in backends() {
            let found = json(&format!("{command} --backend {backend}"));
            assert_eq!(found["backend"]["kind"], backend);
            let tolerance = if case["objective"] == "rmse" { 1e-6 } else { 1e-3 };
            assert_near([number(&found["best"]["value"])], [number(&case["value"])], tolerance);
            for (name, minos) in case["profile_95"].as_object().into_iter().flatten() {
                let ends = ends(&found, name, "profile");
                assert_near([0, 1].map(|end| ends[end] / number(&minos[end])), [1.0; 2], 1e-3);
            }
        }
    }
}

#[test]
fn a_binomial_profile_follows_the_confidence() {
    // Roots of the likelihood ratio for 7 of 40, from SciPy.
    for (level, expected) in [(0.95, [0.0792681, 0.3110429]), (0.99, [0.0584275, 0.3596096])] {
        let found = fit("n_x,n_y,chose_x,chose_y\n1,0,7,33\n", &format!("{CONSTANT} --confidence {level}"));
        assert_near(ends(&found, "p", "profile"), expected, 2e-5);
    }
}

#[test]
fn the_rmse_profile_of_a_mean_is_students_interval() {
    let found = fit(&shares(&[0.31, 0.42, 0.38, 0.55, 0.47, 0.36], true), CONSTANT);
    assert_near(ends(&found, "p", "profile"), [0.3252748, 0.5047252], 2e-5);
    assert!(found["notes"][0].as_str().unwrap().contains("equally noisy"));
}

#[test]
fn ends_are_crossed_bound_or_edge_and_the_fit_keeps_to_its_ranges() {
    let found = json(&format!("fit {ZEBRAFISH} -p s=1:4"));
    let marks = |name: &str| ["low_end", "high_end"].map(|end| &found["intervals"][name]["profile"][end]);
    assert_eq!(marks("s"), ["crossed", "edge"]);
    // The range of s holds p_rand back: without it, the interval goes twice as far.
    assert_eq!(marks("p_rand"), ["bound", "edge"]);
    let free = json(&format!("fit {ZEBRAFISH}"));
    assert_eq!(free["intervals"]["p_rand"]["profile"]["high_end"], "crossed");
    assert!(ends(&free, "p_rand", "profile")[1] > 2.0 * ends(&found, "p_rand", "profile")[1]);
    assert_eq!([&found["best"]["params"]["s"], &found["best"]["params"]["p_rand"]], [4.0, 0.0]);
    assert!(warning(&found, "at_edge").unwrap().contains("-p s="));
    assert_eq!(
        kinds(&found),
        ["at_edge"],
        "the range of s is the one cause: p_rand = 0 is no edge, and s is pinned down"
    );
}

#[test]
fn an_interval_spans_separate_regions_and_the_fit_is_the_better_one() {
    // P_x is 0.3 near b = ±1, and a little better on the left. The grid's two cells see only the right.
    let data = "n_x,n_y,chose_x,chose_y\n0,0,300,700\n1,0,49,51\n";
    let found = fit(data, "--formula 'if(n_x, 0.5 + b/100, 0.3*b^2)' -p b=-1.5:1.2:2 --search pairs");
    assert!(number(&found["search"]["ends"][0]["params"]["b"]) > 0.0);
    assert_near([number(&found["best"]["params"]["b"])], [-1.0], 1e-3);
    let [low, high] = ends(&found, "b", "profile");
    assert!((-1.1..-1.0).contains(&low) && (1.0..1.1).contains(&high), "{low} {high}");
}

#[test]
fn an_optimum_on_a_kink_or_beside_undefined_values_is_found() {
    let data = "n_x,n_y,chose_x,chose_y\n0,0,90,10\n1,0,40,60\n";
    // The first condition wants a as high as the kink allows, or as a + b ≤ 1 does.
    let kinked = fit(data, "--formula 'if(n_x, b, 0.8 - abs(a - b))' -p a=0.1:0.7 -p b=0.1:0.7");
    assert_near(["a", "b"].map(|name| number(&kinked["best"]["params"][name])), [0.4, 0.4], 1e-3);
    let walled = fit(data, "--formula '0*sqrt(1 - a - b) + if(n_x, b, a)' -p a=0:1 -p b=0:1");
    // On a + b = 1 the likelihood is that of 150 in 200.
    assert_near(["a", "b"].map(|name| number(&walled["best"]["params"][name])), [0.75, 0.25], 1e-3);
}

#[test]
fn a_range_far_wider_than_the_interval_loses_no_precision() {
    let found = json(&format!("fit {STICKLEBACKS} --formula '1/(1 + exp(2*b*(n_y - n_x))^0.5)' -p b=-1e6:1e6:3"));
    assert_near(ends(&found, "b", "profile").map(f64::exp), [2.324, 2.807], 1e-3);
}

#[test]
fn derived_values_are_those_of_the_paper_or_null() {
    let derived = |settings: &str| json(&format!("fit {ZEBRAFISH} {settings}"))["derived"].clone();
    let zebrafish = derived("--model eq3 -p a=11.2 -p s=5 -p k=0");
    assert_near(["alpha", "tau", "weber_fraction"].map(|name| number(&zebrafish[name])), [3.3306, 1.5011, 1.0], 1e-4);
    assert_eq!(derived("--model eq3 -p a=3 -p s=5 -p k=1"), json!({"tau": null, "alpha": null, "weber_fraction": 0.0}));
    // Fig. S13: at (τ_x, τ_y) both terms of Eq. S28 are 1.
    let asymmetric = derived("--model s22 -p a_x=100 -p a_y=10000 -p s=2.5 -p k=0.5");
    let [x, y] = ["tau_x", "tau_y"].map(|name| number(&asymmetric[name]));
    assert_near([100.0 * 2.5f64.powf(0.5 * y - x), 1e4 * 2.5f64.powf(0.5 * x - y)], [1.0; 2], 1e-9);
}

#[test]
fn a_search_by_pairs_says_whether_its_starts_agreed() {
    let ants = json(&format!("fit {ANTS} --search pairs --starts 20"));
    assert_near([number(&ants["best"]["value"])], [55546.5102], 1e-3);
    assert_eq!(ants["search"]["agreed"], false);
    assert!(number(&ants["search"]["cells_evaluated"]) < number(&ants["cells"]));
    assert!(warning(&ants, "starts_disagree").is_some());
    // With two parameters there is one plane, and every start finds its best cell.
    let plane = json(&format!("fit {ZEBRAFISH} --model eq3 -p k=0 --search pairs"));
    assert_eq!(plane["search"]["agreed"], true);
    assert_eq!(plane["warnings"], json!([]));
}

#[test]
fn three_options_are_fitted() {
    // With a → ∞ and k = 0, P is proportional to s^n: here 4 : 2 : 1.
    let rows = [("a", 40), ("b", 20), ("c", 10)].map(|(choice, times)| format!("2,1,0,{choice}\n").repeat(times));
    let found = fit(&format!("n_a,n_b,n_c,choice\n{}", rows.concat()), "--model eq3 -p a=1e9 -p k=0 --bootstrap 200");
    assert_near([number(&found["best"]["params"]["s"])], [2.0], 1e-3);
    assert_near(ends(&found, "s", "bootstrap"), ends(&found, "s", "profile"), 0.3);
}
