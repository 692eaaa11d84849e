//! Hardware that fails, twins, and a scheduler's allocation, on the stand-in of `tests/gpu`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

use crate::common::{BINARY, json, skipped};

/// Several tiles on the stand-in, and a few tenths of a second.
const SCAN: &str =
    "scan tests/reference/simulated-ants.csv -p a=0.5:20:16:log -p s=1.02:1.14:48 -p k=0:1:24 -p p_rand=0:0.9:16";
const ENDLESS: &str =
    "scan tests/reference/simulated-ants.csv -p a=0.5:20:999 -p s=1.02:1.14:999 -p k=0:1:999 -p p_rand=0:1:999";

static TOOLS: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("stand-in");
    let built = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/gpu/build")).arg(&folder).output().unwrap();
    let is_required = std::env::var_os("SHOALSCAN_REQUIRE_STAND_IN").is_some();
    assert!(built.status.success() || !is_required, "{}", String::from_utf8_lossy(&built.stderr));
    built.status.success().then_some(folder)
});

/// A machine with one or two cards, and a folder for its files.
struct Machine {
    drivers: String,
    tools: &'static Path,
    folder: TempDir,
}

impl Machine {
    fn with_cards(cards: usize) -> Option<Self> {
        let Some(tools) = TOOLS.as_deref() else {
            skipped("all", "the stand-in needs libvulkan-dev and Mesa's drivers");
            return None;
        };
        let drivers = ["one.json", "two.json"].map(|name| tools.join(name).display().to_string())[..cards].join(":");
        Some(Self { drivers, tools, folder: TempDir::new().unwrap() })
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// `settings` are words such as `NO_OPEN=1`. `FOLDER` among the `words` is this machine's.
    fn command(&self, settings: &str, words: &str) -> Command {
        let _ = fs::remove_file(self.path("trace"));
        let words = shlex::split(words)
            .unwrap()
            .into_iter()
            .map(|it| it.replace("FOLDER", self.folder.path().to_str().unwrap()));
        let mut command = Command::new(BINARY);
        command.current_dir(env!("CARGO_MANIFEST_DIR")).args(words).env("TRACE", self.path("trace"));
        command
            .env("LD_LIBRARY_PATH", self.tools)
            .env("VK_ICD_FILENAMES", &self.drivers)
            .env("VK_DRIVER_FILES", &self.drivers);
        command.env_remove("SLURM_JOB_ID").env_remove("CUDA_VISIBLE_DEVICES");
        command.envs(settings.split_whitespace().filter_map(|setting| setting.split_once('=')));
        command
    }

    #[track_caller]
    fn run(&self, settings: &str, words: &str, status: i32) -> Output {
        let output = self.command(settings, words).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && !errors.contains("panicked"),
            "{settings} {words}: {}\n{errors}",
            output.status
        );
        output
    }

    #[track_caller]
    fn json(&self, settings: &str, words: &str) -> Value {
        serde_json::from_slice(&self.run(settings, &format!("{words} --json"), 0).stdout).unwrap()
    }

    #[track_caller]
    fn refusal(&self, settings: &str, words: &str) -> String {
        String::from_utf8(self.run(settings, words, 1).stderr).unwrap()
    }

    /// The distinct things that the last run's trace says after `event`.
    fn traced(&self, event: &str) -> Vec<String> {
        let trace = fs::read_to_string(self.path("trace")).unwrap_or_default();
        let mut said =
            Vec::from_iter(trace.lines().filter_map(|line| Some(line.strip_prefix(event)?.trim().to_owned())));
        said.sort();
        said.dedup();
        said
    }

    /// The numbers in a grid file.
    fn grid(&self, name: &str) -> Vec<f64> {
        let bytes = fs::read(self.path(name)).unwrap();
        let (header, values) = bytes.split_at(10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]])));
        assert!(String::from_utf8_lossy(header).contains("<f8"));
        values.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect()
    }
}

fn kinds(result: &Value) -> Vec<&str> {
    result["warnings"].as_array().unwrap().iter().map(|warning| warning["kind"].as_str().unwrap()).collect()
}

