//! A study's terms, weights and text in `predict`, `simulate`, `compare` and `power`.

use serde_json::Value;

use super::{Folder, stdout};
use crate::common::{backends, failure, json};

const FISH: &str = "tests/reference/simulated-individuals.csv --cluster fish";
const FEEDERS: &str = "tests/reference/simulated-feeders.csv";

fn plogis(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < tolerance, "{found} is not {expected}");
}

fn p_x(flags: &str) -> Value {
    json(&format!("predict {flags}"))["predictions"][0]["p_x"].clone()
}

#[test]
fn predictions_are_for_the_median_animal_or_the_population() {
    // The mean of Φ(b·n) over a normal b is Φ(n·mean/√(1 + n²·sd²)); here Φ(1.2) and Φ(1.2/√2).
    let model = "--formula 'pnorm(b*(n_x - n_y))' -p b=0.6 --vary b -p sd_b=0.5 --at 2,0";
    assert_near(&p_x(model), 0.884_930_33, 1e-7);
    assert_near(&p_x(&format!("{model} --population")), 0.801_928_05, 1e-5);
    assert!(failure("predict --model logistic -p s=2 --population", 2).contains("all are alike"));
}

#[test]
fn a_saved_fit_predicts_each_animal_level_and_covariate() {
    let folder = Folder::new();
    let saved = folder.file("fit.json", json(&format!("fit {FISH} --model logistic --vary s")).to_string());
    let own = serde_json::from_str::<Value>(&folder.read("fit.json")).unwrap()["individuals"][7].clone();
    let (id, s) = (own["id"].as_str().unwrap(), own["params"]["s"].as_f64().unwrap());
    assert_near(&p_x(&format!("--from {saved} --at 3,1 --animal {id}")), plogis(2.0 * s.ln()), 1e-12);
    assert!(failure(&format!("predict --from {saved} --animal nemo"), 2).contains("no animal `nemo`"));

    // Odds of 2 and 4 at one site and of 3 and 6 at the other, a million days after day 0.
    let rows = "1,0,A,1000000,20,10\n1,0,A,1000001,40,10\n1,0,B,1000000,30,10\n1,0,B,1000001,60,10\n";
    let data = folder.file("days.csv", format!("n_x,n_y,site,day,chose_x,chose_y\n{rows}"));
    let saved = folder
        .file("days.json", json(&format!("fit {data} --model logistic --effect s=site --slope s=day")).to_string());
    let found = json(&format!("predict --from {saved} --at 1,0 -p day=1000002"));
    for (found, (site, odds)) in found["predictions"].as_array().unwrap().iter().zip([("A", 8.0), ("B", 12.0)]) {
        assert_eq!(found["columns"]["site"], site);
        assert_near(&found["p_x"], odds / (1.0 + odds), 1e-4);
    }
}

#[test]
fn weights_and_preferences_serve_any_number_of_options() {
    let p = |flags: &str| json(&format!("predict --at 2,1,0 {flags}"))["predictions"][0]["p"].clone();
    let cases = [
        ("--model logistic -p s=3", [9.0, 3.0, 1.0]),
        ("--model deneubourg -p delta=1 -p epsilon=2", [9.0, 4.0, 1.0]),
        ("--weight 'c + n/(1 + others)' -p c=1", [2.0, 4.0 / 3.0, 1.0]),
        ("--model chance --preference -p preference_0=1 -p preference_1=-1", [1_f64.exp(), (-1_f64).exp(), 1.0]),
    ];
    for (flags, weights) in cases {
        let found = p(flags);
        (0..3).for_each(|option| assert_near(&found[option], weights[option] / weights.iter().sum::<f64>(), 1e-12));
    }
    let folder = Folder::new();
    let saved = folder.file("fit.json", json(&format!("fit {FEEDERS} --model chance --preference")).to_string());
    let turned = folder.file("plan.csv", "n_green,n_red,n_blue\n1,0,0\n");
    assert!(failure(&format!("predict --from {saved} --design {turned}"), 2).contains("red, blue and green"));
}

