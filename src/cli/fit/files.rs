//! The files that `fit` writes, all opened before the work starts.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::inference::Fit;
use crate::output::OutputFile;
use crate::report::fit::{Grouped, write_samples};
use crate::report::plot::{self, FigureFile, Fitted, Prediction};
use crate::{Error, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct FileArgs {
    /// Print one JSON object instead of the table
    #[arg(long)]
    pub json: bool,
    /// Save the fit as JSON, for `--from` in predict, simulate and power
    #[arg(long, value_name = "FILE.json")]
    out: Option<PathBuf>,
    /// Save the fit of every resample
    #[arg(long, value_name = "FILE.csv", requires = "bootstrap")]
    samples: Option<PathBuf>,
    /// Draw the data against the fit in this file: .svg or .png, or .csv for the plotted numbers
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

pub(super) struct Files<'a> {
    data: &'a Path,
    out: Option<OutputFile>,
    samples: Option<OutputFile>,
    plot: Option<FigureFile>,
}

impl<'a> Files<'a> {
    pub(super) fn create(args: &FileArgs, data: &'a Path) -> Result<Self> {
        let paths = [&args.out, &args.samples, &args.plot].into_iter().flatten();
        let paths: Vec<PathBuf> =
            paths.map(|path| std::path::absolute(path).unwrap_or_else(|_| path.clone())).collect();
        if let Some(twice) = (1..paths.len()).find(|&at| paths[..at].contains(&paths[at])) {
            let path = paths[twice].display();
            return Err(Error::Usage(format!("two outputs are both named {path}; give each a name of its own")));
        }
        let open = |path: &Option<PathBuf>| path.as_deref().map(|path| OutputFile::create(path, &[data])).transpose();
        Ok(Self {
            data,
            out: open(&args.out)?,
            samples: open(&args.samples)?,
            plot: args.plot.as_deref().map(|path| FigureFile::create(path, &[data])).transpose()?,
        })
    }

    pub(super) fn write(self, fit: &Fit, grouped: Option<&Grouped>, stored: &Value) -> Result<()> {
        if let Some(file) = self.out {
            file.finish_with(format!("{stored}\n").as_bytes())?;
        }
        if let Some(mut file) = self.samples {
            write_samples(fit, grouped, &mut file).map_err(Error::io("write", file.path()))?;
            file.finish()?;
        }
        if let Some(file) = self.plot {
            let figure = match grouped {
                None => plot::fit(&fit.problem.data, &prediction(fit)),
                Some(Grouped { header, groups, .. }) => {
                    plot::fits_by_group(&Vec::from_iter(groups.iter().map(|(value, fit)| Fitted {
                        data: &fit.problem.data,
                        model: prediction(fit).label(format!("{header} = {value}")),
                    })))
                }
            };
            file.write(&figure.note(format!("Data: {}", self.data.display())))?;
        }
        Ok(())
    }
}

fn prediction(fit: &Fit) -> Prediction<'_> {
    Prediction::new(&fit.problem.model, &fit.best.parameters)
}
