//! The figure of a fit in which the animals differ.

use super::fits::{POOLED, columns_for, explained, trends};
use super::panels::Curves;
use super::{Axis, Colour, Dash, Figure, Label, Layer, Panel, Prediction, Scale as AxisScale, Shape};
use crate::data::Observations;
use crate::inference::{Fit, OwnValue};
use crate::model::{Deviates, Link, Scale};
use crate::text::significant;

/// Of more animals, so many are drawn, at even steps of their ranks.
const MOST_ANIMALS: usize = 100;
/// More than this are drawn as small dots.
const MOST_MARKS: usize = 60;

/// Each animal's curve about the population's, each one's own values, and the data against the fit. A `band`
/// goes about the average.
pub(crate) fn animals(fit: &Fit, band: bool) -> Figure {
    let (data, model) = (&fit.problem.data, Prediction::of_fit(fit, band));
    let varied = Vec::from_iter(fit.problem.model.map().into_iter().flat_map(|map| map.varied_links()));
    let mut panels = Vec::from_iter(varied.first().map(|link| curves(fit, link, &model)));
    panels.extend(varied.iter().map(|link| own_values(fit, link)));
    panels.extend(trends(data, &model));
    let level = significant(100.0 * fit.confidence, 6);
    let figure = Figure::grid(columns_for(panels.len()), panels.into_iter().map(Panel::own_legend)).aspect(0.9);
    let figure = figure.note(format!("Each individual's own value has its {level}% interval."));
    let figure = explained(figure, &format!("{POOLED}, beside the population's average"), data).with_options_of(data);
    let all = fit.individuals.len();
    let figure = if all > MOST_ANIMALS {
        figure.lasting_note(format!("{MOST_ANIMALS} of the {all} individuals are drawn, at even steps of rank."))
    } else {
        figure
    };
    figure.title(model.title())
}

/// The animals to draw, by their own values of one parameter.
fn ranked(fit: &Fit, link: &Link) -> Vec<usize> {
    let is_own = |value: &&OwnValue| link.positions().any(|at| fit.problem.model.parameters[at].name == value.name);
    let own = |at: usize| fit.individuals[at].values.iter().find(is_own).map_or(f64::NAN, |value| value.estimate);
    let mut all = Vec::from_iter(0..fit.individuals.len());
    all.sort_by(|&a, &b| own(a).total_cmp(&own(b)));
    let drawn = all.len().min(MOST_ANIMALS);
    (0..drawn).map(|rank| all[rank * (all.len() - 1) / (drawn - 1).max(1)]).collect()
}

/// The condition of `among` with the most trials whose numeric columns are the middle ones.
fn typical(data: &Observations, mut among: Vec<(usize, f64)>) -> usize {
    let covariates = |&(condition, _): &(usize, f64)| &data.conditions[condition].covariates;
    among.sort_by(|a, b| covariates(a).partial_cmp(covariates(b)).unwrap_or(std::cmp::Ordering::Equal));
    let middle = covariates(&among[among.len() / 2]);
    among.iter().filter(|it| covariates(it) == middle).max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |it| it.0)
}

/// A whole count by which the average curve has long made nearly all of its change.
fn before_plateau(model: &Prediction, curve: &Curves) -> f64 {
    const NEARLY_ALL: f64 = 0.95;
    let (steps, n_y) = (curve.steps(model), curve.n_y[0]);
    let p_x = model.p_x(steps.iter().map(|&n_x| [n_x, n_y]));
    let (first, last) = (p_x[0], p_x[p_x.len() - 1]);
    let unsettled = p_x.iter().rposition(|p_x| (p_x - last).abs() > (1.0 - NEARLY_ALL) * (first - last).abs());
    unsettled.map_or(f64::INFINITY, |step| (2.0 * steps[step]).ceil().max(n_y + 3.0))
}

