//! Figures and the report, as the command writes them.

#[cfg(unix)]
mod browser;
mod files;
#[cfg(unix)]
mod report;
