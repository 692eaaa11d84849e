//! Where data come from: a file, a reader, or columns in memory.

use std::fmt::{self, Write};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::ReadOptions;

/// A table that is yet to be read, and how to read it. Every source passes the same checks.
#[must_use]
pub struct Data<'a> {
    pub(super) sources: Vec<DataSource<'a>>,
    pub(crate) options: ReadOptions,
}

pub(super) enum DataSource<'a> {
    Path(PathBuf),
    Reader { name: String, reader: Box<dyn Read + Send + 'a> },
    Columns(&'a Columns),
}

impl DataSource<'_> {
    /// What messages call it.
    pub(super) fn name(&self) -> String {
        match self {
            Self::Path(path) if path == Path::new("-") => "standard input".to_owned(),
            Self::Path(path) => path.display().to_string(),
            Self::Reader { name, .. } => name.clone(),
            Self::Columns(_) => "the data".to_owned(),
        }
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }
}

impl<'a> Data<'a> {
    fn new(source: DataSource<'a>) -> Self {
        Self { sources: vec![source], options: ReadOptions::default() }
    }

    /// A text file or a workbook, as it is or packed with gzip or zip. The path `-` is standard input.
    pub fn path(path: impl AsRef<Path>) -> Self {
        Self::paths([path])
    }

    /// Several such files with the same columns, in any order, as one table. Its column `file` holds each row's file
    /// name, unless the files have such a column themselves.
    pub fn paths(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let sources = paths.into_iter().map(|path| DataSource::Path(path.as_ref().to_owned())).collect();
        Self { sources, options: ReadOptions::default() }
    }

    /// The content of such a file, which messages call `name`.
    pub fn reader(name: &str, reader: impl Read + Send + 'a) -> Self {
        Self::new(DataSource::Reader { name: name.to_owned(), reader: Box::new(reader) })
    }

    /// Columns in memory. Messages count their rows from 1.
    pub fn columns(columns: &'a Columns) -> Self {
        Self::new(DataSource::Columns(columns))
    }

    /// For a table that lacks the standard headers and codes, or of which only some rows are wanted.
    pub fn read_with(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// The files that the data are in; none if they come from elsewhere.
    pub(crate) fn files(&self) -> Vec<&Path> {
        self.sources.iter().filter_map(DataSource::path).collect()
    }
}

/// Named columns of equal length, such as those of a data frame.
///
/// ```
/// let columns = shoalscan::Columns::new()
///     .with("n_x", [3, 0, 1])
///     .with("n_y", [1.0, 2.0, f64::NAN])
///     .with("choice", [Some("x"), Some("y"), None]);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Columns(pub(super) Vec<Column>);

/// Values as a file would hold them, one after another.
#[derive(Clone, Debug)]
pub(super) struct Column {
    pub header: String,
    /// Whether a point in it is a decimal point, whatever the options say of text.
    pub numeric: bool,
    text: String,
    ends: Vec<usize>,
}

impl Columns {
    /// No columns yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column. `None` and NaN are missing values.
    pub fn with<T: CellValue>(mut self, header: &str, values: impl IntoIterator<Item = T>) -> Self {
        let (mut text, mut ends) = (String::new(), Vec::new());
        for value in values {
            // Writing to memory cannot fail.
            let _ = value.write(&mut text);
            ends.push(text.len());
        }
        self.0.push(Column { header: header.to_owned(), numeric: T::NUMERIC, text, ends });
        self
    }
}

impl Column {
    pub(super) fn rows(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn cell(&self, row: usize) -> &str {
        &self.text[row.checked_sub(1).map_or(0, |above| self.ends[above])..self.ends[row]]
    }
}

/// What a column in memory can hold: numbers, text and booleans, or an `Option` of them.
pub trait CellValue {
    /// Whether it is a number, written with a decimal point.
    const NUMERIC: bool;

    /// Writes it as it would stand in a file.
    fn write(&self, cell: &mut String) -> fmt::Result;
}

macro_rules! cell_values {
    ($numeric:literal: $($kind:ty),*) => {$(
        impl CellValue for $kind {
            const NUMERIC: bool = $numeric;

            fn write(&self, cell: &mut String) -> fmt::Result {
                write!(cell, "{self}")
            }
        }
    )*};
}

cell_values!(true: f64, f32, i64, i32, i16, i8, u64, u32, u16, u8, usize);
cell_values!(false: str, String, bool);

impl<T: CellValue + ?Sized> CellValue for &T {
    const NUMERIC: bool = T::NUMERIC;

    fn write(&self, cell: &mut String) -> fmt::Result {
        T::write(self, cell)
    }
}

impl<T: CellValue> CellValue for Option<T> {
    const NUMERIC: bool = T::NUMERIC;

    fn write(&self, cell: &mut String) -> fmt::Result {
        match self {
            Some(value) => value.write(cell),
            None => cell.write_str("NA"),
        }
    }
}
