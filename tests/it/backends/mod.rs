//! The backends, through the command.

#[cfg(target_os = "linux")]
mod stand_in;

use assert_cmd::Command;
use serde_json::Value;

use crate::common::{failure, has_gpu, json, shoalscan, word};

const SCAN: &str = "scan tests/reference/simulated-zebrafish.csv --model eq3 -p a=1:50:9 -p s=1:9:9 -p k=0:1:3";

fn without_adapters(words: &str) -> Command {
    let mut command = shoalscan(words);
    // An API that this build lacks; and no Vulkan driver, for the case that users meet.
    if cfg!(target_os = "linux") {
        command.env("VK_ICD_FILENAMES", "none.json").env("VK_DRIVER_FILES", "none.json");
    } else {
        command.env("WGPU_BACKEND", "gl");
    }
    command
}

#[test]
fn without_an_adapter_auto_works_and_gpu_says_what_to_install() {
    let run = without_adapters(SCAN).arg("--json").assert().success().stderr("");
    assert_eq!(serde_json::from_slice::<Value>(&run.get_output().stdout).unwrap()["backend"]["kind"], "cpu");

    let run = without_adapters(SCAN).args(["--backend", "gpu"]).assert().code(1).stdout("");
    assert!(String::from_utf8_lossy(&run.get_output().stderr).contains("apt install mesa-vulkan-drivers"));
    let run = without_adapters("devices").assert().success();
    assert!(String::from_utf8_lossy(&run.get_output().stdout).contains("no GPU adapter"));
}

#[test]
fn a_listed_adapter_can_be_chosen_and_prints_nothing_else() {
    if !has_gpu() {
        return;
    }
    let devices = json("devices");
    let gpu = devices["devices"].as_array().unwrap().iter().find(|device| device["kind"] == "gpu").unwrap();
    let chosen = format!("{SCAN} --adapter {}", word(gpu["name"].as_str().unwrap().to_uppercase()));
    let found = json(&chosen);
    assert_eq!(found["backend"]["name"], gpu["name"]);
    assert_eq!(found["best"], json(&format!("{SCAN} --backend reference"))["best"]);
    shoalscan(&chosen).env_remove("XDG_RUNTIME_DIR").assert().success().stderr("");
    assert!(failure(&format!("{SCAN} --adapter abacus"), 1).contains(gpu["name"].as_str().unwrap()));
}

#[test]
fn every_device_passes_its_check() {
    // SwiftShader takes minutes to compile so many shaders.
    let adapter = if has_gpu() && !json("devices").to_string().contains("SwiftShader") { "'#0'" } else { "abacus" };
    let checked = json(&format!("devices --check --adapter {adapter}"));
    for device in checked["devices"].as_array().unwrap() {
        let checks = device["checks"].as_object().unwrap();
        assert!(
            checks.len() > 10 && checks.values().all(|it| it["failure"].is_null() && it["values"].as_u64() > Some(0))
        );
    }
}

#[test]
fn the_vector_level_can_be_lowered() {
    let run = shoalscan(SCAN).arg("--json").env("SHOALSCAN_SIMD", "portable").assert().success();
    let found: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    assert!(found["backend"]["name"].as_str().unwrap().starts_with("portable"));
    shoalscan(SCAN).env("SHOALSCAN_SIMD", "abacus").assert().code(2);
}

#[test]
fn the_benchmark_measures_every_device() {
    let measured = json("devices --benchmark --adapter abacus");
    let devices = measured["devices"].as_array().unwrap();
    assert_eq!(Vec::from_iter(devices.iter().map(|device| device["kind"].as_str().unwrap())), ["cpu", "reference"]);
    for (device, scan) in devices.iter().flat_map(|device| ["likelihood", "rmse", "groups"].map(|scan| (device, scan)))
    {
        assert!(device["cells_per_second"][scan].as_f64().unwrap() > 0.0);
    }
}

#[test]
fn ties_go_to_the_first_cell() {
    // At s = 1 every cell predicts one half, but f32 rounds each differently.
    let level = "scan tests/reference/simulated-ants.csv -p s=1 -p k=0:1:7 -p a=0.1:90:41 -p p_rand=0:1:23 --top 3";
    for backend in crate::common::backends() {
        let found = json(&format!("{level} --backend {backend}"));
        let cells: Vec<_> =
            found["top"].as_array().unwrap().iter().map(|cell| cell["index"].as_u64().unwrap()).collect();
        assert_eq!(cells, [0, 1, 2], "{backend}");
    }
}

#[test]
fn the_best_of_five_billion_cells_lies_past_32_bits() {
    // Eq. 4 at one cell of the grid, each share missed by 0.02 either way in its mirror image.
    let (a, s, k, p_rand) = (40.0, 2.9f64, 0.25, 0.25);
    let mut table = "n_x,n_y,p_x\n".to_owned();
    for (n_x, n_y) in [(1.0, 0.0), (3.0, 0.0), (9.0, 0.0), (4.0, 3.0), (6.0, 4.0), (12.0, 5.0)] {
        let [u, v] = [n_x - k * n_y, n_y - k * n_x].map(|evidence| 1.0 + a * s.powf(-evidence));
        let p_x = p_rand / 2.0 + (1.0 - p_rand) * v / (u + v);
        table += &format!("{n_x},{n_y},{}\n{n_y},{n_x},{}\n", p_x + 0.02, 1.0 - p_x + 0.02);
    }
    let scan = "scan - -p s=1:3:201 -p k=0:1:201 -p a=1:128:128 -p p_rand=0:1:1001 --backend cpu --json";
    let run = shoalscan(scan).write_stdin(table).assert().success();
    let found: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    let index = ((190u64 * 201 + 50) * 128 + 39) * 1001 + 250;
    assert!(found["cells"].as_u64().unwrap() > 5_000_000_000 && index > 1 << 32);
    assert_eq!(found["best"]["index"], index);
    assert!((found["best"]["value"].as_f64().unwrap() - 0.02).abs() < 1e-12);
}
