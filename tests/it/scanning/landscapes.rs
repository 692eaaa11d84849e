//! `landscape`: minima, slices, contours and zooming.

use std::collections::HashMap;

use serde_json::Value;

use super::{ANT_GRID, ANTS, Folder, STICKLEBACKS, ZEBRAFISH, assert_says, numbers, table};
use crate::common::{backends, failure, json, shoalscan};

/// The lowest value in a grid file at each place that a landscape file's row names.
fn assert_minima(landscape: &str, grid: &str) {
    let ((shown, rows), (all, cells)) = (table(landscape), table(grid));
    let columns: Vec<usize> = shown.iter().map(|name| all.iter().position(|column| column == name).unwrap()).collect();
    let mut minima: HashMap<Vec<usize>, HashMap<Vec<u64>, f64>> = HashMap::new();
    for row in rows {
        let (value, place) = row.split_last().unwrap();
        let axes: Vec<usize> = (0..place.len()).filter(|&axis| !place[axis].is_nan()).collect();
        let least = minima.entry(axes.clone()).or_insert_with(|| {
            let mut least = HashMap::new();
            for cell in &cells {
                let known = least.entry(axes.iter().map(|&axis| cell[columns[axis]].to_bits()).collect());
                let known = known.or_insert(f64::INFINITY);
                *known = cell[all.len() - 1].min(*known);
            }
            least
        });
        let least = least.remove(&axes.iter().map(|&axis| place[axis].to_bits()).collect::<Vec<_>>()).unwrap();
        assert!(*value == least || (value - least).abs() <= 1e-4 * least.max(1.0), "{row:?} should end with {least}");
    }
    assert!(!minima.is_empty() && minima.values().all(HashMap::is_empty), "rows are missing");
}

#[test]
fn given_points_yield_the_minima_of_the_reference_grid() {
    let folder = Folder::new();
    let (grid, out) = (folder.word("grid.csv"), folder.word("landscape.csv"));
    let partly_undefined = "--formula 'b + c*(n_x - n_y)' -p b=0.2:1.1:10 -p c=0:0.06:7";
    for (scan, choices) in [
        (format!("{ANTS} {ANT_GRID}"), &["--axes a,s", ""][..]),
        (format!("{STICKLEBACKS} --model eq3 -p a=0.5:300:7:log -p s=1.5:4:9 -p k=0:1:5"), &["--axes k,s"]),
        (format!("{ZEBRAFISH} {partly_undefined}"), &["--axes b"]),
    ] {
        json(&format!("scan {scan} --backend reference --grid {grid}"));
        for backend in backends() {
            for axes in choices {
                json(&format!("landscape {scan} {axes} --backend {backend} --out {out}"));
                assert_minima(&folder.read("landscape.csv"), &folder.read("grid.csv"));
            }
        }
    }
}

/// Where a profile passes its contour.
fn crossings(panel: &Value) -> Vec<f64> {
    let (places, values) = (numbers(&panel["axes"][0]["values"]), numbers(&panel["values"]));
    let level = panel["contour"]["level"].as_f64().unwrap();
    let passes = (1..values.len()).filter(|&at| (values[at - 1] < level) != (values[at] < level));
    let share = |at: usize| (level - values[at - 1]) / (values[at] - values[at - 1]);
    passes.map(|at| places[at - 1] + share(at) * (places[at] - places[at - 1])).collect()
}

#[test]
fn a_default_corner_plot_zooms_and_gives_minuits_intervals() {
    let fits: Value = serde_json::from_str(include_str!("../../reference/fits.json")).unwrap();
    let fit = fits.as_array().unwrap().iter().find(|fit| fit["data"] == "reference/simulated-ants.csv").unwrap();
    let found = json(&format!("landscape {ANTS}"));
    let best = fit["value"].as_f64().unwrap();
    assert!((found["best"]["value"].as_f64().unwrap() - best).abs() < 1e-3);
    let panels = found["panels"].as_array().unwrap();
    assert_eq!(panels.len(), 10);
    for panel in panels {
        let (values, level) = (numbers(&panel["values"]), panel["contour"]["level"].as_f64().unwrap());
        if panel["axes"].as_array().unwrap().len() == 2 {
            // For two degrees of freedom, χ²/2 = −ln(1 − 0.95).
            assert!((level - best - 20_f64.ln()).abs() < 1e-3);
            let inside = values.iter().filter(|&&value| value < level).count();
            assert!(inside > values.len() / 20 && inside < values.len() / 2, "{inside} points in the region");
            continue;
        }
        let expected = numbers(&fit["profile_95"][panel["axes"][0]["name"].as_str().unwrap()]);
        let found = crossings(panel);
        assert_eq!(found.len(), 2);
        let width = expected[1] - expected[0];
        // The reference has four digits: 0.0005 in s.
        assert!(
            found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 0.01 * width + 5e-4),
            "{found:?} {expected:?}"
        );
    }
}

