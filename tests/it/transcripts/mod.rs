//! Commands typed into a shell, and what they print.
#![cfg(unix)]

mod docs;
mod shell;
mod snapshots;
