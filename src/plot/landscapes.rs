//! The objective over one or two parameters, alone or in a corner plot.

use super::{Axis, Colour, ColourMap, ColourScale, Dash, Field, Figure, Label, Layer, Panel, Scale};
use crate::landscape::{self, Contour, LandscapePanels, Meaning, Others, PanelAxis};
use crate::problem::Objective;
use crate::spelling::AXES;
use crate::text::significant;

/// The one panel of a landscape, or its corner plot.
pub(crate) fn landscape(landscape: &LandscapePanels) -> Figure {
    let profiles = landscape.panels.iter().filter(|panel| panel.axes.len() == 1).count();
    let figure = if let [only] = &landscape.panels[..] {
        Figure::single(landscape_panel(landscape, only).remark(Label::from("Best fit: ") + best_values(only)))
    } else {
        let mut places = Vec::new();
        for panel in &landscape.panels {
            let drawn = landscape_panel(landscape, panel);
            if panel.axes.len() == 1 {
                places.push(Some(drawn.y_on_right().remark(best_values(panel))));
                places.resize(places.len().next_multiple_of(profiles), None);
            } else {
                places.push(Some(drawn));
            }
        }
        let mend = format!("choose one or two parameters with {AXES}");
        Figure::grid(profiles.max(1), places).unlettered().shared_axes().fixed_grid(mend)
    };
    figure.note(explanation(landscape))
}

/// Landscapes of one parameter each, side by side.
pub(crate) fn profiles(landscapes: &[LandscapePanels]) -> Figure {
    const COLUMNS: usize = 4;
    let drawn = |landscape: &LandscapePanels| {
        landscape_panel(landscape, &landscape.panels[0]).remark(best_values(&landscape.panels[0]))
    };
    let figure = Figure::grid(COLUMNS.min(landscapes.len()), landscapes.iter().map(drawn));
    figure.unlettered().note(explanation(&landscapes[0]))
}

fn best_values(panel: &landscape::Panel) -> Label {
    Label::equations(panel.axes.iter().map(|axis| (axis.name.as_str(), axis.best)))
}

/// The sentences that a reader needs for this landscape, and no others.
fn explanation(landscape: &LandscapePanels) -> String {
    let maps = || landscape.panels.iter().filter(|panel| panel.axes.len() == 2);
    let joint = maps().filter_map(|map| map.contour).any(|contour| contour.meaning != Meaning::Chosen);
    let undefined = maps().flat_map(|map| &map.values).any(|value| !value.is_finite());
    let enclosed =
        maps().any(|map| map.contour.is_some_and(|contour| map.values.iter().all(|&value| value < contour.level)));
    let unreached =
        landscape.panels.iter().filter_map(|panel| panel.contour).any(|contour| contour.level < landscape.best_value);
    let sentences = [
        (landscape.objective == Objective::Likelihood, "ΔNLL: the negative log-likelihood above that of the best fit."),
        (true, others(landscape)),
        (joint && landscape.others == Others::Minimised, "On a map the confidence region is joint."),
        (undefined, "Grey: the model is undefined, or rules the data out."),
        (enclosed, "A map with no dashed line lies wholly within it."),
        (unreached, "Not even the best fit reaches the level of the dashed line."),
    ];
    Vec::from_iter(sentences.into_iter().filter_map(|(needed, sentence)| needed.then_some(sentence))).join(" ")
}

pub(super) fn others(landscape: &LandscapePanels) -> &'static str {
    match landscape.others {
        Others::Minimised => "Any other free parameter takes its best value at each point.",
        Others::HeldAtBest => "A slice: any other parameter is held at the best fit.",
    }
}

