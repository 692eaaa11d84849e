//! P_x against n_x, with a colour for each n_y (Fig. 2C).

use super::super::{Axis, Colour, Dash, Label, Layer, Panel, Prediction, Scale, Shape};
use super::agreement::error_bar;
use super::distinct;
use super::maps::count_scale;
use crate::data::Observations;
use crate::inference::residuals::{OutcomeCount, pool};
use crate::text::significant;

/// Points on a smooth curve.
const STEPS: usize = 101;
/// The sideways step between the error bars of neighbouring series, in printer's points.
const NUDGE: f64 = 2.0;
/// The share of the axis added at each end, for points that were moved aside.
const SIDE_ROOM: f64 = 0.07;
/// More points than this on one curve are pooled with their neighbours.
const MOST_POINTS: usize = 40;

/// Which curves to draw, and how far.
#[derive(Clone, Debug)]
pub(crate) struct Curves {
    pub n_x: [f64; 2],
    pub n_y: Vec<f64>,
    scale: Scale,
    whole: bool,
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
        let points: Vec<_> = data.iter().flat_map(|data| self.n_y.iter().map(|&n_y| points(data, n_y))).collect();
        // A curve with no data beside it would only be an extrapolation.
        let series =
            || self.n_y.iter().enumerate().filter(|(index, _)| points.get(*index).is_none_or(|own| !own.is_empty()));
        let mut panel = Panel::new(self.axis("$n_x$".into()), Axis::probability("$P_x$"));
        let by_model = self.n_y.len() == 1 && models.len() > 1;

        for (order, model) in models.iter().enumerate() {
            let steps = self.steps(model);
            for (index, &n_y) in series() {
                let band = model.band_of_p_x(&steps, n_y);
                panel = panel.layers(band.map(|band| band.colour(Colour::series(index)).of_series(in_full(n_y))));
            }
            for (index, &n_y) in series() {
                let p_x = model.p_x(steps.iter().map(|&n_x| [n_x, n_y]));
                let line = Layer::line(steps.iter().zip(p_x).map(|(&n_x, p_x)| [n_x, p_x]));
                let line = line.dash(Dash::series(order)).name(model.label.clone()).of_series(in_full(n_y));
                panel = panel.layer(if by_model {
                    line.colour(Colour::series(order)).label(model.label.clone())
                } else {
                    line.colour(Colour::series(index)).label(Self::name(n_y))
                });
            }
        }
        for (index, &n_y) in series() {
            let Some(own) = points.get(index) else { break };
            let nudges = own.iter().map(|point| nudge(point, index, &points)).collect();
            let points = Layer::error_bars(own.clone()).nudges(nudges).name("data").of_series(in_full(n_y));
            panel = panel.layer(if by_model {
                points.label("data")
            } else {
                points.colour(Colour::series(index)).shape(Shape::series(index)).label(Self::name(n_y))
            });
        }
        let key =
            |(order, model): (usize, &Prediction)| Layer::line([]).dash(Dash::series(order)).label(model.label.clone());
        panel.layers(models.iter().enumerate().filter(|_| models.len() > 1 && !by_model).map(key))
    }

    pub(crate) fn axis(&self, label: Label) -> Axis {
        let axis = Axis::new(label, self.scale).around(self.ends(), SIDE_ROOM);
        if self.whole { axis.whole_numbers() } else { axis }
    }

    pub(crate) fn name(n_y: f64) -> Label {
        Label::from("$n_y$ = ") + significant(n_y, 6)
    }

    fn ends(&self) -> [f64; 2] {
        let [low, high] = self.n_x;
        if low < high { [low, high] } else { [(low - 1.0).max(0.0), high + 1.0] }
    }

    pub(crate) fn steps(&self, model: &Prediction) -> Vec<f64> {
        let [low, high] = self.ends();
        // A formula that counts animals may mean nothing between whole numbers.
        if self.whole && model.model.core_formula().is_some() {
            let every = if high - low < STEPS as f64 { Scale::LINEAR } else { self.scale };
            return distinct(every.spread([low, high], 2 * STEPS).into_iter().map(f64::round));
        }
        self.scale.spread([low, high], STEPS)
    }
}

/// As [`Curves::name`], with every digit.
fn in_full(n_y: f64) -> Label {
    Label::from("$n_y$ = ") + n_y.to_string()
}

fn points(data: &Observations, n_y: f64) -> Vec<[f64; 4]> {
    let on_curve = data.conditions.iter().enumerate().filter(|(_, condition)| condition.seen[1] == n_y);
    let counts = on_curve.map(|(index, condition)| (condition.seen[0], OutcomeCount::new(data, index, 0, f64::NAN)));
    pool(counts.collect(), MOST_POINTS).into_iter().map(error_bar).collect()
}

/// Moves a point aside only where its error bar would lie on another's. Such bars form a chain, and fan out.
fn nudge(&[x, _, mut low, mut high]: &[f64; 4], series: usize, all: &[Vec<[f64; 4]>]) -> f64 {
    let mut chain = Vec::new();
    for _ in all {
        let touching = |point: &&[f64; 4]| point[0] == x && point[2] <= high && point[3] >= low;
        chain =
            all.iter().enumerate().filter_map(|(index, points)| Some((index, points.iter().find(touching)?))).collect();
        (low, high) = chain.iter().fold((low, high), |(low, high), (_, point)| (low.min(point[2]), high.max(point[3])));
    }
    let rank = chain.iter().position(|&(index, _)| index == series);
    rank.map_or(0.0, |rank| NUDGE * (rank as f64 - 0.5 * (chain.len() - 1) as f64))
}