/// Along the count at the first option, with the fewest animals at the others that the data have.
fn curves(fit: &Fit, link: &Link, model: &Prediction) -> Panel {
    let data = &fit.problem.data;
    let n_y = data.conditions.iter().map(|condition| condition.seen[1]).fold(f64::INFINITY, f64::min);
    let model =
        model.clone().held_at(data, typical(data, data.trials_by_condition().into_iter().enumerate().collect()));
    let counts =
        Vec::from_iter(data.conditions.iter().map(|condition| condition.seen[0]).chain([n_y, data.largest_count()]));
    let end = before_plateau(&model, &Curves::new(counts.iter().copied(), [n_y]));
    let span = Curves::new(counts.into_iter().map(|count| count.min(end)), [n_y]);
    let steps = span.steps(&model);
    let line = |model: &Prediction, animal: Option<Deviates>| {
        let mut model = model.clone();
        model.animal = animal;
        let p_x = model.p_x(steps.iter().map(|&n_x| [n_x, n_y]));
        Layer::line(steps.iter().zip(p_x).map(|(&n_x, p_x)| [n_x, p_x]))
    };
    let own = ranked(fit, link).into_iter().map(|at| &fit.individuals[at]);
    let own = own
        .map(|it| line(&model, Some(it.deviates)).colour(Colour::LIGHT_GREY).label("individuals").name(it.id.clone()));
    let (x, y, others) = match &data.names.options[..] {
        [_, _, _, ..] => (
            Label::from("animals at ") + Label::option(&data.names, 0),
            Label::from("share choosing ") + Label::option(&data.names, 0),
            format!("{n_y} at the others").into(),
        ),
        _ => (Label::from("$n_x$"), Label::from("$P_x$"), Curves::name(n_y)),
    };
    let held = model.held_values();
    Panel::new(span.axis(x), Axis::probability(y))
        .title(if held.is_empty() { others } else { others + ", " + held })
        .layers(own)
        .layers(
            model.band_of_p_x(&steps, n_y).map(|band| band.colour(Colour::BLUE).of_series("average").label("average")),
        )
        .layer(line(&model, Some(Deviates::default())).colour(Colour::RED).label("median"))
        .layer(line(&model, None).dash(Dash::Dashed).label("average"))
}

/// In rank order, with a colour for each level of an effect.
fn own_values(fit: &Fit, link: &Link) -> Panel {
    let (model, ranked) = (&fit.problem.model, ranked(fit, link));
    let reported = model.reported(&fit.best.parameters);
    let (mut layers, mut ends) = (Vec::new(), Vec::new());
    for (level, position) in link.positions().enumerate() {
        let name = &model.parameters[position].name;
        let own = |(rank, &at): (usize, &usize)| {
            let OwnValue { estimate, low, high, .. } =
                *fit.individuals[at].values.iter().find(|value| value.name == *name)?;
            Some([rank as f64 + 1.0, estimate, low, high])
        };
        let points = Vec::from_iter(ranked.iter().enumerate().filter_map(own));
        ends.extend(points.iter().flat_map(|point| [point[2], point[3]]));
        let shape = if ranked.len() > MOST_MARKS { Shape::Dot } else { Shape::series(level) };
        let points = Layer::error_bars(points).colour(Colour::series(level)).shape(shape).name(name.clone());
        let (median, label) =
            (Layer::horizontal(reported[position]), link.effect.as_ref().map(|effect| effect.levels[level].clone()));
        layers.extend(match label {
            Some(label) => [median.colour(Colour::series(level)), points.label(label)],
            None => [median.colour(Colour::RED).label("median"), points],
        });
    }
    let (least, most) = ends.iter().fold((f64::INFINITY, 0.0), |(least, most), &end| (end.min(least), end.max(most)));
    let is_wide = matches!(link.parameter.scale, Scale::Log | Scale::LogLog) && most > 10.0 * least;
    let y = Axis::new(Label::symbol(&link.parameter.name), if is_wide { AxisScale::LOG } else { AxisScale::LINEAR });
    let x = Axis::linear("individuals, by rank").range(0.3, ranked.len() as f64 + 0.7).whole_numbers();
    Panel::new(x, y).layers(layers)
}
