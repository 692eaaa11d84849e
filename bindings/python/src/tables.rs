//! The tables that a call reads.

use std::collections::HashMap;
use std::path::PathBuf;

use pyo3::prelude::*;
use shoalscan::{Data, Design, DesignTables, Error, ReadOptions, Result};

use crate::columns::Columns;

#[derive(FromPyObject)]
pub(crate) enum Source {
    Columns(Columns),
    Paths(Vec<PathBuf>),
}

impl Source {
    fn data(&self, options: Option<ReadOptions>) -> Data<'_> {
        let data = match self {
            Self::Columns(columns) => Data::columns(&columns.0),
            Self::Paths(paths) => Data::paths(paths),
        };
        data.read_with(options.unwrap_or_default())
    }

    fn design(&self, options: Option<ReadOptions>) -> Result<Design<'_>> {
        match self {
            Self::Paths(paths) if let [name] = &paths[..] => Design::named_or_file(name, options),
            _ => Ok(Design::table(self.data(options))),
        }
    }
}

pub(crate) struct Tables {
    /// By the names of their arguments.
    pub sources: HashMap<String, Source>,
    /// None if no argument says how to read them.
    pub reading: Option<ReadOptions>,
}

impl Tables {
    fn required(&self, name: &str) -> Result<&Source> {
        self.sources
            .get(name)
            .ok_or_else(|| Error::Usage(format!("give {name}=: a frame, a dict of columns or a path")))
    }

    pub(crate) fn data(&self) -> Result<Data<'_>> {
        Ok(self.required("data")?.data(self.reading.clone()))
    }

    pub(crate) fn design(&self) -> Result<Design<'_>> {
        self.required("design")?.design(self.reading.clone())
    }

    pub(crate) fn design_if_given(&self) -> Result<Option<Design<'_>>> {
        if self.reading.is_some() && !self.sources.contains_key("design") {
            return Err(Error::Usage(
                "the arguments for reading a table need a design=; give one, or drop them".into(),
            ));
        }
        self.sources.get("design").map(|source| source.design(self.reading.clone())).transpose()
    }

    /// The arguments for reading apply to the trials that are done, and to a start that is not built in.
    pub(crate) fn for_search(&self) -> Result<DesignTables<'_>> {
        let mut tables = DesignTables::default();
        tables.allowed = self.sources.get("allowed").map(|source| Design::table(source.data(None)));
        tables.done = self.sources.get("done").map(|source| Design::table(source.data(self.reading.clone())));
        tables.start = match self.sources.get("design") {
            _ if tables.done.is_none() => self.design_if_given()?,
            None => None,
            Some(start) => Some(start.design(self.reading.clone()).or_else(|_| start.design(None))?),
        };
        Ok(tables)
    }
}
