//! `submission.json`: which scan a folder belongs to, and the jobs that were submitted for it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{MERGE_SCRIPT, RESULT, TASK_SCRIPT};
use crate::output::OutputFile;
use crate::spelling::DIR;
use crate::store::ScanIdentity;
use crate::{Error, Result};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    format: u32,
    shards: u32,
    #[serde(rename = "recipe")]
    pub identity: ScanIdentity,
    pub arrays: Vec<Array>,
    /// The merge job that waits for the arrays, if there is one.
    pub merge: Option<u64>,
    /// Where those jobs are, unless on the default cluster.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cluster: Option<String>,
}

/// A job array, whose task `i` runs shard `offset + i`.
#[derive(Serialize, Deserialize)]
pub(super) struct Array {
    pub job: u64,
    pub offset: u32,
}

impl Record {
    pub(super) fn path(folder: &Path) -> PathBuf {
        folder.join("submission.json")
    }

    /// The folder's record, or a new one. A folder that holds other work is refused.
    pub(super) fn open(folder: &Path, identity: ScanIdentity, shards: u32) -> Result<Self> {
        let refuse = |what: String| Error::Data(format!("{} holds {what}; name another {DIR}", folder.display()));
        let path = Self::path(folder);
        if !path.exists() {
            if let Some(name) = [RESULT, TASK_SCRIPT, MERGE_SCRIPT].iter().find(|name| folder.join(name).exists()) {
                return Err(refuse(format!("a {name} that would be overwritten")));
            }
            let record = Self { format: FORMAT, shards, identity, arrays: Vec::new(), merge: None, cluster: None };
            return record.save(folder).map(|()| record);
        }
        let corrupt =
            |error| Error::Data(format!("{} is corrupt ({error}); restore it, or name another {DIR}", path.display()));
        let found: Value =
            serde_json::from_slice(&std::fs::read(&path).map_err(Error::io("read", &path))?).map_err(corrupt)?;
        if found["format"] != FORMAT {
            return Err(refuse(format!(
                "a submission in format {}, and this shoalscan reads format {FORMAT}",
                found["format"]
            )));
        }
        let mut record: Self = serde_json::from_value(found).map_err(corrupt)?;
        let split = || (record.shards != shards).then(|| format!("{} shards", record.shards));
        let has_checkpoint = |shard| folder.join(format!("{shard}.checkpoint")).exists();
        match record.identity.difference(&identity).or_else(split) {
            // The recorded scan differs, but was never submitted and left no checkpoint, so it can be replaced.
            Some(_) if record.arrays.is_empty() && !(1..=record.shards).any(has_checkpoint) => {
                (record.identity, record.shards) = (identity, shards);
                Ok(record)
            }
            Some(difference) => Err(refuse(format!("a scan of {difference}"))),
            None => Ok(record),
        }
    }

    pub(super) fn save(&self, folder: &Path) -> Result<()> {
        OutputFile::create(&Self::path(folder), &[])?.finish_with(format!("{:#}\n", json!(self)).as_bytes())
    }

    /// The shard that a task runs, if its job is one of ours.
    pub(super) fn shard(&self, job: u64, index: u32) -> Option<u32> {
        self.arrays.iter().find(|array| array.job == job).and_then(|array| array.offset.checked_add(index))
    }
}
