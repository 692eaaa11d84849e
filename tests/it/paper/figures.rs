//! The figures' files, their labels and some of their numbers.

use super::{Row, Run, assert_near};

const OF_MODELS: &str = "1b 1c s1 s3c s3d s13 s14";
const OF_DATA: &str = "2b 2c 3a 3b 3c 3d 4a 4b s2 s3a s3b s4 s5 s6 s7a s7b s7c s8 s9 s10a s10b";

#[track_caller]
fn check(rows: &[Row], place: &[(&str, f64)], column: &str, expected: f64, tolerance: f64) {
    let number = |row: &Row, column: &str| row[column].parse::<f64>().unwrap();
    let row = rows.iter().find(|row| place.iter().all(|(axis, at)| (number(row, axis) - at).abs() < 1e-3));
    assert_near(&number(row.unwrap(), column).into(), expected, tolerance);
}

#[test]
fn every_figure_is_written_and_says_whether_it_is_simulated() {
    let run = Run::plain();
    assert_eq!(run.files.len(), 2 + 2 * 28);
    for (figures, basis) in [(OF_MODELS, "model"), (OF_DATA, "simulated data")] {
        for figure in figures.split(' ') {
            let (svg, table) = (run.file(figure, "svg"), run.file(figure, "csv"));
            assert_eq!(svg.contains("Simulated data"), basis != "model", "{figure}");
            assert!(table.lines().count() > 50 && table.lines().skip(1).all(|row| row.ends_with(basis)), "{figure}");
            let index = &run.files["index.html"];
            assert!(index.contains(svg) && index.contains(&format!("href=\"./fig-{figure}.csv\"")), "{figure}");
        }
    }
}

#[test]
fn tau_is_marked() {
    // ln 1000/(0.5·ln 2.5), and Eq. S29.
    for (figure, tau) in [("1b", [15.077_649; 2]), ("s13", [13.402_355, 16.752_944]), ("s14", [13.402_355, 16.752_944])]
    {
        check(&Run::plain().series(figure, "τ"), &[("x", tau[0])], "y", tau[1], 1e-5);
    }
}

/// NumPy's `polyfit` on the simulated ants.
#[test]
fn the_slopes_of_fig_3d_are_those_of_least_squares() {
    let slopes = Run::plain().series("3d", "data, with 95% intervals");
    for (total, slope) in [(1.0, 1.518_181_8e-2), (25.119, 8.324_116e-3), (1000.0, 4.036_363_6e-4)] {
        check(&slopes, &[("x", total)], "y", slope, 1e-4 * slope);
    }
}

/// The better of SciPy's differential evolution and its simplex from the best cells of a fine grid.
#[test]
fn the_fits_of_figs_s3c_and_d_are_global() {
    let [distances, limits] = ["s3c", "s3d"].map(|figure| Run::plain().series(figure, "follow-near"));
    for [a, s, distance, limit] in [
        [1.0, 2.0, 0.005_312, 2.555],
        [1.0, 10.0, 0.000_741, 1.110],
        [5.623, 2.0, 0.021_125, 3.424],
        [10.0, 2.0, 0.024_990, 4.273],
        [10.0, 6.0, 0.015_537, 1.196],
        [100.0, 4.0, 0.043_557, 3.164],
        [1000.0, 2.0, 0.055_391, 4.409],
        [1000.0, 8.0, 0.059_865, 3.066],
        [1000.0, 10.0, 0.052_264, 3.055],
    ] {
        check(&distances, &[("x", a), ("y", s)], "value", distance, 1e-4);
        check(&limits, &[("x", a), ("y", s)], "value", limit, 1e-2);
    }
}
