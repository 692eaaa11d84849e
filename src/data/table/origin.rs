//! Where a table, or one of its rows, came from.

use std::fmt::Display;

use crate::Error;
use crate::data::quote::shown;
use crate::text::counted;

/// A file or a sheet, for messages.
#[derive(Clone)]
pub(in crate::data) struct Origin {
    pub name: String,
    /// "line" or "row".
    pub(super) unit: &'static str,
}

impl Origin {
    pub(in crate::data) fn position(&self, line: u64) -> String {
        format!("{} {line}", self.unit)
    }

    /// The source and line, for a message. Line 0 gives the source alone: headers of columns in memory have no line.
    pub(in crate::data) fn place(&self, line: u64) -> String {
        if line == 0 { self.name.clone() } else { format!("{}, {}", self.name, self.position(line)) }
    }

    pub(in crate::data) fn error(&self, problem: impl Display) -> Error {
        Error::Data(format!("{}: {problem}", self.name))
    }

    pub(in crate::data) fn line_error(&self, line: u64, problem: impl Display) -> Error {
        Error::Data(format!("{}: {problem}", self.place(line)))
    }

    pub(in crate::data) fn cell_error(&self, line: u64, header: &str, problem: impl Display) -> Error {
        Error::Data(format!("{}, column {}: {problem}", self.place(line), shown(header)))
    }
}

/// A row of one of several tables. Places are ordered as their rows were read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::data) struct Place {
    pub file: usize,
    pub line: u64,
}

/// Rows of one kind: how many, and the first.
#[derive(Clone, Copy, Default)]
pub(in crate::data) struct Noted {
    pub count: u64,
    first: Place,
}

impl Noted {
    pub(in crate::data) fn note(&mut self, place: Place) {
        self.add(Self { count: 1, first: place });
    }

    pub(in crate::data) fn add(&mut self, more: Self) {
        self.first = self.first().into_iter().chain(more.first()).min().unwrap_or_default();
        self.count += more.count;
    }

    pub(in crate::data) fn first(self) -> Option<Place> {
        (self.count > 0).then_some(self.first)
    }
}

/// The origins of the tables that are read as one.
#[derive(Default)]
pub(in crate::data) struct Origins(pub Vec<Origin>);

impl Origins {
    /// What a message about them all starts with.
    pub(in crate::data) fn name(&self) -> String {
        match self.0.len() as u64 {
            1 => self.0[0].name.clone(),
            all => format!("{} and {}", self.0[0].name, counted(all - 1, "more file")),
        }
    }

    /// A place within a message that starts with [`Self::name`].
    pub(in crate::data) fn position(&self, Place { file, line }: Place) -> String {
        let Origin { name, .. } = &self.0[file];
        self.0[file].position(line) + &if self.0.len() > 1 { format!(" of {name}") } else { String::new() }
    }

    /// "line 4", or "line 4 and 2 more rows"; none if there are none.
    pub(in crate::data) fn rows(&self, noted: Noted) -> Option<String> {
        let first = self.position(noted.first()?);
        Some(if noted.count == 1 { first } else { format!("{first} and {}", counted(noted.count - 1, "more row")) })
    }

    pub(in crate::data) fn line_error(&self, place: Place, problem: impl Display) -> Error {
        self.0[place.file].line_error(place.line, problem)
    }

    pub(in crate::data) fn cell_error(&self, place: Place, header: &str, problem: impl Display) -> Error {
        self.0[place.file].cell_error(place.line, header, problem)
    }
}
