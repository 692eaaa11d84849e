//! `submit`, against stand-ins for Slurm's commands. `tests/slurm` runs it on the real ones.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::{Value, json};

use super::{ANT_GRID, ANTS, Folder, ZEBRAFISH, assert_says, findings};
use crate::common::{self, shoalscan, word};

const DIR: &str = "it's $HOME; a \"folder\" 100%a";

/// A cluster that runs nothing by itself, with a limit of three tasks to an array.
struct Cluster(Folder);

impl Cluster {
    fn new() -> Self {
        let folder = Folder::new();
        for (name, body) in [
            ("sbatch", r#"echo "$*" >>"$home/calls"; echo "$((100 + $(wc -l <"$home/calls")));cluster""#),
            ("squeue", r#"case $1 in --clusters=*) cat "$home/queue$1" ;; *) cat "$home/queue" ;; esac"#),
            ("scontrol", "echo 'MaxArraySize            = 4'"),
        ] {
            folder.write(name, format!("#!/bin/sh\nhome=$(dirname \"$0\")\n{body}\n"));
            std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(0o755)).unwrap();
        }
        folder.write("queue", "");
        Self(folder)
    }

    fn submit(&self, words: &str) -> assert_cmd::assert::Assert {
        let path = format!("{}:{}", self.0.path("").display(), std::env::var("PATH").unwrap());
        shoalscan(&format!("submit --dir {} {words}", self.0.word(DIR))).env("PATH", path).assert()
    }

    fn submitted(&self, words: &str) -> Value {
        serde_json::from_slice(&self.submit(&format!("--json {words}")).success().stderr("").get_output().stdout)
            .unwrap()
    }

    fn refused(&self, words: &str, status: i32) -> String {
        String::from_utf8_lossy(&self.submit(words).code(status).get_output().stderr).into_owned()
    }

    fn run(&self, script: &str, index: u32, offset: u32) {
        let mut shell = Command::new("sh");
        shell.arg(self.0.path(DIR).join(script)).arg(offset.to_string()).current_dir("/");
        let output =
            shell.env("SLURM_ARRAY_TASK_ID", index.to_string()).env("SLURM_CPUS_PER_TASK", "1").output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }

    fn result(&self) -> Value {
        serde_json::from_str(&self.0.read(&format!("{DIR}/result.json"))).unwrap()
    }
}

#[test]
fn submitting_again_runs_only_what_is_unfinished() {
    let cluster = Cluster::new();
    let scan = format!("scan {ANTS} {ANT_GRID} --top 5 --backend cpu --threads 2");
    let submit = format!("--shards 5 --sbatch --time=5 -- {scan}");
    assert_eq!(cluster.submitted(&submit)["jobs"], json!([101, 102]));
    let calls = cluster.0.read("calls");
    let calls: Vec<&str> = calls.lines().collect();
    assert_says(calls[0], &["--time=5 ", "--array=1-3 ", "100%%a/logs/%A_%a.log "]);
    assert_says(calls[1], &["--array=1-2 ", "task.sh 3"]);
    assert_says(calls[2], &["--time=5 ", "--dependency=afterany:101:102 ", "merge.sh"]);

    // Shard 1 is finished, 2 is cancelled, 3 was lost, 4 is running and 5 is damaged. Job 7 is another's.
    cluster.run("task.sh", 1, 0);
    cluster.0.write(&format!("{DIR}/5.shard"), "shoalscan shard 1 99");
    cluster.0.write("queue", "101 2 CG\n102 1 R\n7 3 R\n103 N/A PD\n");
    let again = cluster.submitted(&submit);
    assert_eq!(
        [&again["finished"], &again["queued"], &again["submitted"]],
        [&json!([1]), &json!([4]), &json!([2, 3, 5])]
    );
    assert_says(&cluster.0.read("calls"), &["--array=2-3 ", "--array=2 ", "--dependency=afterany:102:104:105 "]);

    for (index, offset) in [(2, 0), (3, 0), (1, 3), (2, 3)] {
        cluster.run("task.sh", index, offset);
    }
    cluster.run("merge.sh", 0, 0);
    assert_says(cluster.result()["backend"]["name"].as_str().unwrap(), &["1 thread"]);
    assert_eq!(findings(cluster.result()), findings(common::json(&scan)));
    assert_eq!(cluster.submitted(&submit)["merge_job"], Value::Null);
    assert_eq!(cluster.0.read("calls").lines().count(), 6);

    assert_says(&cluster.refused(&submit.replace("--shards 5", "--shards 6"), 1), &["a scan of 5 shards"]);
    assert_says(&cluster.refused(&format!("{submit} --objective rmse"), 1), &["another objective"]);
}

#[test]
fn a_landscape_of_a_formula_passes_through_the_script_unchanged() {
    let cluster = Cluster::new();
    let formula = word("u = s^-(n_x - n_y);\n1/(1 + a*u)");
    let landscape = format!("landscape {ZEBRAFISH} --formula {formula} -p a=0.1:9 -p s=1:9 --axes s --backend cpu");
    cluster.submitted(&format!("--shards 2 -- {landscape}"));
    for (script, index) in [("task.sh", 1), ("task.sh", 2), ("merge.sh", 0)] {
        cluster.run(script, index, 0);
    }
    assert_eq!(findings(cluster.result()), findings(common::json(&landscape)));
}

#[test]
fn a_dry_run_or_a_mistake_submits_and_writes_nothing() {
    let cluster = Cluster::new();
    let script = cluster.submit(&format!("--shards 4 --dry-run -- scan {ANTS}")).success().get_output().stdout.clone();
    assert_says(&String::from_utf8(script).unwrap(), &["#!/bin/sh\n", "#SBATCH --requeue", "--shard \"$shard/4\""]);
    for (words, status, part) in [
        (format!("-- scan {ANTS} --out x"), 2, "leave out --out"),
        (format!("-- scan {ANTS} -p q=1"), 2, "no parameter `q`"),
        (format!("-- landscape {ANTS} --axes q"), 2, "no parameter"),
        (format!("-- fit {ANTS}"), 2, "'fit'"),
        (format!("--sbatch=--array=1-9 -- scan {ANTS}"), 2, "leave out `--array=1-9`"),
        ("-- scan -".to_owned(), 2, "must be a file"),
        ("-- scan absent.csv".to_owned(), 1, "absent.csv"),
    ] {
        assert_says(&cluster.refused(&format!("--shards 4 {words}"), status), &[part]);
    }
    assert_eq!(cluster.0.names(), ["queue", "sbatch", "scontrol", "squeue"]);
}

#[test]
fn a_refusal_by_sbatch_is_passed_on() {
    let cluster = Cluster::new();
    cluster.0.write("sbatch", "#!/bin/sh\necho 'invalid partition specified' >&2; exit 1\n");
    assert_says(&cluster.refused(&format!("--shards 2 -- scan {ANTS}"), 1), &["invalid partition specified"]);
}

#[test]
fn a_submission_of_format_1_is_taken_up() {
    let cluster = Cluster::new();
    std::fs::create_dir(cluster.0.path(DIR)).unwrap();
    cluster.0.write(&format!("{DIR}/submission.json"), include_str!("fixtures/submission-1.json"));
    cluster.0.write("queue", "101 2 R\n");
    let found = cluster.submitted(&format!("--shards 2 -- scan {}", super::formats::SCAN));
    assert_eq!([&found["queued"], &found["submitted"]], [&json!([2]), &json!([1])]);
}

#[test]
fn the_merge_asks_for_no_gpu_and_another_cluster_is_asked_about_its_own_jobs() {
    let cluster = Cluster::new();
    let submit = |more: &str| {
        format!("--shards 2 --sbatch=--gres=gpu:1 --sbatch=-Q --sbatch-merge=--time=5 {more} -- scan {ANTS} {ANT_GRID}")
    };
    cluster.submitted(&submit("--sbatch=-Mfar"));
    let calls = cluster.0.read("calls");
    let [tasks, merge] = Vec::from_iter(calls.lines())[..] else { panic!("{calls}") };
    assert!(
        tasks.contains(" --gres=gpu:1 -Mfar --parsable") && merge.contains(".log -Mfar --time=5 --parsable"),
        "{calls}"
    );

    cluster.0.write("queue--clusters=far", "CLUSTER: far\n101 1 R\n101 2 PD\n102 N/A PD\n");
    assert_eq!(cluster.submitted(&submit("--sbatch=-Mfar"))["queued"], json!([1, 2]));
    assert_says(&cluster.refused(&submit(""), 2), &["still queued on `far`"]);
    assert_says(&cluster.refused(&submit("--sbatch=-Mnear,far"), 2), &["name one"]);
    assert_eq!(cluster.0.read("calls"), calls);
}

#[test]
fn waiting_succeeds_only_with_a_result() {
    let message = Cluster::new().refused(&format!("--shards 2 --wait -- scan {ANTS} {ANT_GRID}"), 1);
    assert_says(&message, &["shards 1-2 did not finish"]);
}
