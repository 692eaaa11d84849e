//! How groups ended up split, beside the model and the range that chance allows (Fig. S7).

use super::super::{Axis, Colour, Dash, Figure, Label, Layer, Panel, Prediction};
use crate::data::{Condition, Observations};
use crate::inference::residuals::OutcomeCount;

const MOST_COLUMNS: usize = 7;
/// As many as fill a page.
const MOST_PANELS: usize = 56;
const LINE_COLOURS: [Colour; 5] = [Colour::RED, Colour::BLACK, Colour::GREEN, Colour::PURPLE, Colour::BLUE];

/// One condition's histogram, with a line for each model and for the first a band: of confidence if it has one, else
/// of the scatter that it expects.
pub(crate) fn splits(data: &Observations, condition: usize, models: &[Prediction]) -> Panel {
    histogram(data, condition, &predicted(data, models))
}

/// Every condition's histogram: a row for each group size, and a column for each set of replicas.
pub(crate) fn split_grid(data: &Observations, models: &[Prediction]) -> Figure {
    let groups = |condition: &usize| data.counts[data.outcomes(*condition)].iter().sum::<f64>();
    let mut shown: Vec<usize> = (0..data.conditions.len()).collect();
    shown.sort_by(|a, b| groups(b).total_cmp(&groups(a)));
    shown.truncate(MOST_PANELS);
    shown.sort_unstable();

    let predicted = predicted(data, models);
    let (columns, places) = arrange(data, &shown);
    let panels = places.into_iter().map(|place| place.map(|condition| histogram(data, condition, &predicted)));
    let mut figure = Figure::grid(columns, panels).unlettered().shared_axes().aspect(0.8);
    if shown.len() < data.conditions.len() {
        figure = figure.lasting_note(format!(
            "The {} conditions with the most groups, of {}.",
            shown.len(),
            data.conditions.len()
        ));
    }
    if has_replicas(data) {
        figure.lasting_note("Above each panel: the replicas at $x$ : at $y$, and the size of the groups.")
    } else {
        figure
    }
}

fn has_replicas(data: &Observations) -> bool {
    data.conditions.iter().any(|condition| condition.seen != [0.0; 2])
}

fn predicted<'a>(data: &Observations, models: &'a [Prediction<'a>]) -> Vec<(&'a Prediction<'a>, Vec<f64>)> {
    models.iter().map(|model| (model, model.probabilities(data))).collect()
}

fn arrange(data: &Observations, shown: &[usize]) -> (usize, Vec<Option<usize>>) {
    let set_up = |index: usize| Condition { group_size: None, ..data.conditions[index].clone() };
    let mut set_ups: Vec<Condition> = shown.iter().map(|&index| set_up(index)).collect();
    set_ups.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    set_ups.dedup();
    let mut sizes: Vec<Option<usize>> = shown.iter().map(|&index| data.conditions[index].group_size).collect();
    sizes.sort_unstable();
    sizes.dedup();
    let even_rows = |count: usize| count.div_ceil(count.div_ceil(MOST_COLUMNS).max(1)).max(1);
    if set_ups.len() == 1 || 4 * shown.len() < 3 * set_ups.len() * sizes.len() {
        return (even_rows(shown.len()), shown.iter().copied().map(Some).collect());
    }
    let columns = even_rows(set_ups.len());
    let mut places = Vec::new();
    for block in set_ups.chunks(columns) {
        for &size in &sizes {
            let find = |column: usize| {
                let wanted = Condition { group_size: size, ..block.get(column)?.clone() };
                shown.iter().copied().find(|&index| data.conditions[index] == wanted)
            };
            places.extend((0..columns).map(find));
        }
    }
    (columns, places)
}

fn histogram(data: &Observations, condition: usize, predicted: &[(&Prediction, Vec<f64>)]) -> Panel {
    let outcomes = data.outcomes(condition);
    let size = outcomes.len() - 1;
    let bins = || (0..=size).map(|at_x| (at_x, at_x as f64 / size as f64));
    let half_width = (0.42 / size as f64).min(0.09);
    let bars =
        bins().map(|(at_x, x)| [x - half_width, x + half_width, OutcomeCount::new(data, condition, at_x, 0.0).share()]);
    let x_ticks = [(0.0, "0"), (0.5, "½"), (1.0, "1")].map(|(at, text)| (at, text.into()));
    let x = Axis::linear("share at $x$").range(-0.13, 1.13).named_ticks(x_ticks.to_vec());
    // Large groups spread over many bins, which would all be too low to compare on an axis up to 1.
    let y = if size <= 12 {
        Axis::linear("frequency").range(0.0, 1.04)
    } else {
        Axis::linear("frequency").starting_at(0.0)
    };
    let mut panel = Panel::new(x, y).title(title(data, condition)).layer(Layer::bars(bars).label("data"));
    for (order, (model, probabilities)) in predicted.iter().enumerate() {
        let (probabilities, colour) = (&probabilities[outcomes.clone()], LINE_COLOURS[order % LINE_COLOURS.len()]);
        let label = &model.label;
        let confidence = model.band(data, bins().map(|(at_x, x)| (x, vec![(&data.conditions[condition], at_x, 1.0)])));
        if let Some((band, name)) = confidence.zip(model.band_name()) {
            panel = panel.layer(band.colour(colour).label(name));
        } else if order == 0 {
            let band = bins().map(|(at_x, x)| {
                let [low, high] = OutcomeCount::new(data, condition, at_x, probabilities[at_x]).expected_band();
                [x, low, high]
            });
            panel = panel.layer(Layer::band(band).colour(colour).label(Label::from("95% band of ") + label.clone()));
        }
        let line = Layer::line(bins().map(|(at_x, x)| [x, probabilities[at_x]]));
        panel = panel.layer(line.colour(colour).dash(Dash::series(order)).label(label.clone()));
    }
    panel
}

fn title(data: &Observations, condition: usize) -> Label {
    let Condition { group_size, types, seen, .. } = &data.conditions[condition];
    let side = |side: usize| match types[side] {
        Some(kind) => format!("{}\u{a0}{}", seen[side], data.names.replica_types[kind]),
        None => seen[side].to_string(),
    };
    let start = if has_replicas(data) { format!("{} : {}, size", side(0), side(1)) } else { "groups of".to_owned() };
    let title = Label::from(format!("{start}\u{a0}{}", group_size.unwrap_or(1)));
    let others = Label::columns(&data.names, &data.conditions[condition]);
    if others.is_empty() { title } else { title + ", " + others }
}
