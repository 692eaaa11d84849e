//! Output files are checked before the work, and never replace an input.

use super::{ANTS, ENDLESS_GRID, Folder, assert_says};
use crate::common::failure;

#[test]
fn a_bad_output_is_found_before_an_endless_scan() {
    let folder = Folder::new();
    for (command, flag) in [("scan", "--out"), ("scan", "--checkpoint"), ("landscape --axes k", "--plot")] {
        let path = folder.word("absent/file.svg");
        let message = failure(&format!("{command} {ANTS} {ENDLESS_GRID} {flag} {path}"), 1);
        assert_says(&message, &["cannot write", "file.svg"]);
    }
    for name in ["", "absent/", &"x".repeat(300)] {
        assert_says(&failure(&format!("scan {ANTS} {ENDLESS_GRID} --out {}", folder.word(name)), 1), &["cannot write"]);
    }
    let twice = format!("scan {ANTS} {ENDLESS_GRID} --out {} --checkpoint {}", folder.word("f"), folder.word("./f"));
    assert_says(&failure(&twice, 2), &["--out and --checkpoint both name"]);
    assert!(folder.names().is_empty());
}

#[test]
fn the_data_are_never_overwritten() {
    let folder = Folder::new();
    let content = "n_x,n_y,chose_x,chose_y\n1,0,7,3\n";
    let data = folder.write("data.csv", content);
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path("data.csv"), folder.path("link.csv")).unwrap();
    let names = ["./data.csv", "link.csv"].into_iter().filter(|name| folder.path(name).exists());
    let names = names.map(|name| folder.word(name));
    for name in names {
        for flag in ["--out", "--grid", "--checkpoint"] {
            assert_says(&failure(&format!("scan {data} {flag} {name}"), 2), &["is an input"]);
        }
        assert_says(&failure(&format!("landscape {data} --out {name}"), 2), &["is an input"]);
        assert_says(&failure(&format!("merge {data} --out {name}"), 2), &["is an input"]);
    }
    assert_eq!(folder.read("data.csv"), content);
}

#[test]
fn a_failed_scan_keeps_the_earlier_files() {
    let folder = Folder::new();
    let (out, grid) = (folder.write("out.json", "earlier"), folder.write("grid.csv", "earlier"));
    let message = failure(&format!("scan {ANTS} --formula '2 + b' -p b=0:1:5 --out {out} --grid {grid}"), 1);
    assert_says(&message, &["no cell of the grid"]);
    assert_eq!(folder.read("out.json"), "earlier");
    assert_eq!(folder.names(), ["grid.csv", "out.json"]);
}
