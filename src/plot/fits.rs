//! Figures of data beside models, in the form that suits the data.

use super::panels::{Curves, Outcomes, Plane, against_prediction, distribution, split_grid};
use super::{Dash, Figure, Label, Layer, Panel, Prediction};
use crate::data::{Layout, Observations};
use crate::inference::{Bootstrap, BootstrapInterval, Groups};

/// The most panels of groups or models in one figure.
const MOST_PANELS: usize = 24;
pub(super) const POOLED: &str = "Points: the data, pooled over whatever a panel does not show";

/// Data, and a model that was fitted to them.
pub(crate) struct Fitted<'a> {
    pub data: &'a Observations,
    /// Its label is the title of its panel.
    pub model: Prediction<'a>,
}

impl<'a> Fitted<'a> {
    pub(crate) fn groups(Groups { header, fits: groups, .. }: &'a Groups, band: bool) -> Vec<Self> {
        let label = |value: &str| format!("{header} = {value}");
        groups
            .iter()
            .map(|(value, fit)| Self {
                data: &fit.problem.data,
                model: Prediction::of_fit(fit, band).label(label(value)),
            })
            .collect()
    }
}

/// The data against one model: curves, maps or histograms.
pub(crate) fn fit(data: &Observations, model: &Prediction) -> Figure {
    let figure = if data.layout == Layout::Groups {
        split_grid(data, std::slice::from_ref(model))
    } else if data.option_count() > 2 || model.model.uses_columns() {
        let panels = trends(data, model);
        explained(Figure::grid(columns_for(panels.len()), panels).aspect(0.9), POOLED, data)
    } else {
        curves(data, model).unwrap_or_else(|| maps(data, model))
    };
    let figure =
        if model.model.varies() { figure.note("The model is the average over the population.") } else { figure };
    figure.with_options_of(data).title(model.title())
}

fn curves(data: &Observations, model: &Prediction) -> Option<Figure> {
    let all = Curves::covering(&[data]);
    let parts = all.n_y.len().div_ceil(Curves::MOST).max(1);
    // Curves through a point or two each would show less than a map does.
    if parts > 2 || (parts == 2 && data.conditions.len() < 3 * all.n_y.len()) {
        return None;
    }
    let panel = |n_y: &[f64]| {
        let mut part = all.clone();
        part.n_y = n_y.to_vec();
        let panel = part.panel(Some(data), std::slice::from_ref(model));
        if parts > 1 { panel.own_legend() } else { panel }
    };
    let figure = Figure::grid(parts, all.n_y.chunks(all.n_y.len().div_ceil(parts).max(1)).map(panel));
    Some(explained(figure.shared_axes().aspect(0.85), "Lines: the model. Points: the data", data))
}

fn maps(data: &Observations, model: &Prediction) -> Figure {
    let plane = Plane::covering(data);
    let observed = plane.data(data).title("Data");
    let pooled = observed.has_heat_map();
    let mut panels = vec![observed, plane.model(model).title("Model")];
    // A map has no curve for a band to go about.
    panels.extend(model.band_name().map(|_| Outcomes::new(data, model).trend().title("Pooled").own_legend()));
    let figure = Figure::grid(panels.len(), panels).shared_axes();
    let figure = if model.band_name().is_some() { explained(figure, POOLED, data) } else { figure };
    if pooled { figure.note("Each cell of the data pools the conditions in it; a grey one has none.") } else { figure }
}

/// The data beside the model along each thing that it depends on, then against its predictions.
pub(super) fn trends(data: &Observations, model: &Prediction) -> Vec<Panel> {
    let (outcomes, mut panels) = (Outcomes::new(data, model), Vec::new());
    if data.layout != Layout::Groups {
        let has_many = data.option_count() > 2;
        panels.extend((0..data.names.factors.len()).map(|factor| outcomes.trend_by_level(factor)));
        panels.extend((has_many && model.model.wants_preference()).then(|| outcomes.trend_by_option()));
        let curves = shared_curves(&[Fitted { data, model: model.clone() }]);
        panels.extend(curves.map(|curves| curves.panel(Some(data), std::slice::from_ref(model))));
        panels.extend(panels.is_empty().then(|| outcomes.trend()));
        panels.extend(
            (0..data.names.covariates.len()).filter(|_| !has_many).map(|column| outcomes.covariate_trend(column)),
        );
        panels.truncate(MOST_PANELS);
    }
    panels.push(outcomes.against_prediction(false));
    panels
}

/// One small panel for each group of rows, on the same axes.
pub(crate) fn fits_by_group(groups: &[Fitted]) -> Figure {
    let curves = shared_curves(groups);
    side_by_side(groups, curves.as_ref(), None)
}

