//! Results to standard output; warnings to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use anyhow::Context;
use serde::Serialize;

use super::r;
use crate::{Spelling, Warning, WarningKind};

/// Lets `write` write to standard output. A reader that has gone away, such as `head`, is no error.
pub(super) fn print_by(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}

pub(super) fn print(text: &str) -> anyhow::Result<()> {
    print_by(|out| out.write_all(text.as_bytes()))
}

/// Prints a result as text, or as one line of JSON.
pub(super) fn print_result(result: &impl Printable, json: bool) -> anyhow::Result<()> {
    match json {
        true if r::is_caller() => print(&r::with_text(&result.json_line(), &result.to_string())),
        true => print(&result.json_line()),
        false => print(&result.to_string()),
    }
}

/// Any result of the library.
pub(super) trait Printable: Display {
    fn json_line(&self) -> String;
}

impl<T: Display + Serialize> Printable for T {
    fn json_line(&self) -> String {
        format!("{}\n", serde_json::json!(self))
    }
}

/// A line on standard error. If that fails there is nowhere left to say so.
pub(super) fn note(line: &str) {
    if r::is_caller() {
        return r::note(line);
    }
    let _ = writeln!(io::stderr(), "{line}");
}

pub(super) fn warn(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| warn_of(Some(warning.kind), &warning.message));
}

pub(super) fn warn_of(kind: Option<WarningKind>, message: &str) {
    if r::is_caller() { r::warn(kind, message) } else { note(&format!("warning: {message}")) }
}

pub(super) fn spelling() -> Spelling {
    if r::is_caller() { Spelling::R } else { Spelling::Flags }
}

/// What a message calls a flag, such as `--out`.
pub(super) fn option(flag: &str) -> String {
    spelling().option(flag.trim_start_matches('-'))
}
