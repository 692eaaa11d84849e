//! Files that earlier versions wrote must stay readable. Add fixtures; never write these again.

use super::{Folder, findings, numbers};
use crate::common::json;

/// What the fixtures are of.
pub const SCAN: &str =
    "tests/reference/simulated-zebrafish.csv --model eq3 -p a=1:9:3 -p s=2:8:4 -p k=0:1:2 --backend reference";

#[test]
fn a_checkpoint_of_format_1_resumes() {
    let folder = Folder::new();
    let saved = folder.write("saved", include_bytes!("fixtures/scan-1.checkpoint"));
    let resumed = json(&format!("scan {SCAN} --checkpoint {saved}"));
    assert_eq!(resumed["resumed_cells"], 12);
    assert_eq!(findings(resumed), findings(json(&format!("scan {SCAN}"))));
}

#[test]
fn a_shard_of_format_1_merges_with_a_new_one() {
    let second = Folder::new();
    let (landscape, second) = (format!("landscape {SCAN} --axes a,s"), second.word("second"));
    json(&format!("{landscape} --shard 2/2 --out {second}"));
    let merged = json(&format!("merge tests/it/scanning/fixtures/landscape-1.shard {second}"));
    let [values, expected] = [merged, json(&landscape)].map(|result| numbers(&result["panels"][0]["values"]));
    assert!(values.len() == 12 && values.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12));
}

#[test]
fn results_have_the_keys_of_format_1() {
    let common =
        "format version model objective backend data axes cells invalid_cells seconds resumed_cells best warnings";
    for (command, own) in [("scan", "top"), ("landscape --axes a", "others panels")] {
        let result = json(&format!("{command} {SCAN}"));
        assert_eq!(result["format"], 1);
        assert!(common.split(' ').chain(own.split(' ')).all(|key| result.get(key).is_some()), "{result}");
    }
}

#[test]
fn a_shard_with_terms_merges_with_a_new_one() {
    let model = "--weight exp(b*n) -p b=0.1:2:3:log --cluster fish --vary b --effect b=site -p sd_b=0:1:3";
    let (scan, folder) = (format!("scan tests/it/scanning/fixtures/study.csv {model}"), Folder::new());
    json(&format!("{scan} --shard 2/2 --out {}", folder.word("second")));
    let merged = json(&format!("merge tests/it/scanning/fixtures/study-1.shard {}", folder.word("second")));
    let whole = json(&scan);
    assert_eq!((&merged["best"]["index"], &merged["study"]), (&whole["best"]["index"], &whole["study"]));
    assert!((numbers(&merged["best"]["value"])[0] - numbers(&whole["best"]["value"])[0]).abs() < 1e-9);
}
