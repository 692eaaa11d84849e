//! A source → a table → observations, pooled by condition.

mod choice;
mod columns;
mod entry;
mod filter;
mod headers;
mod labels;
mod layout;
mod missing;
mod number;
mod observations;
mod options;
mod pass;
mod pool;
mod quote;
mod read;
mod regroup;
mod source;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use filter::Filter;
pub use number::DecimalMark;
pub use observations::Observations;
pub(crate) use observations::{Cluster, Condition, Factor, Layout, MAX_CONDITIONS, MAX_GROUP_SIZE, MAX_OPTIONS, Names};
pub use options::ReadOptions;
pub(crate) use pass::Split;
pub(crate) use read::{read, read_design, read_split};
pub use source::{CellValue, Columns, Data};
pub use table::panic_becomes_error;
