//! How the command was called. Within an interpreter, the process's own arguments and path do not say.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;

static SCRIPT_WORDS: OnceLock<Vec<OsString>> = OnceLock::new();

/// `words` start with the path of the script.
pub(super) fn set_script(words: Vec<OsString>) {
    SCRIPT_WORDS.get_or_init(|| words);
}

/// The program's name, and then its arguments.
pub(super) fn words() -> Vec<OsString> {
    SCRIPT_WORDS.get().cloned().unwrap_or_else(|| std::env::args_os().collect())
}

/// The file that runs this command again.
pub(super) fn program() -> io::Result<PathBuf> {
    SCRIPT_WORDS.get().and_then(|words| words.first()).map_or_else(std::env::current_exe, std::path::absolute)
}
