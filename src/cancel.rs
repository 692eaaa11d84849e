//! Stops a call from outside.
//!
//! Work that can take long calls [`stop_if_cancelled`], which unwinds to the nearest [`catching`]. Unwinding runs no
//! panic hook, and it leaves no half-finished search behind that could be taken for a result.

use std::cell::OnceCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result};

/// A switch that stops the calls of a [`Context`](crate::Context). Its clones are the same switch.
///
/// With `panic = "abort"`, a call stops only between the tiles of a scan.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Makes running and later calls return [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// For a thread that serves one call only.
    pub(crate) fn set_for_thread(self) {
        CURRENT.with(|current| _ = current.set(self));
    }
}

/// A flag that something else sets, such as a signal handler.
impl From<Arc<AtomicBool>> for Cancellation {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

thread_local! {
    static CURRENT: OnceCell<Cancellation> = const { OnceCell::new() };
}

/// The payload of the unwinding.
struct Cancelled;

pub(crate) fn check() -> Result<()> {
    let cancelled = CURRENT.with(|current| current.get().is_some_and(Cancellation::is_cancelled));
    if cancelled { Err(Error::Cancelled { saved: None }) } else { Ok(()) }
}

/// [`check`] for code that returns no error.
pub(crate) fn stop_if_cancelled() {
    if cfg!(panic = "unwind") && check().is_err() {
        panic::resume_unwind(Box::new(Cancelled));
    }
}

/// The outcome of `work`, or [`Error::Cancelled`] if it was stopped.
pub(crate) fn catching<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| match payload.downcast::<Cancelled>() {
        Ok(_) => Err(Error::Cancelled { saved: None }),
        Err(panic) => panic::resume_unwind(panic),
    })
}
