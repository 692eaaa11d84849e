//! Scanning a grid.

use super::Estimate;
use crate::backend::{Backend, Keep};
use crate::grid::{Grid, Space};
use crate::model::ParameterSpec;
use crate::problem::Problem;
use crate::scan::{OPEN_CELLS, scan};
use crate::{Error, Result, Warning};

const MAX_TOP: usize = 1_000_000;

/// The best cells of a grid.
#[derive(Clone, Debug)]
pub struct Scan {
    top: Vec<Estimate>,
    cells: u64,
    invalid_cells: u64,
    warnings: Vec<Warning>,
}

impl Problem {
    /// Evaluates every cell of the grid that `parameters` give, and keeps the `top` best. Nothing is refined.
    ///
    /// # Errors
    /// [`Error::Usage`] for an unknown parameter, an impossible range, or unless `top` is from 1 to a million;
    /// [`Error::Failed`] if no cell can explain the data; [`Error::Device`] if the GPU fails.
    pub fn scan(&self, parameters: &[ParameterSpec], backend: &Backend, top: usize) -> Result<Scan> {
        if !(1..=MAX_TOP).contains(&top) {
            return Err(Error::Usage(format!("a scan keeps from 1 to {MAX_TOP} cells, not {top}")));
        }
        let grid = Grid::new(self, &Space::new(&self.model, parameters)?, OPEN_CELLS)?;
        let found = scan(self, &grid, backend, &Keep { best: top, ..Keep::default() }, &|_, _| ())?;
        Ok(Scan {
            top: found.best.iter().map(|cell| Estimate::new(&self.model, &cell.parameters, cell.value)).collect(),
            cells: grid.cells(),
            invalid_cells: found.invalid,
            warnings: [self.data.warnings.clone(), backend.warnings()].concat(),
        })
    }
}

impl Scan {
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
        self.cells
    }

    /// The number of cells at which the model is undefined.
    pub fn invalid_cells(&self) -> u64 {
        self.invalid_cells
    }

    /// Caveats on the data and the backend.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
