//! From raw files to a fit, by way of `shoalscan data`.

use std::fs;

use serde_json::json;

use crate::common::{failure, json, real_data, word};

const LOG: &str = "data/simulated-feeder-log.csv";
const LOG_FLAGS: &str =
    "--sequence flock --order time --window 60 --individual bird --column choice=feeder --choices red,blue";

#[test]
fn a_saved_table_is_fitted_as_its_source_is() {
    let folder = tempfile::tempdir().unwrap();
    let table = word(folder.path().join("table.csv"));
    json(&format!("data {LOG} {LOG_FLAGS} --where 'flock!=F3' --out {table}"));
    let model = "--model logistic --cluster bird --vary s";
    let (raw, saved) =
        (json(&format!("fit {LOG} {LOG_FLAGS} --where 'flock!=F3' {model}")), json(&format!("fit {table} {model}")));
    assert_eq!((&saved["best"], &saved["intervals"], &saved["data"]), (&raw["best"], &raw["intervals"], &raw["data"]));
}

#[test]
fn every_command_takes_several_files_of_a_log() {
    let (folder, whole) =
        (tempfile::tempdir().unwrap(), fs::read_to_string(format!("{}/{LOG}", env!("CARGO_MANIFEST_DIR"))).unwrap());
    let part = |name: &str, is_first: bool| {
        let rows = whole.lines().enumerate().filter(|(at, row)| *at == 0 || row.contains("F1,") == is_first);
        let row =
            |(_, row): (usize, &str)| if is_first { row.to_owned() } else { Vec::from_iter(row.rsplit(',')).join(";") };
        fs::write(folder.path().join(name), Vec::from_iter(rows.map(row)).join("\n")).unwrap();
        word(folder.path().join(name))
    };
    let parts = format!("{} {}", part("a.csv", true), part("b.csv", false));
    let commands = [
        ("fit", "--model logistic --preference", "best"),
        ("scan", "--model logistic", "best"),
        ("landscape", "--axes a,s -p k=1 -p p_rand=0 -p a=0.5:2:5 -p s=1:3:5", "best"),
        ("compare", "--models logistic,chance --folds 0", "models"),
    ];
    for (command, flags, key) in commands {
        let run = |files: &str| json(&format!("{command} {files} {LOG_FLAGS} {flags}"))[key].clone();
        assert!(!run(LOG).is_null() && run(&parts) == run(LOG), "{command}");
    }
    let message = failure(&format!("data {parts} {LOG_FLAGS} --out {}", word(folder.path().join("b.csv"))), 2);
    assert!(message.contains("would be overwritten"), "{message}");
    assert!(json(&format!("predict --design {LOG} {LOG_FLAGS} --model logistic -p s=2"))["format"] == 1);
}

#[test]
fn the_account_says_what_became_of_every_row() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("log.csv");
    fs::write(&file, "trial,t,id,pick\n1,0,A,R\n1,20,B,R\n1,30,D,NA\n1,50,C,B\n1,75,A,R\n2,5,B,B\n").unwrap();
    let flags =
        "--sequence trial --order t --window 60 --individual id --column choice=pick --choices R,B --where id!=C";
    let account = json(&format!("data {} {flags}", word(&file)));
    assert_eq!(account["data"], json!({"rows": 4, "skipped": 1, "conditions": 3}));
    assert_eq!(account["log"], json!({"trials": 2, "animals": 3, "only_seen": 1}));
    let dropped = json!([
        {"reason": "where", "detail": "id!=C", "rows": 1, "first": "line 5"},
        {"reason": "missing", "detail": "pick", "rows": 1, "first": "line 4"},
    ]);
    assert_eq!(account["dropped"], dropped);
    let source = json!({"trial": "1", "t": "75", "id": "A", "pick": "R"});
    assert_eq!(
        account["first_rows"][2],
        json!({"line": 6, "source": source, "derived": {"n_x": 1.0, "n_y": 1.0, "choice": "x"}})
    );
}

#[test]
fn clean_files_are_not_suspected() {
    let shipped =
        fs::read_dir(format!("{}/data", env!("CARGO_MANIFEST_DIR"))).unwrap().map(|entry| entry.unwrap().path());
    let shipped = shipped.filter(|path| path.extension().is_some_and(|extension| extension == "csv"));
    let flags = |path: &std::path::Path| match path {
        _ if path.ends_with(LOG) => LOG_FLAGS,
        _ if path.ends_with("simulated-study.csv") => {
            "--column n_x=left --column n_y=right --column choice=went --choices L,R --cluster fish"
        }
        _ => "",
    };
    let mut files = Vec::from_iter(shipped.map(|path| format!("{} {}", word(&path), flags(&path))));
    let real = [
        (
            "jays.csv",
            "--column n_x=large_num --column n_y=small_num --chose-x-when choice=large_side --cluster subject",
        ),
        (
            "jays.csv",
            "--column n_x=large_num --column n_y=small_num --column choice=choose_larger --where study=Social",
        ),
        ("canids.csv", "--column n_x=large --column n_y=small --cluster dog_id"),
    ];
    files.extend(real.iter().filter_map(|(name, flags)| Some(format!("{} {flags}", word(real_data(name)?)))));
    assert!(files.len() > 3);
    for file in files {
        let warnings = json(&format!("data {file}"))["warnings"].clone();
        assert!(warnings.as_array().unwrap().iter().all(|it| it["kind"] == "skipped_rows"), "{file}: {warnings}");
    }
}
