//! A source → a table → observations, pooled by condition.

mod account;
mod choice;
mod columns;
mod entry;
mod expression;
mod filter;
mod guess;
mod headers;
mod ignored;
mod joined;
mod labels;
mod layout;
mod ledger;
mod log;
mod look;
mod missing;
mod number;
mod observations;
mod options;
mod pass;
mod pool;
mod quote;
mod read;
mod regroup;
mod row;
mod source;
mod summary;
mod suspects;
mod table;
#[cfg(test)]
mod tests;
mod time;
mod totals;

pub(crate) use account::Account;
pub(crate) use filter::Filter;
pub(crate) use ledger::Dropped;
pub(crate) use log::LogSize;
pub use number::DecimalMark;
pub use observations::Observations;
pub(crate) use observations::{Cluster, Condition, Factor, Layout, MAX_CONDITIONS, MAX_GROUP_SIZE, MAX_OPTIONS, Names};
pub use options::ReadOptions;
pub(crate) use quote::harmless;
pub(crate) use read::{read, read_account, read_design, read_split};
pub use source::{CellValue, Columns, Data};
pub use time::DateOrder;
pub(crate) use totals::Split;
