//! The body of a checkpoint or a shard file: JSON that holds the data, the model, the grid and the reduction.

use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::stored_data::StoredData;
use super::{FileKind, ScanIdentity, envelope};
use crate::backend::{BackendInfo, Keep, Reduction};
use crate::grid::{Grid, Space};
use crate::model::{Model, ParameterSpec};
use crate::problem::Problem;
use crate::scan::{GridPlan, ScanState, Shard, Task};
use crate::warning::Warning;
use crate::{Error, Result};

/// A [`ScanState`] as stored.
#[derive(Serialize, Deserialize)]
pub(super) struct Stored {
    version: String,
    pub shard: Shard,
    done_cells: u64,
    resumed_cells: u64,
    invalid_cells: u64,
    seconds: f64,
    backend: BackendInfo,
    warnings: Vec<Warning>,
    #[serde(rename = "recipe")]
    pub identity: ScanIdentity,
    pub grid: StoredGrid,
    centre: Vec<f64>,
    keep: usize,
    /// Values and cells.
    best: Vec<(f64, u64)>,
    minima: Vec<Minima>,
    data: StoredData,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct StoredGrid {
    /// All parameters in the first cell.
    first: Vec<f64>,
    /// Each axis's parameter and values, slowest first.
    axes: Vec<(usize, Vec<f64>)>,
}

#[derive(Serialize, Deserialize)]
struct Minima {
    axes: Vec<usize>,
    /// Little-endian f64 in base64, as JSON has no infinity.
    values: String,
}

/// The content of a file that holds `state`.
pub(crate) fn encode(kind: FileKind, state: &ScanState) -> Result<Vec<u8>> {
    let GridPlan { grid, keep, centre } = &state.plan;
    let minima = |(axes, table): (&Vec<usize>, &Vec<f64>)| Minima {
        axes: axes.clone(),
        values: BASE64_STANDARD.encode(table.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>()),
    };
    let stored = Stored {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        shard: state.shard,
        done_cells: state.done(),
        resumed_cells: state.resumed,
        invalid_cells: state.reduction.invalid,
        seconds: state.seconds,
        backend: state.backend.clone(),
        warnings: state.warnings.clone(),
        identity: ScanIdentity::of(&state.task),
        grid: StoredGrid {
            first: grid.parameters(0),
            axes: grid.axes.iter().map(|axis| (axis.parameter, axis.values.clone())).collect(),
        },
        centre: centre.clone(),
        keep: keep.best,
        best: state.reduction.best.sorted(),
        minima: keep.minima.iter().zip(&state.reduction.minima).map(minima).collect(),
        data: StoredData::of(&state.task.problem.data),
    };
    let mut body =
        serde_json::to_vec(&stored).map_err(|error| Error::Failed(format!("cannot store the scan: {error}")))?;
    body.push(b'\n');
    Ok(envelope::seal(kind, &body))
}

pub(super) fn read(kind: FileKind, path: &Path) -> Result<Stored> {
    let stored: Stored =
        serde_json::from_slice(&envelope::open(kind, path)?).map_err(|error| kind.damaged(path, "corrupt", error))?;
    if stored.shard.is_valid() { Ok(stored) } else { Err(kind.damaged(path, "corrupt", "no such shard")) }
}

impl Stored {
    /// The task, from the file alone.
    pub(super) fn task(&self, path: &Path) -> Result<Task> {
        let corrupt = |reason| FileKind::Shard.damaged(path, "corrupt", reason);
        let identity = &self.identity;
        let (terms, centres) = identity.study.clone().map(|study| (study.terms, study.centres)).unwrap_or_default();
        let data =
            self.data.observations().filter(|data| data.fingerprint(!terms.vary.is_empty()) == identity.data_sha256);
        let data = data.ok_or_else(|| corrupt("its data do not match their hash"))?;
        let specs = identity.parameters.iter().map(|asked| ParameterSpec::new(&asked.name, asked.setting()));
        let specs: Vec<ParameterSpec> = specs.collect();
        let model = match &identity.formula {
            Some(text) => {
                let declarations = identity.study.as_ref().map_or(&specs, |study| &study.declarations);
                Model::declared(text, identity.is_weight, declarations, &terms)?
            }
            None => Model::named(&identity.model)?,
        };
        let problem = Problem::new(data, model.with_terms_at(terms, centres), Some(identity.objective))?;
        if !problem.model.parameters.iter().map(|known| &known.name).eq(specs.iter().map(|spec| &spec.name)) {
            return Err(corrupt("its parameters are not the model's"));
        }
        let mut space = Space::new(&problem.model, &specs)?;
        space.given = identity.parameters.iter().map(|asked| !asked.zoom).collect();
        Ok(Task { problem, space, goal: identity.goal.clone() })
    }

    pub(super) fn into_state(self, task: Task, kind: FileKind, path: &Path) -> Result<ScanState> {
        let unfit = || kind.damaged(path, "corrupt", "its parts do not fit together");
        let grid = self.grid.grid(&task.problem).ok_or_else(unfit)?;
        let cells = self.shard.cells(grid.cells());
        let keep = Keep {
            ln_weights: Vec::new(),
            best: self.keep,
            minima: self.minima.iter().map(|table| table.axes.clone()).collect(),
            values: false,
        };
        if self.done_cells > cells.end - cells.start
            || self.best.iter().any(|&(_, cell)| cell >= grid.cells())
            || keep.minima.iter().flatten().any(|&axis| axis >= grid.axes.len())
        {
            return Err(unfit());
        }
        let mut reduction = Reduction::new(&grid, &keep, cells.start..cells.start + self.done_cells);
        reduction.invalid = self.invalid_cells;
        self.best.iter().for_each(|&(value, cell)| reduction.best.offer(value, cell));
        for (table, stored) in reduction.minima.iter_mut().zip(&self.minima) {
            let bytes =
                BASE64_STANDARD.decode(&stored.values).ok().filter(|bytes| bytes.len() == size_of_val(&table[..]));
            *table = bytes.ok_or_else(unfit)?.as_chunks().0.iter().map(|bytes| f64::from_le_bytes(*bytes)).collect();
        }
        Ok(ScanState {
            task,
            plan: GridPlan { grid, keep, centre: self.centre },
            shard: self.shard,
            reduction,
            seconds: self.seconds,
            resumed: self.resumed_cells,
            backend: self.backend,
            warnings: self.warnings,
        })
    }
}

impl StoredGrid {
    /// The grid, rebuilt; none if it is malformed, or if its cells would not be numbered as when it was stored.
    fn grid(&self, problem: &Problem) -> Option<Grid> {
        let count = problem.model.parameters.len();
        let sound = |(parameter, values): &(usize, Vec<f64>)| *parameter < count && !values.is_empty();
        if self.first.len() != count || !self.axes.iter().all(sound) {
            return None;
        }
        let grid = Grid::from_values(problem, self.first.clone(), self.axes.clone()).ok()?;
        grid.axes.iter().map(|axis| axis.parameter).eq(self.axes.iter().map(|axis| axis.0)).then_some(grid)
    }

    /// Whether the two are one grid, but for the rounding of exp and ln on different machines.
    pub(super) fn matches(&self, other: &Self) -> bool {
        const ROUNDING: f64 = 1e-9;
        let near = |a: &[f64], b: &[f64]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= ROUNDING * a.abs())
        };
        near(&self.first, &other.first)
            && self.axes.len() == other.axes.len()
            && self.axes.iter().zip(&other.axes).all(|(a, b)| a.0 == b.0 && near(&a.1, &b.1))
    }
}
