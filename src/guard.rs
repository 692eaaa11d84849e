//! Turns the panics by which some dependencies report a failure into errors.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    static GUARDING: Cell<bool> = const { Cell::new(false) };
}

/// For a program's own panic hook: whether this thread's panic will be returned as an [`Error`](crate::Error).
///
/// The workbook parser panics on some damaged files, and wgpu when a GPU is lost during a wait. The library sets no
/// hook, so Rust's default one reports those too.
pub fn panic_becomes_error() -> bool {
    GUARDING.get()
}

/// None if `work` panics. It must not check for cancellation, which unwinds too.
pub(crate) fn unless_it_panics<T>(work: impl FnOnce() -> T) -> Option<T> {
    let was_guarding = GUARDING.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDING.set(was_guarding);
    outcome.ok()
}
