//! The library's errors as exceptions.

use pyo3::exceptions::PyOSError;
use pyo3::{PyErr, import_exception};
use shoalscan::Error;

import_exception!(shoalscan._errors, UsageError);
import_exception!(shoalscan._errors, DataError);
import_exception!(shoalscan._errors, DeviceError);
import_exception!(shoalscan._errors, AnalysisError);
import_exception!(shoalscan._errors, RefusedOption);

pub(crate) fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Usage(_) => UsageError::new_err(message),
        Error::Data(_) => DataError::new_err(message),
        Error::Device(_) => DeviceError::new_err(message),
        // PyO3 picks the subclass, such as FileNotFoundError, by the kind.
        Error::Io { cause, .. } => std::io::Error::new(cause.kind(), message).into(),
        _ => AnalysisError::new_err(message),
    }
}

pub(crate) fn unwritable(cause: &std::io::Error) -> PyErr {
    PyOSError::new_err(cause.to_string())
}