/// One panel for each model of the same data, then all on the curve where they differ most (Fig. S9).
pub(crate) fn comparison(data: &Observations, models: &[Prediction]) -> Figure {
    let fits: Vec<Fitted> = models.iter().map(|model| Fitted { data, model: model.clone() }).collect();
    let curves = shared_curves(&fits);
    let together = curves.clone().filter(|_| models.len() > 1).and_then(|mut curves| {
        let models = &models[..models.len().min(Curves::MOST - 1)];
        let p_x: Vec<Vec<f64>> = models.iter().map(|model| model.probabilities(data)).collect();
        let disagreement = |n_y: &f64| -> f64 {
            let on_curve = (0..data.conditions.len()).filter(|&index| data.conditions[index].seen[1] == *n_y);
            on_curve
                .flat_map(|index| p_x.iter().map(move |own| (index, own)))
                .map(|(index, own)| (own[2 * index] - p_x[0][2 * index]).abs())
                .sum()
        };
        let n_y = curves.n_y.iter().copied().max_by(|a, b| disagreement(a).total_cmp(&disagreement(b)))?;
        curves.n_y = vec![n_y];
        let which =
            if models.len() < fits.len() { format!("The first {} at ", models.len()) } else { "All at ".into() };
        Some(curves.panel(Some(data), models).title(Label::from(which) + Curves::name(n_y)).own_legend())
    });
    side_by_side(&fits, curves.as_ref(), together)
}

fn shared_curves(fits: &[Fitted]) -> Option<Curves> {
    let plain = |fit: &Fitted| {
        fit.data.layout != Layout::Groups && fit.data.option_count() == 2 && !fit.model.model.uses_columns()
    };
    let curves = Curves::covering(&Vec::from_iter(fits.iter().map(|fit| fit.data)));
    (fits.iter().all(plain) && curves.n_y.len() <= Curves::MOST).then_some(curves)
}

fn side_by_side(fits: &[Fitted], curves: Option<&Curves>, last: Option<Panel>) -> Figure {
    let has_trend = |fit: &Fitted| fit.model.band_name().is_some() && fit.data.layout != Layout::Groups;
    let panel = |fit @ Fitted { data, model }: &Fitted| {
        let panel = match curves {
            Some(curves) => curves.panel(Some(data), std::slice::from_ref(model)),
            None if has_trend(fit) => Outcomes::new(data, model).trend(),
            None => against_prediction(data, model),
        };
        panel.title(model.label.clone())
    };
    let panels: Vec<Panel> = fits.iter().take(MOST_PANELS).map(panel).chain(last).collect();
    let mut figure =
        Figure::grid(columns_for(panels.len()), panels).shared_axes().aspect(if curves.is_some() { 0.8 } else { 0.9 });
    if let Some(first @ Fitted { data, .. }) = fits.first() {
        let lines = if curves.is_some() || has_trend(first) { "Lines: the models." } else { "Dashed: a perfect fit." };
        figure = explained(figure, &format!("{lines} Points: the data"), data).with_options_of(data);
    }
    if fits.len() > MOST_PANELS {
        figure.lasting_note(format!("The first {MOST_PANELS} of {}.", fits.len()))
    } else {
        figure
    }
}

pub(crate) fn residuals(data: &Observations, model: &Prediction) -> Figure {
    let outcomes = Outcomes::new(data, model);
    let [by_prediction, by_total] = outcomes.residuals();
    let figure = Figure::grid(3, [outcomes.against_prediction(true), by_prediction, by_total]).aspect(0.9);
    if outcomes.are_pooled() {
        figure.note("Each point pools conditions that are neighbours along the horizontal axis.")
    } else {
        figure
    }
}

/// P_x for counts up to `largest`, with the transition point `[τ_x, τ_y]` where there is one (Fig. 1B).
pub(crate) fn surface(model: &Prediction, largest: f64, tau: Option<[f64; 2]>) -> Figure {
    let plane = Plane::up_to(largest);
    let field = plane.field(model);
    let crossed = [0.25, 0.75].into_iter().filter(|&level| field.crosses(level));
    let contours =
        crossed.map(|level| Layer::contour(field.clone(), level).dash(Dash::Dashed).label("$P_x$ = 0.25 or 0.75"));
    let shown = tau.filter(|tau| tau.iter().all(|count| (0.0..=largest).contains(count)));
    let panel = plane.model(model).layers(contours).layers(shown.map(|tau| Layer::marker(tau).label("$τ$")));
    let figure = Figure::single(panel).title(model.title());
    let held = model.held_values();
    if held.is_empty() { figure } else { figure.note(Label::from("At ") + held + ".") }
}

/// A histogram of each value over the resamples.
pub(crate) fn bootstrap(bootstrap: &Bootstrap) -> Figure {
    let panel = |value: &BootstrapInterval| {
        let ends = [value.low, value.high].map(|end| end.unwrap_or(f64::NAN));
        let panel = distribution(&value.name, &value.values, value.estimate, ends);
        match value.undefined() {
            0 => panel,
            missing => panel.title(format!("none in {missing} of {}", value.values.len())),
        }
    };
    Figure::grid(columns_for(bootstrap.intervals.len()), bootstrap.intervals.iter().map(panel))
}

pub(super) fn columns_for(panels: usize) -> usize {
    match panels {
        2 | 4 => 2,
        ..=12 => 3,
        _ => 4,
    }
}

/// Adds a note that begins with `words`, and says what the error bars are if there are any.
pub(super) fn explained(figure: Figure, words: &str, data: &Observations) -> Figure {
    let bars = match data.layout {
        _ if !figure.panels().any(|(.., panel)| panel.has_error_bars()) => "",
        Layout::Shares => "; bars are 95% intervals of the mean",
        _ => "; bars are 95% intervals for independent trials",
    };
    figure.note(format!("{words}{bars}."))
}
