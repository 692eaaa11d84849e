//! Commands typed into a shell, and what they print.
#![cfg(unix)]

mod shell;
mod snapshots;
