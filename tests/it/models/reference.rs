//! The rival, mechanistic and many-option models against values computed elsewhere.

use super::{Folder, Row, agreement, assert_near, cell, grid_values, number, project_file, rows, stdout};
use crate::common::{backends, json};

/// Scans one cell on every backend. Each outcome has a count of its own, so that errors cannot cancel.
fn check_likelihood(flags: &str, data: &str, counted: &[(f64, f64)]) {
    let folder = Folder::new();
    let expected: f64 = counted.iter().map(|(count, p)| -count * p.ln()).sum();
    let trials = counted.iter().map(|(count, _)| count).sum();
    for backend in backends() {
        let found = grid_values(&format!("{} {flags}", folder.file("data.csv", data)), backend);
        assert_near(found[0], expected, agreement(backend, expected, trials));
    }
}

#[test]
fn other_models_match_on_every_backend() {
    let table = rows(&project_file("tests/reference/other-models.csv"));
    assert_eq!(table.len(), 49);
    for points in table.chunk_by(|a, b| a["model"] == b["model"]) {
        let flags = format!("--model {} -p {}", points[0]["model"], points[0]["params"].replace(' ', " -p "));
        let at: String = points.iter().map(|point| format!(" --at {},{}", point["n_x"], point["n_y"])).collect();
        let predicted = json(&format!("predict {flags}{at}"));
        let (mut data, mut counted) = ("n_x,n_y,chose_x,chose_y\n".to_owned(), Vec::new());
        for (index, point) in points.iter().enumerate() {
            let (p_x, chose_y) = (cell(point, "p_x"), 9.0 + index as f64);
            assert_near(number(&predicted["predictions"][index]["p_x"]), p_x, 1e-14);
            data += &format!("{},{},2,{chose_y}\n", point["n_x"], point["n_y"]);
            counted.extend([(2.0, p_x), (chose_y, 1.0 - p_x)]);
        }
        check_likelihood(&flags, &data, &counted);
    }
}

#[test]
fn three_options_match_on_every_backend() {
    let table = rows(&project_file("tests/reference/three-options.csv"));
    assert_eq!(table.len(), 8);
    for points in table.chunk_by(|a, b| a["a"] == b["a"]) {
        let flags = ["a", "s", "k", "p_rand"].map(|name| format!("-p {name}={}", points[0][name])).join(" ");
        let seen = |point: &Row| format!("{},{},{}", point["n_0"], point["n_1"], point["n_2"]);
        let at: String = points.iter().map(|point| format!(" --at {}", seen(point))).collect();
        let predicted = json(&format!("predict {flags}{at}"));
        let (mut data, mut counted) = ("n_0,n_1,n_2,choice\n".to_owned(), Vec::new());
        for (index, point) in points.iter().enumerate() {
            for option in 0..3 {
                let (p, count) = (cell(point, &format!("p_{option}")), 1 + index + 4 * option);
                assert_near(number(&predicted["predictions"][index]["p"][option]), p, 1e-14);
                data += &format!("{},{option}\n", seen(point)).repeat(count);
                counted.push((count as f64, p));
            }
        }
        check_likelihood(&flags, &data, &counted);
    }
}

#[test]
fn the_formulas_that_models_prints_are_those_that_it_runs() {
    let listing = stdout("models");
    let models = json("models")["models"].as_array().unwrap().clone();
    assert_eq!(models.len(), 11);
    for model in models {
        let name = model["model"].as_str().unwrap();
        assert!(listing.contains(&format!("{name}: ")));
        let mut flags = "--at 0,0 --at 1,3 --at 7,2".to_owned();
        for (index, parameter) in model["parameters"].as_array().unwrap().iter().enumerate() {
            assert!(listing.contains(parameter["meaning"].as_str().unwrap()));
            flags += &format!(" -p {}={}", parameter["name"].as_str().unwrap(), 0.45 - 0.1 * index as f64);
        }
        let built_in = json(&format!("predict --model {name} {flags}"));
        let typed = json(&format!("predict --formula '{}' {flags}", model["formula"].as_str().unwrap()));
        for at in 0..3 {
            assert_near(number(&typed["predictions"][at]["p_x"]), number(&built_in["predictions"][at]["p_x"]), 1e-14);
        }
    }
}
