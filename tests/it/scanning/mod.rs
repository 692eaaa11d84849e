//! Scans, landscapes, checkpoints and shards.

mod checkpoints;
mod formats;
#[cfg(unix)]
mod interruptions;
mod landscapes;
mod outputs;
mod scans;
mod shards;
#[cfg(unix)]
mod submitting;

use std::path::PathBuf;

use serde_json::Value;
use tempfile::TempDir;

use crate::common::word;

const ANTS: &str = "tests/reference/simulated-ants.csv";
const ZEBRAFISH: &str = "tests/reference/simulated-zebrafish.csv";
const STICKLEBACKS: &str = "tests/reference/simulated-sticklebacks.csv";
/// 17 × 13 × 11 × 5 cells around the ants' optimum.
const ANT_GRID: &str = "-p a=0.5:20:17:log -p s=1.02:1.14:13 -p k=0:1:11 -p p_rand=0.2:0.6:5";
/// 10¹³ cells, which no test lives to see finished.
const ENDLESS_GRID: &str = "-p a=0.5:20:1000:log -p s=1.02:1.14:1000 -p k=0:1:10000 -p p_rand=0:1:1000";

/// A temporary folder.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn word(&self, name: &str) -> String {
        word(self.path(name))
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.word(name)
    }

    /// Hidden files too, sorted.
    fn names(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().unwrap();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

/// A result without the keys that tell how the run went.
fn findings(mut result: Value) -> Value {
    for key in ["seconds", "resumed_cells", "backend"] {
        result.as_object_mut().unwrap().shift_remove(key).unwrap();
    }
    result
}

/// The numbers of a JSON array of any depth, with infinity for null.
fn numbers(array: &Value) -> Vec<f64> {
    match array {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        Value::Null => vec![f64::INFINITY],
        number => vec![number.as_f64().unwrap()],
    }
}

/// The header and the rows of a CSV file of numbers, with NaN for an empty cell.
fn table(text: &str) -> (Vec<String>, Vec<Vec<f64>>) {
    let mut lines = text.lines().map(|line| line.split(','));
    let header = lines.next().unwrap().map(String::from).collect();
    let number = |cell: &str| if cell.is_empty() { f64::NAN } else { cell.parse().unwrap() };
    (header, lines.map(|cells| cells.map(number).collect()).collect())
}

#[track_caller]
fn assert_says(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "expected {parts:?} in: {message}");
}
