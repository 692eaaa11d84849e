//! The flags that give a design and assumed parameter values.

use std::path::{Path, PathBuf};

use super::data_args::TableArgs;
use super::model_args::ModelArgs;
use super::{r, terminal};
use crate::{Assumptions, Design, Error, Result, SavedFit};

/// A design, and what its animals are assumed to do.
#[derive(Clone, clap::Args)]
pub(super) struct DesignArgs {
    /// A data file, with or without its outcome columns; or zebrafish, ants, sticklebacks, predator or
    /// replica-types, which come with the paper's model and values
    #[arg(long, value_name = "FILE|NAME")]
    pub design: Option<PathBuf>,
    /// Take the model and its values from the output of `fit --json`; -p overrides them
    #[arg(long, value_name = "FIT.json", conflicts_with_all = ["model", "formula", "weight"], help_heading = "Model")]
    pub from: Option<PathBuf>,
    #[command(flatten)]
    pub model: ModelArgs,
    #[command(flatten)]
    pub table: Option<TableArgs>,
}

/// How a simulated animal's share comes about.
#[derive(Clone, clap::Args)]
pub(super) struct ShareArgs {
    /// For shares: the independent decisions behind each animal's share; fewer make it noisier [default: 25]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub decisions: Option<u32>,
}

impl DesignArgs {
    pub(super) fn assumptions(&self) -> Result<Assumptions> {
        let (ModelArgs { model, formula, weight, parameters, terms }, mut assumptions) =
            (self.model.clone(), Assumptions::default());
        (assumptions.model, assumptions.formula, assumptions.params) = (model, formula, parameters);
        (assumptions.weight, assumptions.terms) = (weight, terms.terms());
        assumptions.from = self.from.as_ref().map(SavedFit::read).transpose()?;
        Ok(assumptions)
    }

    pub(super) fn design(&self) -> Result<Option<Design<'static>>> {
        let find = |path| match self.table.as_ref().map(TableArgs::options).transpose()? {
            options if r::is_frame(path) => {
                Ok(Design::table(r::frame_or_file(path)?.read_with(options.unwrap_or_default())))
            }
            options => Design::named_or_file(path, options),
        };
        self.design.as_deref().map(find).transpose()
    }

    pub(super) fn required_design(&self) -> Result<Design<'static>> {
        let (design, names) = (terminal::option("--design"), Design::names().join(", "));
        let missing = || Error::Usage(format!("give a {design}: a file, or one of {names}"));
        self.design()?.ok_or_else(missing)
    }

    /// The files that an output must not replace.
    pub(super) fn inputs<'a>(&'a self, design: Option<&'a Design>) -> Vec<&'a Path> {
        design.and_then(Design::file).into_iter().chain(self.from.as_deref()).collect()
    }
}
