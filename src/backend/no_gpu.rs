//! Stands in for the GPU backend in a build without the `gpu` feature.

use super::{Engine, Listing};
use crate::spelling::BACKEND;
use crate::{Error, Result};

pub(super) fn no_adapter() -> String {
    format!("this build has no GPU backend; build it with the `gpu` feature. `{}` needs none", BACKEND.with("cpu"))
}

pub(super) fn open(_: Option<&str>) -> Result<Result<Box<dyn Engine>>> {
    Err(Error::Device(no_adapter()))
}

pub(super) fn open_hardware() -> Result<Option<Box<dyn Engine>>> {
    Ok(None)
}

pub(super) fn list(_: Option<&str>) -> Result<Vec<Listing>> {
    Ok(Vec::new())
}
