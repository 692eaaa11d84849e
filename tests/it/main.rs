//! Tests of the command and the public library, in one binary so that they link once.

mod common;