#[test]
fn open_hidden_axes_leave_no_ripples_and_miss_no_basin() {
    let folder = Folder::new();
    // Along the ants' ridge, and where the sticklebacks' best basin changes.
    for (data, shown, hidden, every) in [
        (ANTS, "--axes a,s -p a=1:5:41:log -p s=1.05:1.09:41", "-p k=0.3:0.8:201 -p p_rand=0.3:0.5:101", 97),
        (STICKLEBACKS, "--axes p_rand -p p_rand=0:0.1:129", "-p a=0.1:1000:61:log -p s=2:8:61 -p k=0:1:31", 13),
    ] {
        let found = json(&format!("landscape {data} {shown} --out {}", folder.word("refined.csv")));
        let (names, rows) = table(&folder.read("refined.csv"));
        for row in rows.iter().step_by(every) {
            let (refined, place) = row.split_last().unwrap();
            let held: String = names.iter().zip(place).map(|(name, value)| format!(" -p {name}={value}")).collect();
            // A scan's best cell is scored in f64, which a landscape of given points is not.
            let fine = json(&format!("scan {data} {hidden}{held}"))["best"]["value"].as_f64().unwrap();
            let allowed = 0.002 * (3.0 + fine - found["best"]["value"].as_f64().unwrap());
            assert!((fine - 0.5..fine + allowed).contains(refined), "{row:?} against {fine} on a fine grid");
        }
    }
}

#[test]
fn a_given_hidden_axis_keeps_to_its_points_beside_an_open_one() {
    let profile = |k: &str| {
        let found = json(&format!("landscape {ZEBRAFISH} --model eq3 --axes a -p a=1:100:9:log -p k={k}"));
        numbers(&found["panels"][0]["values"])
    };
    let apart = ["-0.2", "0.1", "0.4"].map(profile);
    for (at, value) in profile("-0.2:0.4:3").into_iter().enumerate() {
        let least = apart.iter().map(|profile| profile[at]).fold(f64::INFINITY, f64::min);
        assert!((value - least).abs() < 1e-4, "{value} should be {least}");
    }
}

#[test]
fn a_slice_holds_the_others_at_the_best_fit() {
    let folder = Folder::new();
    let shown = format!("{ZEBRAFISH} --model eq3 -p a=1:100:11:log -p s=2:9:8");
    let found = json(&format!("landscape {shown} --axes a,s --slice --level 0.05 --out {}", folder.word("slice.csv")));
    let k = found["best"]["params"]["k"].as_f64().unwrap();
    assert!((k - 0.0397186).abs() < 1e-4, "SciPy's optimum");
    assert_eq!(found["panels"][0]["contour"], serde_json::json!({"level": 0.05, "confidence": null}));
    assert_eq!(found["others"], "held");
    json(&format!("scan {shown} -p k={k} --backend reference --grid {}", folder.word("grid.csv")));
    assert_minima(&folder.read("slice.csv"), &folder.read("grid.csv"));
}

#[test]
fn the_view_holds_all_of_a_chosen_contour() {
    let found = json(&format!("landscape {ZEBRAFISH} --model eq3 -p k=0 --axes a,s --level 0.05"));
    let rows: Vec<Vec<f64>> = found["panels"][0]["values"].as_array().unwrap().iter().map(numbers).collect();
    let sides = rows.iter().flat_map(|row| [row[0], row[row.len() - 1]]);
    assert!(sides.chain(rows[0].clone()).chain(rows[rows.len() - 1].clone()).all(|value| value > 0.05));
    assert!(rows.iter().flatten().filter(|&&value| value < 0.05).count() > rows.len() * rows.len() / 20);
}

#[test]
fn it_is_drawn_in_the_terminal_unless_a_file_is_named() {
    let folder = Folder::new();
    let lines = |more: &str| {
        let run = shoalscan(&format!("landscape {ZEBRAFISH} --model eq3 -p k=0 --axes a,s {more}")).assert();
        let text = String::from_utf8(run.success().stderr("").get_output().stdout.clone()).unwrap();
        assert_says(&text, &["Best fit", "95% joint confidence region"]);
        text.lines().count()
    };
    assert!(lines("") > lines(&format!("--plot {}", folder.word("map.svg"))) + 10);
    assert!(folder.read("map.svg").contains("<svg"));
}

#[test]
fn wrong_axes_are_explained() {
    for (flags, part) in [
        ("--axes a,p_rnd", "did you mean `p_rand`"),
        ("--axes a,a", "twice"),
        ("--axes a,s,k", "one parameter or two"),
        ("--axes k -p k=0", "`k` is fixed"),
        ("--axes k -p k=0:1:1", "two points or more"),
        ("--slice", "--slice needs --axes"),
        ("--model chance", "no parameter is free"),
        ("--axes a,s -p a=1:2:9000 -p s=1:2:9000 -p k=0 -p p_rand=0", "fewer points"),
        ("--level nan", "write a number"),
        ("--confidence 95", "between 0 and 1"),
    ] {
        assert_says(&failure(&format!("landscape {ZEBRAFISH} {flags}"), 2), &[part]);
    }
}
