//! A posterior's marginals and pairs, and its predictive check.

use super::fits::columns_for;
use super::{Axis, Colour, ColourMap, ColourScale, Dash, Field, Figure, Label, Layer, Panel, Prediction, Scale};
use crate::posterior::predictive::PredictiveCheck;
use crate::posterior::{Marginal, Posterior};
use crate::text::significant;

/// With more parameters, only their marginals are drawn.
const MOST_PAIRED: usize = 6;
const BINS: usize = 30;
/// The mass that may lie beyond each end of an axis.
const TAIL: f64 = 1e-3;

/// One parameter, in bins.
struct Binned<'a> {
    marginal: &'a Marginal,
    scale: Scale,
    edges: Vec<f64>,
    /// The bin of each weighted sample; none beyond the ends.
    bins: Vec<Option<usize>>,
}

impl Binned<'_> {
    fn axis(&self) -> Axis {
        Axis::new(Label::symbol(&self.marginal.name), self.scale).range(self.edges[0], self.edges[BINS])
    }

    fn middles(&self) -> Vec<f64> {
        self.scale.spread([self.edges[0], self.edges[BINS]], 2 * BINS + 1).into_iter().skip(1).step_by(2).collect()
    }
}

/// A corner plot; with nothing free, the data against the model.
pub(crate) fn posterior(posterior: &Posterior) -> Figure {
    let (fit, samples) = (&posterior.fit, &posterior.integral.samples);
    let weights = Vec::from_iter(samples.weighted().map(|(_, weight)| weight));
    let binned = posterior.priors.each.iter().zip(&posterior.marginals).map(|(prior, marginal)| {
        let [low, high] = samples.quantiles(|sample| marginal.quantity.at(fit, &sample.parameters), [TAIL, 1.0 - TAIL]);
        let scale = if high > 3.0 * low { Scale::Spaced(prior.spacing()) } else { Scale::LINEAR };
        let edges = scale.spread([low, high], BINS + 1);
        let values = samples.weighted().map(|(sample, _)| marginal.quantity.at(fit, &sample.parameters));
        let bin =
            |value: f64| (low..=high).contains(&value).then(|| edges[1..BINS].partition_point(|&edge| edge <= value));
        Binned { marginal, scale, bins: values.map(bin).collect(), edges }
    });
    let binned = Vec::from_iter(binned);
    let level = format!("{}% credible interval", significant(100.0 * fit.confidence, 6));
    let alone = |one: &Binned| histogram(one, &weights, &level);
    match binned.len() {
        0 => super::fits::fit(&fit.problem.data, &Prediction::best(fit)),
        1 => Figure::single(alone(&binned[0])),
        count @ ..=MOST_PAIRED => {
            let place = |at: usize| match (at / count, at % count) {
                (row, column) if column < row => Some(pair([&binned[column], &binned[row]], &weights)),
                (row, column) => (column == row).then(|| alone(&binned[row]).y_on_right()),
            };
            Figure::grid(count, (0..count * count).map(place))
                .unlettered()
                .shared_axes()
                .fixed_grid("plot the pairs that matter from the posterior's draws".into())
        }
        count => Figure::grid(columns_for(count), binned.iter().map(alone)).unlettered(),
    }
}

fn histogram(one: &Binned, weights: &[f64], level: &str) -> Panel {
    let mut masses = vec![0.0; BINS];
    one.bins
        .iter()
        .zip(weights)
        .filter_map(|(bin, weight)| Some(((*bin)?, weight)))
        .for_each(|(bin, weight)| masses[bin] += weight);
    let bars = one.edges.windows(2).zip(masses).map(|(edges, mass)| [edges[0], edges[1], mass]);
    let end = |at: f64| Layer::vertical(at).colour(Colour::BLACK).dash(Dash::Dashed).label(level.to_owned());
    let Marginal { name, median, low, high, .. } = one.marginal;
    Panel::new(one.axis(), Axis::linear("probability").starting_at(0.0))
        .remark(Label::equations([(&name[..], *median)]))
        .layer(Layer::bars(bars).name("posterior"))
        .layer(Layer::vertical(*median).colour(Colour::RED).label("median"))
        .layers([*low, *high].map(end))
}

fn pair([across, up]: [&Binned; 2], weights: &[f64]) -> Panel {
    let mut masses = vec![0.0; BINS * BINS];
    for ((column, row), weight) in across.bins.iter().zip(&up.bins).zip(weights) {
        column.zip(*row).into_iter().for_each(|(column, row)| masses[row * BINS + column] += weight);
    }
    let peak = masses.iter().copied().fold(0.0, f64::max);
    let field = Field { x: across.middles(), y: up.middles(), values: masses.iter().map(|mass| mass / peak).collect() };
    let colours =
        ColourScale { map: ColourMap::Rising, axis: Axis::linear("density, against the highest").range(0.0, 1.0) };
    Panel::new(across.axis(), up.axis()).colours(colours).layer(Layer::cells(field).name("posterior"))
}

pub(crate) fn predictive(check: &PredictiveCheck) -> Figure {
    let ranges = check.pools.iter().map(|it| [it.expected, 0.0, it.range[0] - it.expected, it.range[1] - it.expected]);
    let observed = check.pools.iter().map(|it| [it.expected, it.observed - it.expected]);
    let panel = Panel::new(Axis::linear("expected share"), Axis::linear("share, less the expected"))
        .layer(Layer::error_bars(ranges).colour(Colour::GREY).label("95% of simulated data"))
        .layer(Layer::points(observed).colour(Colour::RED).label("data"));
    Figure::single(panel).note("Outcomes that are about equally likely are pooled.")
}
