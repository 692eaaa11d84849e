//! What `fit` prints, saves and refuses.

use serde_json::{Value, json};

use super::*;
use crate::common::{failure, json};

#[test]
fn the_table_has_estimates_intervals_and_derived_values() {
    let run = shoalscan(&format!("fit {STICKLEBACKS} {LOGISTIC}")).assert().success().stderr("");
    let text = String::from_utf8_lossy(&run.get_output().stdout);
    let text = Vec::from_iter(text.split_whitespace()).join(" ");
    for expected in ["420 groups in 21 conditions", "421.924", "a 1 fixed", "s 2.543 2.324 to 2.807", "tau none"] {
        assert!(text.contains(expected), "no `{expected}` in {text}");
    }
}

/// Whether `now` has every key of `stored`, with a value of the same type.
fn keeps_keys(stored: &Value, now: &Value) -> bool {
    match (stored, now) {
        (Value::Object(stored), Value::Object(now)) => {
            stored.iter().all(|(key, value)| now.get(key).is_some_and(|now| keeps_keys(value, now)))
        }
        (Value::Array(stored), Value::Array(now)) => {
            stored.iter().zip(now).all(|(stored, now)| keeps_keys(stored, now))
        }
        _ => std::mem::discriminant(stored) == std::mem::discriminant(now),
    }
}

#[test]
fn the_saved_fit_keeps_its_format() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fit.json");
    let model = "--formula '1/(1 + s^(n_y - n_x))' -p s=1:5:3";
    let printed = json(&format!("fit {STICKLEBACKS} {model} --bootstrap 1000 --out {}", word(&path)));
    let saved: Value = serde_json::from_str(&std::fs::read_to_string(&path).unwrap()).unwrap();
    assert_eq!(saved, printed);
    assert!(keeps_keys(&serde_json::from_str(include_str!("fit-format-1.json")).unwrap(), &saved), "{saved}");
    for file in [word(&path), "tests/it/fitting/fit-format-1.json".to_owned()] {
        let predicted = json(&format!("predict --from {file} --at 1,0"));
        assert_near([number(&predicted["predictions"][0]["p_x"])], [2.54309 / 3.54309], 1e-4);
    }
}

#[test]
fn nothing_need_be_free() {
    for flags in ["", "--bootstrap 200", "--search pairs", "--objective rmse"] {
        let found = fit("n_x,n_y,chose_x,chose_y\n1,0,7,3\n", &format!("--model chance {flags}"));
        let expected = if flags.contains("rmse") { 0.2 } else { 10.0 * 2f64.ln() };
        assert_near([number(&found["best"]["value"])], [expected], 1e-12);
        assert_eq!(found["intervals"], json!({}));
    }
}

#[test]
fn too_few_shares_set_no_limits() {
    let found = fit(&shares(&[0.5, 0.7], true), "");
    assert_eq!(ends(&found, "a", "profile"), [1e-3, 1e6]);
    assert!(warning(&found, "not_identifiable").is_some());
}

#[test]
fn mistakes_are_refused_with_their_mend() {
    for (flags, status, mend) in [
        ("--confidence 95", 2, "such as 0.95"),
        ("--bootstrap 0", 2, "1000 is usual"),
        ("--samples samples.csv", 2, "--bootstrap"),
        ("--starts 5", 2, "--search pairs"),
        ("--bootstrap 200 --cluster group_size --resample parametric", 2, "keep one"),
        ("--bootstrap 200 --cluster group_size --where group_size=2", 1, "nothing to resample"),
        ("--by group_size --where group_size=2", 1, "no groups to compare"),
        ("--bootstrap 200 --out both.csv --samples both.csv", 2, "a name of its own"),
        ("--out no/such/folder/fit.json", 1, "cannot write"),
        ("--formula 'a + 2' -p a=0:1", 1, "change the ranges"),
    ] {
        let message = failure(&format!("fit {STICKLEBACKS} {flags}"), status);
        assert!(message.contains(mend), "{flags}: {message}");
    }
}
