//! Where a result came from, so that it can be repeated. A report is for sending on, so it names no folder.

use std::ffi::OsString;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, is_separator};

use sha2::{Digest, Sha256};

use crate::plot::escape;
use crate::spelling::shell_word;
use crate::text::short_file_names;

/// What a report says of how to repeat its fit. Files are named without their folders, but for those that tell
/// files of one name apart.
#[derive(Clone, Debug)]
pub struct Provenance {
    /// Quoted for a POSIX shell.
    pub(super) command: String,
    pub(super) data: String,
    /// Each file's, as `sha256sum` gives it; none for a pipe, which cannot be read again.
    pub(super) file_hash: Option<String>,
    /// The data's files as warnings name them, each with its short name.
    paths: Vec<(String, String)>,
}

impl Provenance {
    /// From the code that made the fit, and the path of its data or another name for them.
    pub fn of_code(code: &str, data: &str) -> Self {
        // The paths in code are between quotes.
        let quoted = code.split(['"', '\'']).filter(|text| is_path(text));
        let paths = quoted.chain([data].into_iter().filter(|data| is_path(data))).map(str::to_owned);
        Self { command: code.to_owned(), data: data.to_owned(), file_hash: None, paths: with_short_names(paths) }
    }

    /// From the words of the command line, the program's own name first, and the data's path.
    pub fn of_command(words: impl IntoIterator<Item = OsString>, data: &Path) -> Self {
        Self::of_command_on(words, &[data])
    }

    /// The same for data in several files.
    pub fn of_command_on(words: impl IntoIterator<Item = OsString>, files: &[&Path]) -> Self {
        let paths = with_short_names(files.iter().map(|path| path.display().to_string()));
        let shown = |word: OsString| {
            let word = word.to_string_lossy();
            let value_starts = word.find('=').filter(|_| word.starts_with('-')).map_or(0, |equals| equals + 1);
            let (flag, value) = word.split_at(value_starts);
            let of_data = paths.iter().find(|(path, _)| path == value).map(|(_, name)| &name[..]);
            shell_word(&format!("{flag}{}", of_data.unwrap_or(if is_path(value) { file_name(value) } else { value })))
        };
        let words = Vec::from_iter(words.into_iter().skip(1).map(shown));
        let is_piped = |path: &Path| path == Path::new("-");
        let names = paths.iter().map(|(path, name)| if is_piped(Path::new(path)) { "standard input" } else { name });
        let hashes = files.iter().map(|path| (!is_piped(path) && path.is_file()).then(|| hash(path)).flatten());
        Self {
            command: format!("{} {}", env!("CARGO_PKG_NAME"), words.join(" ")),
            data: Vec::from_iter(names).join(", "),
            file_hash: hashes.collect::<Option<Vec<_>>>().map(|hashes| hashes.join(", ")),
            paths,
        }
    }

    /// A page, with each path that it has of the data cut to the file's name.
    pub(super) fn without_folders(&self, html: String) -> String {
        let mut paths = Vec::from_iter(&self.paths);
        // One path may be the end of another.
        paths.sort_by_key(|(path, _)| std::cmp::Reverse(path.len()));
        // An image is one line, whose base64 could spell a short path by chance.
        let shortened = |line: &str| {
            let paths = paths.iter().filter(|_| !line.starts_with("<image"));
            paths.fold(line.to_owned(), |line, (path, name)| line.replace(&escape(path), &escape(name)))
        };
        html.split_inclusive('\n').map(shortened).collect()
    }
}

fn with_short_names(paths: impl Iterator<Item = String>) -> Vec<(String, String)> {
    let paths = Vec::from_iter(paths);
    let names = short_file_names(&paths);
    paths.into_iter().zip(names).collect()
}

/// Whether text names a file in some folder, and is not a formula such as `1/2` or a label such as `km/h`.
fn is_path(text: &str) -> bool {
    let path = Path::new(text);
    let has_extension = path.extension().is_some_and(|end| end.to_string_lossy().chars().all(char::is_alphabetic));
    let is_to_be_written = has_extension && path.parent().is_some_and(Path::is_dir);
    let is_pattern = has_extension && text.contains(['*', '?']);
    text.contains(is_separator) && (path.has_root() || path.is_file() || is_to_be_written || is_pattern)
}

fn file_name(path: &str) -> &str {
    Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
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
