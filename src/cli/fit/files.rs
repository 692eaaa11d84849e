//! The files that `fit` writes, all opened before the work starts.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::backend::Backend;
use crate::inference::Fit;
use crate::output::OutputFile;
use crate::plot::{self, FigureFile, Fitted, Prediction};
use crate::report::fit::{Grouped, write_samples};
use crate::report::html::{self, Origin};
use crate::{Error, Result, landscape};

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
    /// Write one HTML file with the estimates, warnings, figures and what is needed to repeat the fit
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub(super) struct Files<'a> {
    data: &'a Path,
    out: Option<OutputFile>,
    samples: Option<OutputFile>,
    plot: Option<FigureFile>,
    report: Option<(OutputFile, Origin)>,
}

impl<'a> Files<'a> {
    pub(super) fn create(args: &FileArgs, data: &'a Path) -> Result<Self> {
        let paths = [&args.out, &args.samples, &args.plot, &args.report].into_iter().flatten();
        let paths: Vec<PathBuf> =
            paths.map(|path| std::path::absolute(path).unwrap_or_else(|_| path.clone())).collect();
        if let Some(twice) = (1..paths.len()).find(|&at| paths[..at].contains(&paths[at])) {
            let path = paths[twice].display();
            return Err(Error::Usage(format!("two outputs are both named {path}; give each a name of its own")));
        }
        let open = |path: &Option<PathBuf>, format: &str| {
            path.as_deref().map(|path| OutputFile::create_as(path, &[data], &[format])).transpose()
        };
        Ok(Self {
            data,
            out: open(&args.out, "json")?,
            samples: open(&args.samples, "csv")?,
            plot: args.plot.as_deref().map(|path| FigureFile::create(path, &[data])).transpose()?,
            report: open(&args.report, "html")?.map(|file| (file, Origin::new(std::env::args_os(), data))),
        })
    }

    pub(super) fn write(self, fit: &Fit, grouped: Option<&Grouped>, stored: &Value, backend: &Backend) -> Result<()> {
        if let Some(file) = self.out {
            file.finish_with_json(stored)?;
        }
        if let Some(mut file) = self.samples {
            write_samples(fit, grouped, &mut file).map_err(Error::io("write", file.path()))?;
            file.finish()?;
        }
        if let Some(file) = self.plot {
            let figure = match grouped {
                None => plot::fit(&fit.problem.data, &Prediction::best(fit)),
                Some(grouped) => plot::fits_by_group(&Fitted::groups(grouped)),
            };
            file.write(&figure.note(format!("Data: {}", self.data.display())))?;
        }
        if let Some((file, origin)) = self.report {
            let groups = grouped.iter().flat_map(|grouped| &grouped.groups).map(|(_, fit)| fit);
            let corner =
                |fit: &Fit| landscape::corner(&fit.problem, &fit.space, &fit.best.parameters, fit.confidence, backend);
            let corners = [fit].into_iter().chain(groups).map(corner).collect::<Result<Vec<_>>>()?;
            file.finish_with(html::fit_report(&origin, fit, grouped, &corners).as_bytes())?;
        }
        Ok(())
    }
}
