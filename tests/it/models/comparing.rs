//! `compare`.

use serde_json::Value;

use super::{Folder, assert_near, number, stdout};
use crate::common::{failure, json, real_data, word};

fn entry<'a>(comparison: &'a Value, model: &str) -> &'a Value {
    let found = comparison["models"].as_array().unwrap().iter().find(|entry| entry["model"] == model);
    found.unwrap_or_else(|| panic!("no {model} in {comparison}"))
}

fn names(list: &Value) -> Vec<&str> {
    let mut names = Vec::from_iter(list.as_array().unwrap().iter().map(|entry| entry["model"].as_str().unwrap()));
    names.sort_unstable();
    names
}

#[test]
fn the_generating_model_is_first_or_within_2_aic() {
    let folder = Folder::new();
    for (model, flags) in [
        ("eq3", "--design zebrafish --layout counts --trials 200"),
        ("eq4", "--design ants"),
        ("weber", "--design ants -p delta=0.4 -p epsilon=5"),
        ("deneubourg", "--design ants -p delta=20 -p epsilon=2"),
    ] {
        let data = folder.file("data.csv", stdout(&format!("simulate --model {model} {flags}")));
        let found = json(&format!("compare {data} --folds 0"));
        assert!(names(&found["models"]).len() >= 10);
        assert!(number(&entry(&found, model)["delta_aic"]) <= 2.0, "{model}: {found}");
        assert!(number(&entry(&found, "logistic")["delta_aic"]) > 10.0);
    }
}

#[test]
fn criteria_of_the_likelihood_match_a_calculation_by_hand() {
    let folder = Folder::new();
    let data = folder.file("data.csv", "n_x,n_y,chose_x,chose_y\n1,0,30,20\n0,1,20,30\n");
    let found = json(&format!("compare {data} --models chance,logistic --folds 0"));
    let (logistic, chance) = (-120.0 * 0.6f64.ln() - 80.0 * 0.4f64.ln(), 200.0 * 2f64.ln());
    assert_eq!(found["models"][0]["model"], "logistic");
    assert_near(number(&found["models"][0]["aic"]), logistic + 2.0, 1e-6);
    assert_near(number(&found["models"][0]["bic"]), logistic + 100f64.ln(), 1e-6);
    assert_near(number(&found["models"][1]["bic"]), chance, 1e-9);
    assert_near(number(&found["models"][1]["weight"]), 1.0 / (1.0 + ((chance - logistic - 2.0) / 2.0).exp()), 1e-6);
    // The lead is 2.03.
    assert!(found["models"][1]["tie"].is_null());
    // It is too little for held-out data to confirm.
    assert_eq!(json(&format!("compare {data} --models chance,logistic"))["models"][1]["tie"], "cross_validation");
}

#[test]
fn a_wider_model_that_fits_as_well_is_not_ruled_out() {
    let found = json("compare data/simulated-sticklebacks.csv --models logistic,eq4,weber --folds 0");
    assert!(number(&entry(&found, "eq4")["delta_aic"]) > 4.0);
    assert_eq!(entry(&found, "eq4")["tie"], "extra_parameters");
    assert!(entry(&found, "weber")["tie"].is_null());
}

#[test]
fn least_squares_counts_conditions_and_holds_them_out() {
    let folder = Folder::new();
    let data = folder.file("data.csv", "n_x,n_y,p_x\n1,0,0.5\n1,0,0.7\n2,0,0.7\n3,0,0.8\n");
    let found = json(&format!("compare {data} --models chance,eq3 --formula b -p b=0:1"));
    let constant = entry(&found, "formula");
    let mean_square: f64 = 0.02 / 3.0;
    assert_near(number(&constant["aic"]), 3.0 * mean_square.ln() + 4.0, 1e-5);
    assert_near(number(&constant["bic"]), 3.0 * mean_square.ln() + 2.0 * 3f64.ln(), 1e-5);
    // Without 0.6 the mean is 0.75, without 0.7 it is 0.7, and without 0.8 it is 0.65.
    assert_near(number(&constant["cross_validated"]), (2.0 * 0.15 * 0.15 / 3f64).sqrt(), 1e-5);
    assert_eq!(names(&found["left_out"]), ["eq3"]);
}

#[test]
fn whole_clusters_are_held_out() {
    let folder = Folder::new();
    let data = folder.file("data.csv", "fish,n_x,n_y,chose_x,chose_y\nA,1,0,9,1\nB,1,0,3,7\n");
    let words = format!("compare {data} --models chance --formula b -p b=0:1 --cluster fish");
    let found = json(&words);
    let crossed = -9.0 * 0.3f64.ln() - 0.7f64.ln() - 3.0 * 0.9f64.ln() - 7.0 * 0.1f64.ln();
    assert_near(number(&entry(&found, "formula")["cross_validated"]), crossed, 1e-2);
    assert_eq!(found["cross_validation"]["folds"], 2);
    // The held-out shares are 0.9 and 0.3, and each is predicted by the other.
    let data = folder.file("shares.csv", "fish,n_x,n_y,p_x\nA,1,0,0.9\nA,2,0,0.9\nB,1,0,0.3\nB,2,0,0.3\n");
    let found = json(&format!("compare {data} --models chance --formula b -p b=0:1 --cluster fish"));
    assert_near(number(&entry(&found, "formula")["cross_validated"]), 0.6, 1e-5);
}

