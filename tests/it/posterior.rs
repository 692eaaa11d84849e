//! `posterior` and `compare --evidence`, against closed forms and integrals made elsewhere.

use serde_json::Value;
use statrs::distribution::{Beta, ContinuousCDF};
use statrs::function::beta::ln_beta;

use crate::common::{data_of_case, failure, has_gpu, json, json_of, shoalscan, word};

const ANTS: &str = "tests/reference/simulated-ants.csv";
const STICKLEBACKS: &str = "tests/reference/simulated-sticklebacks.csv";
const COUNTS: &str = "n_x,n_y,chose_x,chose_y";
const CONSTANT: &str = "--formula p -p p=0:1:min:max";

fn number(result: &Value, pointer: &str) -> f64 {
    result.pointer(pointer).and_then(Value::as_f64).unwrap_or_else(|| panic!("no {pointer} in {result}"))
}

fn warns(result: &Value, kind: &str) -> bool {
    result["warnings"].as_array().unwrap().iter().any(|warning| warning["kind"] == kind)
}

/// The stated error must be small, and must bound the true one.
fn assert_evidence(result: &Value, expected: f64) {
    let (found, error) = (number(result, "/log_evidence"), number(result, "/log_evidence_error"));
    assert!((found - expected).abs() <= error && error <= 0.02, "{found} ± {error} for {expected}");
}

fn ln_sum(terms: &[f64]) -> f64 {
    let top = terms.iter().copied().fold(f64::MIN, f64::max);
    top + terms.iter().map(|term| (term - top).exp()).sum::<f64>().ln()
}

#[test]
fn the_reference_cases_are_matched_on_cpu_and_gpu() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../reference/posteriors.json")).unwrap();
    for case in cases {
        let Some(path) = data_of_case(&case) else { continue };
        for backend in ["cpu"].into_iter().chain(has_gpu().then_some("gpu")) {
            let found = json(&format!("posterior {path} {} --backend {backend}", case["options"].as_str().unwrap()));
            assert_evidence(&found, number(&case, "/log_evidence"));
            for (end, at) in [("low", "/k_95/0"), ("high", "/k_95/1")] {
                assert!((number(&found, &format!("/marginals/k/{end}")) - number(&case, at)).abs() < 0.01, "{found}");
            }
            for (name, median) in case["median"].as_object().unwrap() {
                let ratio = number(&found, &format!("/marginals/{name}/median")) / median.as_f64().unwrap();
                assert!(ratio.ln().abs() < if name == "a" { 0.1 } else { 0.02 }, "{name}: {ratio}");
            }
            assert_eq!(found["backend"]["kind"], backend);
        }
    }
}

#[test]
fn a_beta_prior_gives_the_closed_form_even_with_its_mass_at_a_bound() {
    for (x, y, alpha, beta) in
        [(37.0, 13.0, 2.0, 3.0), (0.0, 5000.0, 1.0, 1.0), (900.0, 0.0, 0.5, 0.5), (3.0, 40.0, 60.0, 2.0)]
    {
        let found = json_of(
            &format!("posterior {CONSTANT} --prior p=beta:{alpha}:{beta}"),
            &format!("{COUNTS}\n0,0,{x},{y}\n"),
        );
        let expected = ln_beta(alpha + x, beta + y) - ln_beta(alpha, beta);
        assert_evidence(&found, expected);
        assert!((number(&found, "/log_evidence") - expected).abs() < 1e-3, "{found}");
        let law = Beta::new(alpha + x, beta + y).unwrap();
        for (end, level) in [("low", 0.025), ("median", 0.5), ("high", 0.975)] {
            assert!((law.cdf(number(&found, &format!("/marginals/p/{end}"))) - level).abs() < 2e-3, "{found}");
        }
        assert!((number(&found, "/marginals/p/mean") - (alpha + x) / (alpha + beta + x + y)).abs() < 1e-3);
        assert_eq!(
            (&found["k"], &found["priors"]["p"]),
            (&Value::Null, &format!("beta({alpha}, {beta}) on 0 to 1").into())
        );
    }
}

