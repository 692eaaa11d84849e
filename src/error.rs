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
}

impl Error {
    /// For `map_err`: names the file and the action behind an I/O error.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }
}

/// The end of a message about an unknown name: the nearest known one, then all of them.
pub(crate) fn suggest(unknown: &str, known: &[impl AsRef<str>]) -> String {
    /// Jaro similarity below which a suggestion is noise; clap uses the same.
    const NEAR: f64 = 0.7;
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    let nearest = known
        .iter()
        .map(|name| (strsim::jaro(&unknown.to_lowercase(), &name.to_lowercase()), name))
        .filter(|(similarity, _)| *similarity > NEAR)
        .min_by(|a, b| b.0.total_cmp(&a.0));
    let all = known.join(", ");
    match nearest {
        Some((_, name)) => format!("did you mean `{name}`? There are: {all}"),
        None if known.is_empty() => "there are none".to_owned(),
        None => format!("there are: {all}"),
    }
}

/// "1 share", "2,000 shares".
pub(crate) fn counted(how_many: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(how_many), if how_many == 1 { "" } else { "s" })
}
