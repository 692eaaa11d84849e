//! Figures and the report, as the command writes them.

mod band;
#[cfg(unix)]
mod browser;
mod files;
mod methods;
#[cfg(unix)]
mod report;
mod style;
