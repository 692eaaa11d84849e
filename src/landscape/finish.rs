//! From a finished scan's minima to the panels of a landscape.

use super::hidden::HiddenParameters;
use super::layout::PanelLayout;
use super::minima::{PanelMinima, Precision};
use super::plan::SHOWN_POINTS;
use super::{LandscapePanels, LandscapeView, Others, Panel, PanelAxis};
use crate::Result;
use crate::backend::{Backend, BackendKind, tolerance};
use crate::grid::{Grid, Space};
use crate::model::{Range, Setting};
use crate::optimise::{Point, refine};
use crate::progress::{Stage, Steps};
use crate::scan::{ScanState, rank_in_f64, scan};

/// The most points of a panel that are scanned again in search of a missed basin, and the most
/// outcomes in all their cells: about a second.
const RECHECKS: f64 = 64.0;
const RECHECKED_TERMS: f64 = 1e10;
/// The usual error of a value in f32, relative to it.
const F32_ERROR: f64 = 2e-6;

/// A panel's axes, its values, and the lowest point that refinement met.
struct PanelValues {
    axes: Vec<(usize, Range, Vec<f64>)>,
    values: Vec<f64>,
    lowest: Option<Point>,
}

/// The landscape of a finished scan. It marks the plan's fit, or a better one if the scan led to one.
pub(crate) fn finish(state: &ScanState, view: &LandscapeView) -> Result<LandscapePanels> {
    let maker = PanelMaker::new(state, view)?;
    let cell = rank_in_f64(&state.task.problem, &state.plan.grid, &state.reduction.best, 1)?.swap_remove(0);
    let tables = maker.tables();
    let rivals = tables.iter().filter_map(|table| table.lowest.clone());
    let rival = Point::lowest(rivals.chain([Point { parameters: cell.parameters, value: cell.value }]));
    let best = match rival.filter(|rival| rival.value + maker.precision.at(rival.value) / 10.0 < maker.centre.value) {
        Some(rival) => refine(&state.task.problem, &maker.in_view(), &rival.parameters),
        None => maker.centre.clone(),
    };
    Ok(maker.landscape(tables, best))
}

/// The same, with the plan's fit marked whatever the scan found.
#[cfg(feature = "figures")]
pub(super) fn around_centre(state: &ScanState, view: &LandscapeView) -> Result<LandscapePanels> {
    let maker = PanelMaker::new(state, view)?;
    Ok(maker.landscape(maker.tables(), maker.centre.clone()))
}

struct PanelMaker<'a> {
    layout: PanelLayout<'a>,
    space: Space,
    grid: &'a Grid,
    minima: &'a [Vec<f64>],
    centre: Point,
    precision: Precision,
}

impl<'a> PanelMaker<'a> {
    fn new(state: &'a ScanState, view: &'a LandscapeView) -> Result<Self> {
        let layout = PanelLayout::new(&state.task, view)?;
        let centre = Point { parameters: state.plan.centre.clone(), value: layout.problem.value(&state.plan.centre) };
        Ok(Self {
            space: layout.working_space(&centre.parameters),
            grid: &state.plan.grid,
            minima: &state.reduction.minima,
            precision: Precision { best: centre.value, rise: layout.rise(centre.value) },
            centre,
            layout,
        })
    }

    /// A shown parameter's range as it was scanned, which may be narrower than was asked.
    fn scanned(&self, parameter: usize, asked: Range) -> Range {
        let values = self.grid.values_of(parameter);
        Range { low: values[0], high: values[values.len() - 1], ..asked }
    }

    fn in_view(&self) -> Space {
        let mut space = self.space.clone();
        for &(parameter, range) in &self.layout.shown {
            space.settings[parameter] = Setting::Free(self.scanned(parameter, range));
        }
        space
    }

    fn tables(&self) -> Vec<PanelValues> {
        let panels = self.layout.panels();
        let steps = Steps::begin(Stage::Landscape, panels.len() as u64);
        steps.map(panels.len(), |at| self.table(&panels[at], &self.minima[at]))
    }

