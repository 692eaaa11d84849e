//! `predict` and `simulate`.

use super::{Folder, assert_near, cell, number, project_file, rows, stdout};
use crate::common::{failure, json};

const ZEBRAFISH: &str = "--model eq3 -p a=11.2 -p s=5 -p k=0";

/// Eq. 3 at the values in [`ZEBRAFISH`].
fn zebrafish(n_x: f64, n_y: f64) -> f64 {
    let good = |n: f64| 1.0 / (1.0 + 11.2 * 5f64.powf(-n));
    good(n_x) / (good(n_x) + good(n_y))
}

#[test]
fn simulate_regenerates_the_example_data() {
    for design in ["zebrafish", "ants", "sticklebacks", "predator", "replica-types"] {
        let path = format!("data/simulated-{design}.csv");
        assert!(stdout(&format!("simulate --design {design}")) == project_file(&path), "{path} is out of date");
        // A file that is read back as a design is the design that it came from.
        let values = json(&format!("predict --design {design}"));
        let flags = values["params"].as_object().unwrap().iter().map(|(name, value)| format!(" -p {name}={value}"));
        let again = format!("predict --design {path} --model {}{}", values["model"], flags.collect::<String>());
        let sorted = |json: &serde_json::Value| {
            let mut lines = Vec::from_iter(json["predictions"].as_array().unwrap().iter().map(ToString::to_string));
            lines.sort();
            lines
        };
        assert_eq!(sorted(&json(&again)), sorted(&values), "{design}");
    }
    assert_ne!(stdout("simulate --design ants --seed 1"), project_file("data/simulated-ants.csv"));
}

#[test]
fn predict_gives_probabilities_and_derived_values() {
    let found = json(&format!("predict {ZEBRAFISH} --at 3,1 --at 0.5,10"));
    assert_near(number(&found["predictions"][0]["p_x"]), zebrafish(3.0, 1.0), 1e-14);
    assert_near(number(&found["predictions"][1]["p_y"]), zebrafish(10.0, 0.5), 1e-14);
    assert_near(number(&found["derived"]["alpha"]), 3.33, 0.005);
    assert!(json("predict -p a=2 -p s=2 -p k=1")["derived"]["tau"].is_null());
    assert!(stdout(&format!("predict {ZEBRAFISH} --at 1,0")).contains("0.7902"));
}

#[test]
fn predict_gives_final_splits() {
    let folder = Folder::new();
    let found = json(&format!("predict {ZEBRAFISH} --at 1,0 --group-size 2 --out {}", folder.path("splits.csv")));
    let first = zebrafish(1.0, 0.0);
    let (none, both) = ((1.0 - first) * zebrafish(1.0, 1.0), first * zebrafish(2.0, 0.0));
    assert_near(number(&found["predictions"][0]["p_x"]), first, 1e-14);
    for (went_x, expected) in [none, 1.0 - none - both, both].into_iter().enumerate() {
        assert_near(number(&found["predictions"][0]["splits"][went_x]), expected, 1e-14);
        assert_near(cell(&rows(&folder.read("splits.csv"))[went_x], "probability"), expected, 1e-14);
    }
}

#[test]
fn a_lone_fish_avoids_the_predator_in_each_of_the_papers_fits() {
    for (k, expected) in [("1", 0.10), ("0.5", 0.06), ("0", 0.11)] {
        let found = json(&format!("predict --design predator -p k={k}"));
        assert_near(number(&found["predictions"][0]["p_x"]), expected, 0.006);
    }
}

#[test]
fn simulated_choices_and_shares_have_the_stated_mean_and_spread() {
    let folder = Folder::new();
    let simulate =
        format!("simulate --design {} {ZEBRAFISH} --trials 20000", folder.file("plan.csv", "n_x,n_y\n2,1\n"));
    let p = zebrafish(2.0, 1.0);
    let four_errors = 4.0 * (p * (1.0 - p) / 20_000.0).sqrt();
    let counts = &rows(&stdout(&format!("{simulate} --layout counts")))[0];
    assert_eq!(cell(counts, "chose_x") + cell(counts, "chose_y"), 20_000.0);
    assert_near(cell(counts, "chose_x") / 20_000.0, p, four_errors);
    let trials = rows(&stdout(&format!("{simulate} --layout trials")));
    assert_eq!(trials.len(), 20_000);
    assert_near(trials.iter().filter(|row| row["choice"] == "x").count() as f64 / 20_000.0, p, four_errors);

    let shares = rows(&stdout(&format!("{simulate} --layout shares --decisions 10")));
    let mean = |of: &dyn Fn(f64) -> f64| shares.iter().map(|row| of(cell(row, "p_x"))).sum::<f64>() / 20_000.0;
    assert_near(mean(&|share| share), p, four_errors / 10f64.sqrt());
    assert_near(mean(&|share| (share - p).powi(2)) / (p * (1.0 - p) / 10.0), 1.0, 0.04);
}

