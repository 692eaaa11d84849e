//! Every command's text and JSON, pinned. `SHOALSCAN_UPDATE_SNAPSHOTS=1` rewrites the files in `snapshots/`.

use std::path::Path;

use super::shell::{Shell, difference, exchanges};

/// The same arithmetic and the same name of the backend on every processor.
const ANY_MACHINE: [(&str, &str); 2] = [("SHOALSCAN_SIMD", "portable"), ("RAYON_NUM_THREADS", "2")];

fn check(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/it/transcripts/snapshots/{name}.txt"));
    let (pinned, shell) = (std::fs::read_to_string(&path).unwrap(), Shell::new());
    let (mut updated, mut changes) = (String::new(), Vec::new());
    for (command, expected) in exchanges(&pinned) {
        let found = shell.run(&command, &ANY_MACHINE);
        let change = difference(&expected, &found);
        updated += &format!("$ {command}\n{}", if change.is_some() { found } else { expected });
        changes.extend(change.map(|change| format!("$ {command}\n{change}")));
    }
    if std::env::var_os("SHOALSCAN_UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(path, updated).unwrap();
    } else {
        assert!(changes.is_empty(), "{}", changes.join("\n\n"));
    }
}

macro_rules! snapshots {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            check(stringify!($name));
        }
    )*};
}

snapshots!(compare, fit, help, landscape, listings, paper, planning, posterior, reading, scan);
