//! What a caller supplies beside the question: hardware, threads, progress, cancellation and spelling.

use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::backend::{Backend, BackendKind};
use crate::cancel::{self, Cancellation};
use crate::parallel::STACK_BYTES;
use crate::progress::{Listener, Progress, Reporter};
use crate::spelling::{Spelling, THREADS};
use crate::warning::Warning;
use crate::{Error, Result};

/// Where and how calls run. Each call gets threads of its own, so any number can run at once.
///
/// ```
/// use shoalscan::{BackendKind, Cancellation, Context};
///
/// let cancellation = Cancellation::default();
/// let context = Context::default()
///     .backend(BackendKind::Cpu)
///     .threads(2)
///     .on_progress(|progress| eprintln!("{} of {} {}", progress.done, progress.total, progress.stage.unit()))
///     .cancelled_by(cancellation.clone());
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Context {
    kind: BackendKind,
    pub(super) adapter: Option<String>,
    /// Opened by the first call that needs it, and kept for later ones.
    opened: Arc<OnceLock<Arc<Backend>>>,
    pub(super) threads: Option<usize>,
    spelling: Spelling,
    cancellation: Cancellation,
    on_progress: Option<Listener>,
    on_warning: Option<Arc<OnWarning>>,
}

type OnWarning = dyn Fn(&str) + Send + Sync;

impl Context {
    /// The most [`Self::threads`].
    pub const MAX_THREADS: usize = 4096;

    /// Chooses where grids are evaluated.
    pub fn backend(self, kind: BackendKind) -> Self {
        Self { kind, opened: Arc::default(), ..self }
    }

    /// Uses the GPU whose name contains `text`, or whose PCI address it is. `#1` is the GPU of that index in
    /// [`devices`](crate::devices()). `#0,#1` and `all` share each scan between several.
    pub fn adapter(self, text: &str) -> Self {
        Self { adapter: Some(text.to_owned()), opened: Arc::default(), ..self }
    }

    /// Limits each call to so many threads. The default is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Chooses how messages name options.
    pub fn spelling(self, spelling: Spelling) -> Self {
        Self { spelling, ..self }
    }

    /// Lets `cancellation` stop the calls, which then return [`Error::Cancelled`] within a second.
    pub fn cancelled_by(self, cancellation: Cancellation) -> Self {
        Self { cancellation, ..self }
    }

    /// Reports how far a call is. `listener` runs on the call's threads, on one at a time.
    pub fn on_progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Arc::new(listener)), ..self }
    }

    /// Reports the warnings that no result will hold: that a checkpoint cannot be locked, or those of a failed scan.
    pub fn on_warning(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { on_warning: Some(Arc::new(listener)), ..self }
    }

    /// Does a call's work on a pool of its own, whose threads know the spelling, the cancellation and the listener.
    pub(super) fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.pool()?.install(|| {
            cancel::catching(|| {
                cancel::check()?;
                // Work that passes over errors may have passed over a cancellation, and so be incomplete.
                work().and_then(|result| cancel::check().map(|()| result))
            })
        })
    }

    /// For the calls that take no context: on the caller's pool if it is in one, and else on a new one.
    pub(super) fn run_plainly<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        match rayon::current_thread_index() {
            Some(_) => work(),
            None => Self::default().spelling(Spelling::current()).run(work),
        }
    }

    fn pool(&self) -> Result<rayon::ThreadPool> {
        let (spelling, cancellation) = (self.spelling, self.cancellation.clone());
        let reporter = self.on_progress.clone().map(Reporter::new);
        let pool = rayon::ThreadPoolBuilder::new()
            .stack_size(STACK_BYTES)
            .thread_name(|at| format!("shoalscan-{at}"))
            .start_handler(move |_| {
                spelling.set_for_thread();
                cancellation.clone().set_for_thread();
                reporter.iter().cloned().for_each(Reporter::set_for_thread);
            });
        spelling.scope(|| {
            self.threads.map_or(Ok(()), |threads| THREADS.check(threads, 1..=Self::MAX_THREADS))?;
            let pool = pool.num_threads(self.threads.unwrap_or(0)).build();
            pool.map_err(|cause| Error::Failed(format!("cannot start the threads; lower {THREADS}: {cause}")))
        })
    }

    pub(super) fn open_backend(&self) -> Result<Arc<Backend>> {
        if let Some(backend) = self.opened.get() {
            return Ok(Arc::clone(backend));
        }
        let backend = Arc::new(Backend::open(self.kind, self.adapter.as_deref())?);
        Ok(Arc::clone(self.opened.get_or_init(|| backend)))
    }

    pub(super) fn warn(&self, message: &str) {
        if let Some(listener) = &self.on_warning {
            listener(message);
        }
    }

    /// Passes `warnings` on if `outcome` is a failure, which they may explain.
    pub(super) fn warn_if_failed<T>(&self, warnings: &[Warning], outcome: Result<T>) -> Result<T> {
        outcome.inspect_err(|_| warnings.iter().for_each(|warning| self.warn(&warning.message)))
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = out.debug_struct("Context");
        fields.field("backend", &self.kind).field("adapter", &self.adapter).field("threads", &self.threads);
        fields.field("spelling", &self.spelling).field("cancellation", &self.cancellation).finish_non_exhaustive()
    }
}
