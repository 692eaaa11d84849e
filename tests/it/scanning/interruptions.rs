//! Scans that are killed, stopped or out of disk. Each test waits for a state, never for a time.

use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use serde_json::Value;

use super::{ANT_GRID, ANTS, ENDLESS_GRID, Folder, assert_says, findings, numbers};
use crate::common::{BINARY, backends, failure, json};

/// A run in the background, which does not outlive its test.
struct Running(Child);

impl Running {
    fn start(words: &str) -> Self {
        let mut command = Command::new(BINARY);
        command.current_dir(env!("CARGO_MANIFEST_DIR")).args(shlex::split(words).unwrap());
        Self(command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap())
    }

    /// Waits until `state` holds, or the run has ended.
    fn until(&mut self, state: impl Fn() -> bool) {
        let started = Instant::now();
        while !state() && self.0.try_wait().unwrap().is_none() {
            assert!(started.elapsed() < Duration::from_secs(300), "the run hangs");
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    /// The signal that the run then ends by, and what it said.
    fn signal(mut self, name: &str) -> (Option<i32>, String) {
        assert!(Command::new("sh").arg("-c").arg(format!("kill -{name} {}", self.0.id())).status().unwrap().success());
        let mut said = String::new();
        self.0.stderr.take().unwrap().read_to_string(&mut said).unwrap();
        (self.0.wait().unwrap().signal(), said)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

/// The cells done, according to the checkpoint `saved`. Whenever it is there, it must be whole.
fn done(folder: &Folder) -> u64 {
    let Ok(text) = std::fs::read_to_string(folder.path("saved")) else { return 0 };
    serde_json::from_str::<Value>(text.split_once('\n').unwrap().1).unwrap()["done_cells"].as_u64().unwrap()
}

/// Kills `command` at random points of a grid that is large enough for that on this machine. It returns
/// the command with that grid, and the cells that the checkpoint holds.
fn killed_midway(folder: &Folder, command: &str, backend: &str, kills: usize) -> (String, u64) {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(2012);
    for points in (0..).map(|doublings| 11 << doublings) {
        let command = format!("{command} {ANTS} {}", ANT_GRID.replace("0:1:11", &format!("0:1:{points}")));
        let saving =
            format!("{command} --backend {backend} --checkpoint {} --checkpoint-every 0", folder.word("saved"));
        let unfinished = |_| {
            let (before, mut run) = (done(folder), Running::start(&saving));
            run.until(|| done(folder) > before);
            std::thread::sleep(Duration::from_micros(random.random_range(0..20_000)));
            drop(run);
            assert!(done(folder) > before);
            done(folder) < 17 * 13 * 5 * points
        };
        if (0..kills).all(unfinished) {
            return (command, done(folder));
        }
        std::fs::remove_file(folder.path("saved")).unwrap();
    }
    unreachable!()
}

#[test]
fn a_killed_scan_resumes_to_the_unbroken_result() {
    for command in ["scan --top 20", "landscape --axes a,s"] {
        let folder = Folder::new();
        let (command, done) = killed_midway(&folder, command, "cpu", 3);
        let resumed = json(&format!("{command} --backend cpu --checkpoint {}", folder.word("saved")));
        assert_eq!(resumed["resumed_cells"], done);
        assert_eq!(findings(resumed), findings(json(&format!("{command} --backend cpu"))));
        assert_eq!(folder.names(), ["saved"], "a lock or a temporary file was left");
    }
}

#[test]
fn another_backend_can_resume() {
    for command in ["scan --top 20", "landscape --axes a,s"] {
        let folder = Folder::new();
        let (command, done) = killed_midway(&folder, command, "reference", 1);
        let unbroken = json(&format!("{command} --backend reference"));
        for backend in backends() {
            let copy = folder.write("copy", folder.read("saved"));
            let resumed = json(&format!("{command} --backend {backend} --checkpoint {copy}"));
            assert_eq!((&resumed["resumed_cells"], &resumed["backend"]["kind"]), (&done.into(), &backend.into()));
            assert_eq!((&resumed["top"], &resumed["best"]), (&unbroken["top"], &unbroken["best"]));
            let [values, expected] = [&resumed, &unbroken].map(|result| numbers(&result["panels"][0]["values"]));
            assert!(values.iter().zip(expected).all(|(&a, b)| a == b || (a - b).abs() <= 1e-4 * b));
        }
    }
}

#[test]
fn a_signal_saves_the_checkpoint_which_no_second_run_can_share() {
    let folder = Folder::new();
    let scan = format!("scan {ANTS} {ENDLESS_GRID} --checkpoint {} --checkpoint-every 1e6", folder.word("saved"));
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let mut run = Running::start(&format!("{scan} --out {}", folder.word("out.json")));
        run.until(|| folder.path("saved").exists());
        assert_says(&failure(&scan, 1), &["in use by another run"]);
        assert_eq!(done(&folder), 0);
        let (signal, said) = run.signal(name);
        assert_eq!(signal, Some(number));
        assert_says(&said, &["the same command resumes"]);
        assert!(done(&folder) > 0);
        assert_eq!(folder.names(), ["saved"]);
        std::fs::remove_file(folder.path("saved")).unwrap();
    }
}

#[test]
fn a_long_scan_is_announced_and_a_signal_leaves_no_file() {
    let folder = Folder::new();
    let mut run =
        Running::start(&format!("scan {ANTS} {ENDLESS_GRID} --backend cpu --out {}", folder.word("out.json")));
    let mut line = String::new();
    BufReader::new(run.0.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert_says(&line, &["10,000,000,000,000 cells", "expected time"]);
    // Not SIGINT, which a shell's background job and all its children ignore.
    assert_eq!(run.signal("TERM").0, Some(15));
    assert!(folder.names().is_empty());
}

#[test]
fn half_a_grid_file_never_stays() {
    let folder = Folder::new();
    let grid = folder.word("grid.npy");
    // Minutes of work in f64, in a file of 200 MB that is never finished.
    let slow = format!("scan {ANTS} {} --backend reference --grid {grid}", ANT_GRID.replace("0:1:11", "0:1:22000"));
    let written = |name: &String| folder.path(name).metadata().is_ok_and(|found| found.len() > 0);
    for (signal, left) in [("TERM", 0), ("KILL", 1)] {
        let mut run = Running::start(&slow);
        run.until(|| folder.names().iter().any(written));
        assert!(run.signal(signal).0.is_some());
        assert_eq!((folder.names().len(), folder.path("grid.npy").exists()), (left, false));
    }
    json(&format!("scan {ANTS} {ANT_GRID} --grid {grid}"));
    assert_eq!(folder.names(), ["grid.npy"]);
}

#[test]
fn a_full_disk_is_an_error_that_keeps_the_last_checkpoint() {
    let folder = Folder::new();
    let (command, done) = killed_midway(&folder, "scan", "reference", 1);
    let command = format!("{command} --checkpoint {}", folder.word("saved"));
    let before = folder.read("saved");
    // A limit on the size of files makes writes fail as on a full disk, and needs no privileges.
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 2; exec \"$@\"", "sh", BINARY]).args(shlex::split(&command).unwrap());
    let output = limited.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&String::from_utf8_lossy(&output.stderr), &["cannot write", "the last checkpoint is kept"]);
    assert_eq!((folder.read("saved"), folder.names()), (before, vec!["saved".to_owned()]));
    assert_eq!(json(&command)["resumed_cells"], done);
}