    fn table(&self, panel: &[(usize, Range)], minima: &[f64]) -> PanelValues {
        let shown: Vec<usize> = panel.iter().map(|&(parameter, _)| parameter).collect();
        let hidden = HiddenParameters::new(self.layout.problem, &self.space, &shown);
        // Refinement fills in between the scanned points, so that a corner plot's one scan can be coarse.
        let filled = SHOWN_POINTS[usize::from(panel.len() > 1)
            + usize::from(self.layout.is_corner())
            + usize::from(self.layout.view.of_many.is_some())
            + 2 * usize::from(self.layout.problem.is_marginal())];
        let axis = |&(parameter, range): &(usize, Range)| {
            let scanned = self.grid.values_of(parameter);
            let fill = hidden.any_open() && range.points.is_none() && scanned.len() < filled;
            (parameter, if fill { self.scanned(parameter, range).values(filled) } else { scanned.to_vec() })
        };
        let axes: Vec<(usize, Vec<f64>)> = panel.iter().map(axis).collect();
        let (values, lowest) =
            if hidden.any_open() { self.floor(&hidden, &axes, minima) } else { (minima.to_vec(), None) };
        let axes = axes.into_iter().zip(panel).map(|((parameter, values), &(_, range))| (parameter, range, values));
        PanelValues { axes: axes.collect(), values, lowest }
    }

    /// The panel's refined values, and its lowest point. Where the scan's minimum is lower, refinement missed a basin,
    /// and starts again from the scan's best cell there, within the limits of `RECHECKS` and `RECHECKED_TERMS`.
    fn floor(
        &self,
        hidden: &HiddenParameters,
        axes: &[(usize, Vec<f64>)],
        minima: &[f64],
    ) -> (Vec<f64>, Option<Point>) {
        let mut refined_minima = PanelMinima::trace(hidden, axes, &self.centre, self.precision);
        let mut scanned: Vec<(usize, f64)> =
            self.scanned_entries(axes).into_iter().zip(minima.iter().copied()).collect();
        let missed = |refined_minima: &PanelMinima, &(entry, least): &(usize, f64)| {
            least + 2.0 * self.precision.at(least) + F32_ERROR * least < refined_minima.points[entry].value
        };
        scanned.retain(|scanned| missed(&refined_minima, scanned));
        scanned.sort_by(|a, b| a.1.total_cmp(&b.1));
        let terms = self.grid.cells() as f64 / minima.len() as f64 * self.layout.problem.data.counts.len() as f64;
        let mut rechecks = (RECHECKED_TERMS / terms).min(RECHECKS) as usize;
        for scanned in &scanned {
            if rechecks > 0 && missed(&refined_minima, scanned) {
                rechecks -= 1;
                if let Ok(start) = self.best_cell(axes, &refined_minima.points[scanned.0].parameters) {
                    refined_minima.offer(scanned.0, hidden.descend(&start));
                }
            }
        }
        let mut values: Vec<f64> = refined_minima.points.iter().map(|point| point.value).collect();
        for (entry, least) in scanned {
            if least + tolerance(self.layout.problem, least) < values[entry] {
                values[entry] = least;
            }
        }
        (values, Point::lowest(refined_minima.points))
    }

    /// Where each of the scan's minima stands among the panel's points.
    fn scanned_entries(&self, axes: &[(usize, Vec<f64>)]) -> Vec<usize> {
        axes.iter().fold(vec![0], |entries, (parameter, values)| {
            let stride = (values.len() - 1) / (self.grid.values_of(*parameter).len() - 1);
            let row = |entry: &usize| (entry * values.len()..(entry + 1) * values.len()).step_by(stride);
            entries.iter().flat_map(row).collect()
        })
    }

    /// The scan's best hidden values at the point of the panel that `parameters` lies on.
    /// It fails only if no cell there is valid.
    fn best_cell(&self, shown: &[(usize, Vec<f64>)], parameters: &[f64]) -> Result<Vec<f64>> {
        let problem = self.layout.problem;
        let hidden = self.grid.axes.iter().filter(|axis| shown.iter().all(|(shown, _)| *shown != axis.parameter));
        let hidden = hidden.map(|axis| (axis.parameter, axis.values.clone())).collect();
        let grid = Grid::from_values(problem, parameters.to_vec(), hidden)?;
        let found = scan(problem, &grid, &Backend::open(BackendKind::Cpu, None)?, 1)?;
        Ok(grid.parameters(found.best[0].index))
    }

    fn landscape(&self, tables: Vec<PanelValues>, best: Point) -> LandscapePanels {
        let problem = self.layout.problem;
        let axis = |(parameter, range, values): (usize, Range, Vec<f64>)| PanelAxis {
            name: problem.model.axis_name(parameter),
            spacing: range.spacing,
            best: best.parameters[parameter].clamp(values[0], values[values.len() - 1]),
            values,
        };
        let panel = |(table, contour): (PanelValues, _)| Panel {
            contour,
            axes: table.axes.into_iter().map(axis).collect(),
            values: table.values,
        };
        LandscapePanels {
            objective: problem.objective,
            panels: tables.into_iter().zip(self.layout.contours(&best)).map(panel).collect(),
            others: if self.layout.view.slice { Others::HeldAtBest } else { Others::Minimised },
            best_value: best.value,
            best: best.parameters,
        }
    }
}
