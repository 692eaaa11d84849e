//! A file that a scan saves its state to, and resumes from.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::{FileKind, Lock, ScanIdentity, stored};
use crate::output::OutputFile;
use crate::scan::{ScanState, Shard, Task};
use crate::spelling::CHECKPOINT;
use crate::{Error, Result};

/// However large the state or slow the disk, saving takes at most this share of the time.
const SAVING_SHARE: f64 = 0.05;

/// A checkpoint file that this run alone may use.
pub(crate) struct Checkpoint {
    path: PathBuf,
    pub lock: Lock,
    saved: Instant,
    /// How long the last save took, in seconds.
    cost: f64,
    /// Seconds between saves.
    every: f64,
}

impl Checkpoint {
    pub(crate) fn open(path: &Path, every: f64, inputs: &[&Path]) -> Result<Self> {
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(Error::Usage(format!("{} is not an ordinary file; name one for {CHECKPOINT}", path.display())));
        }
        let output = OutputFile::create(path, inputs)?;
        let lock = Lock::take(path)?;
        output.remove_leftovers();
        Ok(Self { path: path.to_owned(), lock, saved: Instant::now(), cost: 0.0, every })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// What an earlier run of the same task saved, if there was one.
    pub(crate) fn resume(&self, task: &Task, shard: Shard) -> Result<Option<ScanState>> {
        if !self.path.exists() {
            return Ok(None);
        }
        let saved = stored::read(FileKind::Checkpoint, &self.path)?;
        let other_shard = || (saved.shard != shard).then(|| format!("another shard ({})", saved.shard));
        if let Some(difference) = saved.identity.difference(&ScanIdentity::of(task)).or_else(other_shard) {
            return Err(Error::Data(format!(
                "the checkpoint {} is of {difference}, and was left untouched; \
                 repeat the command that made it, or name another file",
                self.path.display()
            )));
        }
        let mut state = saved.into_state(task.clone(), FileKind::Checkpoint, &self.path)?;
        state.resumed = state.done();
        Ok(Some(state))
    }

    /// Whether it is time for another save.
    pub(crate) fn is_due(&self) -> bool {
        self.saved.elapsed().as_secs_f64() >= self.every.max(self.cost / SAVING_SHARE)
    }

    /// Replaces the file in one step; a failure leaves the last save as it was.
    pub(crate) fn save(&mut self, state: &ScanState) -> Result<()> {
        let started = Instant::now();
        let content = stored::encode(FileKind::Checkpoint, state)?;
        OutputFile::create(&self.path, &[]).and_then(|file| file.finish_with(&content)).map_err(|error| {
            let kept = if self.path.exists() { "the last checkpoint is kept: " } else { "" };
            match error {
                Error::Io { .. } => {
                    Error::Failed(format!("{error}; {kept}make room on the disk, then run the same command again"))
                }
                other => other,
            }
        })?;
        self.saved = Instant::now();
        self.cost = started.elapsed().as_secs_f64();
        Ok(())
    }
}