#[test]
fn a_lead_that_comes_from_one_animal_does_not_separate_models() {
    let folder = Folder::new();
    let data = folder.file("data.csv", "fish,n_x,n_y,chose_x,chose_y\nA,1,0,95,5\nB,1,0,48,52\nC,1,0,52,48\n");
    let words = format!("compare {data} --models chance,logistic");
    assert!(json(&words)["models"][1]["tie"].is_null());
    assert_eq!(json(&format!("{words} --cluster fish"))["models"][1]["tie"], "cross_validation");
}

#[test]
fn a_held_out_outcome_of_probability_0_is_an_infinite_loss() {
    let folder = Folder::new();
    let data = folder.file("data.csv", "n_x,n_y,chose_x,chose_y\n1,0,30,1\n");
    let words = format!("compare {data} --models chance --formula b --formula n_x -p b=0:1");
    let found = json(&words);
    assert_eq!(found["models"][0]["model"], "formula1");
    assert!(found["models"][0]["cross_validated"].is_null());
    assert_near(number(&found["models"][1]["cross_validated"]), 31.0 * 2f64.ln(), 1e-9);
    assert_eq!(names(&found["left_out"]), ["formula2"]);
    assert!(stdout(&words).contains("probability 0"));
}

#[test]
fn folds_depend_on_the_seed_and_not_on_threads() {
    let words = "compare data/simulated-sticklebacks.csv --models logistic,weber --folds 4";
    let [one, two, reseeded] =
        ["--threads 1", "--threads 2", "--seed 1"].map(|flag| json(&format!("{words} {flag}"))["models"].take());
    assert_eq!(one, two);
    assert_ne!(one[0]["cross_validated"], reseeded[0]["cross_validated"]);
    assert!(number(&one[0]["cross_validated"]) > number(&one[0]["best"]["value"]));
}

#[test]
fn models_that_do_not_suit_the_data_are_left_out() {
    let folder = Folder::new();
    let three = folder.file("three.csv", "n_a,n_b,n_c,choice\n1,0,0,a\n1,0,0,b\n0,0,3,c\n");
    assert_eq!(
        names(&json(&format!("compare {three} --folds 0"))["models"]),
        ["chance", "deneubourg", "eq3", "eq4", "logistic"]
    );
    assert!(failure(&format!("compare {three} --models eq3,weber"), 2).contains("two options"));
    let larger = folder.file("larger.csv", "n_x,n_y,chose_x,chose_y\n2.5,1,6,4\n6,1,8,2\n");
    let found = json(&format!("compare {larger} --folds 0"));
    assert_eq!(names(&found["left_out"]), ["s22", "same-side"]);
    assert!(found["verdict"].as_str().unwrap().contains("cannot separate"));
    assert!(found["caveats"][0].as_str().unwrap().contains("`delta` in linear"));
}

#[test]
fn a_setting_reaches_every_model_that_has_it_or_only_one() {
    let words = "compare data/simulated-zebrafish.csv --folds 0 --models eq3,eq4,weber";
    let folder = Folder::new();
    let found = json(&format!("{words} -p k=0 -p eq4:k=0.5 --plot {}", folder.path("models.svg")));
    assert_eq!(entry(&found, "eq3")["free_parameters"], 2);
    assert_eq!(entry(&found, "eq4")["best"]["params"]["k"], 0.5);
    assert!(folder.read("models.svg").contains("weber"));
    assert!(failure(&format!("{words} -p deltas=0"), 2).contains("did you mean `delta`"));
    assert!(failure(&format!("{words} -p weber:k=0"), 2).contains("no parameter `k`"));
    assert!(failure(&format!("{words} -p s22:k=0"), 2).contains("not among"));
}

#[test]
fn no_separated_model_does_better_than_a_tied_one() {
    let jays = "--column n_x=large_num --column n_y=small_num --column choice=choose_larger --where study=Food";
    let jays = real_data("jays.csv").map(|path| (format!("{} {jays} --cluster subject", word(path)), "eq3"));
    let simulated = ("tests/reference/faults/zero-width-cluster.csv --cluster fish --folds 5".to_owned(), "linear");
    for (words, ahead) in jays.into_iter().chain([simulated]) {
        let found = json(&format!("compare {words}"));
        assert_eq!([&found["decided_by"], &entry(&found, ahead)["tie"]], ["cross_validated", "ahead_of_a_tie"]);
        let (separated, tied): (Vec<_>, Vec<_>) =
            found["models"].as_array().unwrap()[1..].iter().partition(|model| model["tie"].is_null());
        let loss = |model: &Value| number(&model["cross_validated"]);
        assert!(!separated.is_empty() && separated.iter().all(|out| tied.iter().all(|tied| loss(tied) < loss(out))));
    }
}

#[test]
fn it_runs_on_jays_and_canids() {
    let jays = "--column n_x=large_num --column n_y=small_num --column choice=choose_larger --where study=Food --cluster subject";
    let canids = "--column n_x=large --column n_y=small --cluster dog_id";
    for (file, flags) in [("jays.csv", jays), ("canids.csv", canids)] {
        let Some(path) = real_data(file) else { return };
        let found = json(&format!("compare {} {flags} --folds 2", word(path)));
        assert_eq!(names(&found["left_out"]), ["s22"]);
        assert!(number(&entry(&found, "chance")["delta_aic"]) > 10.0);
    }
}
