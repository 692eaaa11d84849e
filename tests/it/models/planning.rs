//! `power`.

use super::{Folder, assert_near, number, stdout};
use crate::common::{failure, json};

#[test]
fn the_stickleback_design_cannot_tell_k() {
    let found = json("power --design sticklebacks --trials 20 --runs 20");
    assert!(number(&found["sizes"][0]["tells_k"]) <= 0.2, "{found}");
    assert!(number(&found["sizes"][0]["intervals"]["k"]["width"]) > 0.9);
    assert!(found["trials_to_tell_k"].is_null());
    assert!(found["verdict"].as_str().unwrap().contains("cannot tell k"));
}

#[test]
fn the_ant_design_can() {
    let found = json("power --design ants --trials 500 --runs 8");
    assert_eq!(found["sizes"][0]["rules_out_k_0"], 1.0);
    assert_eq!(found["sizes"][0]["rules_out_k_1"], 1.0);
    assert!(number(&found["sizes"][0]["intervals"]["k"]["width"]) < 0.15);
    assert_eq!(found["trials_to_tell_k"], 500.0);
}

#[test]
fn the_interval_of_a_proportion_has_its_textbook_width_and_coverage() {
    let folder = Folder::new();
    let plan = folder.file("plan.csv", "n_x,n_y\n1,0\n");
    let words = format!("power --design {plan} --formula p -p p=0.3 -p p=0:1 --trials 4000,1000 --runs 200");
    let found = json(&format!("{words} --threads 1"));
    for (size, trials) in found["sizes"].as_array().unwrap().iter().zip([1000.0f64, 4000.0]) {
        let width = 2.0 * 1.96 * (0.3 * 0.7 / trials).sqrt();
        assert_near(number(&size["intervals"]["p"]["width"]), width, 0.01 * width);
        assert_near(number(&size["intervals"]["p"]["coverage"]), 0.95, 0.047);
        assert!(size["tells_k"].is_null());
    }
    assert_eq!(found, json(&format!("{words} --threads 2")));
}

#[test]
fn known_parameters_are_held_at_their_assumed_values() {
    let words = "power --design sticklebacks --known a,k -p p_rand=0.3 --runs 40";
    let found = json(words);
    let sizes = found["sizes"].as_array().unwrap();
    assert_eq!(Vec::from_iter(sizes.iter().map(|size| number(&size["trials"]))), [20.0, 40.0, 80.0]);
    assert_eq!(sizes[2]["intervals"].as_object().unwrap().len(), 1);
    assert!(number(&sizes[2]["intervals"]["s"]["coverage"]) > 0.8);
    assert!(stdout(words).contains("80 groups a condition, 1,680 in all"));
}

#[test]
fn mistakes_are_named() {
    for (flags, expected) in [
        ("-p s=500", "outside the range"),
        ("--known a,s,k", "no parameter would be fitted"),
        ("--known kk", "did you mean `k`"),
        ("--confidence 95", "0.95"),
    ] {
        let message = failure(&format!("power --design zebrafish {flags}"), 2);
        assert!(message.contains(expected), "{flags}: {message}");
    }
}
