//! Tests of the command and the public library, in one binary so that they link once.

mod backends;
mod common;
mod figures;
mod fitting;
mod library;
mod models;
mod paper;
mod posterior;
mod r_caller;
mod reading;
mod scanning;
mod structure;
mod transcripts;