/// Under each fault, `auto` must give the right cells and `gpu` must stop with a checkpoint that does.
fn survive(variable: &str, last: usize) {
    let Some(machine) = Machine::with_cards(1) else { return };
    fs::write(machine.path("data.csv"), "n_x,n_y,chose_x,chose_y\n1,0,13,7\n3,1,16,4\n").unwrap();
    // A small card waits twenty times for these cells with their values, and for twice as many without.
    let scan = |points: u32| {
        format!("scan FOLDER/data.csv -p a=0.5:20:16 -p s=1:9:100 -p k=0:1:{points} -p p_rand=0:0.9:16 --top 5")
    };
    let (short, long) = (scan(128), scan(256));
    let expected = machine.json("", &format!("{short} --backend cpu --grid FOLDER/cpu.npy"));
    let (cells, expected_of_long) = (machine.grid("cpu.npy"), machine.json("", &format!("{long} --backend cpu")));
    for at in 1..=last {
        let fault = format!("SMALL=1 {variable}={at}");
        let found = machine.json(&fault, &format!("{short} --adapter stand-in --grid FOLDER/auto.npy"));
        assert!(found["backend"]["kind"] == "cpu" && kinds(&found) == ["gpu_failed"], "{fault}: {found}");
        assert_eq!(found["top"], expected["top"], "{fault}");
        let grid = machine.grid("auto.npy");
        assert!(grid.len() == cells.len() && grid.iter().zip(&cells).all(|(a, b)| (a - b).abs() < 1e-4 * b), "{fault}");

        let resumable = format!("{long} --checkpoint FOLDER/{at}.checkpoint");
        assert!(
            machine.refusal(&fault, &format!("{resumable} --backend gpu")).contains("the GPU `Stand-in GPU on Vulkan`")
        );
        assert_eq!(machine.json("", &format!("{resumable} --backend cpu"))["top"], expected_of_long["top"], "{fault}");
    }
}

#[test]
fn a_device_may_be_lost_at_any_wait() {
    survive("LOSE_AT_WAIT", 20);
}

#[test]
fn a_device_may_be_lost_at_any_submission() {
    survive("LOSE_AT_SUBMIT", 20);
}

#[test]
fn memory_may_run_out() {
    survive("NO_MEMORY_AT", 2);
    survive("NO_MEMORY_AT_WAIT", 2);
}

#[test]
fn a_device_may_be_lost_during_a_bootstrap() {
    let Some(machine) = Machine::with_cards(1) else { return };
    let fit = "fit tests/reference/simulated-sticklebacks.csv --model logistic --bootstrap 200";
    let expected = json(&format!("{fit} --backend cpu"))["best"]["value"].as_f64().unwrap();
    let is_reached = |at: &usize| {
        let found = machine.json(&format!("LOSE_AT_WAIT={at}"), &format!("{fit} --adapter stand-in"));
        assert!((found["best"]["value"].as_f64().unwrap() - expected).abs() < 1e-9 && !found["bootstrap"].is_null());
        let is_lost = !machine.traced("fault").is_empty();
        assert_eq!(kinds(&found).contains(&"gpu_failed"), is_lost, "{at}");
        is_lost
    };
    assert!((1..).take_while(is_reached).count() > 1);
}

#[test]
fn a_driver_that_computes_wrongly_is_caught() {
    let Some(machine) = Machine::with_cards(1) else { return };
    let found = machine.json("MISCOMPILE=1", &format!("{SCAN} --adapter stand-in --grid FOLDER/auto.npy"));
    machine.json("", &format!("{SCAN} --backend cpu --grid FOLDER/cpu.npy"));
    assert!(kinds(&found) == ["gpu_failed"] && machine.grid("auto.npy") == machine.grid("cpu.npy"));
    assert!(machine.refusal("MISCOMPILE=1", &format!("{SCAN} --backend gpu")).contains("it computed wrongly: cell "));
    let report = String::from_utf8(machine.run("MISCOMPILE=1", "devices --check", 1).stdout).unwrap();
    assert!(report.contains("FAILED: the GPU") && report.contains("driver llvmpipe"), "{report}");
}

