//! The first line of a checkpoint or a shard file, which names it and proves that it is whole.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::spelling::{CHECKPOINT, OUT, SHARD};
use crate::{Error, Result};

const VERSION: u32 = 1;
const MAGIC: &str = "shoalscan ";

/// The two uses of a stored scan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Checkpoint,
    Shard,
}

impl FileKind {
    fn word(self) -> &'static str {
        match self {
            Self::Checkpoint => "checkpoint",
            Self::Shard => "shard",
        }
    }

    /// The error for a file of this kind that is `how` (truncated, corrupt) for `reason`.
    pub(super) fn damaged(self, path: &Path, how: &str, reason: impl std::fmt::Display) -> Error {
        let mend = match self {
            Self::Checkpoint => "restore a copy, or delete it to start again",
            Self::Shard => "copy it again, or run that shard again",
        };
        Error::Data(format!("the {} {} is {how} ({reason}); {mend}", self.word(), path.display()))
    }
}

/// `shoalscan KIND VERSION BYTES SHA256`, a line feed, then the body.
pub(super) fn seal(kind: FileKind, body: &[u8]) -> Vec<u8> {
    [format!("{MAGIC}{} {VERSION} {} {}\n", kind.word(), body.len(), checksum(body)).as_bytes(), body].concat()
}

/// The body of a file, once it is known to be whole.
pub(super) fn open(kind: FileKind, path: &Path) -> Result<Vec<u8>> {
    let failed = Error::io("read", path);
    let mut file = File::open(path).map_err(&failed)?;
    let mut bytes = Vec::new();
    // A wrong name may be that of a huge file, so look before reading it all.
    file.by_ref().take(MAGIC.len() as u64).read_to_end(&mut bytes).map_err(&failed)?;
    if !MAGIC.as_bytes().starts_with(&bytes) {
        let (path, word) = (path.display(), kind.word());
        return Err(Error::Data(format!("{path} is not a shoalscan {word}, or its start is corrupt; check the name")));
    }
    file.read_to_end(&mut bytes).map_err(&failed)?;
    let Some(line_end) = memchr::memchr(b'\n', &bytes) else {
        return Err(kind.damaged(path, "truncated", format_args!("it has only {} bytes", bytes.len())));
    };
    let body = bytes.split_off(line_end + 1);
    check(kind, path, &String::from_utf8_lossy(&bytes[MAGIC.len()..line_end]), &body)?;
    Ok(body)
}

fn check(kind: FileKind, path: &Path, line: &str, body: &[u8]) -> Result<()> {
    let unreadable = || kind.damaged(path, "corrupt", "its first line is unreadable");
    let words: Vec<&str> = line.split(' ').collect();
    let [found @ ("checkpoint" | "shard"), version, ref rest @ ..] = words[..] else { return Err(unreadable()) };
    if found != kind.word() {
        return Err(Error::Data(format!(
            "{} is a {found}, not a {}; {CHECKPOINT} writes checkpoints, and {SHARD} with {OUT} writes shards",
            path.display(),
            kind.word()
        )));
    }
    let version: u32 = version.parse().map_err(|_| unreadable())?;
    if version != VERSION {
        return Err(Error::Data(format!(
            "{} has format {version}, and this shoalscan reads format {VERSION}; use the version that wrote it",
            path.display()
        )));
    }
    let [length, sum] = rest else { return Err(unreadable()) };
    let length: usize = length.parse().map_err(|_| unreadable())?;
    if body.len() < length {
        return Err(kind.damaged(path, "truncated", format_args!("{} of {length} bytes are there", body.len())));
    }
    if body.len() > length || checksum(body) != *sum {
        return Err(kind.damaged(path, "corrupt", "its checksum does not match"));
    }
    Ok(())
}

fn checksum(body: &[u8]) -> String {
    Sha256::digest(body).iter().map(|byte| format!("{byte:02x}")).collect()
}
