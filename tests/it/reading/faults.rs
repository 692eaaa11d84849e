//! Files that invite a misreading, with estimates that were computed apart from this code.

use serde_json::Value;

use crate::common::{failure, json};

const FAULTS: &str = "tests/reference/faults";

fn fit(file: &str, flags: &str) -> Value {
    json(&format!(
        "fit {FAULTS}/{file} {}",
        if flags.contains("--model") { flags.to_owned() } else { format!("--model logistic {flags}") }
    ))
}

#[track_caller]
fn assert_estimate(fit: &Value, name: &str, expected: f64) {
    let found = fit["best"]["params"][name].as_f64().unwrap();
    assert!((found - expected).abs() < 5e-4, "{name} = {found}");
}

#[track_caller]
fn assert_suspects(fit: &Value, part: &str) {
    let is_it =
        |warning: &Value| warning["kind"] == "suspect_data" && warning["message"].as_str().unwrap().contains(part);
    assert!(fit["warnings"].as_array().unwrap().iter().any(is_it), "no {part:?} in {}", fit["warnings"]);
}

#[test]
fn formulas_that_were_never_calculated_are_refused() {
    for file in ["formula-zero.xlsx", "formula-uncached.xlsx"] {
        let message = failure(&format!("fit {FAULTS}/{file} --model logistic"), 1);
        assert!(message.contains("row 2, column `n_y`") && message.contains("recalculate it and save it"), "{message}");
    }
}

#[test]
fn the_rows_and_options_are_the_right_ones() {
    let totals = fit("totals-row.xlsx", "");
    assert_estimate(&totals, "s", 2.019);
    assert_eq!(totals["data"]["rows"], 3);
    assert_estimate(&fit("merged-type.xlsx", "--model eq3 -p a=1 -p k=1 -p s=2"), "s_large", 3.344);
    let named = "--column n_1=n1 --column n_2=n2 --column n_3=n3 --column choice=pick --model eq3 -p k=1 -p a=1";
    assert!((fit("stray-columns.csv", named)["best"]["value"].as_f64().unwrap() - 2.369).abs() < 5e-4);
    assert_eq!(fit("stray-byte.csv", "--by name")["by"]["groups"].as_array().unwrap().len(), 3);
}

#[test]
fn what_may_be_a_slip_is_named() {
    let hidden = fit("hidden-row.xlsx", "");
    assert_suspects(&hidden, "hidden rows");
    assert_eq!(hidden["data"]["rows"], 4);
    assert_suspects(&fit("where-dot.csv", "--where site=lake"), "`lake.`");
    assert_suspects(&fit("weight-column.csv", ""), "--column trials=weight");
    assert_suspects(&fit("stray-quotes.csv", ""), "further rows");
}

#[test]
fn marks_within_cells_are_no_separator() {
    let message = failure(&format!("fit {FAULTS}/lists-in-cells.tsv"), 1);
    assert!(message.contains("line 1: these columns match no layout: `id`, `seen`, `picks`."), "{message}");
}
