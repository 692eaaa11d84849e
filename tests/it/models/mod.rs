//! Formulas, comparison, prediction, simulation and power.

mod comparing;
mod designing;
mod fish;
mod flags;
mod formulas;
mod nested;
mod planning;
mod reference;
mod rows;
mod simulating;
mod studies;

use std::collections::HashMap;

use serde_json::Value;
use tempfile::TempDir;

use crate::common::{shoalscan, word};

/// A folder for one test's files.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// The path of `name`, as one word.
    fn path(&self, name: &str) -> String {
        word(self.0.path().join(name))
    }

    /// Writes a file, and gives its path as one word.
    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.0.path().join(name), content).unwrap();
        self.path(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

/// The standard output of a run that must succeed, and say nothing else.
fn stdout(words: &str) -> String {
    String::from_utf8(shoalscan(words).assert().success().stderr("").get_output().stdout.clone()).unwrap()
}

type Row = HashMap<String, String>;

fn rows(csv: &str) -> Vec<Row> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

fn cell(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// A file of the project.
fn project_file(path: &str) -> String {
    std::fs::read_to_string(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap().replace('\r', "")
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

/// Every cell of a scan as the backend computed it, before any best cell is re-scored.
fn grid_values(words: &str, backend: &str) -> Vec<f64> {
    let folder = Folder::new();
    shoalscan(&format!("scan {words} --backend {backend} --grid {}", folder.path("grid.csv"))).assert().success();
    rows(&folder.read("grid.csv")).iter().map(|row| row["value"].parse().unwrap_or(f64::NAN)).collect()
}

/// How far a backend may be from the exact likelihood of `trials` trials.
fn agreement(backend: &str, value: f64, trials: f64) -> f64 {
    if backend == "reference" { 1e-10 * value } else { 1e-4 * value.max(1.0) + 1e-6 * trials }
}
