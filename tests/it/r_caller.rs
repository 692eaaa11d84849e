//! The command as the R package runs it. `bindings/r/test` tests the package itself.

use serde_json::{Value, json};

use crate::common::shoalscan;

/// Standard output, and the events other than progress.
fn for_r(words: &str, frame: &Value) -> (Value, Vec<Value>) {
    let output = shoalscan(words).env("SHOALSCAN_CALLER", "r").write_stdin(frame.to_string()).output().unwrap();
    let events = serde_json::Deserializer::from_slice(&output.stderr).into_iter::<Value>().map(Result::unwrap);
    let events = events.filter(|event| event["event"] != "progress").collect();
    (serde_json::from_slice(&output.stdout).unwrap_or_default(), events)
}

fn frame() -> Value {
    json!({"<data>": [
        {"header": "left", "numbers": [1.5, null, 0]},
        {"header": "n_y", "numbers": [0, 1, 2]},
        {"header": "choice", "text": ["x", "x", "y"]},
    ]})
}

#[test]
fn a_frame_is_read_by_rows_and_warnings_have_kinds() {
    let (result, events) = for_r("data <data> --column n_x=left --json", &frame());
    assert_eq!(result["first_rows"][1]["line"], 3);
    assert!(result["text"].as_str().unwrap().contains("2 kept"));
    let message = "the data: 1 row was skipped for a missing value, first in column `left` at row 2";
    assert_eq!(events, [json!({"event": "warning", "kind": "skipped_rows", "message": message})]);
    assert_eq!(for_r("--version", &Value::Null).0["protocol"], 1);
}

#[test]
fn errors_name_the_arguments_of_r() {
    let cases = [
        ("fit <data>", "data", "columns = c(n_x = \"HEADER\")"),
        ("fit <data> --column n_x=--lift", "usage", "`--lift` for `columns`"),
        ("fit <data> --clustr=a", "usage", "there is no argument `clustr`; did you mean `cluster`?"),
        ("fit <data> --objective=best", "usage", "`objective` must be one of \"likelihood\", \"rmse\""),
        ("fit <data> --seed=x", "usage", "`seed` cannot be \"x\""),
        ("fit <data> --seed=1 --seed=2", "usage", "`seed` takes one value"),
        ("fit <data> --cluster", "usage", "`cluster` needs a value"),
        ("fit <data> --preference=1", "usage", "`preference` must be TRUE or FALSE"),
        ("fit <data> --model=eq3 --formula=a", "usage", "`model` cannot be used with `formula`"),
        ("fit <data> --interval=bca", "usage", "also need `bootstrap`"),
        ("fit <data> --starts=3", "usage", "`starts` belongs to a search by pairs; add `search = \"pairs\"`"),
        ("predict --model=logistic", "usage", "params = list(s = \"VALUE\"), or take them from a fit with from = FIT"),
    ];
    for (words, kind, message) in cases {
        let (_, events) = for_r(words, &frame());
        let [error] = &events[..] else { panic!("{words}: {events:?}") };
        assert!(error["kind"] == kind && error["message"].as_str().unwrap().contains(message), "{words}: {error}");
    }
}
