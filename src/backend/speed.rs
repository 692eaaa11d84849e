//! Measures a backend on a scan, such as those shaped like those of the published benchmark.

use std::ops::{ControlFlow, Range};
use std::time::Instant;

use super::{Backend, Engine, Job, Keep};
use crate::Result;
use crate::data::{Condition, Layout, Names, Observations};
use crate::grid::{Grid, Space};
use crate::model::{Model, ParameterSpec};
use crate::problem::{Objective, Problem};

/// The first tiles are not timed for this long, while their size adapts to the device.
const WARM_UP_SECONDS: f64 = 0.15;
/// A device that has not finished one tile by then has the rate 0.
const LONGEST_WARM_UP_SECONDS: f64 = 1.0;
pub(super) const MEASURED_SECONDS: f64 = 0.35;

/// The cells a second after the warm-up, or from the start if they run out before that. The results are dropped.
pub(super) fn rate(engine: &dyn Engine, job: Job, cells: Range<u64>) -> Result<f64> {
    engine.prepare(job)?;
    let started = Instant::now();
    let (mut since, mut is_warm, mut rate) = ((started, cells.start), false, 0.0);
    engine.scan(job, cells, &mut |tile| {
        crate::cancel::check()?;
        let seconds = since.0.elapsed().as_secs_f64();
        if !tile.cells.is_empty() {
            rate = (tile.cells.end - since.1) as f64 / seconds;
        }
        if seconds > if is_warm { MEASURED_SECONDS } else { LONGEST_WARM_UP_SECONDS } {
            return Ok(ControlFlow::Break(()));
        }
        if !is_warm && !tile.cells.is_empty() && seconds > WARM_UP_SECONDS {
            (since, is_warm) = ((Instant::now(), tile.cells.end), true);
        }
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(rate)
}

pub(crate) struct TrialScan {
    pub name: &'static str,
    objective: Objective,
    grouped: bool,
}

pub(crate) const SCANS: [TrialScan; 3] = [
    TrialScan { name: "likelihood", objective: Objective::Likelihood, grouped: false },
    TrialScan { name: "rmse", objective: Objective::Rmse, grouped: false },
    TrialScan { name: "groups", objective: Objective::Likelihood, grouped: true },
];

impl TrialScan {
    pub(crate) fn cells_per_second(&self, backend: &Backend) -> Result<f64> {
        let (problem, grid) = self.problem()?;
        let job = Job { problem: &problem, grid: &grid, keep: &Keep { best: 64, ..Keep::default() } };
        rate(&*backend.engine, job, 0..grid.cells())
    }

    /// Twenty trials in each condition, and a grid that no device finishes in a second.
    fn problem(&self) -> Result<(Problem, Grid)> {
        let (layout, conditions, model, axes): (_, Vec<Condition>, _, _) = if self.grouped {
            let replicas = [(1, 1), (2, 2), (1, 0), (2, 1), (2, 0), (3, 1), (3, 0)];
            let group =
                |(x, y): (u8, u8), size| Condition { group_size: Some(size), ..Condition::pair(x.into(), y.into()) };
            let conditions = replicas.into_iter().flat_map(|replicas| [2, 4, 8].map(|size| group(replicas, size)));
            (Layout::Groups, conditions.collect(), "s22", ["a_x=0.1:1000:96:log", "a_y=0.1:1000:96:log"])
        } else {
            let conditions = (0..1024).map(|at| Condition::pair(f64::from(at / 32), f64::from(at % 32)));
            (Layout::Counts, conditions.collect(), "eq4", ["a=0.5:256:128:log", "p_rand=0:0.8:32"])
        };
        let mut data = Observations::design(layout, Names::default(), conditions);
        for condition in 0..data.conditions.len() {
            let outcomes = data.outcomes(condition);
            for trial in 0..20 {
                // Any spread of counts will do: only their number and variety affect the time.
                let scattered = ((condition * 20 + trial) as u64).pow(2) * 7919 % 10_007;
                data.counts[outcomes.start + scattered as usize % outcomes.len()] += 1.0;
            }
        }
        let problem = Problem::new(data, Model::named(model)?, Some(self.objective))?;
        let specs = axes
            .into_iter()
            .chain(["s=1.5:2:4096", "k=0:1:65536"])
            .map(str::parse)
            .collect::<Result<Vec<ParameterSpec>>>()?;
        let grid = Grid::new(&problem, &Space::new(&problem.model, &specs)?, 0)?;
        Ok((problem, grid))
    }
}
