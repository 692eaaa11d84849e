//! The paper's figures and claims.

mod claims;
mod figures;
mod misprints;
mod supplied;

use std::collections::HashMap;
use std::sync::OnceLock;

use serde_json::Value;
use tempfile::TempDir;

use crate::common::shoalscan;

type Row = HashMap<String, String>;

/// What one run printed and wrote.
struct Run {
    stdout: String,
    files: HashMap<String, String>,
    claims: Vec<Value>,
}

impl Run {
    /// Runs in an empty folder, far from the project's files.
    fn new(flags: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let run = shoalscan(&format!("paper --out new/paper {flags}")).current_dir(&folder).assert();
        let stdout = String::from_utf8(run.success().stderr("").get_output().stdout.clone()).unwrap();
        let entries = folder.path().join("new/paper").read_dir().unwrap().map(Result::unwrap);
        let files: HashMap<String, String> = entries
            .map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read_to_string(entry.path()).unwrap()))
            .collect();
        Self { stdout, claims: serde_json::from_str(&files["claims.json"]).unwrap(), files }
    }

    /// The run with no flags, which the tests share.
    fn plain() -> &'static Self {
        static RUN: OnceLock<Run> = OnceLock::new();
        RUN.get_or_init(|| Self::new(""))
    }

    fn claim(&self, id: &str) -> &Value {
        self.claims.iter().find(|claim| claim["id"] == id).unwrap_or_else(|| panic!("no claim `{id}`"))
    }

    fn file(&self, figure: &str, extension: &str) -> &str {
        &self.files[&format!("fig-{figure}.{extension}")]
    }

    /// The rows of one series in a figure's table.
    fn series(&self, figure: &str, series: &str) -> Vec<Row> {
        let mut table = csv::Reader::from_reader(self.file(figure, "csv").as_bytes());
        table.deserialize::<Row>().map(Result::unwrap).filter(|row| row["series"] == series).collect()
    }
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    let near = found.as_f64().is_some_and(|found| (found - expected).abs() <= tolerance);
    assert!(near, "{found} is not within {tolerance} of {expected}");
}
