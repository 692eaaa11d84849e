//! A data frame's columns, copied so that the library can read them without the GIL.

use std::fmt;
use std::sync::Arc;

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use shoalscan::CellValue;

#[derive(FromPyObject)]
enum Values {
    /// Whether they are numbers, the text of each distinct one, and each row's index among those; -1 if it is missing.
    Coded(bool, Vec<Option<String>>, PyBuffer<i64>),
    /// Seldom repeated, and slow to write out in Python.
    Doubles(PyBuffer<f64>),
}

#[derive(Clone)]
#[pyclass(frozen, from_py_object, module = "shoalscan._native")]
pub(crate) struct Columns(pub(crate) Arc<shoalscan::Columns>);

#[pymethods]
impl Columns {
    #[new]
    fn new(py: Python<'_>, columns: Vec<(String, Values)>) -> PyResult<Self> {
        let mut all = shoalscan::Columns::new();
        for (header, values) in columns {
            all = match values {
                Values::Coded(are_numbers, texts, indices) => {
                    let cell = |index: i64| texts.get(usize::try_from(index).ok()?)?.as_deref();
                    let cells = indices.to_vec(py)?.into_iter().map(cell);
                    match are_numbers {
                        true => py.detach(|| all.with(&header, cells.map(|cell| cell.map(Number)))),
                        false => py.detach(|| all.with(&header, cells)),
                    }
                }
                Values::Doubles(numbers) => {
                    // Adding 0 turns −0 into 0, which as labels would differ.
                    let numbers = numbers.to_vec(py)?.into_iter().map(|number| number + 0.0);
                    py.detach(|| all.with(&header, numbers))
                }
            };
        }
        Ok(Self(Arc::new(all)))
    }
}

/// A number that is written out already.
struct Number<'a>(&'a str);

impl CellValue for Number<'_> {
    const NUMERIC: bool = true;

    fn write(&self, cell: &mut String) -> fmt::Result {
        self.0.write(cell)
    }
}
