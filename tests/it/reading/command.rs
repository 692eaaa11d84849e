//! The data flags, standard input, exit statuses and completions.

use serde_json::Value;

use crate::common::{failure, json, real_data, shoalscan, word};

/// With these values the rule is the logistic 1/(1 + 3^(n_y − n_x)).
const LOGISTIC: &str = "--backend reference -p a=1 -p s=3 -p k=1 -p p_rand=0";

fn piped(words: &str, input: impl Into<Vec<u8>>) -> Value {
    let run = shoalscan(words).arg("--json").write_stdin(input).assert().success();
    serde_json::from_slice(&run.get_output().stdout).unwrap()
}

fn assert_value(result: &Value, expected: f64) {
    assert!((result["best"]["value"].as_f64().unwrap() - expected).abs() < 1e-12, "{result}");
}

#[test]
fn every_layout_is_read_from_standard_input() {
    let one_each_way = -(0.75_f64 * 0.25).ln();
    let tables = [
        ("n_x,n_y,choice\n1,0,x\n1,0,y", one_each_way),
        ("n_x,n_y,chose_x,chose_y\n1,0,1,1", one_each_way),
        ("n_x,n_y,p_x\n1,0,0.5", 0.25),
        ("group_size,replicas_x,went_x\n1,1,0\n1,1,1", one_each_way),
        ("n_left,n_right,choice\n1,0,left\n1,0,right", one_each_way),
    ];
    for (table, expected) in tables {
        assert_value(&piped(&format!("scan - {LOGISTIC}"), table), expected);
    }
    let workbook = include_bytes!("workbooks/layouts.ods");
    assert_eq!(piped(&format!("scan - --sheet counts {LOGISTIC}"), workbook)["data"]["rows"], 3);
}

#[test]
fn the_flags_reach_the_reader() {
    let table = "day;a;b;side;went\n1;1,001;1,000;L;L\n2;1,000;1,001;L;R\n2;-9;0;L;L\n3;5;0;L;R\n";
    for outcome in ["--column choice=went --choices L,R", "--chose-x-when went=side"] {
        let flags = "--column n_x=a --column n_y=b --where 'day<3' --missing -9 --decimal point";
        for (pooling, conditions) in [("", 2), ("--symmetrize", 1), ("--symmetrize --bins 4", 1)] {
            let result = piped(&format!("scan - {flags} {outcome} {pooling} {LOGISTIC}"), table);
            assert_eq!(result["data"], serde_json::json!({"rows": 2, "skipped": 1, "conditions": conditions}));
            assert_eq!(result["warnings"][0]["kind"], "skipped_rows");
            assert_value(&result, -2.0 * 0.75_f64.ln());
        }
    }
}

#[test]
fn bad_data_and_bad_usage_have_their_own_status() {
    let ants = "scan tests/reference/simulated-ants.csv";
    let cases = [
        ("scan absent.csv".to_owned(), 1, "cannot read absent.csv"),
        ("scan tests".to_owned(), 1, "cannot read tests"),
        ("scan tests/reference/fits.json".to_owned(), 1, "match no layout"),
        (format!("{ants} --where n_x=-1"), 1, "no row has `n_x=-1`"),
        (format!("{ants} --where n_x"), 2, "HEADER=VALUE"),
        (format!("{ants} --column n_x=left"), 2, "no column `left`"),
        (format!("{ants} --sheet 1"), 2, "no sheets"),
        (format!("{ants} --symmetrize --model s22"), 2, "--symmetrize"),
        (format!("{ants} --model webber"), 2, "did you mean `weber`?"),
        (format!("{ants} -p prand=0"), 2, "did you mean `p_rand`?"),
    ];
    for (words, status, expected) in cases {
        let message = failure(&words, status);
        assert!(message.contains(expected), "{words}: {message}");
    }
}

#[test]
fn the_jays_sides_give_the_same_fit_as_their_recoded_choices() {
    let Some(jays) = real_data("jays.csv") else { return };
    let fit = format!("fit {} --column n_x=large_num --column n_y=small_num --where study=Social", word(jays));
    let recoded = json(&format!("{fit} --column choice=choose_larger"));
    let sides = json(&format!("{fit} --chose-x-when choice=large_side"));
    for key in ["data", "best", "intervals"] {
        assert!(recoded[key].is_object());
        assert_eq!(sides[key], recoded[key]);
    }
}

#[test]
fn the_canids_fit_in_each_study() {
    let Some(canids) = real_data("canids.csv") else { return };
    let studies = ["Dogs - Phase 1", "Dogs - Phase 2", "Wolves - Phase 1", "Wolves - Phase 2"];
    let studies = studies.map(|study| format!("Rivas-Blanco {study}"));
    let mut rows = 0;
    for study in studies.iter().map(String::as_str).chain(["Current study"]) {
        let fit = json(&format!("fit {} --column n_x=large --column n_y=small --where 'study={study}'", word(&canids)));
        let used = fit["data"]["rows"].as_u64().unwrap();
        assert!(fit["best"]["value"].as_f64().unwrap() < used as f64 * 2_f64.ln(), "no better than chance: {fit}");
        rows += used as usize;
    }
    assert_eq!(rows, std::fs::read_to_string(canids).unwrap().lines().count() - 1);
}

#[test]
fn completions_name_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let run = shoalscan(&format!("completions {shell}")).assert().success().stderr("");
        let script = String::from_utf8_lossy(&run.get_output().stdout);
        assert!(script.contains("landscape") && script.contains("chose-x-when"), "{shell}");
    }
}
