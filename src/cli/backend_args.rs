//! The flags that choose where the work runs.

use clap::builder::RangedI64ValueParser;

use super::terminal;
use crate::{BackendKind, Context};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Hardware")]
pub(super) struct BackendArgs {
    /// Where to evaluate the grid
    #[arg(long, value_enum, default_value_t)]
    pub backend: BackendKind,
    /// Use the GPU whose name contains TEXT, the one numbered '#1' by `shoalscan devices`, or several: '#0,#1' or all
    #[arg(long, value_name = "TEXT")]
    pub adapter: Option<String>,
    /// Use at most N cores [default: all]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    pub threads: Option<u16>,
}

impl BackendArgs {
    pub(super) fn context(&self) -> Context {
        self.adapter.iter().fold(context(self.threads).backend(self.backend), |context, text| context.adapter(text))
    }
}

/// The same flags for a command that scans no grid, so that a script can pass them to every command.
#[derive(clap::Args)]
pub(super) struct IdleBackendArgs {
    #[arg(long = "backend", value_name = "BACKEND", value_enum, hide = true)]
    _backend: Option<BackendKind>,
    #[arg(long = "adapter", value_name = "TEXT", hide = true)]
    _adapter: Option<String>,
    #[arg(long, value_name = "N", value_parser = thread_count(), hide = true)]
    pub threads: Option<u16>,
}

pub(super) fn thread_count() -> RangedI64ValueParser<u16> {
    clap::value_parser!(u16).range(1..=Context::MAX_THREADS as i64)
}

/// Call it before any work has started a thread.
pub(super) fn context(threads: Option<u16>) -> Context {
    let context =
        Context::default().spelling(terminal::spelling()).on_warning(|message| terminal::warn_of(None, message));
    let Some(threads) = threads else { return context };
    // Lavapipe has a pool of its own.
    set_default("LP_NUM_THREADS", &threads.to_string());
    context.threads(threads.into())
}

/// Without a desktop, Mesa's layer for choosing a display's GPU prints an error that means nothing to the user.
pub(super) fn quieten_mesa() {
    if cfg!(target_os = "linux") && !std::env::var("XDG_RUNTIME_DIR").is_ok_and(|folder| folder.starts_with('/')) {
        set_default("NODEVICE_SELECT", "1");
    }
}

fn set_default(variable: &str, value: &str) {
    if std::env::var_os(variable).is_none() {
        // SAFETY: both callers run before this process starts a second thread.
        unsafe { std::env::set_var(variable, value) };
    }
}
