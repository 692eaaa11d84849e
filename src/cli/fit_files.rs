//! The files that `fit` writes, all opened before the work starts.

use std::path::PathBuf;

use super::data_args::DataArgs;
use super::figure_args::{FigureArgs, FigureFiles, for_plot_or_report, plot_or_report};
use super::outputs;
use super::progress::with_bars;
use crate::{Context, Error, Fit, OutputFile, Provenance, Result};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
#[command(group = plot_or_report(), mut_arg("option_names", for_plot_or_report))]
pub(super) struct FileArgs {
    /// Print one JSON object instead of the table
    #[arg(long)]
    pub json: bool,
    /// Save the fit as JSON, for `anova` and for `--from`
    #[arg(long, value_name = "FILE.json")]
    out: Option<PathBuf>,
    /// Save the fit of every resample
    #[arg(long, value_name = "FILE.csv", requires = "bootstrap")]
    samples: Option<PathBuf>,
    /// With --vary, save each animal's own estimates and intervals
    #[arg(long, value_name = "FILE.csv")]
    pub individuals: Option<PathBuf>,
    /// Draw the data against the fit in this file: .pdf, .svg or .png
    #[arg(long, value_name = "FILE", help_heading = "Figure")]
    plot: Option<PathBuf>,
    /// Add a pointwise confidence band about the fitted curve
    #[arg(long, requires = "plot", help_heading = "Figure")]
    band: bool,
    #[command(flatten)]
    figure: FigureArgs,
    /// Write one HTML file with the estimates, warnings, figures and what is needed to repeat the fit
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

pub(super) struct Files<'a> {
    args: &'a FileArgs,
    data: &'a DataArgs,
    out: Option<OutputFile>,
    samples: Option<OutputFile>,
    individuals: Option<OutputFile>,
    plot: Option<FigureFiles>,
    report: Option<(OutputFile, Provenance)>,
}

impl<'a> Files<'a> {
    pub(super) fn create(args: &'a FileArgs, data: &'a DataArgs) -> Result<Self> {
        let paths = [&args.out, &args.samples, &args.individuals, &args.plot, &args.figure.plot_data, &args.report]
            .into_iter()
            .flatten();
        let paths: Vec<PathBuf> =
            paths.map(|path| std::path::absolute(path).unwrap_or_else(|_| path.clone())).collect();
        if let Some(twice) = (1..paths.len()).find(|&at| paths[..at].contains(&paths[at])) {
            let path = paths[twice].display();
            return Err(Error::Usage(format!("two outputs are both named {path}; give each a name of its own")));
        }
        let inputs = data.files();
        let provenance = || Provenance::of_command_on(super::invocation::words(), &inputs);
        let open = |path: &Option<PathBuf>, format: &str| outputs::open(path.as_deref(), &inputs, &[format]);
        Ok(Self {
            args,
            data,
            out: open(&args.out, "json")?,
            samples: open(&args.samples, "csv")?,
            individuals: open(&args.individuals, "csv")?,
            plot: args.figure.open(args.plot.as_deref(), &inputs)?,
            report: open(&args.report, "html")?.map(|file| (file, provenance())),
        })
    }

    pub(super) fn write(self, fit: &Fit, context: &Context) -> Result<()> {
        outputs::save_json(self.out, fit)?;
        if let Some(file) = self.samples {
            file.finish_by(|file| fit.write_samples(file))?;
        }
        if let Some(file) = self.individuals {
            file.finish_by(|file| fit.write_individuals(file))?;
        }
        // A figure that is refused must not cost the report.
        let drawn = self.plot.map_or(Ok(()), |files| {
            let figure = if self.args.band {
                with_bars(context, |context| fit.figure_with_band(context))?
            } else {
                fit.figure()
            };
            files.write(figure.of_data(self.data.name()))
        });
        if let Some((file, provenance)) = self.report {
            let names = &self.args.figure.option_names;
            file.finish_with(with_bars(context, |context| fit.report_naming(names, &provenance, context))?.as_bytes())?;
        }
        drawn
    }
}
