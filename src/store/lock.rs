//! Keeps two runs from using one file. The system drops the lock when its holder dies, so none goes stale.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use crate::output::resolved;
use crate::{Error, Result};

/// A lock on `FILE.lock`, as `FILE` itself is replaced at every save.
pub(crate) struct Lock {
    path: PathBuf,
    _file: File,
    /// False on a file system without locks, as some clusters have.
    pub held: bool,
}

impl Lock {
    pub(crate) fn take(guarded: &Path) -> Result<Self> {
        let mut path = resolved(guarded);
        path.as_mut_os_string().push(".lock");
        loop {
            // Windows cannot lock a file that is opened only for appending.
            let file = File::options().create(true).write(true).truncate(false).open(&path);
            let file = file.map_err(Error::io("write", &path))?;
            let held = match file.try_lock() {
                Ok(()) => true,
                Err(TryLockError::Error(_)) => false,
                Err(TryLockError::WouldBlock) => {
                    return Err(Error::Failed(format!(
                        "{} is in use by another run; wait for that to end, or choose another name",
                        guarded.display()
                    )));
                }
            };
            // The last holder may have removed the file between our opening and locking it.
            if still_named(&file, &path) {
                return Ok(Self { path, _file: file, held });
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Our lock files are empty, so one with content is not ours to remove. A failure to remove is harmless.
        if self.path.metadata().is_ok_and(|found| found.len() == 0) {
            let _ = std::fs::remove_file(&self.path);
        }
    }
}

#[cfg(unix)]
fn still_named(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((file.metadata(), path.metadata()), (Ok(open), Ok(named)) if open.ino() == named.ino())
}

#[cfg(not(unix))]
fn still_named(_: &File, path: &Path) -> bool {
    path.exists()
}
