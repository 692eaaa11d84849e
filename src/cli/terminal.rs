//! Results to standard output; warnings to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use anyhow::Context;
use serde::Serialize;

use crate::Warning;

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
    print(&if json { result.json_line() } else { result.to_string() })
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
    let _ = writeln!(io::stderr(), "{line}");
}

pub(super) fn warn(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| note(&format!("warning: {}", warning.message)));
}
