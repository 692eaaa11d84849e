//! The last two steps of writing a file, neither of which may lose it.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::Duration;

use tempfile::TempPath;

use crate::{Error, Result};

/// The pauses between tries at a rename double from this, and come to about two and a half seconds.
const FIRST_PAUSE: Duration = Duration::from_millis(10);
const PAUSES: u32 = 8;

/// Puts a file on its disk, as far as its file system can.
pub(super) fn sync(file: &File) -> io::Result<()> {
    // On macOS `sync_all` also asks the drive to empty its cache, which a network share cannot.
    #[cfg(target_vendor = "apple")]
    let outcome = file.sync_all().or_else(|_| rustix::fs::fsync(file).map_err(io::Error::from));
    #[cfg(not(target_vendor = "apple"))]
    let outcome = file.sync_all();
    outcome.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

fn is_unsupported(error: &io::Error) -> bool {
    // ENOTTY and ENOTSUP; ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    let codes: &[i32] = if cfg!(windows) {
        &[1, 50]
    } else if cfg!(target_vendor = "apple") {
        &[25, 45]
    } else {
        &[25]
    };
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// Whether another program may be holding the file, as a virus scanner or Excel does on Windows.
fn may_be_held(error: &io::Error) -> bool {
    // ERROR_SHARING_VIOLATION and ERROR_LOCK_VIOLATION.
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ResourceBusy)
        || (cfg!(windows) && matches!(error.raw_os_error(), Some(32 | 33)))
}

/// Gives a finished file its name. If that cannot be had, the file is kept under another, which the error says.
pub(super) fn rename(mut temporary: TempPath, target: &Path) -> Result<()> {
    let mut pauses = (0..PAUSES).map(|doublings| FIRST_PAUSE * 2_u32.pow(doublings));
    temporary.disable_cleanup(true);
    while let Err(cause) = std::fs::rename(&temporary, target) {
        let pause = pauses.next().filter(|_| may_be_held(&cause));
        std::thread::sleep(pause.ok_or_else(|| kept_aside(&temporary, target, &cause))?);
    }
    Ok(())
}

fn kept_aside(temporary: &Path, target: &Path, cause: &io::Error) -> Error {
    let extension = target.extension().map(|extension| format!(".{}", extension.display())).unwrap_or_default();
    let mut names = (1..100).map(|number| target.with_extension(format!("new-{number}{extension}")));
    let kept = match names.find(|name| name.symlink_metadata().is_err()) {
        Some(name) if std::fs::rename(temporary, &name).is_ok() => name,
        _ => temporary.to_path_buf(),
    };
    Error::Failed(format!(
        "cannot replace {}: {cause}. The new file is kept as {}; close any program that has the old one open, then \
         rename it",
        target.display(),
        kept.display()
    ))
}
