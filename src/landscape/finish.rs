//! From a finished scan's minima to the panels of a landscape.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::hidden::Hidden;
use super::layout::Layout;
use super::plan::SHOWN_POINTS;
use super::relief::{Precision, Relief};
use super::{Landscape, Others, Panel, PanelAxis, Request};
use crate::Result;
use crate::backend::{Backend, BackendKind, Wants};
use crate::grid::{Grid, Space};
use crate::inference::{Point, refine};
use crate::model::{Range, Setting};
use crate::problem::{Objective, Problem};
use crate::scan::{Part, Progress, scan, settle};

/// The most points of a panel that are scanned again in search of a missed basin, and the most
/// outcomes in all their cells: about a second.
const RECHECKS: f64 = 64.0;
const RECHECKED_TERMS: f64 = 1e10;
/// The usual error of a value in f32, relative to it.
const F32_ERROR: f64 = 2e-6;

/// A panel's axes, its values, and the lowest point that refinement met.
struct Table {
    axes: Vec<(usize, Range, Vec<f64>)>,
    values: Vec<f64>,
    lowest: Option<Point>,
}

/// The landscape of a finished scan. If it found a better fit than its plan had, it marks that.
pub(crate) fn finish(part: &Part, request: &Request, progress: &Progress) -> Result<Landscape> {
    let work = Work::new(part, request)?;
    let cell = settle(&part.task.problem, &part.plan.grid, &part.tally.best, 1)?.swap_remove(0);
    let tables = work.tables(progress);
    let rivals = tables.iter().filter_map(|table| table.lowest.clone());
    let rival = Point::lowest(rivals.chain([Point { parameters: cell.parameters, value: cell.value }]));
    let best = match rival.filter(|rival| rival.value + work.precision.at(rival.value) / 10.0 < work.centre.value) {
        Some(rival) => refine(&part.task.problem, &work.in_view(), &rival.parameters),
        None => work.centre.clone(),
    };
    Ok(work.landscape(tables, best))
}

/// The same, with the plan's fit marked whatever the scan found.
pub(super) fn around_centre(part: &Part, request: &Request) -> Result<Landscape> {
    let work = Work::new(part, request)?;
    Ok(work.landscape(work.tables(&|_, _| ()), work.centre.clone()))
}

struct Work<'a> {
    layout: Layout<'a>,
    space: Space,
    grid: &'a Grid,
    minima: &'a [Vec<f64>],
    centre: Point,
    precision: Precision,
}

impl<'a> Work<'a> {
    fn new(part: &'a Part, request: &'a Request) -> Result<Self> {
        let layout = Layout::new(&part.task, request)?;
        let centre = Point { parameters: part.plan.centre.clone(), value: layout.problem.value(&part.plan.centre) };
        Ok(Self {
            space: layout.working_space(&centre.parameters),
            grid: &part.plan.grid,
            minima: &part.tally.minima,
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

    fn tables(&self, progress: &Progress) -> Vec<Table> {
        let (panels, done) = (self.layout.panels(), AtomicU64::new(0));
        progress(0, panels.len() as u64);
        let table = |(panel, minima): (&Vec<(usize, Range)>, &Vec<f64>)| {
            let table = self.table(panel, minima);
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, panels.len() as u64);
            table
        };
        panels.par_iter().zip(self.minima).map(table).collect()
    }

    fn table(&self, panel: &[(usize, Range)], minima: &[f64]) -> Table {
        let shown: Vec<usize> = panel.iter().map(|&(parameter, _)| parameter).collect();
        let hidden = Hidden::new(self.layout.problem, &self.space, &shown);
        // Refinement fills in between the scanned points, so that a corner plot's one scan can be coarse.
        let filled = SHOWN_POINTS[usize::from(panel.len() > 1) + usize::from(self.layout.is_corner())];
        let axis = |&(parameter, range): &(usize, Range)| {
            let scanned = self.grid.values_of(parameter);
            let fill = hidden.any_open() && range.points.is_none() && scanned.len() < filled;
            (parameter, if fill { self.scanned(parameter, range).values(filled) } else { scanned.to_vec() })
        };
        let axes: Vec<(usize, Vec<f64>)> = panel.iter().map(axis).collect();
        let (values, lowest) =
            if hidden.any_open() { self.floor(&hidden, &axes, minima) } else { (minima.to_vec(), None) };
        let axes = axes.into_iter().zip(panel).map(|((parameter, values), &(_, range))| (parameter, range, values));
        Table { axes: axes.collect(), values, lowest }
    }

    /// The refined values, checked against the scan: where that is lower, refinement missed a basin.
    fn floor(&self, hidden: &Hidden, axes: &[(usize, Vec<f64>)], minima: &[f64]) -> (Vec<f64>, Option<Point>) {
        let mut relief = Relief::trace(hidden, axes, &self.centre, self.precision);
        let mut scanned: Vec<(usize, f64)> =
            self.scanned_entries(axes).into_iter().zip(minima.iter().copied()).collect();
        let missed = |relief: &Relief, &(entry, least): &(usize, f64)| {
            least + 2.0 * self.precision.at(least) + F32_ERROR * least < relief.points[entry].value
        };
        scanned.retain(|scanned| missed(&relief, scanned));
        scanned.sort_by(|a, b| a.1.total_cmp(&b.1));
        let terms = self.grid.cells() as f64 / minima.len() as f64 * self.layout.problem.data.counts.len() as f64;
        let mut rechecks = (RECHECKED_TERMS / terms).min(RECHECKS) as usize;
        for scanned in &scanned {
            if rechecks > 0 && missed(&relief, scanned) {
                rechecks -= 1;
                if let Ok(start) = self.best_cell(axes, &relief.points[scanned.0].parameters) {
                    relief.offer(scanned.0, hidden.descend(&start));
                }
            }
        }
        let mut values: Vec<f64> = relief.points.iter().map(|point| point.value).collect();
        for (entry, least) in scanned {
            if least + agreement(self.layout.problem, least) < values[entry] {
                values[entry] = least;
            }
        }
        (values, Point::lowest(relief.points))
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
        let found = scan(problem, &grid, &Backend::open(BackendKind::Cpu, None)?, &Wants::default(), &|_, _| ())?;
        Ok(grid.parameters(found.best[0].index))
    }

    fn landscape(&self, tables: Vec<Table>, best: Point) -> Landscape {
        let problem = self.layout.problem;
        let axis = |(parameter, range, values): (usize, Range, Vec<f64>)| PanelAxis {
            name: problem.model.parameters[parameter].name.clone(),
            spacing: range.spacing,
            best: best.parameters[parameter].clamp(values[0], values[values.len() - 1]),
            values,
        };
        let panel = |table: Table| Panel {
            contour: self.layout.contour(best.value, table.axes.len()),
            axes: table.axes.into_iter().map(axis).collect(),
            values: table.values,
        };
        Landscape {
            objective: problem.objective,
            panels: tables.into_iter().map(panel).collect(),
            others: if self.layout.request.slice { Others::HeldAtBest } else { Others::Minimised },
            best_value: best.value,
            best: best.parameters,
        }
    }
}

/// The most by which a backend's value may differ from the true one.
fn agreement(problem: &Problem, value: f64) -> f64 {
    let trials = if problem.objective == Objective::Likelihood { problem.data.trials() } else { 0.0 };
    1e-4 * value.abs().max(1.0) + 1e-6 * trials
}
