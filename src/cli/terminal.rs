//! Results to standard output; warnings and progress to standard error.

use std::io::{self, ErrorKind, Write};

use anyhow::Context;
use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use crate::text::significant;
use crate::warning::Warning;

/// The seed of every command that draws random numbers, unless `--seed` gives another.
pub(super) const DEFAULT_SEED: u64 = 2012;

/// Prints a result. A reader that has gone away, such as `head`, is no error.
pub(super) fn print(text: &str) -> anyhow::Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context("cannot write to standard output"),
    }
}

pub(super) fn print_json(value: &serde_json::Value) -> anyhow::Result<()> {
    print(&format!("{value}\n"))
}

/// A line on standard error. If that fails there is nowhere left to say so.
pub(super) fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub(super) fn warn(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| note(&format!("warning: {}", warning.message)));
}

/// A bar with the rate and the time left. It shows on a terminal only, and clears itself when dropped.
pub(super) fn progress_bar(unit: &'static str) -> impl Fn(u64, u64) + Sync {
    let rate = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let _ = write!(out, "{} {unit}/s", significant(state.per_sec(), 3));
    };
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {rate}  {eta} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).with_key("rate", rate);
    let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
    move |done, total| {
        bar.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
    }
}