#[test]
fn twins_can_be_told_apart_and_share_a_scan() {
    let Some(machine) = Machine::with_cards(2) else { return };
    let devices = machine.json("", "devices")["devices"].clone();
    let scan = format!("{} --top 9", SCAN.replace("k=0:1:24", "k=0:1:96"));
    let mut results = Vec::new();
    for (index, bus) in ["41", "82"].into_iter().enumerate() {
        assert_eq!(devices[1 + index]["index"], index);
        assert_eq!(devices[1 + index]["pci_address"], format!("0000:{bus}:00.0"));
        let found = machine.json("", &format!("{scan} --adapter '#{index}' --grid FOLDER/grid.npy"));
        assert_eq!(machine.traced("open"), [bus]);
        assert_eq!(found["backend"]["name"], format!("Stand-in GPU on Vulkan (#{index})"));
        results.push((found["top"].clone(), fs::read(machine.path("grid.npy")).unwrap()));
    }
    for both in ["'#0,#1'", "all"] {
        let found = machine.json("", &format!("{scan} --adapter {both} --grid FOLDER/grid.npy"));
        assert!(machine.traced("submit").len() == 2 && found["backend"]["name"].as_str().unwrap().contains("(#0) + "));
        results.push((found["top"].clone(), fs::read(machine.path("grid.npy")).unwrap()));
    }
    assert!(results.iter().all(|result| *result == results[0]));
    let map = scan.replace("scan", "landscape").replace("--top 9", "--axes a,k");
    let panels = |adapter: &str| machine.json("", &format!("{map} --adapter {adapter}"))["panels"].clone();
    assert_eq!(panels("all"), panels("0000:82:00.0"));
    assert!(machine.refusal("", &format!("{scan} --adapter '#2'")).contains("#0 Stand-in GPU on Vulkan; #1 Stand-in"));
}

#[test]
fn a_job_takes_only_its_own_card() {
    let Some(machine) = Machine::with_cards(2) else { return };
    let job = "SLURM_JOB_ID=7 CUDA_VISIBLE_DEVICES=1";
    for choice in ["--backend gpu", "--adapter stand-in", "--adapter all"] {
        machine.json(job, &format!("{SCAN} {choice}"));
        assert_eq!(machine.traced("open"), ["82"], "{choice}");
    }
    assert_eq!(machine.json(job, "devices")["devices"][1]["index"], 1);
    assert!(machine.refusal(job, &format!("{SCAN} --adapter '#0'")).contains("allocated another card"));
    assert!(machine.refusal("SLURM_JOB_ID=7", &format!("{SCAN} --backend gpu")).contains("allocated no GPU"));
    assert!(machine.traced("open").is_empty());
}

#[test]
fn a_long_scan_says_why_the_gpu_is_unused() {
    let Some(machine) = Machine::with_cards(1) else { return };
    for (setting, reason) in [("NO_OPEN=1", "cannot be opened"), ("SLURM_JOB_ID=7", "allocated no GPU")] {
        let checkpoint = machine.path(setting);
        let mut command =
            machine.command(setting, &format!("{ENDLESS} --checkpoint-every 0 --checkpoint FOLDER/{setting}"));
        let (mut scan, started) = (command.stderr(Stdio::null()).spawn().unwrap(), Instant::now());
        let is_said =
            || fs::read_to_string(&checkpoint).is_ok_and(|it| it.contains("gpu_unused") && it.contains(reason));
        while !is_said() && started.elapsed() < Duration::from_secs(60) {
            std::thread::sleep(Duration::from_millis(50));
        }
        scan.kill().and_then(|()| scan.wait()).unwrap();
        assert!(is_said(), "{setting}");
    }
    assert!(kinds(&machine.json("NO_OPEN=1", SCAN)).is_empty());
}

#[test]
fn a_result_outlasts_a_share_that_cannot_sync_and_a_file_that_is_held() {
    let Some(machine) = Machine::with_cards(1) else { return };
    let with = |fault: &str| format!("LD_PRELOAD={} {fault}", machine.tools.join("libvulkan.so.1").display());
    let scan = format!("{SCAN} --backend cpu --out FOLDER/held.json");
    let saved =
        |name: &str| serde_json::from_slice::<Value>(&fs::read(machine.path(name)).unwrap()).unwrap()["best"].clone();
    // ENOTSUP, EINVAL, and three denials.
    for fault in ["SYNC_ERROR=95", "SYNC_ERROR=22", "HELD_FOR=3"] {
        fs::write(machine.path("held.json"), "old").unwrap();
        assert_eq!(machine.json(&with(fault), &scan)["best"], saved("held.json"), "{fault}");
    }
    assert!(machine.refusal(&with("SYNC_ERROR=5"), &scan).contains("Input/output error"));
    let message = machine.refusal(&with("HELD_FOR=99"), &scan);
    assert!(message.contains("is kept as") && message.contains("held.new-1.json"), "{message}");
    assert_eq!(saved("held.new-1.json"), saved("held.json"));
}
