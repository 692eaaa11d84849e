//! The backends, through the command.
