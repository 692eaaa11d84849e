//! Runs a call on a thread of its own, while Python's waits without the GIL and attends to signals and progress.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use shoalscan::{Cancellation, Context, Error, Progress, Spelling};

use crate::error::exception;

const POLL: Duration = Duration::from_millis(50);

/// What the call has said since Python last looked.
#[derive(Default)]
struct News {
    progress: Option<Progress>,
    warnings: Vec<String>,
}

/// `listener` has the methods `progress` and `warn`. An exception from it, or from a signal's handler, stops the call.
pub(crate) fn run<T: Send + 'static>(
    listener: &Bound<'_, PyAny>,
    context: Context,
    call: impl FnOnce(&Context) -> shoalscan::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (py, cancellation, news) = (listener.py(), Cancellation::default(), Arc::<Mutex<News>>::default());
    let (for_progress, for_warnings) = (Arc::clone(&news), Arc::clone(&news));
    let context = context
        .spelling(Spelling::Keywords)
        .cancelled_by(cancellation.clone())
        .on_progress(move |progress| locked(&for_progress).progress = Some(progress))
        .on_warning(move |message| locked(&for_warnings).warnings.push(message.to_owned()));
    let (sender, mut receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(Spelling::Keywords.scope(|| call(&context))).is_ok())?;
    loop {
        let outcome = wait(py, &mut receiver);
        if let Err(interruption) = py.check_signals().and_then(|()| pass_on(&news, listener)) {
            cancellation.cancel();
            return Err(once_stopped(py, interruption, outcome, receiver));
        }
        if let Some(outcome) = outcome {
            return outcome.map_err(exception);
        }
    }
}

fn locked(news: &Mutex<News>) -> std::sync::MutexGuard<'_, News> {
    news.lock().unwrap_or_else(PoisonError::into_inner)
}

/// None if the call is still running.
fn wait<T: Send>(py: Python<'_>, receiver: &mut Receiver<shoalscan::Result<T>>) -> Option<shoalscan::Result<T>> {
    match py.detach(move || receiver.recv_timeout(POLL)) {
        Ok(outcome) => Some(outcome),
        Err(RecvTimeoutError::Timeout) => None,
        Err(RecvTimeoutError::Disconnected) => {
            Some(Err(Error::Failed("shoalscan met a bug; please report it, with the message on standard error".into())))
        }
    }
}

fn pass_on(news: &Mutex<News>, listener: &Bound<'_, PyAny>) -> PyResult<()> {
    let News { progress, warnings } = std::mem::take(&mut *locked(news));
    if let Some(Progress { stage, done, total, .. }) = progress {
        listener.call_method1("progress", (stage.name(), done, total, stage.unit()))?;
    }
    warnings.into_iter().try_for_each(|message| listener.call_method1("warn", (message,)).map(drop))
}

/// Waits for a cancelled call, which may have a checkpoint to save. A second signal leaves it behind, as it may be
/// stuck on a pipe.
fn once_stopped<T: Send>(
    py: Python<'_>,
    interruption: PyErr,
    mut outcome: Option<shoalscan::Result<T>>,
    mut receiver: Receiver<shoalscan::Result<T>>,
) -> PyErr {
    while outcome.is_none() && py.check_signals().is_ok() {
        outcome = wait(py, &mut receiver);
    }
    match outcome {
        Some(Err(Error::Cancelled { saved: None, .. }) | Ok(_)) | None => {}
        // What was saved, or why it could not be.
        Some(Err(error)) => _ = interruption.value(py).call_method1("add_note", (error.to_string(),)),
    }
    interruption
}
