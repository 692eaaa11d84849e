//! `shoalscan scan`.

use serde_json::json;

use super::backend_args::BackendArgs;
use super::model_args::ProblemArgs;
use super::{data_args, terminal};
use crate::backend::Wants;
use crate::grid::Grid;
use crate::report::json;
use crate::scan::scan;

/// Cells in a grid whose axes the user left open.
const OPEN_CELLS: u64 = 1 << 20;

/// Evaluate every cell of a grid, and report the best
#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    backend: BackendArgs,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let (problem, space) = args.problem.load()?;
    let grid = Grid::new(&problem, &space, OPEN_CELLS)?;
    let backend = args.backend.open()?;
    let found = scan(&problem, &grid, &backend, &Wants::default(), &terminal::progress_bar("cells"))?;
    let warnings = [data_args::warnings(&problem.data), backend.warnings()].concat();
    terminal::warn(&warnings);
    let mut result = json::header(&problem, &grid, &backend.info(), found.invalid, found.seconds);
    result["best"] = json::point(&problem.model, &found.best[0].parameters, found.best[0].value);
    result["warnings"] = json!(warnings);
    terminal::print_json(&result)
}
