//! Output files: checked before the work starts, and given their name only when whole.

mod lasting;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

const TEMPORARY_SUFFIX: &str = ".shoalscan-part";
/// Extensions that promise a format.
const FORMATS: [&str; 14] =
    ["json", "csv", "tsv", "npy", "npz", "svg", "png", "pdf", "jpg", "html", "xlsx", "xls", "ods", "parquet"];

/// A file to be written, which gets its name only when it is whole. Dropped unfinished, it leaves nothing behind.
pub struct OutputFile {
    path: PathBuf,
    target: PathBuf,
    /// Opened by the first write, so that a signal during the work finds no temporary file to strand.
    open: Option<Open>,
}

struct Open {
    writer: BufWriter<File>,
    /// None for a device or a pipe, which is written directly.
    temporary: Option<TempPath>,
}

impl OutputFile {
    /// Makes sure that `path` can be written, and is none of `inputs`.
    pub fn create(path: &Path, inputs: &[&Path]) -> Result<Self> {
        let failed = Error::io("write", path);
        let mut output = Self { path: path.to_owned(), target: resolved(path), open: None };
        match path.metadata() {
            Ok(found) if !found.is_file() => {
                let writer = BufWriter::new(File::create(path).map_err(failed)?);
                output.open = Some(Open { writer, temporary: None });
                return Ok(output);
            }
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(failed(error)),
            Err(_) if path.as_os_str().is_empty() || path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(failed(ErrorKind::IsADirectory.into()));
            }
            _ => {}
        }
        let source = |input: &Path| resolved(if input == Path::new("-") { Path::new("/dev/stdin") } else { input });
        if inputs.iter().any(|input| source(input) == output.target) {
            return Err(Error::Usage(format!(
                "{} is an input of this command and would be overwritten; choose another name for the output",
                path.display()
            )));
        }
        // Says "no such folder" without the temporary name, which means nothing to the user.
        folder(&output.target).metadata().and_then(|_| Open::temporary(&output.target)).map_err(failed)?;
        Ok(output)
    }

    /// [`Self::create`] for a file in one of `formats`. It refuses a name that promises another.
    pub fn create_as(path: &Path, inputs: &[&Path], formats: &[&str]) -> Result<Self> {
        let output = Self::create(path, inputs)?;
        match FORMATS.iter().find(|format| has_extension(path, format) && !formats.contains(format)) {
            Some(other) => Err(Error::Usage(format!(
                "{} cannot be written as .{other}; end its name in .{}",
                path.display(),
                formats.join(" or .")
            ))),
            None => Ok(output),
        }
    }

    /// Whether two paths name one file, which need not exist yet.
    pub fn are_same(path: &Path, other: &Path) -> bool {
        resolved(path) == resolved(other)
    }

    /// Its path, as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether its name ends in `.extension`, in any case.
    pub fn has_extension(&self, extension: &str) -> bool {
        has_extension(&self.path, extension)
    }

    /// The bytes free on its disk; none for a pipe, or where the system does not say.
    pub(crate) fn room(&self) -> Option<u64> {
        let direct = self.open.as_ref().is_some_and(|open| open.temporary.is_none());
        if direct { None } else { fs4::available_space(folder(&self.target)).ok() }
    }

    /// Removes the temporary files of killed runs that were writing this same output.
    pub(crate) fn remove_leftovers(&self) {
        let prefix = temporary_prefix(&self.target);
        for entry in folder(&self.target).read_dir().into_iter().flatten().flatten() {
            let name = entry.file_name();
            let random = name.to_str().and_then(|name| name.strip_prefix(&prefix)?.strip_suffix(TEMPORARY_SUFFIX));
            let abandoned = || File::options().write(true).open(entry.path()).is_ok_and(|file| file.try_lock().is_ok());
            if random.is_some_and(|random| !random.contains('.')) && abandoned() {
                // One that stays costs only space.
                let _ = std::fs::remove_file(entry.path());
            }
        }
    }

    /// Writes `content` and finishes.
    pub fn finish_with(self, content: &[u8]) -> Result<()> {
        self.finish_by(|file| file.write_all(content))
    }

    /// Lets `write` fill it, and finishes.
    pub fn finish_by(mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<()> {
        write(&mut self).map_err(Error::io("write", &self.path))?;
        self.finish()
    }

    /// Puts the file on the disk, then under its name.
    pub(crate) fn finish(mut self) -> Result<()> {
        self.flush().map_err(Error::io("write", &self.path))?;
        let failed = Error::io("write", &self.path);
        if let Some(Open { writer, temporary: Some(temporary) }) = self.open {
            lasting::sync(writer.get_ref()).map_err(failed)?;
            drop(writer);
            lasting::rename(temporary, &self.target)?;
        }
        Ok(())
    }

    fn writer(&mut self) -> io::Result<&mut BufWriter<File>> {
        let open = self.open.take().map_or_else(|| Open::temporary(&self.target), Ok)?;
        Ok(&mut self.open.insert(open).writer)
    }
}

impl Open {
    fn temporary(target: &Path) -> io::Result<Self> {
        let (file, temporary) = tempfile::Builder::new()
            .prefix(&temporary_prefix(target))
            .suffix(TEMPORARY_SUFFIX)
            .make_in(folder(target), |name| File::create_new(name))?
            .into_parts();
        // Marks it as in use. Where a file system has no locks, `remove_leftovers` removes nothing.
        let _ = file.try_lock();
        Ok(Self { writer: BufWriter::new(file), temporary: Some(temporary) })
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer()?.flush()
    }
}

/// The file that `path` names, whether or not it exists yet. Following links keeps them intact
/// when it is replaced, and sees one file under two names.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let in_folder = || Some(folder(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// Whether `path` ends in `.extension`, in any case.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn temporary_prefix(target: &Path) -> String {
    /// Leaves room for the rest of the temporary name within the usual 255 bytes.
    const NAME_BYTES: usize = 200;
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    format!(".{}.", &name[..name.floor_char_boundary(NAME_BYTES)])
}

/// Text for a CSV cell, with an apostrophe in front where a spreadsheet would run it as a formula.
pub(crate) fn inert(text: &str) -> Cow<'_, str> {
    if text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']) {
        Cow::Owned(format!("'{text}"))
    } else {
        Cow::Borrowed(text)
    }
}

/// [`inert`] text as one cell of a CSV file.
pub(crate) fn csv_cell(text: &str) -> Cow<'_, str> {
    match inert(text) {
        text if text.contains([',', '"', '\n', '\r']) => Cow::Owned(format!("\"{}\"", text.replace('"', "\"\""))),
        text => text,
    }
}

/// The first line of a CSV file of values: the parameters' names, then `value`.
pub(crate) fn csv_header<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.map(|name| format!("{},", csv_cell(name))).collect::<String>() + "value\n"
}
