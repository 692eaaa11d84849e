//! What can go wrong, sorted by who can mend it.

use std::path::{Path, PathBuf};

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. Each message says what to change.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request is wrong: an unknown name, an impossible range, a malformed formula.
    #[error("{0}")]
    Usage(String),
    /// A file's content is wrong or ambiguous.
    #[error("{0}")]
    Data(String),
    /// A file could not be read or written.
    #[error("cannot {action} {}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// What was tried, such as "read".
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: std::io::Error,
    },
    /// There is no GPU adapter, or it did not finish its work.
    #[error("{0}")]
    Device(String),
    /// A valid request ran, but gave no result.
    #[error("{0}")]
    Failed(String),
    /// The caller's [`Cancellation`](crate::Cancellation) stopped the call.
    #[error("{}", saved.as_deref().unwrap_or("the call was cancelled"))]
    #[non_exhaustive]
    Cancelled {
        /// A sentence on what a checkpoint has kept, if there is one.
        saved: Option<String>,
    },
}

impl Error {
    /// For `map_err`: names the file and the action behind an I/O error.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }

    /// The same error, with `place` before its message.
    pub(crate) fn within(mut self, place: &str) -> Self {
        if let Self::Usage(message) | Self::Data(message) | Self::Device(message) | Self::Failed(message) = &mut self {
            *message = format!("{place}: {message}");
        }
        self
    }
}
