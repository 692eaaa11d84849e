//! Holds back SIGINT and SIGTERM while a scan has something to save or to clear away.

use std::ffi::c_int;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::Cancellation;

/// From when its [`Self::holder`] is called until it is dropped, the two signals cancel rather than end the process.
pub(super) struct Signals {
    caught: Arc<AtomicUsize>,
    cancelled: Arc<AtomicBool>,
    obey: Arc<AtomicBool>,
}

impl Signals {
    pub(super) fn catch() -> io::Result<Self> {
        let signals = Self { caught: Arc::default(), cancelled: Arc::default(), obey: Arc::new(true.into()) };
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, Arc::clone(&signals.obey))?;
            flag::register_usize(signal, Arc::clone(&signals.caught), signal as usize)?;
            flag::register(signal, Arc::clone(&signals.cancelled))?;
        }
        Ok(signals)
    }

    pub(super) fn holder(&self) -> impl Fn() + Send + use<> {
        let obey = Arc::clone(&self.obey);
        move || obey.store(false, Ordering::SeqCst)
    }

    pub(super) fn cancellation(&self) -> Cancellation {
        Arc::clone(&self.cancelled).into()
    }

    pub(super) fn caught(&self) -> bool {
        self.caught.load(Ordering::SeqCst) != 0
    }
}

impl Drop for Signals {
    /// Ends the process by the signal that was held back, so that a shell's loop stops too.
    fn drop(&mut self) {
        self.obey.store(true, Ordering::SeqCst);
        if self.caught() {
            // It fails only for a signal that it does not know.
            let _ = low_level::emulate_default_handler(self.caught.load(Ordering::SeqCst) as c_int);
        }
    }
}
