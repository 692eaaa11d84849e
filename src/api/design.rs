//! The conditions of a planned experiment.

use std::path::Path;

use crate::data::{Data, KnownLevels, Observations, ReadOptions, Rows, read_design, read_rows};
use crate::design::{DESIGNS, MAX_ANIMALS, Published, planned};
use crate::model::Model;
use crate::spelling::flag_word;
use crate::text::suggest;
use crate::{Error, Result, Warning};

/// The conditions of an experiment, and the trials in each.
pub struct Design<'a>(DesignSource<'a>);

enum DesignSource<'a> {
    Published(&'static Published),
    Table(Box<Data<'a>>),
}

impl<'a> Design<'a> {
    /// The most trials in one condition.
    pub const MAX_TRIALS: u64 = 1_000_000_000;
    /// The most animals in a simulated study.
    pub const MAX_ANIMALS: u64 = MAX_ANIMALS;

    /// The names of the built-in designs, which come with the paper's model and values.
    pub fn names() -> Vec<&'static str> {
        DESIGNS.map(|design| design.name).into()
    }

    /// A built-in design.
    ///
    /// # Errors
    /// [`Error::Usage`] unless it is among [`Self::names`].
    pub fn named(name: &str) -> Result<Self> {
        Published::named(name).map(|design| Self(DesignSource::Published(design)))
    }

    /// A table of data, with or without its outcome columns.
    pub fn table(data: Data<'a>) -> Self {
        Self(DesignSource::Table(Box::new(data)))
    }

    /// The built-in design of that name, or else that file. `./NAME` is always a file.
    ///
    /// # Errors
    /// [`Error::Usage`] for what looks like a mistyped name, and for `options` with a built-in design.
    pub fn named_or_file(path: &Path, options: Option<ReadOptions>) -> Result<Self> {
        let name = path.display().to_string();
        match (Self::named(&name), options) {
            (Ok(design), None) => Ok(design),
            (Ok(_), Some(_)) => {
                Err(Error::Usage(format!("a built-in design takes no {}s for reading a file; drop them", flag_word())))
            }
            _ if name != "-" && path.extension().is_none() && !path.exists() => {
                let known = suggest(&name, &Self::names());
                Err(Error::Usage(format!("`{name}` is neither a file nor a built-in design; {known}")))
            }
            (_, options) => Ok(Self::table(Data::path(path).read_with(options.unwrap_or_default()))),
        }
    }

    /// Its file, if it is in one.
    pub fn file(&self) -> Option<&Path> {
        match &self.0 {
            DesignSource::Published(_) => None,
            DesignSource::Table(data) => data.files().first().copied(),
        }
    }

    pub(super) fn published(&self) -> Option<&'static Published> {
        if let DesignSource::Published(design) = self.0 { Some(design) } else { None }
    }

    pub(super) fn read_rows(self, model: &Model, levels: KnownLevels) -> Result<Rows> {
        let DesignSource::Table(mut data) = self.0 else {
            return Err(Error::Usage("a built-in design has no rows of its own; give a table".into()));
        };
        if data.files().len() > 1 {
            return Err(Error::Usage("rows are told apart by their lines; give one file at a time".into()));
        }
        data.options = data.options.columns_for(model);
        read_rows(*data, levels, &|name, lack| Model::undeclared(std::slice::from_ref(model), name, lack))
    }

    pub(super) fn read(self, model: &Model) -> Result<DesignTrials> {
        let mut data = match self.0 {
            DesignSource::Published(design) => return Ok(DesignTrials::counted(design.plan())),
            DesignSource::Table(data) => *data,
        };
        data.options = data.options.columns_for(model);
        data.options.optional =
            model.terms.effects.iter().chain(&model.terms.slopes).map(|(_, column)| column.clone()).collect();
        let cluster = data.options.cluster.clone();
        let file = read_design(data, &|name, lack| Model::undeclared(std::slice::from_ref(model), name, lack))?;
        let (warnings, trials) = (file.conditions.warnings.clone(), file.conditions.trials_by_condition());
        let trials = if cluster.is_some() { file.conditions } else { planned(&file.conditions, &trials) };
        Ok(DesignTrials { trials, counted: file.counted, cluster, warnings })
    }
}

/// A [`Design`] once it is read.
pub(super) struct DesignTrials {
    pub trials: Observations,
    /// False where the trials are only the numbers of rows in a list of conditions.
    pub counted: bool,
    /// The header of the column that names its animals.
    pub cluster: Option<String>,
    pub warnings: Vec<Warning>,
}

impl DesignTrials {
    pub(super) fn counted(trials: Observations) -> Self {
        Self { trials, counted: true, cluster: None, warnings: Vec::new() }
    }
}
