//! P_x against n_x, with a colour for each n_y (Fig. 2C).

use super::super::tally::Tally;
use super::super::{Axis, Colour, Dash, Label, Layer, Panel, Prediction, Scale, Shape};
use super::maps::count_scale;
use crate::data::Observations;
use crate::model::Kind;

/// Points on a smooth curve.
const STEPS: usize = 101;
/// The sideways step between the error bars of neighbouring series, in printer's points.
const NUDGE: f64 = 1.5;

/// Which curves to draw, and how far.
#[derive(Clone, Debug)]
pub(crate) struct Curves {
    pub n_x: [f64; 2],
    pub n_y: Vec<f64>,
    scale: Scale,
    whole: bool,
}

/// The distinct values, ascending.
pub(crate) fn distinct(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

impl Curves {
    /// The most that one panel can tell apart.
    pub(crate) const MOST: usize = 7;

    /// Curves over these values of n_x, for these of n_y.
    pub(crate) fn new(n_x: impl IntoIterator<Item = f64>, n_y: impl IntoIterator<Item = f64>) -> Self {
        let n_x = distinct(n_x);
        Self {
            n_x: [n_x.first(), n_x.last()].map(|end| end.copied().unwrap_or(0.0)),
            n_y: distinct(n_y),
            scale: count_scale(&n_x),
            whole: n_x.iter().all(|count| count.fract() == 0.0),
        }
    }

    /// Those that cover every condition of these data sets.
    pub(crate) fn covering(data: &[&Observations]) -> Self {
        let counts = |side: usize| data.iter().flat_map(|data| &data.conditions).map(move |at| at.seen[side]);
        Self::new(counts(0), counts(1))
    }

    /// The data as points and the models as lines. Several models differ in their dashes, or, where there is
    /// only one n_y, in their colours too.
    pub(crate) fn panel(&self, data: Option<&Observations>, models: &[Prediction]) -> Panel {
        let x = Axis::new("$n_x$", self.scale);
        let mut panel = Panel::new(if self.whole { x.whole_numbers() } else { x }, Axis::probability("$P_x$"));
        let by_model = self.n_y.len() == 1 && models.len() > 1;
        let series = |n_y: f64| Label::equations([("n_y", n_y)]);
        for (order, model) in models.iter().enumerate() {
            let steps = self.steps(model);
            for (index, &n_y) in self.n_y.iter().enumerate() {
                let p_x = model.p_x(steps.iter().map(|&n_x| [n_x, n_y]));
                let line = Layer::line(steps.iter().zip(p_x).map(|(&n_x, p_x)| [n_x, p_x]));
                let line = line.dash(Dash::series(order)).name(format!("{}, n_y = {n_y}", model.label));
                panel = panel.layer(if by_model {
                    line.colour(Colour::series(order)).label(model.label.clone())
                } else {
                    line.colour(Colour::series(index)).label(series(n_y))
                });
            }
        }
        for (index, &n_y) in self.n_y.iter().enumerate() {
            let Some(points) = data.map(|data| self.points(data, n_y)) else { break };
            let has_bars = points.iter().any(|point| point[2].is_finite());
            let nudge = if has_bars { NUDGE * (index as f64 - 0.5 * (self.n_y.len() - 1) as f64) } else { 0.0 };
            let points = Layer::error_bars(points).name(format!("data, n_y = {n_y}"));
            panel = panel.layer(if by_model {
                points.label("data")
            } else {
                points.colour(Colour::series(index)).shape(Shape::series(index)).nudge(nudge).label(series(n_y))
            });
        }
        let key =
            |(order, model): (usize, &Prediction)| Layer::line([]).dash(Dash::series(order)).label(model.label.clone());
        panel.layers(models.iter().enumerate().filter(|_| models.len() > 1 && !by_model).map(key))
    }

    fn steps(&self, model: &Prediction) -> Vec<f64> {
        let [low, high] = self.n_x;
        if low == high {
            return Scale::LINEAR.spread(
                [(low - 1.0).max(0.0), high + 1.0],
                if self.whole { 3 - usize::from(low == 0.0) } else { STEPS },
            );
        }
        // A formula that counts animals may mean nothing between whole numbers.
        if self.whole && matches!(model.model.kind, Kind::Formula(_)) {
            let every = if high - low < STEPS as f64 { Scale::LINEAR } else { self.scale };
            return distinct(every.spread(self.n_x, 2 * STEPS).into_iter().map(f64::round));
        }
        self.scale.spread(self.n_x, STEPS)
    }

    fn points(&self, data: &Observations, n_y: f64) -> Vec<[f64; 4]> {
        /// More points than this on one curve are pooled with their neighbours.
        const MOST_POINTS: usize = 40;
        let on_curve = data.conditions.iter().enumerate().filter(|(_, condition)| condition.seen[1] == n_y);
        let tallies = on_curve.map(|(index, condition)| (condition.seen[0], Tally::new(data, index, 0, f64::NAN)));
        super::super::tally::pool(tallies.collect(), MOST_POINTS).into_iter().map(super::agreement::error_bar).collect()
    }
}