#[test]
fn a_design_keeps_its_options_columns_and_numbers_of_rows() {
    let folder = Folder::new();
    let plan = folder.file("options.csv", "n_left,n_mid,n_right\n0,0,90\n0,0,90\n90,0,0\n");
    let mut chosen = Vec::from_iter(
        rows(&stdout(&format!("simulate --design {plan} -p a=1e9 -p s=5 -p k=0")))
            .iter()
            .map(|row| format!("{} {}", row["n_right"], row["choice"])),
    );
    chosen.sort();
    assert_eq!(chosen, ["0 left", "90 right", "90 right"]);

    let plan = folder.file("groups.csv", "group_size,groups,=dark\n2,5,-1\n");
    let drawn = stdout(&format!("simulate --design {plan} --formula '`=dark` < 0'"));
    assert_eq!(
        drawn,
        "group_size,replicas_x,replicas_y,'=dark,went_x,groups\n2,0,0,-1,0,0\n2,0,0,-1,1,0\n2,0,0,-1,2,5\n"
    );
}

#[test]
fn values_come_from_a_saved_fit() {
    let folder = Folder::new();
    let saved = "tests/it/models/fit-format-1.json";
    assert_near(number(&json(&format!("predict --from {saved} --at 3,1"))["predictions"][0]["p_x"]), 0.8, 1e-14);
    assert_near(number(&json(&format!("predict --from {saved} --at 3,1 -p b=3"))["predictions"][0]["p_x"]), 0.9, 1e-14);

    let fit = json(
        "fit data/simulated-replica-types.csv --model eq3 -p a=1 -p k=1 -p p_rand=0.1 -p s_fat=3 -p s_thin=2 \
                    -p s_dark=4 -p s_light=2 -p s_large=3 -p s_small=1",
    );
    let from = folder.file("fit.json", fit.to_string());
    assert_eq!(json(&format!("predict --from {from} --design replica-types"))["params"], fit["best"]["params"]);
    let s = number(&fit["best"]["params"]["s"]);
    let alone = json(&format!("predict --from {from} --at 1,0"));
    assert_near(number(&alone["predictions"][0]["p_x"]), 0.05 + 0.9 * s / (1.0 + s), 1e-14);
    assert!(failure(&format!("simulate --design ants --from {from} --out {from}"), 2).contains("overwritten"));
}

#[test]
fn mistakes_are_named() {
    for (words, status, expected) in [
        ("predict --at 1,0 -p a=2", 2, "-p s=VALUE -p k=VALUE"),
        ("predict --at 1,0 --design ants", 2, "cannot be used with"),
        ("predict --at -1,0", 2, "not a count"),
        ("predict --at 1,0 --at 1,0,0 --model chance", 2, "same number"),
        ("predict --at 1,0,0 --model follow -p p_follow=0.1", 2, "two options"),
        ("predict --at 0,0 --formula n_x/n_y", 2, "at n_x = 0, n_y = 0"),
        ("predict --from Cargo.toml", 1, "not the JSON of one fit"),
        ("simulate", 2, "--design"),
        ("simulate --design ant", 2, "did you mean `ants`"),
        ("simulate --design ants -p s=1:2", 2, "needs one value"),
        ("simulate --design ants -p p_rand=2", 2, "between 0 and 1"),
        ("simulate --design ants --model weber", 2, "-p delta=VALUE"),
        ("simulate --design ants --decisions 5", 2, "design of shares"),
        ("simulate --design predator --layout trials", 2, "one layout"),
        ("simulate --design zebrafish --trials 1000000000", 2, "limit"),
    ] {
        let message = failure(words, status);
        assert!(message.contains(expected), "{words}: {message}");
    }
}

#[test]
fn predict_draws_the_surface() {
    let folder = Folder::new();
    stdout(&format!("predict -p a=100 -p s=2.5 -p k=0.5 --plot {}", folder.path("surface.svg")));
    assert!(folder.read("surface.svg").contains('τ'));
}
