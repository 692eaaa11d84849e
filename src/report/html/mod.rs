//! The one-file report.
