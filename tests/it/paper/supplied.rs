//! Files in place of the simulated data.

use tempfile::TempDir;

use super::{Run, assert_near};
use crate::common::{failure, word};

fn reference(name: &str) -> String {
    format!("{}/tests/reference/simulated-{name}.csv", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn files_replace_the_simulated_data_and_can_refute_a_claim() {
    let folder = TempDir::new().unwrap();
    let copy = |name: &str, text: String| {
        std::fs::write(folder.path().join(name), text).unwrap();
        word(folder.path().join(name))
    };
    let read = |name: &str| std::fs::read_to_string(reference(name)).unwrap();
    let (fish, groups) = (copy("fish&chips.csv", read("zebrafish")), copy("groups.csv", read("sticklebacks")));
    // These ants heed the relative difference alone, at every total.
    let rows = [1, 10, 400, 1000].map(|n| format!("{n},0,900,100\n{n},{n},500,500\n0,{n},100,900\n")).concat();
    let ants = copy("ants.csv", format!("n_x,n_y,chose_x,chose_y\n{rows}"));
    let run = Run::new(&format!("--zebrafish {fish} --ants {ants} --sticklebacks {groups} --runs 1 --json"));

    for figure in ["2b", "2c", "3a", "3d", "4b", "s2", "s6", "s7a", "s9", "s10b"] {
        let svg = run.file(figure, "svg");
        assert!(svg.contains("Supplied data") && !svg.contains("imulated"), "{figure}");
        assert!(run.file(figure, "csv").ends_with(",supplied data\n"), "{figure}");
    }
    assert!(run.file("2c", "svg").contains("fish&amp;chips.csv") && !run.files["index.html"].contains("fish&chips"));
    assert!(run.file("4a", "svg").contains("Simulated data (predator, replica-types)"));
    assert!(run.file("4a", "csv").ends_with(",partly simulated data\n"));
    assert!(run.claims.iter().all(|claim| claim["simulated"] == false));

    // The optima of these files in fits.json.
    assert_near(&run.claim("zebrafish_recovered")["values"]["s"], 5.218_53, 1e-3);
    assert_near(&run.claim("sticklebacks_recovered")["values"]["s"], 2.543_09, 1e-4);
    for (id, holds) in [("ants_large_n", true), ("ants_small_n", false), ("ants_recovered", false)] {
        assert_eq!(run.claim(id)["holds"], holds, "{id}");
    }
    let printed: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(printed["claims"].as_array(), Some(&run.claims));
}

#[test]
fn unsuitable_files_are_refused_before_any_is_written() {
    let folder = TempDir::new().unwrap();
    let out = folder.path().join("paper");
    for (flags, mend) in [
        ("--ants data/simulated-predator.csv", "single animals' choices"),
        ("--sticklebacks data/simulated-ants.csv", "`group_size` and `went_x`"),
        ("--sticklebacks data/simulated-replica-types.csv", "give those rows to --replica-types"),
        ("--zebrafish none.csv", "none.csv"),
    ] {
        assert!(failure(&format!("paper --out {} {flags}", word(&out)), 1).contains(mend), "{flags}");
    }
    assert!(!out.exists());
    assert!(failure("paper --out Cargo.toml", 2).contains("name of a folder"));

    let input = folder.path().join("fig-3a.csv");
    std::fs::copy(reference("ants"), &input).unwrap();
    let flags = format!("paper --out {} --ants {}", word(folder.path()), word(&input));
    assert!(failure(&flags, 2).contains("would be overwritten"));
}