/// The expected values are from `benches/likelihoods.py`.
#[test]
fn a_narrow_posterior_and_a_thin_ridge_are_integrated() {
    let hundredfold = |path: &str, first: usize| {
        let text = std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let cell = |(at, cell): (usize, &str)| {
            cell.to_owned() + if at >= first && cell.parse::<u32>().is_ok() { "00" } else { "" }
        };
        String::from_iter(
            text.lines().map(|line| Vec::from_iter(line.split(',').enumerate().map(cell)).join(",") + "\n"),
        )
    };
    assert_evidence(&json_of("posterior", &hundredfold(ANTS, 2)), -5_554_678.684_14);
    assert_evidence(&json_of("posterior --model eq3", &hundredfold(STICKLEBACKS, 4)), -42_122.829_17);
}

/// Below τ only a_x/a_y and (1 + k)·ln s matter, so the posterior is a thin sheet along the diagonal of two axes.
#[test]
fn a_sheet_that_no_grid_resolves_is_left_to_the_samples() {
    let data = format!("{COUNTS}\n1,4,113,187\n19,36,25,275\n13,24,57,243\n18,13,191,109\n8,3,205,95\n0,9,58,242\n");
    let found = json_of("posterior --model s22", &data);
    assert!(found["integration"]["method"] == "sampling" && number(&found, "/log_evidence_error") <= 0.02, "{found}");
}

#[test]
fn two_separate_modes_each_get_their_mass() {
    // P_x is b² below 0, and 4·b above it, so the modes lie at −0.5 and 0.0625, and the first is four times as wide.
    let (x, y) = (25_000.0, 75_000.0);
    let formula = "--formula 'if(n_x > 0, c, if(b < 0, b^2, 4*b))' -p b=-1:0.25 -p c=0:1";
    let found = json_of(&format!("posterior {formula}"), &format!("{COUNTS}\n0,0,{x},{y}\n1,0,7,3\n"));
    let modes = [ln_beta(x + 0.5, y + 1.0) - 2_f64.ln(), ln_beta(x + 1.0, y + 1.0) - 4_f64.ln()];
    assert_evidence(&found, ln_sum(&modes) - 1.25_f64.ln() + ln_beta(8.0, 4.0));
    assert!((number(&found, "/marginals/b/mean") - (-0.5 * 0.8 + 0.0625 * 0.2)).abs() < 3e-3, "{found}");
}

#[test]
fn levels_that_share_nothing_multiply_their_evidence() {
    let counts = [(9, 1), (4, 6), (0, 30), (200, 100), (5, 5), (1, 2), (60, 3)];
    let rows = counts.iter().enumerate().map(|(site, (x, y))| format!("0,0,{x},{y},s{site}\n"));
    let found = json_of(
        &format!("posterior {CONSTANT} --effect p=site"),
        &format!("{COUNTS},site\n{}", String::from_iter(rows)),
    );
    assert_evidence(&found, counts.iter().map(|&(x, y)| ln_beta(f64::from(x + 1), f64::from(y + 1))).sum());
    assert!((number(&found, "/marginals/p[s1] - p[s0]/mean") - (5.0 - 10.0) / 12.0).abs() < 5e-3, "{found}");
}

