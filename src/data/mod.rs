//! Bytes → table → observations, pooled by condition.

mod observations;
mod read;

pub use observations::Observations;
pub(crate) use observations::{Cluster, Condition, Layout, MAX_CONDITIONS, MAX_GROUP_SIZE, MAX_OPTIONS, Names};
pub use read::ReadOptions;
pub(crate) use read::read;
