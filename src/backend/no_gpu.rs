//! Stands in for the GPU backend in a build without the `gpu` feature.

use super::Engine;
use crate::spelling::BACKEND;
use crate::{Error, Result};

pub(super) fn no_adapter() -> String {
    format!("this build has no GPU backend; build it with the `gpu` feature. `{}` needs none", BACKEND.with("cpu"))
}

pub(super) fn open(_: Option<&str>) -> Result<Box<dyn Engine>> {
    Err(Error::Device(no_adapter()))
}

pub(super) fn open_hardware() -> Option<Box<dyn Engine>> {
    None
}

pub(super) fn list() -> Vec<(String, bool)> {
    Vec::new()
}
