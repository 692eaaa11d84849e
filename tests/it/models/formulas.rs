//! `--formula` from the command line.

use super::{Folder, agreement, assert_near, grid_values, number};
use crate::common::{backends, failure, json};

const EQ_4: &str = "'u = 1 + a*s^-(n_x - k*n_y); v = 1 + a*s^-(n_y - k*n_x); p_rand/2 + (1 - p_rand)*v/(u + v)'";

fn assert_same_fit(built_in: &str, typed: &str, parameters: &[&str]) {
    let [built_in, typed] = [built_in, typed].map(json);
    assert_near(number(&typed["best"]["value"]), number(&built_in["best"]["value"]), 1e-5);
    for &name in parameters {
        let [expected, found] = [&built_in, &typed].map(|fit| &fit["intervals"][name]["profile"]);
        let tolerance = 1e-3 * (number(&expected["high"]) - number(&expected["low"]));
        assert_near(number(&typed["best"]["params"][name]), number(&built_in["best"]["params"][name]), tolerance);
        for end in ["low", "high"] {
            assert_near(number(&found[end]), number(&expected[end]), tolerance);
        }
    }
}

#[test]
fn eq_4_typed_out_gives_the_fit_and_intervals_of_eq4() {
    let fit = "fit tests/reference/simulated-ants.csv -p a=0.001:1e6 -p s=1:100 -p k=0:1 -p p_rand=0:1";
    assert_same_fit(fit, &format!("{fit} --formula {EQ_4}"), &["a", "s", "k", "p_rand"]);
}

#[test]
fn a_formula_fits_groups() {
    let fit = "fit tests/reference/simulated-sticklebacks.csv -p a=1 -p s=1:100 -p k=1 -p p_rand=0";
    assert_same_fit(fit, &format!("{fit} --formula {EQ_4}"), &["s"]);
}

/// Animals at an option are feeding or fleeing, and each class has a reliability for its own option and the other.
#[test]
fn eq_s10_with_several_classes_of_behaviour() {
    let formula = "'u = 1 + a * s_feed^-(n_x - flee_x) * s_flee^-flee_x * s_other^-n_y; \
                    v = 1 + a * s_feed^-(n_y - flee_y) * s_flee^-flee_y * s_other^-n_x; v/(u + v)'";
    let good = |classes: [(f64, i32); 3]| 1.0 / (1.0 + 4.0 * classes.map(|(s, n)| s.powi(-n)).iter().product::<f64>());
    let (mut data, mut expected, mut trials) = ("n_x,n_y,flee_x,flee_y,chose_x,chose_y\n".to_owned(), 0.0, 0.0);
    for [n_x, n_y, flee_x, flee_y] in (0..81).map(|code: i32| [0, 1, 2, 3].map(|digit| code / 3_i32.pow(digit) % 3)) {
        let (n_x, n_y) = (n_x + flee_x, n_y + flee_y);
        let x = good([(3.0, n_x - flee_x), (0.4, flee_x), (0.8, n_y)]);
        let y = good([(3.0, n_y - flee_y), (0.4, flee_y), (0.8, n_x)]);
        let [chose_x, chose_y] = [x, y].map(|good| (1e5 * good / (x + y)).round());
        data += &format!("{n_x},{n_y},{flee_x},{flee_y},{chose_x},{chose_y}\n");
        expected -= chose_x * (x / (x + y)).ln() + chose_y * (y / (x + y)).ln();
        trials += chose_x + chose_y;
    }
    let folder = Folder::new();
    let words = format!("{} --formula {formula}", folder.file("classes.csv", data));
    for backend in backends() {
        let found = grid_values(&format!("{words} -p a=4:8:2 -p s_feed=3 -p s_flee=0.4 -p s_other=0.8"), backend);
        assert_near(found[0], expected, agreement(backend, expected, trials));
    }
    let fit = json(&format!("fit {words} -p a=0.1:100 -p s_feed=0.1:10 -p s_flee=0.1:10 -p s_other=0.1:10"));
    for (name, value) in [("a", 4.0), ("s_feed", 3.0), ("s_flee", 0.4), ("s_other", 0.8)] {
        assert_near(number(&fit["best"]["params"][name]), value, 2e-3 * value);
    }
}

#[test]
fn a_value_outside_0_to_1_or_none_makes_the_cell_invalid() {
    let folder = Folder::new();
    let data = folder.file("data.csv", "n_x,n_y,chose_x,chose_y\n1,0,7,3\n4,0,9,1\n");
    for backend in backends() {
        // b = -0.01 has no root, and from 0.02 on P_x is above 1 at n_x = 4.
        let scan = json(&format!("scan {data} --formula '1/2 + sqrt(b)*n_x' -p b=-0.01:0.04:6 --backend {backend}"));
        assert_eq!(scan["invalid_cells"], 4, "{backend}");
        assert_near(number(&scan["best"]["params"]["b"]), 0.01, 1e-12);
    }
}

#[test]
fn an_undeclared_name_is_pointed_at() {
    let formula = "--formula '1/(1 + s^(n_y - k*n_x))' -p s=2";
    for command in ["scan data/simulated-ants.csv", "compare data/simulated-ants.csv", "predict --at 1,0"] {
        let message = failure(&format!("{command} {formula}"), 2);
        assert!(message.contains("character 17") && message.contains("-p k="), "{message}");
    }
    assert!(failure("scan data/simulated-ants.csv --model webber", 2).contains("did you mean `weber`"));
}
