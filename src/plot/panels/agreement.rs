//! Panels that suit any data: observed against predicted, trends along one column, and residuals.

use std::cmp::Ordering;

use super::super::{Axis, Colour, Dash, Label, Layer, Panel, Prediction, Shape};
use super::distinct;
use super::maps::count_scale;
use crate::data::{Condition, Factor, Layout, Observations};
use crate::inference::residuals::{OutcomeCount, pool};

/// More outcomes than this are pooled with their neighbours along the horizontal axis.
const MOST_POINTS: usize = 600;
/// More points than this are drawn small and without error bars.
const MOST_ERROR_BARS: usize = 60;
const POOLS: usize = 20;
/// More series than this get only their lines.
const MOST_SERIES: usize = 6;
/// The sideways step between the error bars of neighbouring series, in printer's points.
const NUDGE: f64 = 2.5;

pub(super) fn error_bar((x, count): (f64, OutcomeCount)) -> [f64; 4] {
    let [low, high] = count.interval();
    [x, count.share(), low, high]
}

fn axis_for(label: Label, keyed: &[(f64, OutcomeCount)]) -> Axis {
    let axis = Axis::linear(label);
    if keyed.iter().all(|(key, _)| key.fract() == 0.0) { axis.whole_numbers() } else { axis }
}

/// The model's line and the data's points.
fn trend_layers(keyed: Vec<(f64, OutcomeCount)>, most: usize) -> (Layer, Layer) {
    let pools = pool(keyed, most);
    let line = Layer::line(pools.iter().map(|(x, count)| [*x, count.probability()]));
    (line, Layer::error_bars(pools.into_iter().map(error_bar)).colour(Colour::BLUE))
}

/// Each outcome's observed share against its probability.
pub(crate) fn against_prediction(data: &Observations, model: &Prediction) -> Panel {
    Outcomes::new(data, model).against_prediction(false)
}

/// The outcomes of a data set beside a model. Of two options only x is kept, as y adds nothing.
pub(crate) struct Outcomes<'a> {
    data: &'a Observations,
    list: Vec<(&'a Condition, usize, OutcomeCount)>,
}

impl<'a> Outcomes<'a> {
    pub(crate) fn new(data: &'a Observations, model: &Prediction) -> Self {
        let probabilities = model.probabilities(data);
        let mut list = Vec::new();
        for (index, (condition, outcomes)) in data.conditions.iter().zip(data.outcome_ranges()).enumerate() {
            let kept = if condition.group_size.is_none() && outcomes.len() == 2 { 1 } else { outcomes.len() };
            let count = |outcome| OutcomeCount::new(data, index, outcome, probabilities[outcomes.start + outcome]);
            list.extend((0..kept).map(|outcome| (condition, outcome, count(outcome))));
        }
        list.retain(|(_, _, count)| count.trials > 0.0);
        Self { data, list }
    }

    /// Whether there are so many, or so few trials to each, that only pools of them can be read.
    pub(crate) fn are_pooled(&self) -> bool {
        let trials: f64 = self.list.iter().map(|(_, _, count)| count.trials).sum();
        let sparse = self.data.layout != Layout::Shares && trials < 4.0 * self.list.len() as f64;
        self.list.len() > MOST_POINTS || (sparse && self.list.len() > 2 * POOLS)
    }

    fn keyed(&self, key: impl Fn(&Condition, usize, OutcomeCount) -> f64) -> Vec<(f64, OutcomeCount)> {
        self.list.iter().map(|&(condition, outcome, count)| (key(condition, outcome, count), count)).collect()
    }

    /// On axes from 0 to 1, or `zoomed` to the points.
    pub(crate) fn against_prediction(&self, zoomed: bool) -> Panel {
        let keyed = self.keyed(|_, _, count| count.probability());
        let points = if self.are_pooled() { pool(keyed, POOLS) } else { keyed };
        let layer = if points.len() <= MOST_ERROR_BARS {
            Layer::error_bars(points.into_iter().map(error_bar))
        } else {
            Layer::points(points.into_iter().map(|(x, count)| [x, count.share()])).shape(Shape::Dot)
        };
        let shown = distinct([0, 1].into_iter().flat_map(|axis| layer.extent(axis)).filter(|share| share.is_finite()));
        let axis = |label| match shown[..] {
            [low, .., high] if zoomed => Axis::linear(label).around([low, high], 0.04),
            _ => Axis::probability(label),
        };
        Panel::new(axis("predicted share"), axis("observed share"))
            .layer(Layer::line([[0.0, 0.0], [1.0, 1.0]]).colour(Colour::GREY).dash(Dash::Dashed).name("equality"))
            .layer(layer.colour(Colour::BLUE).name("data"))
    }

    /// Observed and predicted shares along the lead of x, or the count at an option, pooled over all else.
    pub(crate) fn trend(&self) -> Panel {
        let (line, points) = trend_layers(self.along_counts(&|_, _| true), POOLS);
        self.count_panel().layers([line.label("model"), points.label("data")])
    }

    /// The same with a series for each level of a column.
    pub(crate) fn trend_by_level(&self, factor: usize) -> Panel {
        let Factor { column, levels } = &self.data.names.factors[factor];
        self.trend_by(&Vec::from_iter(levels.iter().map(|level| Label::literal(level))), &|at, _| at.levels[factor])
            .title(column.clone())
    }

