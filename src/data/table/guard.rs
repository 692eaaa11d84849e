//! Turns the workbook parser's panics, which damaged .xls files cause, into errors.

use std::cell::Cell;
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static GUARDING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `parse`. Its panic prints nothing; every other panic in the process is reported as before.
pub(super) fn guarded<T, E: Display>(parse: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !GUARDING.get() {
                usual(panic);
            }
        }));
    });
    GUARDING.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(parse));
    GUARDING.set(false);
    outcome.map_err(|_| "its structure is invalid".to_owned())?.map_err(|cause| cause.to_string())
}