#[test]
fn weights_and_text_are_scanned_on_every_backend() {
    let folder = Folder::new();
    let data = folder.file("data.csv", "n_x,n_y,light,chose_x,chose_y\n1,0,on,8,2\n1,0,off,5,5\n");
    for backend in backends() {
        // The value is that of deneubourg at SciPy's optimum.
        let found =
            json(&format!("scan {FEEDERS} --weight '(c + n)^e' -p c=3.9868:9:4 -p e=3.092:5:4 --backend {backend}"));
        assert_near(&found["best"]["value"], 603.811, 1e-3);
        let found = json(&format!(
            "scan {data} --formula 'plogis(b*(light == \"on\"))' -p b=0.25:16:7:log --backend {backend}"
        ));
        assert_near(
            &found["best"]["value"],
            -8.0 * plogis(1.0).ln() - 2.0 * plogis(-1.0).ln() + 10.0 * 2_f64.ln(),
            1e-9,
        );
    }
    assert!(
        failure(&format!("fit {data} --formula 'plogis(b*(light == \"onn\"))' -p b=0:5"), 2)
            .contains("did you mean `on`")
    );
}

#[test]
fn simulated_animals_differ_by_the_assumed_spread() {
    let folder = Folder::new();
    let plan = folder.file("plan.csv", "n_x,n_y\n1,0\n");
    let model = format!("simulate --design {plan} --model logistic -p s=2 --vary s -p sd_s=0.5");
    let text = stdout(&format!("{model} --animals 2000 --trials 100000"));
    let ln_s = text.lines().skip(1).map(|row| {
        let cells = Vec::from_iter(row.split(',').map(|cell| cell.parse::<f64>().unwrap()));
        (cells[3] / cells[4]).ln()
    });
    let mean = ln_s.clone().sum::<f64>() / 2000.0;
    let sd = (ln_s.map(|ln_s| (ln_s - mean).powi(2)).sum::<f64>() / 1999.0).sqrt();
    // Three standard errors.
    assert!(
        text.starts_with("animal,") && (mean - 2_f64.ln()).abs() < 0.034 && (sd - 0.5).abs() < 0.024,
        "{mean} {sd}"
    );
    assert!(failure(&model, 2).contains("--animals N"));
}

#[test]
fn compare_gives_each_model_the_terms_that_it_can_take() {
    let found = json(&format!("compare {FISH} --models logistic,follow,weber --vary s,weber:delta --folds 3"));
    let model = |name: &str| found["models"].as_array().unwrap().iter().find(|it| it["model"] == name).unwrap();
    // From glmer.
    assert_near(&model("logistic")["best"]["value"], 2884.5398, 1e-3);
    assert_near(&model("logistic")["cross_validated"], 2884.5398 + 5.0, 5.0);
    assert!(model("weber")["best"]["params"]["sd_delta"].is_number() && model("follow")["study"].is_null());
    assert!(found["caveats"][0].as_str().unwrap().contains("than follow"));
    assert!(failure(&format!("compare {FISH} --models weber --vary s"), 2).contains("reaches no model"));
}

#[test]
fn power_counts_animals_and_tells_the_chance_of_showing_an_effect() {
    let folder = Folder::new();
    let plan = folder.file("plan.csv", "fish,dose,n_x,n_y\n1,low,1,0\n2,high,1,0\n");
    let model = "--model logistic --effect s=dose -p s[low]=3 -p s[high]=4.475 --vary s -p sd_s=0.5 --known sd_s";
    let found = json(&format!("power --design {plan} --cluster fish {model} --animals 50 --trials 10000 --runs 100"));
    let size = &found["sizes"][0];
    // Each animal's ln s is all but known, so this is a z test of 0.4 with a standard error of 0.5·√(2/25): 80.7%.
    assert_eq!((&size["animals"], &size["terms"][0]["column"]), (&50.into(), &"dose".into()));
    assert_near(&size["terms"][0]["shown"], 0.807, 0.12);
    assert_near(&size["intervals"]["s[low] / s[high]"]["coverage"], 0.95, 0.066);
}
