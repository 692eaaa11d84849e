//! Panels that suit any data: observed against predicted, trends along one column, and residuals.

use std::cmp::Ordering;

use super::super::{Axis, Colour, Dash, Label, Layer, Panel, Prediction, Shape};
use super::distinct;
use super::maps::count_scale;
use crate::data::{Condition, Factor, Layout, Observations};
use crate::inference::residuals::{OutcomeCount, pool, pool_members};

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

/// Each outcome's observed share against its probability.
pub(crate) fn against_prediction(data: &Observations, model: &Prediction) -> Panel {
    Outcomes::new(data, model).against_prediction(false)
}

/// The outcomes of a data set beside a model. Of two options only x is kept, as y adds nothing.
pub(crate) struct Outcomes<'a> {
    data: &'a Observations,
    model: &'a Prediction<'a>,
    list: Vec<(&'a Condition, usize, OutcomeCount)>,
}

impl<'a> Outcomes<'a> {
    pub(crate) fn new(data: &'a Observations, model: &'a Prediction<'a>) -> Self {
        let probabilities = model.probabilities(data);
        let mut list = Vec::new();
        for (index, (condition, outcomes)) in data.conditions.iter().zip(data.outcome_ranges()).enumerate() {
            let kept = if condition.group_size.is_none() && outcomes.len() == 2 { 1 } else { outcomes.len() };
            let count = |outcome| OutcomeCount::new(data, index, outcome, probabilities[outcomes.start + outcome]);
            list.extend((0..kept).map(|outcome| (condition, outcome, count(outcome))));
        }
        list.retain(|(_, _, count)| count.trials > 0.0);
        Self { data, model, list }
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

    /// The model's band and line, and the data's points. `keyed` has an x for every outcome, and NaN for one left out.
    fn trend_layers(&self, keyed: Vec<(f64, OutcomeCount)>, most: usize) -> (Option<Layer>, Layer, Layer) {
        let (members, pools) = (pool_members(&keyed, most), pool(keyed, most));
        let weighted = |at: &usize| (self.list[*at].0, self.list[*at].1, self.list[*at].2.trials);
        let pooled = pools.iter().zip(&members).map(|((x, _), members)| (*x, members.iter().map(weighted).collect()));
        let band = self.model.band(self.data, pooled);
        let line = Layer::line(pools.iter().map(|(x, count)| [*x, count.probability()]));
        (band, line, Layer::error_bars(pools.into_iter().map(error_bar)).colour(Colour::BLUE))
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
        let (band, line, points) = self.trend_layers(self.along_counts(&|_, _| true), POOLS);
        let band = band.map(|band| band.colour(Colour::BLACK));
        self.count_panel().layers(band).layers([line.label("model"), points.label("data")])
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
            let (band, line, points) = self.trend_layers(keyed, POOLS);
            let colour = if names.len() <= MOST_SERIES { Colour::series(index) } else { Colour::GREY };
            panel = panel.layers(band.map(|band| band.colour(colour).of_series(name.clone())));
            let nudge = NUDGE * (index as f64 - (names.len() - 1) as f64 / 2.0);
            panel = match names.len() {
                ..=MOST_SERIES => {
                    let layers = [line, points.shape(Shape::series(index)).nudges(vec![nudge; POOLS])];
                    panel.layers(layers.map(|layer| layer.colour(colour).label(name.clone())))
                }
                _ => panel.layer(line.colour(colour).label("the model for each").name(name.clone())),
            };
        }
        panel
    }

    fn along_counts(&self, wanted: &dyn Fn(&Condition, usize) -> bool) -> Vec<(f64, OutcomeCount)> {
        let key =
            |at: &Condition, option: usize| if at.seen.len() > 2 { at.seen[option] } else { at.seen[0] - at.seen[1] };
        self.keyed(|at, outcome, _| if wanted(at, outcome) { key(at, outcome) } else { f64::NAN })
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
            let on_side = |at: &Condition| at.seen[0].partial_cmp(&at.seen[1]) == Some(side);
            if self.list.iter().any(|(at, ..)| on_side(at)) {
                let keyed = self.keyed(|at, _, _| if on_side(at) { at.covariates[column] } else { f64::NAN });
                let (band, line, points) = self.trend_layers(keyed, POOLS / 2);
                panel = panel.layers(band.map(|band| band.colour(Colour::series(index + 1)).of_series(label)));
                let layers = [line, points.shape(Shape::series(index + 1))];
                panel = panel.layers(layers.map(|layer| layer.colour(Colour::series(index + 1)).label(label)));
            }
        }
        panel.own_legend()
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
