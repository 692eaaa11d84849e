//! The paper's figures, each labelled with where its data came from.

mod ants;
mod list;
mod rule;
mod slices;
mod sticklebacks;
mod zebrafish;

pub(super) use list::FIGURES;

use super::sources::Basis;
use super::{Set, Study};
use crate::Result;
use crate::plot::Figure;

pub(super) struct PaperFigure {
    /// As the paper numbers it.
    pub number: &'static str,
    pub title: &'static str,
    pub uses: &'static [Set],
    draw: fn(&Study) -> Result<Figure>,
    pub caption: &'static str,
}

impl PaperFigure {
    pub(super) fn file(&self, extension: &str) -> String {
        format!("fig-{}.{extension}", self.number.to_lowercase())
    }

    pub(super) fn figure(&self, study: &Study) -> Result<Figure> {
        let basis = study.sources.basis(self.uses);
        let warning = if basis.is_simulated() { format!(" ({})", basis.name()) } else { String::new() };
        let figure = (self.draw)(study)?.title(format!("Fig. {}. {}{warning}", self.number, self.title));
        Ok(study.sources.origins(self.uses).into_iter().fold(figure, Figure::note))
    }
}

/// A figure's numbers, with a last column that keeps simulated ones from passing for measurements.
pub(super) fn table(figure: &Figure, basis: Basis) -> String {
    let column = std::iter::once("basis").chain(std::iter::repeat(basis.name()));
    // No label holds a line end, so a line is a row.
    figure.csv().lines().zip(column).flat_map(|(row, cell)| [row, ",", cell, "\n"]).collect()
}
