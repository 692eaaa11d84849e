//! Runs the commands that the README and the docs show.

use std::path::Path;

use super::shell::{Shell, difference, exchanges, masked};

/// The files that examples speak of, simulated or invented; and a Slurm that takes every job and runs none.
const SET_UP: &str = r#"
shoalscan simulate --design ants --trials 4 --layout trials |
  awk 'NR == 1 { print $0 ",fish,experience"; next } { print $0 "," NR % 20 "," NR % 2 }' > trials.csv
shoalscan fit trials.csv --out fit.json
printf 'large,small,went,large_side,session\n3,1,L,L,3\n2,1,L,R,3\n4,1,R,R,4\n2,0,R,R,1\n' > raw.csv
printf 'n_x,n_y,flee_x,flee_y,chose_x,chose_y\n2,0,0,0,8,2\n2,0,2,0,3,7\n1,3,0,1,4,6\n' > classes.csv
mkdir ants slurm
for shard in 1 2; do shoalscan scan trials.csv --shard $shard/2 --out ants/$shard.shard; done
printf '#!/bin/sh\necho 41\n' | tee slurm/sbatch slurm/squeue > slurm/scontrol
chmod +x slurm/*
"#;

/// Fills in what a page leaves open, and shortens what would take long. A check of the flags is left of `paper`,
/// which the snapshots run.
const REWRITES: [(&str, &str); 15] = [
    ("cargo run --release --", "shoalscan"),
    ("shoalscan submit", "PATH=$PWD/slurm:$PATH shoalscan submit"),
    ("shoalscan paper --out", "shoalscan paper >/dev/null --help --out"),
    ("compare DATA", "compare data/simulated-zebrafish.csv --folds 0"),
    ("DATA", "trials.csv"),
    ("HEADER", "fish"),
    ("SHELL", "bash"),
    ("FILE", "file"),
    ("--design NAME", "--design ants"),
    ("shoalscan power", "shoalscan power --runs 2"),
    ("shoalscan design", "shoalscan design --runs 0"),
    ("--benchmark", "--benchmark --adapter none"),
    ("devices --check", "devices --check --adapter none"),
    (":1000:log -p s=1.02:1.14:1000", ":10:log -p s=1.02:1.14:10"),
    (":200:log -p s=1.02:1.14:200", ":20:log -p s=1.02:1.14:20"),
];

fn run(shell: &Shell, command: &str) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let command = REWRITES.iter().fold(command.to_owned(), |command, (shown, run)| command.replace(shown, run));
    // The project's own scripts and cargo are what runs this test, or take many minutes.
    let script = command.lines().filter(|line| match line.split(' ').next().unwrap() {
        "cargo" => false,
        tool if ["tests/", "benches/", ".ci/"].iter().any(|folder| tool.starts_with(folder)) => {
            assert!(root.join(tool).exists(), "there is no {tool}");
            false
        }
        _ => true,
    });
    let output = shell.run(&Vec::from_iter(script).join("\n"), &[]);
    assert!(!output.contains("[exit "), "{command}\n{output}");
    output
}

#[track_caller]
fn assert_shown(shown: &str, printed: &str) {
    let on_any_machine = |text: &str| {
        let lines = text.lines().map(|line| line.split(" on cpu (").next().unwrap().trim_start_matches("! "));
        Vec::from_iter(lines).join("\n")
    };
    assert_eq!(difference(&on_any_machine(&masked(shown)), &on_any_machine(printed)), None, "{printed}");
}

/// Runs every shell block, and every command with arguments in the text. A transcript must be what is printed.
#[test]
fn every_command_in_the_docs_runs() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let mut commands = 0;
    for page in docs.chain(["README.md", "CONTRIBUTING.md", "data/README.md"].map(|name| root.join(name))) {
        let (text, shell) = (
            std::fs::read_to_string(&page).unwrap(),
            std::cell::LazyCell::new(|| {
                let shell = Shell::new();
                run(&shell, SET_UP);
                shell
            }),
        );
        let mut last_printed = String::new();
        for (at, part) in text.split("```").enumerate() {
            match part.split_once('\n').filter(|_| at % 2 == 1) {
                Some(("sh", script)) => last_printed = run(&shell, script),
                Some(("text", shown)) if page.ends_with("README.md") => assert_shown(shown, &last_printed),
                Some(("console", transcript)) => {
                    exchanges(transcript)
                        .iter()
                        .for_each(|(command, shown)| assert_shown(shown, &run(&shell, command)));
                }
                Some(_) => {}
                None => {
                    let spans = part.split('`').skip(1).step_by(2);
                    for command in spans.filter(|span| span.starts_with("shoalscan ")) {
                        let only_names_it = command.split_whitespace().count() == 2;
                        run(
                            &shell,
                            &format!("{}{}", command.replace('\n', " "), if only_names_it { " --help" } else { "" }),
                        );
                        commands += 1;
                    }
                }
            }
        }
    }
    assert!(commands > 10);
}
