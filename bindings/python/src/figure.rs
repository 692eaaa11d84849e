//! A figure, in each format.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use shoalscan::{FigureFile, Spelling};

use crate::error::exception;

#[pyclass(frozen, module = "shoalscan._native")]
pub(crate) struct Figure(pub(crate) shoalscan::Figure);

#[pymethods]
impl Figure {
    fn svg(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.svg())
    }

    fn png(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        py.detach(|| self.0.png()).map_err(exception)
    }

    fn csv(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| self.0.csv().into_bytes())
    }

    fn save(&self, py: Python<'_>, path: PathBuf, inputs: Vec<PathBuf>) -> PyResult<()> {
        let save = || FigureFile::create(&path, &borrowed(&inputs))?.write(&self.0);
        py.detach(|| Spelling::Keywords.scope(save)).map_err(exception)
    }
}

/// The files that an output must not replace, as the library takes them.
pub(crate) fn borrowed(inputs: &[PathBuf]) -> Vec<&Path> {
    inputs.iter().map(PathBuf::as_path).collect()
}
