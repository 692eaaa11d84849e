//! The paper's own search: two parameters at a time, in turn, from several starts.

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::Point;
use crate::backend::Backend;
use crate::grid::Grid;
use crate::problem::Problem;
use crate::progress::{Stage, Steps};
use crate::scan::scan;
use crate::{Error, Result, random};

/// Values this close, relatively, are the same optimum.
const SAME_VALUE: f64 = 1e-10;

/// The outcome of searching two parameters at a time.
#[derive(Clone, Debug)]
pub(crate) struct Pairs {
    /// The cell at which each start came to rest, best first.
    pub ends: Vec<Point>,
    /// How many of them are as good as the first.
    pub agreeing: usize,
    /// The cells evaluated, and the invalid ones among them.
    pub cells: u64,
    pub invalid: u64,
}

/// From each of `starts` random cells of `grid`, moves to the best cell of each plane through it,
/// until no plane has a better one.
pub(crate) fn search_pairs(
    problem: &Problem,
    grid: &Grid,
    backend: &Backend,
    starts: usize,
    seed: u64,
) -> Result<Pairs> {
    let axes = grid.axes.len();
    let mut planes: Vec<Vec<usize>> = (0..axes).flat_map(|b| (0..b).map(move |a| vec![a, b])).collect();
    if planes.is_empty() {
        planes.push((0..axes).collect());
    }
    let mut search = PlaneScans { problem, grid, backend, known: FxHashMap::default(), cells: 0, invalid: 0 };
    let (mut ends, steps) = (Vec::new(), Steps::begin(Stage::Refine, starts as u64));
    for start in 0..starts {
        let parameters = grid.parameters(random::stream(seed, "pairs", start as u64).random_range(0..grid.cells()));
        let mut here = Point { parameters, value: f64::INFINITY };
        let mut unchanged = 0;
        for plane in planes.iter().cycle() {
            match search.best_in_plane(plane, &here.parameters)?.filter(|best| best.value < here.value) {
                Some(best) => (here, unchanged) = (best, 1),
                None => unchanged += 1,
            }
            if unchanged >= planes.len() {
                break;
            }
        }
        ends.push(here);
        steps.advance(1);
    }
    ends.sort_by(|a, b| a.value.total_cmp(&b.value));
    let agreeing = ends.iter().filter(|end| end.value - ends[0].value <= SAME_VALUE * ends[0].value.abs()).count();
    Ok(Pairs { ends, agreeing, cells: search.cells, invalid: search.invalid })
}

struct PlaneScans<'a> {
    problem: &'a Problem,
    grid: &'a Grid,
    backend: &'a Backend,
    /// The best cell of each plane scanned so far, by the values that the plane holds fixed.
    known: FxHashMap<Vec<Option<u64>>, Option<Point>>,
    cells: u64,
    invalid: u64,
}

impl PlaneScans<'_> {
    /// None if no cell of the plane is valid.
    fn best_in_plane(&mut self, axes: &[usize], through: &[f64]) -> Result<Option<Point>> {
        let axes = axes.iter().map(|&axis| &self.grid.axes[axis]);
        let mut key: Vec<Option<u64>> = through.iter().map(|value| Some(value.to_bits())).collect();
        axes.clone().for_each(|axis| key[axis.parameter] = None);
        if let Some(best) = self.known.get(&key) {
            return Ok(best.clone());
        }
        let free = axes.map(|axis| (axis.parameter, axis.values.clone())).collect();
        let plane = Grid::from_values(self.problem, through.to_vec(), free)?;
        let (best, invalid) = match scan(self.problem, &plane, self.backend, 1) {
            Ok(found) => {
                let best = &found.best[0];
                (Some(Point { parameters: best.parameters.clone(), value: best.value }), found.invalid)
            }
            Err(Error::Failed(_)) => (None, plane.cells()),
            Err(other) => return Err(other),
        };
        self.cells += plane.cells();
        self.invalid += invalid;
        self.known.insert(key, best.clone());
        Ok(best)
    }
}
