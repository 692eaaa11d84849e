//! The flags of every command that has `--plot`, and the files that they make.

use std::path::{Path, PathBuf};

use super::outputs;
use crate::{Figure, FigureFile, FigureStyle, OutputFile, Result};

#[derive(Default, clap::Args)]
pub(super) struct FigureArgs {
    /// Lay the figure out for this width, with legible type; a journal's column is about 85
    #[arg(long, value_name = "MM", requires = "plot", allow_negative_numbers = true, help_heading = "Figure")]
    width: Option<f64>,
    /// Leave out the title and the notes that a caption would replace
    #[arg(long, requires = "plot", help_heading = "Figure")]
    bare: bool,
    /// Your own label for the horizontal axis
    #[arg(long, value_name = "TEXT", requires = "plot", help_heading = "Figure")]
    x_label: Option<String>,
    /// Your own label for the vertical axis
    #[arg(long, value_name = "TEXT", requires = "plot", help_heading = "Figure")]
    y_label: Option<String>,
    /// What to call the options, x first, such as left,right
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "plot", help_heading = "Figure")]
    pub option_names: Vec<String>,
    /// Also save the plotted numbers, for ggplot2 or Matplotlib
    #[arg(long, value_name = "FILE.csv", requires = "plot", help_heading = "Figure")]
    pub plot_data: Option<PathBuf>,
}

/// For a command with a report, whose figures take the options' names too: `--plot` or `--report`.
pub(super) fn plot_or_report() -> clap::ArgGroup {
    clap::ArgGroup::new("drawn").args(["plot", "report"]).multiple(true)
}

/// Lets `--option-names` go with either of them.
pub(super) fn for_plot_or_report(option_names: clap::Arg) -> clap::Arg {
    option_names.requires(clap::builder::Resettable::Reset).requires("drawn")
}

/// A figure's files, opened before the work starts.
pub(super) struct FigureFiles {
    picture: FigureFile,
    numbers: Option<OutputFile>,
    style: FigureStyle,
}

impl FigureArgs {
    fn style(&self) -> FigureStyle {
        let mut style = FigureStyle::default();
        (style.width, style.bare, style.option_names) = (self.width, self.bare, self.option_names.clone());
        (style.x_label, style.y_label) = (self.x_label.clone(), self.y_label.clone());
        style
    }

    /// `plot` is the value of the command's own `--plot`.
    pub(super) fn open(&self, plot: Option<&Path>, inputs: &[&Path]) -> Result<Option<FigureFiles>> {
        let style = self.style();
        style.check()?;
        let Some(plot) = plot else { return Ok(None) };
        let picture = FigureFile::create(plot, inputs)?;
        Ok(Some(FigureFiles { picture, numbers: outputs::open(self.plot_data.as_deref(), inputs, &["csv"])?, style }))
    }
}

impl FigureFiles {
    pub(super) fn write(self, figure: Figure) -> Result<()> {
        let figure = figure.styled(&self.style)?;
        if let Some(file) = self.numbers {
            file.finish_with(figure.csv().as_bytes())?;
        }
        self.picture.write(&figure)
    }
}