#[test]
fn animals_that_differ_are_integrated_over() {
    let animals = [(9, 1), (4, 6), (2, 8), (7, 3), (10, 0), (5, 5)];
    let rows = animals.iter().enumerate().map(|(fish, (x, y))| format!("0,0,{x},{y},f{fish}\n"));
    let words = "posterior --formula 'plogis(b)' -p b=-3:3 --cluster fish --vary b -p sd_b=0:3";
    let found = json_of(words, &format!("{COUNTS},fish\n{}", String::from_iter(rows)));
    // The midpoint rule, in b, in its spread and in each animal's deviate.
    let middles = |low: f64, high: f64| (0..90).map(move |at| low + (high - low) * (f64::from(at) + 0.5) / 90.0);
    let animal = |b: f64, sd: f64, (x, y): (i32, i32)| {
        let term =
            |z: f64| (-z * z / 2.0).exp() * (1.0 + (-b - sd * z).exp()).powi(-x) * (1.0 + (b + sd * z).exp()).powi(-y);
        middles(-6.0, 6.0).map(term).sum::<f64>() * 12.0 / 90.0 / std::f64::consts::TAU.sqrt()
    };
    let cells = middles(-3.0, 3.0).flat_map(|b| middles(0.0, 3.0).map(move |sd| (b, sd)));
    let sum: f64 = cells.map(|(b, sd)| animals.iter().map(|&counts| animal(b, sd, counts)).product::<f64>()).sum();
    assert_evidence(&found, (sum / 8100.0).ln());
}

#[test]
fn the_accounts_of_k_are_the_models_with_k_held() {
    let found = json(&format!("posterior {STICKLEBACKS} --model eq3"));
    let held = ["-p k=0", "", "-p k=1"].map(|k| json(&format!("posterior {STICKLEBACKS} --model eq3 {k} --seed 5")));
    let logs = held.each_ref().map(|held| number(held, "/log_evidence"));
    for (account, log) in ["counting", "weber", "differences"].into_iter().zip(logs) {
        assert!((number(&found, &format!("/k/{account}")) - (log - ln_sum(&logs)).exp()).abs() < 5e-3, "{found}");
    }
    let alpha = [&found, &held[0]].map(|result| number(result, "/marginals/alpha/median"));
    assert!((alpha[0] / alpha[1] - 1.0).abs() < 0.02 && found["marginals"]["tau"]["mean"].is_null());
    assert!(found["verdict"].as_str().unwrap().starts_with("The data do not settle"));
}

#[test]
fn priors_are_said_to_matter_only_where_they_do_and_misfits_are_named() {
    assert!(warns(&json(&format!("posterior {STICKLEBACKS} --model eq3")), "prior_matters"));
    let ants = json(&format!("posterior {ANTS}"));
    assert!(ants["warnings"].as_array().unwrap().is_empty() && number(&ants, "/k/weber") > 0.999);
    let biased = json("posterior tests/reference/faults/side-preference.csv --model eq3");
    assert!(warns(&biased, "side_preference") && biased["verdict"].as_str().unwrap().starts_with("Only if no side"));

    // Lindley's paradox: the wider the range of b, the better chance does.
    let compare = "compare --models chance --formula 'plogis(b)' -p b=-2:2 --evidence --folds 0";
    assert!(warns(&json_of(compare, &format!("{COUNTS}\n0,0,63,37\n")), "prior_matters"));
    assert!(!warns(&json_of(compare, &format!("{COUNTS}\n0,0,800,200\n")), "prior_matters"));
}

#[test]
fn compare_gives_each_model_its_evidence_and_probability() {
    let words = format!("compare --models chance {CONSTANT} --evidence --prior formula:p=beta:2:2 --prior p=uniform");
    let found = json_of(&words, &format!("{COUNTS}\n0,0,32,18\n"));
    let logs = [ln_beta(34.0, 20.0) - ln_beta(2.0, 2.0), -50.0 * 2_f64.ln()];
    for (model, log) in found["models"].as_array().unwrap().iter().zip(logs) {
        assert!((number(model, "/log_evidence") - log).abs() < 1e-3, "{model}");
        assert!((number(model, "/probability") - (log - ln_sum(&logs)).exp()).abs() < 1e-3, "{model}");
    }
}

