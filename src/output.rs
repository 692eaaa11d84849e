//! Output files: opened before the work starts, and given their name only when whole.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

/// A file being written. Dropped unfinished, it leaves nothing behind.
pub(crate) struct OutputFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The temporary name and the final one; none for a device or a pipe, which is written directly.
    rename: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    /// Opens `path` for writing, unless it is one of `inputs`.
    pub(crate) fn create(path: &Path, inputs: &[&Path]) -> Result<Self> {
        let failed = Error::io("write", path);
        // Following links keeps them intact, and sees an input under another name.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
            return Err(Error::Usage(format!(
                "{} is an input of this command and would be overwritten; choose another name for the output",
                path.display()
            )));
        }
        let (file, rename) = if path.metadata().is_ok_and(|found| !found.is_file()) {
            (File::create(path).map_err(failed)?, None)
        } else {
            let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty());
            let folder = folder.unwrap_or(Path::new("."));
            // Says "no such folder" without the temporary name, which means nothing to the user.
            folder.metadata().map_err(&failed)?;
            let (file, temporary) = tempfile::Builder::new()
                .prefix(".shoalscan-")
                .suffix(".part")
                .make_in(folder, |name| File::create_new(name))
                .map_err(failed)?
                .into_parts();
            (file, Some((temporary, target)))
        };
        Ok(Self { path: path.to_owned(), writer: BufWriter::new(file), rename })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Writes `content` and finishes.
    pub(crate) fn finish_with(mut self, content: &[u8]) -> Result<()> {
        self.writer.write_all(content).map_err(Error::io("write", &self.path))?;
        self.finish()
    }

    /// Puts the file on the disk, then under its name.
    pub(crate) fn finish(mut self) -> Result<()> {
        let failed = Error::io("write", &self.path);
        self.writer.flush().map_err(&failed)?;
        if let Some((temporary, target)) = self.rename {
            self.writer.get_ref().sync_all().map_err(&failed)?;
            drop(self.writer);
            temporary.persist(target).map_err(|refusal| failed(refusal.error))?;
        }
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Text for a CSV cell, with an apostrophe in front where a spreadsheet would run it as a formula.
pub(crate) fn inert(text: &str) -> Cow<'_, str> {
    if text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']) {
        Cow::Owned(format!("'{text}"))
    } else {
        Cow::Borrowed(text)
    }
}
