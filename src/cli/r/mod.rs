//! The command as the R package runs it, with `SHOALSCAN_CALLER=r`; `docs/formats.md` has the protocol.

mod frame;
mod refusals;

use std::io::{self, Write};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

pub(super) use frame::{frame_or_file, is_frame};

use crate::{Error, Progress, Spelling, WarningKind};

/// Rises when a package that knows an earlier one would fail.
const PROTOCOL: u32 = 1;
const BETWEEN_PROGRESS_EVENTS: Duration = Duration::from_millis(200);

pub(super) fn is_caller() -> bool {
    std::env::var_os("SHOALSCAN_CALLER").is_some_and(|caller| caller == "r")
}

/// Parses the arguments and runs the command, with every message in R's words. Gives the exit status.
pub(super) fn serve<C>(parse: impl FnOnce() -> Result<C, clap::Error>, run: fn(C) -> anyhow::Result<()>) -> u8 {
    let outcome = Spelling::R.scope(|| match parse() {
        Ok(command) => run(command),
        Err(error) if error.kind() == clap::error::ErrorKind::DisplayVersion => {
            let version = json!({"version": env!("CARGO_PKG_VERSION"), "protocol": PROTOCOL});
            Ok(writeln!(io::stdout(), "{version}")?)
        }
        Err(error) => Err(Error::Usage(refusals::reworded(&error)).into()),
    });
    let Err(error) = outcome else { return 0 };
    let (kind, status) = match error.downcast_ref() {
        Some(Error::Usage(_)) => ("usage", 2),
        Some(Error::Data(_)) => ("data", 1),
        _ => ("failed", 1),
    };
    send(&json!({"event": "error", "kind": kind, "message": format!("{error:#}")}));
    status
}

/// A result's line of JSON, with the key `text` added to its object.
pub(super) fn with_text(json_line: &str, text: &str) -> String {
    format!("{{\"text\":{},{}", json!(text), &json_line[1..])
}

pub(super) fn note(message: &str) {
    send(&json!({"event": "note", "message": message}));
}

pub(super) fn warn(kind: Option<WarningKind>, message: &str) {
    send(&json!({"event": "warning", "kind": kind, "message": message}));
}

/// Passes on a few reports a second.
#[derive(Default)]
pub(super) struct ProgressEvents {
    last: Option<Instant>,
}

impl ProgressEvents {
    pub(super) fn send(&mut self, Progress { stage, done, total, .. }: Progress) {
        if self.last.is_none_or(|last| last.elapsed() >= BETWEEN_PROGRESS_EVENTS) {
            self.last = Some(Instant::now());
            send(&json!({"event": "progress", "stage": stage.name(), "done": done, "total": total}));
        }
    }
}

/// If this fails there is nowhere left to say so.
fn send(event: &Value) {
    let _ = io::stderr().write_all(format!("{event}\n").as_bytes());
}