    /// The same with a series for each option.
    pub(crate) fn trend_by_option(&self) -> Panel {
        let names = (0..self.data.names.options.len()).map(|option| Label::option(&self.data.names, option));
        self.trend_by(&Vec::from_iter(names), &|_, option| option)
    }

    fn trend_by(&self, names: &[Label], series_of: &dyn Fn(&Condition, usize) -> usize) -> Panel {
        let mut panel = self.count_panel().own_legend();
        for (index, name) in names.iter().enumerate() {
            let keyed = self.along_counts(&|at, outcome| series_of(at, outcome) == index);
            let (line, points) = trend_layers(keyed, POOLS);
            let nudge = NUDGE * (index as f64 - (names.len() - 1) as f64 / 2.0);
            panel = match names.len() {
                ..=MOST_SERIES => {
                    let layers = [line, points.shape(Shape::series(index)).nudges(vec![nudge; POOLS])];
                    panel.layers(layers.map(|layer| layer.colour(Colour::series(index)).label(name.clone())))
                }
                _ => panel.layer(line.colour(Colour::GREY).label("the model for each").name(name.clone())),
            };
        }
        panel
    }

    fn along_counts(&self, wanted: &dyn Fn(&Condition, usize) -> bool) -> Vec<(f64, OutcomeCount)> {
        let key =
            |at: &Condition, option: usize| if at.seen.len() > 2 { at.seen[option] } else { at.seen[0] - at.seen[1] };
        let kept = self.list.iter().filter(|&&(at, outcome, _)| wanted(at, outcome));
        kept.map(|&(at, outcome, count)| (key(at, outcome), count)).collect()
    }

    fn count_panel(&self) -> Panel {
        let [x, y] = if self.data.option_count() > 2 {
            ["animals at the option", "share of choices"]
        } else {
            ["$n_x$ − $n_y$", "$P_x$"]
        };
        Panel::new(axis_for(x.into(), &self.along_counts(&|_, _| true)), Axis::probability(y))
    }

    /// P_x along one of a formula's columns, with a series each for n_x above, below and equal to n_y. Pooled, an
    /// effect on how strongly the animals follow the majority would cancel between x and y.
    pub(crate) fn covariate_trend(&self, column: usize) -> Panel {
        let name = Label::literal(&self.data.names.covariates[column]);
        let mut panel =
            Panel::new(axis_for(name, &self.keyed(|at, _, _| at.covariates[column])), Axis::probability("$P_x$"));
        let sides = [
            (Ordering::Greater, "$n_x$ > $n_y$"),
            (Ordering::Less, "$n_x$ < $n_y$"),
            (Ordering::Equal, "$n_x$ = $n_y$"),
        ];
        for (index, (side, label)) in sides.into_iter().enumerate() {
            let on_side = self.list.iter().filter(|(at, ..)| at.seen[0].partial_cmp(&at.seen[1]) == Some(side));
            let keyed: Vec<_> = on_side.map(|(at, _, count)| (at.covariates[column], *count)).collect();
            if !keyed.is_empty() {
                let (line, points) = trend_layers(keyed, POOLS / 2);
                let layers = [line, points.shape(Shape::series(index + 1))];
                panel = panel.layers(layers.map(|layer| layer.colour(Colour::series(index + 1)).label(label)));
            }
        }
        panel
    }

    /// The residuals against the prediction, and against the number of animals present.
    pub(crate) fn residuals(&self) -> [Panel; 2] {
        let total = |at: &Condition| at.seen.iter().sum::<f64>() + at.group_size.unwrap_or(0) as f64;
        let totals = distinct(self.data.conditions.iter().map(total));
        let by_total = Axis::new("total count", count_scale(&totals));
        let whole = totals.iter().all(|total| total.fract() == 0.0);
        let by_total = if whole { by_total.whole_numbers() } else { by_total };
        // Summed over a condition's outcomes, data and model always agree, so pools take only its likeliest outcome.
        let likeliest = self.list.chunk_by(|a, b| std::ptr::eq(a.0, b.0)).filter_map(|outcomes| {
            outcomes
                .iter()
                .max_by(|a, b| a.2.expected.total_cmp(&b.2.expected))
                .map(|(at, _, count)| (total(at), *count))
        });
        let along_total = if self.are_pooled() { likeliest.collect() } else { self.keyed(|at, _, _| total(at)) };
        [
            self.residuals_along(Axis::linear("predicted share"), self.keyed(|_, _, count| count.probability())),
            self.residuals_along(by_total, along_total),
        ]
    }

    fn residuals_along(&self, x: Axis, keyed: Vec<(f64, OutcomeCount)>) -> Panel {
        let points = if self.are_pooled() { pool(keyed, MOST_ERROR_BARS) } else { keyed };
        let shape = if points.len() <= MOST_ERROR_BARS { Shape::Circle } else { Shape::Dot };
        let points = Layer::points(points.into_iter().map(|(x, count)| [x, count.residual()]));
        let panel = if self.data.layout == Layout::Shares {
            Panel::new(x, Axis::linear("observed − predicted"))
        } else {
            Panel::new(x, Axis::linear("deviance residual"))
                .layers([-2.0, 2.0].map(|at| Layer::horizontal(at).dash(Dash::Dashed)))
        };
        panel.layer(Layer::horizontal(0.0)).layer(points.shape(shape).colour(Colour::BLUE).name("residual"))
    }
}
