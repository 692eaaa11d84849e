//! Reading files with the command and with the library.

mod command;
mod faults;
mod raw;
