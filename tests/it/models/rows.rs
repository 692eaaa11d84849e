//! `predict --rows`, against the logistic model worked by hand.

use super::{Folder, Row, assert_near, cell, number, rows, stdout};
use crate::common::{failure, json, shoalscan};

const LOGISTIC: &str = "--model logistic -p s=2";

fn predicted(data: &str, flags: &str) -> Vec<Row> {
    let mut command = shoalscan(&format!("predict --rows --design - {flags}"));
    rows(std::str::from_utf8(&command.write_stdin(data).assert().success().get_output().stdout).unwrap())
}

#[track_caller]
fn assert_rows(found: &[Row], option: &str, expected: &[(u32, f64, &str)]) {
    assert_eq!(found.len(), expected.len());
    for (row, &(line, share, observed)) in found.iter().zip(expected) {
        assert_eq!((cell(row, "line"), &row[&format!("observed_{option}")][..]), (line.into(), observed));
        assert_near(cell(row, &format!("expected_{option}")), share, 1e-14);
    }
}

#[test]
fn rows_keep_their_order_and_need_no_outcome() {
    let flags = format!("{LOGISTIC} --column n_x=l --column n_y=r --column choice=went --choices L,R --cluster id");
    let data = "l,r,went,id\n3,1,L,a\n0,1,NA,a\nNA,1,R,a\n1,0,R,b\n3,1,R,b\n";
    let expected = [(2, 0.8, "1.0"), (3, 1.0 / 3.0, ""), (5, 2.0 / 3.0, "0.0"), (6, 0.8, "0.0")];
    assert_rows(&predicted(data, &flags), "x", &expected);
    assert_rows(&predicted("l,r\n3,1\n0,1\n", &flags), "x", &[(2, 0.8, ""), (3, 1.0 / 3.0, "")]);
    let counts = "n_x,n_y,chose_x,chose_y\n2,0,3,1\n1,0,0,0\n";
    assert_rows(&predicted(counts, LOGISTIC), "x", &[(2, 0.8, "0.75"), (3, 2.0 / 3.0, "")]);
}

#[test]
fn mirrored_rows_are_predicted_as_they_stand() {
    let larger_side = "--formula 0.9+0*n_x --symmetrize";
    let expected = [(2, 0.1, "1.0"), (3, 0.9, "1.0")];
    assert_rows(&predicted("n_x,n_y,choice\n1,3,x\n3,1,x\n", larger_side), "x", &expected);
    let three = predicted("n_a,n_b,n_c,choice\n0,2,1,c\n", &format!("{LOGISTIC} --symmetrize"));
    assert_rows(&three, "c", &[(2, 2.0 / 7.0, "1.0")]);
}

#[test]
fn a_group_has_its_mean_share_and_a_log_its_counts() {
    // The first of two follows the replica with P = 2/3; the second then goes to x with 4/5 or 1/2.
    let share = (2.0 / 3.0 + (2.0 / 3.0 * 0.8 + 0.5 / 3.0)) / 2.0;
    assert_rows(&predicted("group_size,replicas_x,went_x\n2,1,1\n", LOGISTIC), "x", &[(2, share, "0.5")]);
    let log = predicted("trial,t,choice\n1,3,y\n1,1,x\n1,2,x\n", &format!("{LOGISTIC} --sequence trial --order t"));
    assert_rows(&log, "x", &[(2, 0.8, "0.0"), (3, 0.5, "1.0"), (4, 2.0 / 3.0, "1.0")]);
}

#[test]
fn each_animal_has_its_own_estimates_and_each_level_its_own() {
    let folder = Folder::new();
    let study =
        stdout("simulate --design ants --model logistic -p s=1.05 --vary s -p sd_s=0.03 --animals 4 --trials 1");
    let (study, saved) = (folder.file("study.csv", study), folder.path("fit.json"));
    let fit = json(&format!("fit {study} --model logistic --vary s --cluster animal --out {saved}"));
    let (animal, median) = (&fit["individuals"][1], number(&fit["best"]["params"]["s"]));
    let data = format!("n_x,n_y,animal\n1,0,stranger\n1,0,{}\n", animal["id"].as_str().unwrap());
    let [median, own] = [median, number(&animal["params"]["s"])].map(|s| s / (1.0 + s));
    assert!((median - own).abs() > 1e-4);
    let found = predicted(&data, &format!("--from {saved} --cluster animal --each-animal"));
    assert_rows(&found, "x", &[(2, median, ""), (3, own, "")]);

    let study = folder.file("sites.csv", "n_x,n_y,chose_x,chose_y,site\n1,0,30,10,B\n1,0,NA,1,C\n1,0,20,10,A\n");
    json(&format!("fit {study} --model logistic --effect s=site --out {saved}"));
    let found = json(&format!("predict --rows --from {saved} --design {study}"));
    assert_eq!(found["lines"], serde_json::json!([2, 4]));
    assert_near(number(&found["expected"][0][0]), 0.75, 1e-6);
    assert_near(number(&found["expected"][0][1]), 2.0 / 3.0, 1e-6);
    let lacking = folder.file("lacking.csv", "n_x,n_y\n1,0\n");
    assert!(failure(&format!("predict --rows --from {saved} --design {lacking}"), 2).contains("`site`"));
}
