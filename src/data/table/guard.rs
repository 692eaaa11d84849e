//! Turns the workbook parser's panics, which damaged .xls files cause, into errors.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    static GUARDING: Cell<bool> = const { Cell::new(false) };
}

/// For a program's own panic hook: whether this thread's panic will be returned as an [`Error`](crate::Error).
///
/// The workbook parser panics on some damaged files. The library sets no hook, so Rust's default one reports that too.
pub fn panic_becomes_error() -> bool {
    GUARDING.get()
}

pub(super) fn guarded<T, E: Display>(parse: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    GUARDING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(parse));
    GUARDING.set(false);
    outcome.map_err(|_| "its structure is invalid".to_owned())?.map_err(|cause| cause.to_string())
}
