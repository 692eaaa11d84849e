//! A figure in each format, and its file.

use std::path::Path;

use super::{Figure, draw, table};
use crate::output::OutputFile;
use crate::{Error, Result};

impl Figure {
    /// As SVG.
    pub fn svg(&self) -> String {
        draw::svg(self)
    }

    /// As one page of PDF, with vector graphics and embedded text.
    ///
    /// # Errors
    /// [`Error::Usage`] if a label has a character that the embedded font lacks.
    pub fn pdf(&self) -> Result<Vec<u8>> {
        draw::pdf(&self.svg(), &self.shown_title().to_string())
    }

    /// As PNG, at 300 dots an inch.
    pub fn png(&self) -> Result<Vec<u8>> {
        draw::png(&self.svg())
    }

    /// The plotted numbers, one row for each point, bar or cell.
    pub fn csv(&self) -> String {
        table::csv(self)
    }
}

#[derive(Clone, Copy)]
enum Format {
    Svg,
    Pdf,
    Png,
    Csv,
}

/// A figure's file, opened before the work so that a bad name costs nothing.
pub struct FigureFile {
    file: OutputFile,
    format: Format,
}

impl FigureFile {
    /// Opens `path`, unless it is one of `inputs`. Its extension gives the format.
    pub fn create(path: &Path, inputs: &[&Path]) -> Result<Self> {
        let format = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => Format::Svg,
            Some("pdf") => Format::Pdf,
            Some("png") => Format::Png,
            Some("csv") => Format::Csv,
            _ => {
                return Err(Error::Usage(format!(
                    "cannot tell the format of the figure {}; end its name in .pdf, .svg or .png, or in .csv for its \
                     numbers",
                    path.display()
                )));
            }
        };
        Ok(Self { file: OutputFile::create(path, inputs)?, format })
    }

    /// Draws `figure` into it.
    pub fn write(self, figure: &Figure) -> Result<()> {
        self.file.finish_with(&match self.format {
            Format::Svg => figure.svg().into_bytes(),
            Format::Pdf => figure.pdf()?,
            Format::Png => figure.png()?,
            Format::Csv => figure.csv().into_bytes(),
        })
    }
}
