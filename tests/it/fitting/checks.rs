//! Identifiability, the verdict on k, and goodness of fit.

use super::*;

fn verdict(fit: &Value) -> [&str; 3] {
    ["counting", "weber", "differences"].map(|kind| fit["verdict"][kind].as_str().unwrap())
}

#[test]
fn sticklebacks_cannot_tell_k() {
    let found = json(&format!("fit {STICKLEBACKS} --model eq3"));
    assert_eq!(ends(&found, "k", "profile"), [0.0, 1.0]);
    assert_eq!(verdict(&found), ["possible"; 3]);
    // Eq. S30: only (1 + k)·ln s matters.
    let message = warning(&found, "not_identifiable").unwrap();
    assert!(message.contains("`a`, `s` and `k` trade off") && message.contains("-p k="), "{message}");
}

#[test]
fn ants_pin_everything_down() {
    let run = shoalscan(&format!("fit {ANTS}")).assert().success().stderr("");
    assert!(String::from_utf8_lossy(&run.get_output().stdout).contains("That leaves 0 < k < 1 (Weber's law)."));
    let found = json(&format!("fit {ANTS}"));
    assert_eq!(verdict(&found), ["ruled_out", "possible", "ruled_out"]);
    assert_eq!(found["goodness"]["degrees_of_freedom"], 172);
    assert_near([number(&found["goodness"]["pearson"])], [212.0], 0.5);
}

#[test]
fn a_k_outside_the_range_is_not_ruled_out() {
    let found = json(&format!("fit {ZEBRAFISH} --model eq3 -p k=0:0.5"));
    assert_eq!(verdict(&found)[2], "not_searched");
    assert!(json(&format!("fit {ZEBRAFISH} -p k=0"))["verdict"].is_null());
}

#[test]
fn the_p_value_holds_for_sparse_cells() {
    let counts = [[0; 6].as_slice(), &[1; 5], &[2]].concat();
    let rows = String::from_iter(counts.iter().enumerate().map(|(n, x)| format!("{n},0,{x},{}\n", 2 - x)));
    let data = format!("n_x,n_y,chose_x,chose_y\n{rows}");
    let runs =
        Vec::from_iter((0..12).map(|seed| fit(&data, &format!("--formula 0.2 --seed {seed}"))["goodness"].clone()));
    assert_near([number(&runs[0]["deviance"])], [16.256068], 1e-5);
    // Enumeration gives 0.387, where χ² would say 0.180.
    assert_near([runs.iter().map(|run| number(&run["p_value"])).sum::<f64>() / 12.0], [0.387], 0.04);
}

#[test]
fn a_wrong_model_gets_one_warning() {
    let found = json(&format!("fit {ANTS} {LOGISTIC}"));
    assert_eq!(found["goodness"]["p_value"], 0.001);
    assert!(warning(&found, "poor_fit").unwrap().contains("compare"));
    assert_eq!(kinds(&found), ["poor_fit"]);
}

#[test]
fn shares_are_tested_against_the_scatter_between_animals() {
    let rows = [[0.4, 0.5, 0.6], [0.55, 0.65, 0.75], [0.3, 0.4, 0.5]];
    let rows = String::from_iter((0..9).map(|row| format!("{},0,{}\n", row / 3, rows[row / 3][row % 3])));
    // With equal variances it is a one-way analysis of variance: scipy.stats.f_oneway.
    let found = fit(&format!("n_x,n_y,p_x\n{rows}"), CONSTANT);
    assert_near([number(&found["goodness"]["p_value"])], [0.0580041], 1e-6);
    assert!(json(&format!("fit {ZEBRAFISH}"))["goodness"]["p_value"].is_null());
}
