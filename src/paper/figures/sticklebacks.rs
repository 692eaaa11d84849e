//! Figures of sticklebacks: 4, S7, S8 and S10B.

use super::super::Set::{self, Predator, ReplicaTypes, Sticklebacks};
use super::super::Study;
use super::rule::map;
use super::slices::Slice;
use crate::Result;
use crate::data::{Condition, Observations};
use crate::design::Experiment;
use crate::plot::panels::{split_grid, splits};
use crate::plot::{Axis, Colour, ColourMap, ColourScale, Dash, Figure, Label, Layer, Panel, Prediction, Scale};
use crate::problem::Objective::Likelihood;

/// The values of k for which the paper has a fit.
const KS: [f64; 3] = [1.0, 0.5, 0.0];
/// Fig. S8 shows this much of the fall in log-likelihood.
const DEEPEST: f64 = 1000.0;

fn fits(study: &Study, set: Set) -> Result<Vec<Experiment>> {
    KS.into_iter().map(|k| study.sources.published(set, Some(k))).collect()
}

fn predictions(fits: &[Experiment]) -> Vec<Prediction<'_>> {
    fits.iter().map(|fit| fit.prediction().label(values(fit, &["k"]))).collect()
}

/// `name = value` for those of `names` that the model has.
fn values(fit: &Experiment, names: &[&str]) -> Label {
    Label::equations(names.iter().map(|&name| (name, fit.value(name))).filter(|(_, value)| value.is_finite()))
}

/// The three largest groups in the middle one of the set-ups.
fn examples_in(data: &Observations) -> [Option<usize>; 3] {
    let set_up = |index: usize| Condition { group_size: None, ..data.conditions[index].clone() };
    let mut order: Vec<usize> = (0..data.conditions.len()).collect();
    let key = |&index: &usize| (set_up(index), data.conditions[index].group_size);
    order.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
    let middle = set_up(order[order.len() / 2]);
    order.retain(|&index| set_up(index) == middle);
    std::array::from_fn(|column| order.get(order.len().saturating_sub(3) + column).copied())
}

pub(super) fn examples(study: &Study) -> Result<Figure> {
    let mut panels = Vec::new();
    for set in [Sticklebacks, Predator, ReplicaTypes] {
        let (data, fits) = (study.sources.data(set), fits(study, set)?);
        panels.extend(examples_in(data).map(|condition| Some(splits(data, condition?, &predictions(&fits)))));
    }
    let rows = "Top: like options. Middle: a predator at $x$. Bottom: replicas that differ in looks. \
                Above each panel: the replicas at $x$ : at $y$, and the size of the groups.";
    Ok(Figure::grid(3, panels).unlettered().shared_axes().aspect(0.6).note(rows))
}

pub(super) fn explored(study: &Study) -> Result<Figure> {
    let fits = fits(study, Sticklebacks)?;
    let seen_by_last = |at: &Condition| at.seen.iter().sum::<f64>() + at.group_size.unwrap_or(1) as f64 - 1.0;
    let most = study.sources.data(Sticklebacks).conditions.iter().map(seen_by_last).fold(1.0, f64::max);
    let triangle = Layer::line([[0.0, 0.0], [most, 0.0], [0.0, most], [0.0, 0.0]]).label("the most that a fish sees");
    let panel = |fit: &Experiment| map(fit, 2.0 * most).layer(triangle.clone()).title(values(fit, &["k", "a", "s"]));
    Ok(Figure::grid(3, fits.iter().map(panel)).unlettered().shared_axes())
}

/// One part of Fig. S7.
pub(super) fn histograms(study: &Study, set: Set) -> Result<Figure> {
    let fits = fits(study, set)?;
    let data = study.sources.data(set);
    let types: Vec<String> = data.names.replica_types.iter().map(|kind| format!("s_{kind}")).collect();
    let reliabilities = Vec::from_iter(std::iter::once("s").chain(types.iter().map(String::as_str)));
    let notes = fits.iter().map(|fit| values(fit, &["k", "a", "a_x", "a_y"]));
    let notes = notes.reduce(|all, one| all + "; " + one).into_iter().chain([values(&fits[0], &reliabilities)]);
    Ok(notes.fold(split_grid(data, &predictions(&fits)), |figure, note| figure.note(note + ".")))
}

pub(super) fn weber(study: &Study) -> Result<Figure> {
    let weber = study.sources.under(Sticklebacks, "weber", &[("delta", 0.5), ("epsilon", 0.4)])?;
    let (model, rule) = (weber.prediction(), study.sources.published(Sticklebacks, None)?);
    let note = model.label.clone() + ": " + model.values() + ".";
    Ok(split_grid(study.sources.data(Sticklebacks), &[model, rule.prediction().label("Eq. 3, $k$ = 1")]).note(note))
}

pub(super) fn robustness(study: &Study) -> Result<Figure> {
    let sets = [(Sticklebacks, "like options"), (ReplicaTypes, "types of replica"), (Predator, "predator")];
    let depth = || Axis::new("ΔNLL", Scale::Asinh(1.0));
    let mut panels = Vec::new();
    for (k, letter) in KS.into_iter().zip(["a", "b", "c"]) {
        let slice = |set: Set, ranges: &[&str]| {
            Slice::new(&study.sources.published(set, Some(k))?, Likelihood, ranges, None, &study.backend)
        };
        let curves = |x: Axis, range: &str, sets: &[(Set, &'static str)]| -> Result<Panel> {
            let mut panel = Panel::new(x, depth().range(-0.2, DEEPEST));
            for (order, &(set, name)) in sets.iter().enumerate() {
                let landscape = slice(set, &[range])?.landscape;
                let places = landscape.panels[0].axes[0].values.iter().zip(&landscape.panels[0].values);
                let line = Layer::line(places.map(|(&x, value)| [x, value - landscape.best_value]));
                let colour = [Colour::RED, Colour::GREEN, Colour::BLUE][order];
                panel = panel.layer(line.colour(colour).dash(Dash::series(order)).label(name));
            }
            Ok(panel)
        };
        let colours = ColourScale { map: ColourMap::Falling, axis: depth().range(0.0, DEEPEST) };
        let row = [
            curves(Axis::linear("$s$"), "s=1:5:161", &sets)?.letter(letter),
            curves(Axis::log("$a$"), "a=0.1:1e5:161:log", &sets[..2])?,
            slice(Predator, &["a_x=0.01:1e6:81:log", "a_y=0.01:1e6:81:log"])?.panel().colours(colours),
        ];
        panels.extend(row.map(|panel| panel.title(Label::equations([("k", k)]))));
    }
    let note = "ΔNLL: the negative log-likelihood above the least on that curve or map.";
    Ok(Figure::grid(3, panels).unlettered().note(note))
}
