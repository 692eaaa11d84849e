//! `--shard` and `merge`.

use super::{ANT_GRID, ANTS, Folder, STICKLEBACKS, ZEBRAFISH, assert_says, findings, numbers};
use crate::common::{backends, failure, json, shoalscan};

/// Runs every shard, taking the backends in turn. It returns their files, last first.
fn shards(folder: &Folder, command: &str, count: usize, backends: &[&str]) -> String {
    let run = |(index, backend)| {
        let file = folder.word(&format!("{index}-of-{count}"));
        let said = json(&format!("{command} --backend {backend} --shard {index}/{count} --out {file}"));
        assert_eq!(said["shard"], serde_json::json!({"index": index, "count": count}));
        file
    };
    (1..=count).rev().zip(backends.iter().cycle()).map(run).collect::<Vec<_>>().join(" ")
}

#[test]
fn merged_shards_equal_the_whole() {
    let folder = Folder::new();
    for command in [
        format!("scan {ANTS} {ANT_GRID} --top 30"),
        // Fewer cells than shards, and all of them tied.
        format!("scan {STICKLEBACKS} -p a=1:5:5 -p s=1 -p k=0 -p p_rand=1 --top 3"),
        format!("landscape {ZEBRAFISH} --model eq3 -p a=1:30:9:log -p s=2:9:11 -p k=0:1:5"),
        // Zoomed, with an open hidden axis.
        format!("landscape {ZEBRAFISH} --model eq3 --axes a,s"),
    ] {
        let whole = findings(json(&format!("{command} --backend cpu")));
        for count in [1, 3, 7] {
            let merged = json(&format!("merge {}", shards(&folder, &command, count, &["cpu"])));
            assert_eq!(findings(merged), whole, "{count} shards of {command}");
        }
    }
}

#[test]
fn shards_from_different_backends_share_a_zoomed_grid() {
    let folder = Folder::new();
    // The best fit lies on a flat ridge, where any rounding would move it.
    let command = format!("landscape {STICKLEBACKS} --model eq3 --axes k,s --slice");
    let whole = json(&format!("{command} --backend reference"));
    let merged = json(&format!("merge {}", shards(&folder, &command, 3, &backends())));
    assert_eq!((&merged["axes"], &merged["best"]), (&whole["axes"], &whole["best"]));
    let [values, expected] = [&merged, &whole].map(|result| numbers(&result["panels"][0]["values"]));
    assert!(values.len() == expected.len() && values.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-4 * b));
}

#[test]
fn merging_needs_only_the_shards() {
    let typed = "group_size,replicas_x,replicas_y,type_x,type_y,went_x\n2,1,1,big,small,2\n3,1,1,big,small,1\n";
    let covariate = "n_x,n_y,light,chose_x,chose_y\n1,0,0.5,7,3\n2,0,1,9,1\n0,1,NA,1,1\n";
    for (content, model) in [
        (typed, "--model eq3 -p a=1 -p k=1 -p s=1:4:5 -p s_big=1:9:4 -p s_small=1:9:3 --axes s_big,s"),
        ("n_a,n_b,n_c,choice\n1,0,2,c\n1,0,2,a\n0,3,1,b\n", "--model eq3 -p a=1:4:3 -p s=1:4:5 -p k=0 --axes s"),
        // Some of its cells are undefined, which JSON has no number for.
        (covariate, "--formula 'z + b*light*n_x' -p z=0:1.5:7 -p b=0:0.3:4 --axes z,b"),
    ] {
        let folder = Folder::new();
        let command = format!("landscape {} {model}", folder.write("data.csv", content));
        let whole = json(&format!("{command} --backend cpu --out {}", folder.word("whole.csv")));
        let files = shards(&folder, &command, 3, &["cpu"]);
        std::fs::remove_file(folder.path("data.csv")).unwrap();
        let merged =
            json(&format!("merge {files} --out {} --plot {}", folder.word("merged.csv"), folder.word("map.svg")));
        assert_eq!(findings(merged), findings(whole));
        assert_eq!(folder.read("merged.csv"), folder.read("whole.csv"));
        assert!(folder.read("map.svg").contains("<svg"));
    }
}

#[test]
fn missing_repeated_foreign_and_damaged_shards_are_named() {
    let folder = Folder::new();
    let make = |name: &str, flags: &str| {
        let scan = format!("scan {ZEBRAFISH} -p a=1:9:5 -p k=0 -p p_rand=0 {flags} --out {}", folder.word(name));
        shoalscan(&scan).assert().success().stderr("");
        folder.word(name)
    };
    let files = [
        make("other-grid", "-p s=2:9:8 --shard 3/6"),
        make("one", "-p s=2:8:7 --shard 1/6"),
        make("two", "-p s=2:8:7 --shard 2/6"),
        make("again", "-p s=2:8:7 --shard 2/6"),
        make("five", "-p s=2:8:7 --shard 5/6"),
        make("other-split", "-p s=2:8:7 --shard 4/5"),
        folder.write("cut", &folder.read("one")[..300]),
    ];
    let message = failure(&format!("merge {} --out {}", files.join(" "), folder.word("result.json")), 1);
    assert_says(&message, &["shards 3-4,6 of 6 are missing", "shard 2/6 is repeated", "again", "cut is truncated"]);
    assert_says(&message, &["other-grid is foreign: it is of another grid", "other-split is foreign"]);
    assert!(!folder.path("result.json").exists());
}

#[test]
fn a_shard_needs_a_number_in_range_and_a_file() {
    for shard in ["0/3", "4/3", "1/0", "3", "a/b", "1/10001"] {
        assert_says(&failure(&format!("scan {ANTS} --shard {shard} --out unused"), 2), &["I from 1 to N"]);
    }
    assert_says(&failure(&format!("scan {ANTS} --shard 1/3"), 2), &["--out"]);
}

#[test]
fn a_folder_or_a_pattern_stands_for_its_files() {
    let folder = Folder::new();
    assert_says(&failure(&format!("merge {}", folder.word("")), 1), &["holds no file that ends in .shard"]);
    let scan = format!("scan {ANTS} {ANT_GRID} --backend cpu");
    for shard in 1..=2 {
        json(&format!("{scan} --shard {shard}/2 --out {}", folder.word(&format!("[a] {shard}.shard"))));
    }
    folder.write("._1.shard", "Finder's");
    folder.write("notes.txt", "");
    for name in ["", "*.shard", "[a] ?.shard"] {
        assert_eq!(findings(json(&format!("merge {}", folder.word(name)))), findings(json(&scan)), "{name}");
    }
    folder.write("a.csv", "n_x,n_y,choice\n1,0,x");
    folder.write("b.csv", "n_x,n_y,choice\n1,0,y");
    assert_eq!(json(&format!("data {}", folder.word("*.csv")))["data"]["rows"], 2);
}
