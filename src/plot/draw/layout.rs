//! Chooses a figure's columns and the size of its panels, to suit a journal's page or a given width.

use super::super::{Figure, Label};
use super::canvas::POINTS_PER_MM;
use super::frame::Settled;
use super::grid::Grid;
use super::sheet::Sheet;

/// The width of a figure with one, two, and more panels in a row: 87, 140 and 178 mm.
const PAGE_WIDTHS: [f64; 3] = [246.0, 396.0, 504.0];
/// The height that leaves room for a caption on a journal's page, and the most that is printed without shrinking.
const PAGE_HEIGHTS: [f64; 2] = [230.0 * POINTS_PER_MM, 250.0 * POINTS_PER_MM];
/// A narrower panel cannot be read.
const LEAST_PANEL_WIDTH: f64 = 50.0;
/// The sizes at which a figure of a given width may be printed. The last makes its smallest type 7 points.
const ZOOMS: [f64; 2] = [1.0, 0.875];
/// A panel is roomy enough at this share of its usual width.
const ROOMY: f64 = 0.62;
/// Plots that were side by side are no taller than this share of their width when stacked.
const STACKED_ASPECT: f64 = 0.68;

pub(in crate::plot) fn svg(figure: &Figure) -> String {
    Layouts::new(figure).chosen().svg()
}

/// If the figure is illegible at its given width: one that would do, in whole millimetres.
pub(in crate::plot) fn wider_width_needed(figure: &Figure) -> Option<f64> {
    const STEP: f64 = 5.0;
    let (given, layouts) = (figure.width?, Layouts::new(figure));
    if layouts.best_at(given).is_some() {
        return None;
    }
    let mut wider = (1..).map(|steps| STEP * ((given / POINTS_PER_MM / STEP).round() + f64::from(steps)));
    wider.find(|width| layouts.best_at(width * POINTS_PER_MM).is_some())
}

/// Whether an axis has this label, and no room for all of it.
pub(in crate::plot) fn cuts_short(figure: &Figure, label: &Label) -> bool {
    let layouts = Layouts::new(figure);
    let sheet = layouts.chosen();
    let mut axes = sheet.grid.frames.iter().flat_map(|frame| frame.settled.panel.axes.iter().zip(&frame.rulers));
    axes.any(|(axis, ruler)| axis.label == *label && ruler.label.is_cut_short())
}

/// The ways to lay out one figure.
struct Layouts<'a> {
    figure: &'a Figure,
    in_place: Vec<Settled<'a>>,
    /// Without the gaps between panels, which mean nothing in other columns.
    packed: Vec<Settled<'a>>,
}

impl<'a> Layouts<'a> {
    fn new(figure: &'a Figure) -> Self {
        let in_place = Settled::all(figure);
        let packed = in_place.iter().enumerate().map(|(place, one)| Settled { place, ..one.clone() }).collect();
        Self { figure, in_place, packed }
    }

    fn chosen(&self) -> Sheet<'_> {
        self.figure.width.and_then(|width| self.best_at(width)).unwrap_or_else(|| self.usual())
    }

    /// The page grows rather than make a panel too narrow.
    fn usual(&self) -> Sheet<'_> {
        let page = PAGE_WIDTHS[self.figure.columns.min(3) - 1];
        let grid = self.filling(page, self.figure.columns);
        let width = grid.width().max(page);
        Sheet::new(self.figure, grid, width, None)
    }

    /// Of the legible layouts, one with its text whole, room for a caption and roomy panels, as far as that can be had.
    /// Among equals, the one with the most columns and the largest type.
    fn best_at(&self, width: f64) -> Option<Sheet<'_>> {
        let usual = self.usual();
        let roomy = ROOMY * usual.grid.size[0];
        let tallest = if width < usual.width - 1.0 { PAGE_HEIGHTS[1].max(usual.height()) } else { f64::INFINITY };
        let fewest = if self.figure.fixed_grid.is_some() { self.figure.columns } else { 1 };
        let choices = (fewest..=self.figure.columns).rev().flat_map(|columns| ZOOMS.map(|zoom| (columns, zoom)));
        let legible = choices.filter_map(|(columns, zoom)| {
            let grid = self.within(width / zoom, columns)?;
            let sheet = Sheet::new(self.figure, grid, width / zoom, Some(zoom));
            let excess = (zoom * sheet.height() - PAGE_HEIGHTS[0].max(width)).max(0.0);
            let faults = [f64::from(sheet.grid.has_broken_text()), excess, (roomy - sheet.grid.size[0]).max(0.0)];
            (zoom * sheet.height() <= tallest).then_some((faults, sheet))
        });
        legible.min_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal)).map(|(_, sheet)| sheet)
    }

    /// Panels that are no wider than `page` together, unless they would be too narrow.
    fn within(&self, page: f64, columns: usize) -> Option<Grid<'_>> {
        let mut grid = self.filling(page, columns);
        while grid.width() > page {
            let narrower = grid.size[0] - ((grid.width() - page) / columns as f64).max(0.25);
            grid = (narrower >= LEAST_PANEL_WIDTH).then(|| self.grid(columns, narrower))?;
        }
        Some(grid)
    }

    /// Panels that are about as wide as `page` together.
    fn filling(&self, page: f64, columns: usize) -> Grid<'_> {
        // The ticks depend on the panels' size, and the room left for panels on the ticks.
        let mut grid = self.grid(columns, (0.7 * page / columns as f64).max(LEAST_PANEL_WIDTH));
        for _ in 0..2 {
            let width = grid.size[0] + (page - 0.01 - grid.width()) / columns as f64;
            grid = self.grid(columns, width.max(LEAST_PANEL_WIDTH));
        }
        grid
    }

    fn grid(&self, columns: usize, panel_width: f64) -> Grid<'_> {
        let is_moved = columns != self.figure.columns;
        let settled = if is_moved { &self.packed } else { &self.in_place };
        let coloured = settled.iter().any(|one| one.panel.colours.is_some());
        let aspect = self.figure.aspect.unwrap_or(if coloured { 1.0 } else { 0.75 });
        let aspect = if is_moved && columns == 1 && !coloured { aspect.min(STACKED_ASPECT) } else { aspect };
        Grid::new(self.figure, settled, columns, panel_width, aspect)
    }
}
