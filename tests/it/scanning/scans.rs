//! `scan`: its best cells and its grid files.

use super::{ANT_GRID, ANTS, Folder, ZEBRAFISH, assert_says, numbers, table};
use crate::common::{backends, failure, json, shoalscan};

/// Eq. 4 as the paper prints it.
fn ants_likelihood(rows: &[Vec<f64>], [a, s, k, p_rand]: [f64; 4]) -> f64 {
    let term = |row: &Vec<f64>| {
        let (u, v) = (1.0 + a * s.powf(k * row[1] - row[0]), 1.0 + a * s.powf(k * row[0] - row[1]));
        let p_x = p_rand / 2.0 + (1.0 - p_rand) / (1.0 + u / v);
        -row[2] * p_x.ln() - row[3] * (1.0 - p_x).ln()
    };
    rows.iter().map(term).sum()
}

#[test]
fn the_grid_file_and_the_best_cells_follow_the_equation() {
    let folder = Folder::new();
    let (_, ants) = table(include_str!("../../reference/simulated-ants.csv"));
    let mut expected = Vec::new();
    for backend in backends() {
        let found =
            json(&format!("scan {ANTS} {ANT_GRID} --backend {backend} --top 7 --grid {}", folder.word("grid.csv")));
        let (header, rows) = table(&folder.read("grid.csv"));
        assert_eq!((rows.len(), header[4].as_str()), (17 * 13 * 11 * 5, "value"));
        let columns = ["a", "s", "k", "p_rand"].map(|name| header.iter().position(|column| column == name).unwrap());
        if expected.is_empty() {
            expected = rows.iter().map(|row| ants_likelihood(&ants, columns.map(|column| row[column]))).collect();
        }
        assert!(rows.iter().zip(&expected).all(|(row, expected)| (row[4] - expected).abs() <= 1e-4 * expected));

        let mut ranking: Vec<usize> = (0..rows.len()).collect();
        ranking.sort_by(|&a, &b| expected[a].total_cmp(&expected[b]));
        assert_eq!(found["top"].as_array().unwrap().len(), 7);
        assert_eq!(found["best"], found["top"][0]);
        for (cell, &index) in found["top"].as_array().unwrap().iter().zip(&ranking) {
            assert_eq!(cell["index"], index, "{backend}");
            assert_eq!(cell["params"]["s"], rows[index][columns[1]]);
            assert!((cell["value"].as_f64().unwrap() - expected[index]).abs() < 1e-7);
        }
    }
}

#[test]
fn the_numpy_file_has_the_axes_as_its_dimensions() {
    let folder = Folder::new();
    let scan = format!("scan {ZEBRAFISH} --model eq3 -p a=1:9:3 -p s=2:8:5 -p k=0:1:2");
    let found = json(&format!("{scan} --grid {}", folder.word("grid.npy")));
    json(&format!("{scan} --grid {}", folder.word("grid.csv")));
    let bytes = std::fs::read(folder.path("grid.npy")).unwrap();
    let (header, values) = bytes.split_at(10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]])));
    assert!(header.starts_with(b"\x93NUMPY\x01\x00") && header.ends_with(b"\n") && header.len() % 64 == 0);
    let axes: Vec<Vec<f64>> = found["axes"].as_array().unwrap().iter().map(|axis| numbers(&axis["values"])).collect();
    let shape = format!("({}, {}, {}, )", axes[0].len(), axes[1].len(), axes[2].len());
    assert_says(&String::from_utf8_lossy(header), &["'<f8'", "'fortran_order': False", &shape]);

    let mut values = values.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes));
    let mut rows = table(&folder.read("grid.csv")).1.into_iter();
    for &first in &axes[0] {
        for &second in &axes[1] {
            for &third in &axes[2] {
                assert_eq!(rows.next().unwrap(), [first, second, third, values.next().unwrap()]);
            }
        }
    }
    assert_eq!((values.next(), rows.next()), (None, None));
}

#[test]
fn text_json_and_files_tell_one_result() {
    let folder = Folder::new();
    let scan = format!("scan {ZEBRAFISH} --model eq3 -p a=1:9:3 -p s=5 -p k=0 --top 100");
    let printed = json(&format!("{scan} --out {}", folder.word("best.json")));
    assert_eq!(serde_json::from_str::<serde_json::Value>(&folder.read("best.json")).unwrap(), printed);
    let run = shoalscan(&format!("{scan} --out {}", folder.word("best.csv"))).assert().success().stderr("");
    assert_says(&String::from_utf8_lossy(&run.get_output().stdout), &["3 cells (3 a)", "Best 3 cells", "k (fixed)"]);
    let (header, rows) = table(&folder.read("best.csv"));
    assert_eq!(header, ["a", "value"]);
    assert_eq!(rows[0], [9.0, printed["best"]["value"].as_f64().unwrap()]);
}

#[test]
fn impossible_grids_are_refused_at_once() {
    let folder = Folder::new();
    let overflowing = "-p a=1:2:100000 -p s=1:2:100000 -p k=0:1:100000 -p p_rand=0:1:100000";
    assert_says(&failure(&format!("scan {ANTS} {overflowing}"), 2), &["1.00e20 cells", "fewer points"]);
    let petabytes = "-p a=1:2:9000 -p s=1:2:9000 -p k=0:1:9000 -p p_rand=0:1:9000";
    for name in ["grid.npy", "grid.csv"] {
        let message = failure(&format!("scan {ANTS} {petabytes} --grid {}", folder.word(name)), 1);
        assert_says(&message, &[name, "PB", "free space"]);
    }
    assert_says(&failure(&format!("scan {ANTS} --grid {}", folder.word("grid.txt")), 2), &["FILE.npy or FILE.csv"]);
    let both = format!("scan {ANTS} --grid {} --checkpoint {}", folder.word("grid.npy"), folder.word("saved"));
    assert_says(&failure(&both, 2), &["cannot go with --checkpoint"]);
    assert!(folder.names().is_empty());
}
