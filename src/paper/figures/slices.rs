//! The misfit over one or two parameters, with the others held at the paper's values (Figs. S2, S6 and S8).

use crate::Result;
use crate::backend::Backend;
use crate::design::Experiment;
use crate::grid::Space;
use crate::landscape::{self, LandscapePanels, LandscapeView};
use crate::model::ParameterSpec;
use crate::optimise::optimum_from_cells;
use crate::plot::{Colour, Dash, Layer, Panel, Shape, landscape_panel};
use crate::problem::{Objective, Problem};

/// Cells in the search for a slice's lowest point.
const SEARCH_CELLS: u64 = 1024;

pub(super) struct Slice {
    pub landscape: LandscapePanels,
    /// The paper's values of the parameters shown.
    published: Vec<f64>,
}

impl Slice {
    /// `ranges` are written as for `-p`. Without a `level`, the outline is the 95% threshold.
    pub(super) fn new(
        published: &Experiment,
        objective: Objective,
        ranges: &[&str],
        level: Option<f64>,
        backend: &Backend,
    ) -> Result<Self> {
        let problem = Problem::new(published.problem.data.clone(), published.problem.model.clone(), Some(objective))?;
        let mut specs: Vec<ParameterSpec> = ranges.iter().map(|range| range.parse()).collect::<Result<_>>()?;
        let axes: Vec<String> = specs.iter().map(|spec| spec.name.clone()).collect();
        let held = problem.model.parameters.iter().filter(|parameter| !axes.contains(&parameter.name));
        specs.extend(held.map(|parameter| ParameterSpec::fixed(&parameter.name, published.value(&parameter.name))));
        let space = Space::new(&problem.model, &specs)?;
        let best = optimum_from_cells(&problem, &space, backend, SEARCH_CELLS)?;
        let published = axes.iter().map(|name| published.value(name)).collect();
        let request = LandscapeView { axes, slice: true, level, confidence: 0.95, of_many: None };
        Ok(Self { landscape: landscape::around(&problem, &space, &best.parameters, &request, backend)?, published })
    }

    /// As `landscape` draws it, with the paper's values marked.
    pub(super) fn panel(&self) -> Panel {
        let mark = match self.published[..] {
            [x, y] => Layer::points([[x, y]]).shape(Shape::Diamond).colour(Colour::BLACK),
            _ => Layer::vertical(self.published[0]).colour(Colour::BLACK).dash(Dash::Dotted),
        };
        landscape_panel(&self.landscape, &self.landscape.panels[0]).layer(mark.label("the paper's values"))
    }
}
