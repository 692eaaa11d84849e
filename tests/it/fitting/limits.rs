//! Conclusions that a range, or choices that are not independent, must not force.

use super::*;

/// Simulated from k = 1, in a design where k = 0 fits as well once a exceeds its default range.
fn differences() -> String {
    let chose_x = [131, 184, 183, 143, 171, 180, 147, 170, 195, 134, 173, 189, 140, 175, 190, 146, 172, 181];
    let row = |(row, x): (usize, &u32)| format!("{},{},{x},{}\n", row / 3 * 5 + row % 3 + 1, row / 3 * 5, 200 - x);
    format!("n_x,n_y,chose_x,chose_y\n{}", String::from_iter(chose_x.iter().enumerate().map(row)))
}

fn warns(fit: &Value, kind: &str, words: &str) -> bool {
    let mut warnings = fit["warnings"].as_array().unwrap().iter();
    warnings.any(|warning| warning["kind"] == kind && warning["message"].as_str().unwrap().contains(words))
}

#[test]
fn the_range_of_a_does_not_rule_out_a_k() {
    let found = fit(&differences(), "--model eq3");
    assert_eq!(found["intervals"]["k"]["profile"]["low_end"], "edge");
    assert_eq!(found["verdict"]["counting"], "not_searched");
    assert!(found["verdict"]["summary"].as_str().unwrap().contains("The range of a leaves k = 0"));
    assert!(warns(&found, "at_edge", "the range of `a`, and not the data"), "{found}");
    assert_eq!(fit(&differences(), "--model eq3 -p a=0.001:1e15")["verdict"]["counting"], "possible");
}

#[test]
fn a_range_that_moves_an_end_of_k_leaves_a_hopeless_k_ruled_out() {
    // A lead of 3 decides every choice from 3:0, and a lead of 6 none from 12:6. No rule of differences does both,
    // however large s is; but the first makes s run to the end of its range.
    let found = fit("n_x,n_y,chose_x,chose_y\n3,0,60,0\n12,6,30,30\n", "--model eq3");
    assert_eq!(found["intervals"]["k"]["profile"]["high_end"], "edge");
    assert_eq!(found["verdict"]["differences"], "ruled_out");
}

#[test]
fn a_plateau_does_not_make_an_edge() {
    // The extra term only fades as b grows, so b presses against its range for no real gain.
    let found =
        fit("n_x,n_y,chose_x,chose_y\n0,0,30,70\n1,0,20,80\n", "--formula 'p + n_x/b' -p p=0:0.5 -p b=10:1e6:log");
    assert!(number(&found["best"]["params"]["b"]) > 1e5);
    assert_eq!(["low_end", "high_end"].map(|end| &found["intervals"]["p"]["profile"][end]), ["crossed"; 2]);
}

#[test]
fn avoidance_is_pointed_out() {
    let data = "n_x,n_y,chose_x,chose_y\n1,0,74,126\n2,0,49,151\n3,0,16,184\n2,1,53,147\n3,1,25,175\n";
    for model in ["eq3", "eq4", "logistic"] {
        assert!(warns(&fit(data, &format!("--model {model}")), "at_edge", "-p s=0.01:100"), "{model}");
    }
    let found = fit(data, "--model eq3 -p s=0.01:100 -p k=0");
    assert!(number(&found["best"]["params"]["s"]) < 1.0 && found["derived"]["alpha"].is_null());
    assert!(!warns(&found, "at_edge", "avoid"));
    assert!(!warns(&fit("n_x,n_y,chose_x,chose_y\n1,0,49,51\n", "--model logistic"), "at_edge", "avoid"));
}

/// Forty simulated fish with k = 0, each with its own a, and each tested in one condition.
fn unlike_fish() -> String {
    let chose_x = [
        83, 78, 69, 84, 53, 53, 90, 66, 69, 46, 80, 88, 60, 89, 50, 51, 97, 56, 70, 50, 69, 96, 53, 100, 76, 54, 100,
        88, 52, 55, 84, 97, 73, 83, 62, 55, 97, 48, 47, 53,
    ];
    let seen = ["2,0", "4,0", "4,2", "6,0", "6,2", "6,4", "8,0", "8,2", "8,4", "8,6"];
    let row = |(fish, x): (usize, &u32)| format!("{},{x},{},{fish},{}\n", seen[fish % 10], 100 - x, fish / 20);
    format!("n_x,n_y,chose_x,chose_y,fish,tank\n{}", String::from_iter(chose_x.iter().enumerate().map(row)))
}

#[test]
fn the_verdict_respects_clusters() {
    assert_eq!(fit(&unlike_fish(), "--model eq3")["verdict"]["counting"], "ruled_out");
    let found = fit(&unlike_fish(), "--model eq3 --cluster fish --bootstrap 200");
    assert_eq!(ends(&found, "k", "bootstrap")[0], 0.0);
    assert_eq!([&found["verdict"]["counting"], &found["verdict"]["differences"]], ["possible", "ruled_out"]);
}

#[test]
fn a_hopeless_grid_names_a_condition() {
    for (data, condition) in [
        ("n_x,n_y,chose_x,chose_y\n1,0,7,3\n5,2,7,3\n", "(b = 0.25) fails at n_x = 5, n_y = 2"),
        ("group_size,replicas_x,replicas_y,went_x,groups\n1,1,0,1,3\n2,5,2,1,3\n", "group_size = 2, replicas_x = 5"),
    ] {
        let run = shoalscan("fit - --formula 'b*n_x' -p b=0.25:0.5").write_stdin(data).assert().code(1);
        let message = String::from_utf8_lossy(&run.get_output().stderr);
        assert!(message.contains(condition), "{message}");
    }
}
