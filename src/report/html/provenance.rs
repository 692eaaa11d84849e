//! Where a result came from, so that it can be repeated.

use std::ffi::OsString;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::spelling::shell_word;

/// What a report says of how to repeat its fit.
#[derive(Clone, Debug)]
pub struct Provenance {
    /// Quoted for a POSIX shell.
    pub(super) command: String,
    pub(super) data: String,
    /// Each file's, as `sha256sum` gives it; none for a pipe, which cannot be read again.
    pub(super) file_hash: Option<String>,
}

impl Provenance {
    /// From the code that made the fit, and a name for its data.
    pub fn of_code(code: &str, data: &str) -> Self {
        Self { command: code.to_owned(), data: data.to_owned(), file_hash: None }
    }

    /// From the words of the command line, the program's own name first, and the data's path.
    pub fn of_command(words: impl IntoIterator<Item = OsString>, data: &Path) -> Self {
        Self::of_command_on(words, &[data])
    }

    /// The same for data in several files.
    pub fn of_command_on(words: impl IntoIterator<Item = OsString>, files: &[&Path]) -> Self {
        let words = Vec::from_iter(words.into_iter().skip(1).map(|word| shell_word(&word.to_string_lossy())));
        let is_piped = |path: &Path| path == Path::new("-");
        let name = |path: &&Path| if is_piped(path) { "standard input".to_owned() } else { path.display().to_string() };
        let hashes = files.iter().map(|path| (!is_piped(path) && path.is_file()).then(|| hash(path)).flatten());
        Self {
            command: format!("{} {}", env!("CARGO_PKG_NAME"), words.join(" ")),
            data: Vec::from_iter(files.iter().map(name)).join(", "),
            file_hash: hashes.collect::<Option<Vec<_>>>().map(|hashes| hashes.join(", ")),
        }
    }
}

fn hash(path: &Path) -> Option<String> {
    let (mut file, mut hash) = (BufReader::new(File::open(path).ok()?), Sha256::new());
    loop {
        let block = file.fill_buf().ok()?;
        let length = block.len();
        if length == 0 {
            return Some(hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect());
        }
        hash.update(block);
        file.consume(length);
    }
}