/// A profile or a heat map, with the best fit and the contour.
pub(crate) fn landscape_panel(landscape: &LandscapePanels, panel: &landscape::Panel) -> Panel {
    let height = |value: f64| if value.is_finite() { value - baseline(landscape) } else { f64::NAN };
    let axis = |axis: &PanelAxis| {
        let [low, high] = [axis.values.first(), axis.values.last()].map(|end| end.copied().unwrap_or(axis.best));
        Axis::new(Label::symbol(&axis.name), Scale::Spaced(axis.spacing)).range(low, high)
    };
    let outline = |layer: Layer, contour: Contour| {
        layer.colour(Colour::BLACK).dash(Dash::Dashed).label(contour_name(landscape, contour))
    };
    let across = &panel.axes[0];
    let Some(up) = panel.axes.get(1) else {
        let profile = Layer::line(across.values.iter().zip(&panel.values).map(|(&x, &value)| [x, height(value)]));
        return Panel::new(axis(across), height_axis(landscape, &[panel], false))
            .layers(panel.contour.map(|contour| outline(Layer::horizontal(height(contour.level)), contour)))
            .layer(profile.colour(Colour::BLUE).name("profile"))
            .layer(Layer::marker([across.best, height(landscape.best_value)]).label("best fit"));
    };
    let rows = up.values.len();
    let values = (0..rows).flat_map(|row| panel.values.iter().skip(row).step_by(rows)).map(|&value| height(value));
    let field = Field { x: across.values.clone(), y: up.values.clone(), values: values.collect() };
    let maps: Vec<&landscape::Panel> = landscape.panels.iter().filter(|panel| panel.axes.len() == 2).collect();
    let contour = panel.contour.map(|contour| outline(Layer::contour(field.clone(), height(contour.level)), contour));
    Panel::new(axis(across), axis(up))
        .colours(ColourScale { map: ColourMap::Falling, axis: height_axis(landscape, &maps, true) })
        .layer(Layer::heat_map(field).name("landscape"))
        .layers(contour)
        .layer(Layer::marker([across.best, up.best]).label("best fit"))
}

/// Only differences of a log-likelihood mean anything, while an RMSE is read as it stands.
pub(super) fn baseline(landscape: &LandscapePanels) -> f64 {
    if landscape.objective == Objective::Likelihood { landscape.best_value } else { 0.0 }
}

pub(super) fn height_name(landscape: &LandscapePanels) -> &'static str {
    if landscape.objective == Objective::Likelihood { "ΔNLL" } else { "RMSE" }
}

pub(super) fn contour_name(landscape: &LandscapePanels, contour: Contour) -> String {
    match (contour.meaning, landscape.others) {
        (Meaning::Confidence(level), Others::Minimised) => format!("{}% confidence", significant(100.0 * level, 6)),
        (Meaning::Confidence(level), Others::HeldAtBest) => format!("{}% threshold", significant(100.0 * level, 6)),
        (Meaning::Chosen, _) => format!("{} = {}", landscape.objective.label(), contour.level),
    }
}

/// The scale and ends for these panels' heights: compressed where far-off values would flatten the valley.
pub(super) fn heights(landscape: &LandscapePanels, panels: &[&landscape::Panel]) -> (Scale, [f64; 2]) {
    let low = landscape.best_value - baseline(landscape);
    // Reach at least 1.5 times the contour's height, so that a flat landscape's rounding errors are not magnified.
    let contours = panels.iter().filter_map(|panel| panel.contour).map(|contour| contour.level);
    let values = panels.iter().flat_map(|panel| panel.values.iter().copied());
    let values = values.chain(contours.map(|level| level + 0.5 * (level - landscape.best_value)));
    let high = values.filter(|value| value.is_finite()).fold(landscape.best_value, f64::max) - baseline(landscape);
    let scale = match landscape.objective {
        Objective::Likelihood if high > 25.0 => Scale::Asinh(1.0),
        Objective::Rmse if high > 4.0 * low && high < 1e3 * low => Scale::LOG,
        _ => Scale::LINEAR,
    };
    (scale, [low, high])
}

fn height_axis(landscape: &LandscapePanels, panels: &[&landscape::Panel], for_colours: bool) -> Axis {
    let (scale, ends) = heights(landscape, panels);
    Axis::new(height_name(landscape), scale).around(ends, if for_colours { 0.0 } else { 0.07 })
}
