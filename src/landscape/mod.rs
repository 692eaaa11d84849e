//! The objective over one or two parameters.