#[test]
fn draws_are_seeded_independent_and_from_the_posterior() {
    let folder = tempfile::tempdir().unwrap();
    let draws = |flags: &str| {
        let path = folder.path().join("draws.csv");
        let result =
            json_of(&format!("posterior {CONSTANT} --draws {} {flags}", word(&path)), &format!("{COUNTS}\n0,0,4,1\n"));
        (std::fs::read_to_string(path).unwrap(), result["log_evidence"].clone(), result["marginals"].clone())
    };
    let first = draws("--threads 1");
    assert!(first == draws("--threads 3") && first.0 != draws("--seed 1").0);
    assert!(first.0.starts_with(".chain,.iteration,.draw,p\n1,1,1,"));
    let law = Beta::new(5.0, 2.0).unwrap();
    let mut ranks =
        Vec::from_iter(first.0.lines().skip(1).map(|line| law.cdf(line.rsplit(',').next().unwrap().parse().unwrap())));
    for lag in 1..9 {
        let correlation =
            ranks.iter().zip(&ranks[lag..]).map(|(a, b)| 12.0 * (a - 0.5) * (b - 0.5)).sum::<f64>() / 4000.0;
        assert!(correlation.abs() < 0.06, "{correlation} at {lag}");
    }
    ranks.sort_by(f64::total_cmp);
    ranks.dedup();
    assert_eq!(ranks.len(), 4000);
    assert!(ranks.iter().zip(0..).all(|(rank, at)| (rank - f64::from(at) / 4000.0).abs() < 0.03));
}

#[test]
fn the_report_checks_the_model_and_keeps_text_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let (page, figure) = (folder.path().join("r.html"), folder.path().join("p.png"));
    let report = |model: &str, rows: &str| {
        let words = format!("posterior {model} --report {} --plot {}", word(&page), word(&figure));
        json_of(&words, &format!("{COUNTS},site\n{rows}"));
        assert!(std::fs::read(&figure).unwrap().starts_with(b"\x89PNG"));
        std::fs::read_to_string(&page).unwrap()
    };
    let unlike = "0,0,90,10,<b>\n1,0,10,90,north\n";
    assert!(report(CONSTANT, unlike).contains("against the model: p = 0.001"));
    assert!(report("--model chance", unlike).contains("against the model: p = 0.001"));
    let apart = report(&format!("{CONSTANT} --effect p=site"), unlike);
    assert!(!apart.contains("against the model: p = 0.0") && apart.contains("p[&lt;b&gt;]") && !apart.contains("<b>"));
}

#[test]
fn what_has_no_posterior_is_refused_with_the_mend() {
    let refusals = [
        ("--prior k=cauchy", "is no distribution"),
        ("--prior k=beta:2", "write beta(ALPHA,BETA)"),
        ("--prior k=normal:0:-1", "the SD of normal must be"),
        ("--prior q=uniform", "no parameter of `eq4`"),
        ("--prior k=uniform -p k=0", "which is fixed"),
        ("--prior k=uniform --prior k=beta:2:2", "has a prior already"),
        ("--prior k=log-uniform", "needs values above 0"),
        ("--prior k=uniform:0:2", "reaches beyond its range"),
        ("--prior s=beta:2:2", "next to no mass"),
        ("--objective rmse", "need the likelihood"),
    ];
    for (flags, expected) in refusals {
        let message = failure(&format!("posterior {ANTS} {flags}"), 2);
        assert!(message.contains(expected), "{message}");
    }
    assert!(failure("posterior data/simulated-zebrafish.csv", 2).contains("rather than shares"));
    let sites = String::from_iter((0..25).map(|site| format!("0,0,3,4,{site}\n")));
    let mut many = shoalscan(&format!("posterior - {CONSTANT} --effect p=site"));
    let refused = many.write_stdin(format!("{COUNTS},site\n{sites}")).assert().code(2);
    assert!(String::from_utf8_lossy(&refused.get_output().stderr).contains("at most 24"));
    assert!(failure(&format!("compare {ANTS} --prior s=uniform"), 2).contains("add --evidence"));
    assert!(failure(&format!("compare {ANTS} --evidence --prior q=uniform"), 2).contains("free in none"));
}
