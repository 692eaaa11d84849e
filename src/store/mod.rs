//! The files of a scan: checkpoints, shards and whole grids.

mod checkpoint;
mod envelope;
mod grid_file;
mod identity;
mod lock;
mod merge;
mod stored;
mod stored_data;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use envelope::FileKind;
pub(crate) use grid_file::GridFile;
pub(crate) use identity::ScanIdentity;
pub(crate) use lock::Lock;
pub(crate) use merge::{finished_shard, merge};
pub(crate) use stored::encode;
