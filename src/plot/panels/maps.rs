//! P_x as a colour over the plane of counts (Figs. 1B and 3).

use super::super::{Axis, ColourMap, ColourScale, Field, Layer, Panel, Prediction, Scale};
use super::distinct;
use crate::data::Observations;
use crate::inference::residuals::OutcomeCount;

/// Points along each side of a model's map.
const MODEL_POINTS: usize = 121;
/// With more conditions than this, dots would hide one another, and the data are pooled in cells.
const MOST_DOTS: usize = 400;
/// Cells along each side of a map of pooled data.
const MOST_CELLS: usize = 32;

pub(crate) fn probability_colours() -> ColourScale {
    ColourScale { map: ColourMap::Rising, axis: Axis::linear("$P_x$").range(0.0, 1.0) }
}

/// Linear, unless half of the positive counts would crowd into the axis's first tenth. `counts` must ascend.
pub(super) fn count_scale(counts: &[f64]) -> Scale {
    let positive = &counts[counts.partition_point(|&count| count <= 0.0)..];
    match positive.last() {
        Some(largest) if positive[(positive.len() - 1) / 2] < 0.1 * largest => {
            Scale::Asinh(positive[positive.len() / 10].max(1e-6 * largest))
        }
        _ => Scale::LINEAR,
    }
}

/// The stretch of n_x and n_y that a map shows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plane {
    pub scale: Scale,
    pub ends: [f64; 2],
}

impl Plane {
    pub(crate) fn up_to(largest: f64) -> Self {
        Self { scale: Scale::LINEAR, ends: [0.0, largest] }
    }

    pub(crate) fn covering(data: &Observations) -> Self {
        let counts = distinct(data.conditions.iter().flat_map(|condition| condition.seen.iter().copied()));
        let largest = counts.last().copied().filter(|&largest| largest > 0.0).unwrap_or(1.0);
        Self { scale: count_scale(&counts), ends: [0.0, largest] }
    }

    fn panel(self) -> Panel {
        let axis = |label: &'static str| Axis::new(label, self.scale).range(self.ends[0], self.ends[1]);
        Panel::new(axis("$n_x$"), axis("$n_y$")).colours(probability_colours())
    }

    /// P_x on a fine grid, for a heat map or its contours.
    pub(crate) fn field(self, model: &Prediction) -> Field {
        let counts = self.scale.spread(self.ends, MODEL_POINTS);
        Field { values: model.p_x(Field::places(&counts, &counts)), x: counts.clone(), y: counts }
    }

    pub(crate) fn model(self, model: &Prediction) -> Panel {
        self.panel().layer(Layer::heat_map(self.field(model)).name(model.label.to_string()))
    }

    /// The observed shares: a dot for each condition, or cells that pool many. A cell without data is grey.
    pub(crate) fn data(self, data: &Observations) -> Panel {
        let counts = data
            .conditions
            .iter()
            .enumerate()
            .map(|(index, at)| (&at.seen, OutcomeCount::new(data, index, 0, f64::NAN)));
        let shown = |count: &f64| (self.ends[0]..=self.ends[1]).contains(count);
        let counts: Vec<_> = counts.filter(|(seen, count)| count.trials > 0.0 && seen.iter().all(shown)).collect();
        if counts.len() <= MOST_DOTS {
            let dots = counts.iter().map(|(seen, count)| [seen[0], seen[1], count.share()]);
            return self.panel().layer(Layer::coloured_points(dots).name("data"));
        }
        let mut centres = distinct(counts.iter().flat_map(|(seen, _)| seen.iter().copied()));
        if centres.len() > 2 * MOST_CELLS {
            // About twenty choices to a cell, as a share of fewer is mostly noise.
            let trials: f64 = counts.iter().map(|(_, count)| count.trials).sum();
            centres = self.scale.spread(self.ends, ((trials / 20.0).sqrt() as usize).clamp(8, MOST_CELLS));
        }
        let borders: Vec<f64> =
            centres.windows(2).map(|pair| self.scale.warp(pair[0]).midpoint(self.scale.warp(pair[1]))).collect();
        let cell = |count: f64| borders.partition_point(|&border| border < self.scale.warp(count));
        let mut cells = vec![OutcomeCount::default(); centres.len().pow(2)];
        for (seen, count) in counts {
            let sum = &mut cells[cell(seen[1]) * centres.len() + cell(seen[0])];
            *sum = sum.add(count);
        }
        let values = cells.into_iter().map(OutcomeCount::share).collect();
        self.panel().layer(Layer::cells(Field { x: centres.clone(), y: centres, values }).name("data"))
    }
}
