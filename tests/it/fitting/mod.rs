//! `fit`: optima, intervals, checks, and how often the intervals cover.

mod bootstrap;
mod checks;
mod conclusions;
mod coverage;
mod groups;
mod limits;
mod numbers;
mod optima;
mod sticklebacks;
mod studies;
mod usage;

use serde_json::Value;

use crate::common::{json, json_of, real_data, shoalscan, word};

const ANTS: &str = "tests/reference/simulated-ants.csv";
const STICKLEBACKS: &str = "tests/reference/simulated-sticklebacks.csv";
const ZEBRAFISH: &str = "tests/reference/simulated-zebrafish.csv";
/// A logistic regression on n_x − n_y.
const LOGISTIC: &str = "--model eq3 -p a=1 -p k=1";
/// One probability for all conditions, for which the answers are in textbooks.
const CONSTANT: &str = "--formula p -p p=0:1";

/// The JSON of a fit to `data`, the text of a file.
fn fit(data: &str, flags: &str) -> Value {
    json_of(&format!("fit {flags}"), data)
}

fn simulate(flags: &str) -> String {
    String::from_utf8(shoalscan(&format!("simulate {flags}")).assert().success().get_output().stdout.clone()).unwrap()
}

/// The real jays' file and its flags, if it is there.
fn jays() -> Option<String> {
    let columns = "--column n_x=large_num --column n_y=small_num --column choice=choose_larger";
    real_data("jays.csv").map(|path| format!("{} {columns}", word(path)))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// The ends of a `profile` or `bootstrap` interval.
fn ends(fit: &Value, name: &str, kind: &str) -> [f64; 2] {
    ["low", "high"].map(|end| number(&fit["intervals"][name][kind][end]))
}

#[track_caller]
fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N], tolerance: f64) {
    let near = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= tolerance);
    assert!(near, "{found:?} is not within {tolerance} of {expected:?}");
}

/// The message of the first warning of a kind.
fn warning<'a>(fit: &'a Value, kind: &str) -> Option<&'a str> {
    fit["warnings"].as_array().unwrap().iter().find(|warning| warning["kind"] == kind)?["message"].as_str()
}

fn kinds(fit: &Value) -> Vec<&str> {
    fit["warnings"].as_array().unwrap().iter().map(|warning| warning["kind"].as_str().unwrap()).collect()
}

/// The JSON of a fit to a file in `tests/reference/faults`, whose name and flags are `words`.
fn fault(words: &str) -> Value {
    json(&format!("fit tests/reference/faults/{words}"))
}

/// The standard output of a fit that reads `data`.
fn printed(data: &str, flags: &str) -> String {
    let run = shoalscan(&format!("fit {flags}")).write_stdin(data).assert().success();
    String::from_utf8(run.get_output().stdout.clone()).unwrap()
}

/// A file of shares, all in one condition or each in its own.
fn shares(values: &[f64], own_conditions: bool) -> String {
    let rows =
        values.iter().enumerate().map(|(row, p_x)| format!("{},0,{p_x}\n", if own_conditions { row } else { 1 }));
    format!("n_x,n_y,p_x\n{}", String::from_iter(rows))
}
