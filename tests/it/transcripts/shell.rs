//! A scratch folder with a copy of `data/`, in which a shell runs commands.

use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use crate::common::BINARY;

pub struct Shell(TempDir);

impl Shell {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("data")).unwrap();
        for file in Path::new(env!("CARGO_MANIFEST_DIR")).join("data").read_dir().unwrap().flatten() {
            std::fs::copy(file.path(), folder.path().join("data").join(file.file_name())).unwrap();
        }
        Self(folder)
    }

    /// Standard output; then standard error, each line after `! `; then the exit status, unless it is 0.
    pub fn run(&self, script: &str, environment: &[(&str, &str)]) -> String {
        let folder = self.0.path().canonicalize().unwrap();
        let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-ec", script]).current_dir(&folder).env("PATH", path).env("HOME", &folder).env_remove("COLUMNS");
        let output = shell.envs(environment.iter().copied()).output().unwrap();
        let mut text = String::from_utf8(output.stdout).unwrap();
        text.extend(String::from_utf8(output.stderr).unwrap().lines().map(|line| format!("! {line}\n")));
        if !output.status.success() {
            text += &format!("[exit {}]\n", output.status.code().unwrap());
        }
        masked(&text.replace(folder.to_str().unwrap(), "FOLDER").replace(BINARY, "PROGRAM"))
    }
}

/// Without the timings and the version.
pub fn masked(text: &str) -> String {
    let text = text.replace(&format!("\"version\":\"{}\"", env!("CARGO_PKG_VERSION")), "\"version\":VERSION");
    let pieces = pieces(&text);
    let is_timing = |at: usize| {
        let (before, after) = (pieces[at.saturating_sub(1)], pieces.get(at + 1).unwrap_or(&""));
        before.ends_with("\"seconds\":") || after.starts_with(" s in all") || after.starts_with(" s on ")
    };
    (0..pieces.len()).map(|at| if at % 2 == 1 && is_timing(at) { "TIME" } else { pieces[at] }).collect()
}

/// Words and numbers in turn, starting with words.
fn pieces(mut text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some(start) = text.find(|c: char| c.is_ascii_digit()) {
        let rest = &text[start..];
        let longest = rest.find(|c: char| !c.is_ascii_digit() && !".e-".contains(c)).unwrap_or(rest.len());
        let is_number = |end: &usize| !rest[..*end].ends_with('.') && rest[..*end].parse::<f64>().is_ok();
        let end = (1..=longest).rev().find(is_number).unwrap();
        pieces.extend([&text[..start], &rest[..end]]);
        text = &rest[end..];
    }
    pieces.push(text);
    pieces
}

/// Where two outputs first differ. Numbers may differ from the seventh digit on, as maths libraries do.
pub fn difference(expected: &str, found: &str) -> Option<String> {
    let (expected, found) = (pieces(expected), pieces(found));
    let same = |at: usize| match (expected.get(at), found.get(at)) {
        (Some(a), Some(b)) if at % 2 == 1 && a != b => {
            let [a, b] = [a, b].map(|number| number.parse::<f64>().unwrap());
            a != b && (a - b).abs() <= 1e-6 * a.abs()
        }
        (a, b) => a == b,
    };
    let at = (0..expected.len().max(found.len())).find(|&at| !same(at))?;
    let around = |pieces: &[&str]| pieces[at.saturating_sub(4).min(pieces.len())..pieces.len().min(at + 4)].concat();
    Some(format!("expected …{}…\n   found …{}…", around(&expected), around(&found)))
}

/// The commands of a transcript, each after `$ `, with what follows each.
pub fn exchanges(transcript: &str) -> Vec<(String, String)> {
    let mut exchanges: Vec<(String, String)> = Vec::new();
    for line in transcript.lines() {
        match (line.strip_prefix("$ "), exchanges.last_mut()) {
            (Some(command), _) => exchanges.push((command.to_owned(), String::new())),
            (None, Some((command, _))) if command.ends_with('\\') => *command += &format!("\n{line}"),
            (None, last) => last.unwrap().1 += &format!("{line}\n"),
        }
    }
    exchanges
}

#[test]
fn only_timings_and_rounding_are_overlooked() {
    assert_eq!(masked("on cpu, 2 threads; 0.04 s in all."), "on cpu, 2 threads; TIME s in all.");
    assert_eq!(masked(r#"{"seconds":1.2e-5,"cells":3}"#), r#"{"seconds":TIME,"cells":3}"#);
    assert_eq!(difference("s = 2.54309012.", "s = 2.54309013."), None);
    for changed in ["s = 2.5431.", "s = 2.543090120.", "k = 2.54309012.", "s = 2.54309012", "s = 2.54309012. 1"] {
        assert!(difference("s = 2.54309012.", changed).is_some(), "{changed}");
    }
}
