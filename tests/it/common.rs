//! What the command's tests share.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use assert_cmd::Command;
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_shoalscan");

/// The command, run from the project's root, with words split as a shell would.
pub fn shoalscan(words: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.current_dir(env!("CARGO_MANIFEST_DIR")).args(shlex::split(words).unwrap());
    command
}

/// A path as one word for [`shoalscan`].
pub fn word(path: impl AsRef<OsStr>) -> String {
    shlex::try_quote(path.as_ref().to_str().unwrap()).unwrap().into_owned()
}

/// The JSON of a run that must succeed.
pub fn json(words: &str) -> Value {
    serde_json::from_slice(&shoalscan(words).arg("--json").assert().success().get_output().stdout).unwrap()
}

/// The standard error of a run that must end with `status`.
pub fn failure(words: &str, status: i32) -> String {
    String::from_utf8_lossy(&shoalscan(words).assert().code(status).get_output().stderr).into_owned()
}

/// Says what was skipped, past the test harness's capture.
pub fn skipped(what: &str, why: &str) {
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    let _ = writeln!(std::io::stderr(), "\n*** SKIPPED {what} of {test}: {why} ***");
}

/// Whether there is an adapter. `SHOALSCAN_REQUIRE_GPU` turns a skip into a failure.
pub fn has_gpu() -> bool {
    static FOUND: OnceLock<bool> = OnceLock::new();
    let probe = "scan tests/reference/simulated-zebrafish.csv --backend gpu -p a=1 -p s=2 -p k=0 -p p_rand=0";
    let found = *FOUND.get_or_init(|| shoalscan(probe).output().unwrap().status.success());
    if !found {
        assert!(std::env::var_os("SHOALSCAN_REQUIRE_GPU").is_none(), "no GPU adapter");
        skipped("the GPU part", "no adapter; run tests/run");
    }
    found
}

/// The backends that can run here.
pub fn backends() -> Vec<&'static str> {
    ["reference", "cpu"].into_iter().chain(has_gpu().then_some("gpu")).collect()
}

/// A published data file, from the folder that `SHOALSCAN_REAL_DATA` names. `SHOALSCAN_REQUIRE_REAL_DATA` turns a
/// skip into a failure.
pub fn real_data(name: &str) -> Option<PathBuf> {
    let path = std::env::var_os("SHOALSCAN_REAL_DATA").map(|folder| Path::new(&folder).join(name));
    if path.is_none() {
        assert!(std::env::var_os("SHOALSCAN_REQUIRE_REAL_DATA").is_none(), "SHOALSCAN_REAL_DATA is not set");
        skipped("the real-data part", "SHOALSCAN_REAL_DATA is not set");
    }
    path
}

/// The JSON that a command prints for `data`, the text of a file.
pub fn json_of(words: &str, data: &str) -> Value {
    let run = shoalscan(&format!("{words} - --json")).write_stdin(data).assert().success();
    serde_json::from_slice(&run.get_output().stdout).unwrap()
}

/// The file of a reference case, as a word; none if it is real data that are not at hand.
pub fn data_of_case(case: &Value) -> Option<String> {
    match case["data"].as_str().unwrap().split_once('/').unwrap() {
        ("real", name) => real_data(name).map(word),
        (_, name) => Some(format!("tests/reference/{name}")),
    }
}
