//! Scanning a grid.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::grid_job::{CheckpointOptions, GridJob};
use super::model::ModelOptions;
use super::{Context, Estimate, presented};
use crate::backend::Backend;
use crate::data::Data;
use crate::grid::Space;
use crate::model::ParameterSpec;
use crate::problem::Problem;
use crate::report::scan::cells;
use crate::scan::{Cell, Goal, GridPlan, ScanState, Shard, Task, rank_in_f64};
use crate::{Error, Result, Warning};

/// What to keep of a scan.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ScanOptions {
    /// How many of the best cells.
    pub top: usize,
    /// A `.npy` or `.csv` file for every cell's value.
    pub grid: Option<PathBuf>,
    /// For a scan that may be interrupted.
    pub checkpoint: Option<CheckpointOptions>,
}

impl Default for ScanOptions {
    fn default() -> Self {
        Self { top: 1, grid: None, checkpoint: None }
    }
}

impl ScanOptions {
    /// The most cells in [`Self::top`].
    pub const MAX_TOP: usize = 1_000_000;

    pub(super) fn job(&self) -> Result<GridJob<'_>> {
        if !(1..=Self::MAX_TOP).contains(&self.top) {
            return Err(Error::Usage(format!("a scan keeps from 1 to {} cells, not {}", Self::MAX_TOP, self.top)));
        }
        Ok(GridJob { goal: Goal::Top(self.top), grid: self.grid.as_deref(), checkpoint: self.checkpoint.as_ref() })
    }
}

/// The best cells of a grid.
#[derive(Clone, Debug)]
pub struct Scan {
    state: ScanState,
    /// Best first; never empty.
    ranked: Vec<Cell>,
    top: Vec<Estimate>,
}

/// Evaluates every cell of the grid that the model's parameters give, and keeps the best. Nothing is refined.
///
/// # Errors
/// Those of [`Observations::read`](crate::Observations::read) and [`Problem::scan`]; [`Error::Data`] for the
/// checkpoint of another scan; [`Error::Cancelled`].
pub fn scan(data: Data, model: &ModelOptions, options: &ScanOptions, context: &Context) -> Result<Scan> {
    context.run(|| Scan::of(options.job()?.run(data, model, None, context)?, options.top, context))
}

impl Problem {
    /// Evaluates every cell of the grid that `parameters` give, and keeps the `top` best. Nothing is refined.
    ///
    /// # Errors
    /// [`Error::Usage`] for an unknown parameter, an impossible range, or unless `top` is from 1 to a million;
    /// [`Error::Failed`] if no cell can explain the data; [`Error::Device`] if the GPU fails.
    pub fn scan(&self, parameters: &[ParameterSpec], backend: &Backend, top: usize) -> Result<Scan> {
        Context::run_plainly(|| {
            let goal = ScanOptions { top, ..ScanOptions::default() }.job()?.goal;
            let task = Task { problem: self.clone(), space: Space::new(&self.model, parameters)?.checked(self)?, goal };
            let plan = GridPlan::for_top(&task, top)?;
            let mut state = ScanState::new(task, plan, Shard::WHOLE, backend);
            state.warn(self.data.warnings.clone());
            state.advance(backend, &state.steps(), |_, _| Ok(()))?;
            Scan::of(state, top, &Context::default())
        })
    }
}

impl Scan {
    pub(super) fn of(state: ScanState, top: usize, context: &Context) -> Result<Self> {
        let problem = &state.task.problem;
        let ranked = rank_in_f64(problem, &state.plan.grid, &state.reduction.best, top);
        let ranked = context.warn_if_failed(&state.warnings, ranked)?;
        let top = ranked.iter().map(|cell| Estimate::new(&problem.model, &cell.parameters, cell.value)).collect();
        Ok(Self { state, ranked, top })
    }

    /// The best cell.
    pub fn best(&self) -> &Estimate {
        &self.top[0]
    }

    /// The cells that were kept, best first.
    pub fn top(&self) -> &[Estimate] {
        &self.top
    }

    /// The number of cells in the grid.
    pub fn cells(&self) -> u64 {
        self.state.plan.grid.cells()
    }

    /// The number of cells at which the model is undefined.
    pub fn invalid_cells(&self) -> u64 {
        self.state.reduction.invalid
    }

    /// Caveats on the data and the backend.
    pub fn warnings(&self) -> &[Warning] {
        &self.state.warnings
    }

    /// Writes the cells that were kept as CSV, best first.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        out.write_all(cells::csv(&self.state, &self.ranked).as_bytes())
    }
}

presented!(
    Scan,
    json: |scan: &Scan| cells::json(&scan.state, &scan.ranked),
    text: |scan: &Scan| cells::text(&scan.state, &scan.ranked)
);
