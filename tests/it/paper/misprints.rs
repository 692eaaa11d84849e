//! The evidence for the three misprints in docs/paper.md. The expected numbers come from NumPy.

use serde_json::Value;
use tempfile::TempDir;

use super::assert_near;
use crate::common::{json, word};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn the_caption_of_fig_s7c_swaps_a_x_and_a_y() {
    let predict = |flags: &str| json(&format!("predict --design predator {flags}"))["predictions"].clone();
    let bins = |predictions: &Value| -> Vec<f64> {
        let conditions = predictions.as_array().unwrap().iter();
        conditions.flat_map(|condition| condition["splits"].as_array().unwrap().iter().map(number)).collect()
    };
    let agreed = bins(&predict(""));
    for [k, a_x, a_y, lone_fish, variation] in [
        [0.5, 1.25, 31.5, 0.935_252, 0.787_985],
        [0.5, 31.5, 1.25, 0.064_748, 0.037_227],
        [0.0, 1250.0, 10_000.0, 0.888_820, 0.780_147],
        [0.0, 10_000.0, 1250.0, 0.111_180, 0.045_725],
    ] {
        let predictions = predict(&format!("-p k={k} -p a_x={a_x} -p a_y={a_y}"));
        assert_near(&predictions[0]["p_x"], lone_fish, 1e-6);
        let differences: f64 = bins(&predictions).iter().zip(&agreed).map(|(a, b)| (a - b).abs()).sum();
        assert_near(&(differences / 2.0 / 12.0).into(), variation, 1e-6);
    }
}

#[test]
fn the_weber_fraction_is_positive() {
    // n_y = k·n_x, and then the counts with the printed ΔN/N = (k − 1)/(k + 1).
    let found = json("predict -p a=2.5 -p s=1.07 -p k=0.53 -p p_rand=0.39 --at 1000,530 --at 530,1000");
    assert_near(&found["derived"]["weber_fraction"], (1000.0 - 530.0) / (1000.0 + 530.0), 1e-12);
    assert_near(&found["predictions"][0]["p_x"], 0.669_444, 1e-6);
    assert_near(&found["predictions"][1]["p_x"], 0.330_556, 1e-6);
}

#[test]
fn larger_recorded_counts_give_a_smaller_s() {
    let folder = TempDir::new().unwrap();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/data/simulated-ants.csv");
    let ants = std::fs::read_to_string(path).unwrap();
    let [true_s, recorded_s] = [1.0, 10.0].map(|lambda| {
        let scaled = |row: &str| {
            let cells: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
            format!("{},{},{},{}\n", lambda * cells[0], lambda * cells[1], cells[2], cells[3])
        };
        let file = folder.path().join("ants.csv");
        let rows: String = ants.lines().skip(1).map(scaled).collect();
        std::fs::write(&file, format!("n_x,n_y,chose_x,chose_y\n{rows}")).unwrap();
        number(&json(&format!("fit {} -p a=2.5 -p k=0.53 -p p_rand=0.39", word(file)))["best"]["params"]["s"])
    });
    assert_near(&true_s.into(), 1.070_346, 1e-5);
    assert_near(&recorded_s.into(), true_s.powf(1.0 / 10.0), 1e-6);
}
