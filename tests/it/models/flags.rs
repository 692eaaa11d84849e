//! The flags that commands have in common.

use super::*;
use crate::common::{failure, json};

const DATA: &str = "tests/reference/simulated-zebrafish.csv";
const POWER: &str = "power --design zebrafish --runs 2 --trials 5";

#[test]
fn flags_that_a_command_does_not_need_are_accepted() {
    for command in [format!("scan {DATA} --model logistic"), format!("landscape {DATA} --model logistic")] {
        json(&format!("{command} --seed 1"));
    }
    for command in ["simulate --design zebrafish", "predict --design zebrafish"] {
        let printed = |flags: &str| shoalscan(&format!("{command} {flags}")).assert().success().get_output().clone();
        assert_eq!(printed("--seed 2012 --threads 1 --backend gpu --adapter any").stdout, printed("").stdout);
    }
}

#[test]
fn out_saves_the_json() {
    let folder = Folder::new();
    for command in [&format!("compare {DATA} --models logistic,chance"), POWER, "predict --design zebrafish"] {
        let printed = json(&format!("{command} --out {}", folder.path("out.json")));
        let saved = std::fs::read_to_string(folder.0.path().join("out.json")).unwrap();
        assert_eq!(serde_json::from_str::<Value>(&saved).unwrap(), printed, "{command}");
    }
}

#[test]
fn the_extension_of_another_format_is_refused() {
    let folder = Folder::new();
    for (command, name, mend) in [
        (&*format!("fit {DATA}"), "o.csv", "in .json"),
        (&format!("scan {DATA}"), "z.npy", "in .json or .csv"),
        (&format!("landscape {DATA}"), "z.NPY", "in .json or .csv"),
        (&format!("compare {DATA}"), "o.csv", "in .json"),
        (POWER, "o.png", "in .json"),
        ("predict --design zebrafish", "o.xlsx", "in .csv or .json"),
        ("simulate --design zebrafish", "o.json", "in .csv"),
    ] {
        let message = failure(&format!("{command} --out {}", folder.path(name)), 2);
        assert!(message.contains(mend), "{command}: {message}");
    }
    assert_eq!(folder.0.path().read_dir().unwrap().count(), 0);
}

#[test]
fn one_of_a_thing_is_singular() {
    for (command, words) in
        [("compare - --models chance --folds 0", "1 choice in 1 condition\n"), ("scan -", "1 row in")]
    {
        let run = shoalscan(command).write_stdin("n_x,n_y,chose_x,chose_y\n1,0,1,0\n").assert().success();
        let text = String::from_utf8_lossy(&run.get_output().stdout);
        assert!(text.contains(words), "{text}");
    }
}
