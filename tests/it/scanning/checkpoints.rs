//! Which checkpoints are taken up, and which are refused.

use super::{ANTS, Folder, ZEBRAFISH, assert_says, findings};
use crate::common::{failure, json};

const GRID: &str = "-p a=1:9:5 -p s=2:8:7 -p k=0:1:3 -p p_rand=0";

#[test]
fn a_finished_checkpoint_gives_its_result_again() {
    let folder = Folder::new();
    let saved = folder.word("saved");
    let first = json(&format!("scan {ZEBRAFISH} {GRID} --checkpoint {saved}"));
    // The order of the flags and the data's name do not matter.
    let copy = folder.write("copy.csv", include_str!("../../reference/simulated-zebrafish.csv"));
    let second = json(&format!("scan {copy} -p p_rand=0 -p k=0:1:3 -p s=2:8:7 -p a=1:9:5 --checkpoint {saved}"));
    assert_eq!((&first["resumed_cells"], &second["resumed_cells"]), (&0.into(), &105.into()));
    assert_eq!(findings(first), findings(second));
    assert_eq!(folder.names(), ["copy.csv", "saved"]);
}

#[test]
fn a_checkpoint_of_another_scan_is_refused_and_left_untouched() {
    let folder = Folder::new();
    let saved = folder.word("saved");
    json(&format!("scan {ANTS} {GRID} --checkpoint {saved}"));
    let before = folder.read("saved");
    let edited = include_str!("../../reference/simulated-ants.csv").replacen("242,258", "243,257", 1);
    for (command, difference) in [
        (format!("scan {} {GRID}", folder.write("edited.csv", edited)), "other data"),
        (format!("scan {ANTS} {GRID} --model eq3"), "another model (`eq4`)"),
        (format!("scan {ANTS} {GRID} --objective rmse"), "another objective"),
        (format!("scan {ANTS} {}", GRID.replace("2:8:7", "2:8:7:log")), "another grid (`s` differs)"),
        (format!("scan {ANTS} {}", GRID.replace("p_rand=0", "p_rand=0.1")), "another grid (`p_rand` differs)"),
        (format!("scan {ANTS} {GRID} --top 2"), "`scan --top 1`"),
        (format!("landscape {ANTS} {GRID}"), "`scan --top 1`"),
        (format!("scan {ANTS} {GRID} --shard 1/2 --out {}", folder.word("shard")), "another shard (1/1)"),
    ] {
        assert_says(&failure(&format!("{command} --checkpoint {saved}"), 1), &[difference, "left untouched"]);
        assert_eq!(folder.read("saved"), before);
    }
    assert_eq!(folder.names(), ["edited.csv", "saved"]);
}

#[test]
fn damage_is_named() {
    let folder = Folder::new();
    let scan = format!("scan {ZEBRAFISH} {GRID} --checkpoint {}", folder.word("saved"));
    json(&scan);
    let whole = folder.read("saved");
    let truncated = [0, 4, 30, 200, whole.len() - 1].map(|length| (whole[..length].to_owned(), "is truncated"));
    for (content, fault) in truncated.into_iter().chain([
        (whole.replace("\"done_cells\":105", "\"done_cells\":104"), "is corrupt"),
        (whole.clone() + "more", "is corrupt"),
        (whole.replacen("checkpoint 1 ", "checkpoint x ", 1), "is corrupt"),
        (whole.replacen("checkpoint 1 ", "checkpoint 2 ", 1), "has format 2"),
        (whole.replacen("checkpoint", "shard", 1), "is a shard, not a checkpoint"),
        ("my notes\n".to_owned(), "is not a shoalscan checkpoint"),
    ]) {
        folder.write("saved", &content);
        assert_says(&failure(&scan, 1), &["saved", fault]);
        assert_eq!(folder.read("saved"), content);
    }
}
