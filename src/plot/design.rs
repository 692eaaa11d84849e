//! Where among the allowed conditions the information lies.

use std::collections::BTreeMap;

use super::fits::columns_for;
use super::panels::distinct;
use super::{Axis, ColourMap, ColourScale, Field, Figure, Layer, Panel, Scale};
use crate::data::{Condition, Layout};
use crate::planning::FoundDesign;

/// With more counts along an axis, neighbours share a cell.
const MOST_CELLS: usize = 31;
/// The most group sizes that get a panel: those that tell most.
const MOST_PANELS: usize = 6;

/// Of more than two options, the two fullest.
fn place(condition: &Condition) -> [f64; 2] {
    let mut seen = condition.seen.clone();
    if seen.len() > 2 {
        seen.sort_by(|a, b| b.total_cmp(a));
    }
    [seen[0], seen[1]]
}

/// A map for each group size, with a star at each chosen condition.
pub(crate) fn design(found: &FoundDesign) -> Figure {
    let mut by_size: BTreeMap<Option<usize>, Vec<([f64; 2], f64)>> = BTreeMap::new();
    found
        .information
        .iter()
        .for_each(|(it, share)| by_size.entry(it.group_size).or_default().push((place(it), *share)));
    let mut sizes = Vec::from_iter(by_size);
    let most = |points: &[([f64; 2], f64)]| points.iter().map(|it| it.1).fold(0.0, f64::max);
    sizes.sort_by(|a, b| most(&b.1).total_cmp(&most(&a.1)));
    sizes.truncate(MOST_PANELS);
    sizes.sort_by_key(|it| it.0);
    if sizes.is_empty() {
        sizes.push((None, Vec::new()));
    }
    let panels = sizes.iter().map(|(size, points)| panel(found, *size, points));
    let figure = Figure::grid(columns_for(sizes.len()), panels).unlettered().shared_axes();
    figure.note("Computed from the assumed values. Bright conditions tell them best from the rivals that come nearest.")
}

fn panel(found: &FoundDesign, size: Option<usize>, points: &[([f64; 2], f64)]) -> Panel {
    let mut counts = distinct(points.iter().flat_map(|it| it.0).chain([0.0, found.max_count.max(1.0)]));
    let (largest, mut scale) = (counts[counts.len() - 1], Scale::LINEAR);
    if counts.len() > MOST_CELLS {
        scale = Scale::Asinh(largest / MOST_CELLS as f64);
        counts = scale.spread([0.0, largest], MOST_CELLS * 2 / 3);
    }
    let borders = Vec::from_iter(counts.windows(2).map(|pair| scale.warp(pair[0]).midpoint(scale.warp(pair[1]))));
    let cell = |count: f64| borders.partition_point(|&border| border < scale.warp(count));
    let mut values = vec![f64::NAN; counts.len().pow(2)];
    for &([x, y], share) in points {
        let value = &mut values[cell(y) * counts.len() + cell(x)];
        *value = value.max(share);
    }
    let labels = match (found.plan.layout, found.experiment.problem.data.option_count()) {
        (Layout::Groups, _) => ["replicas at $x$", "replicas at $y$"],
        (_, 2) => ["$n_x$", "$n_y$"],
        _ => ["animals at the fullest option", "animals at the next"],
    };
    let ends = [-borders[0], 2.0 * scale.warp(largest) - borders[borders.len() - 1]].map(|end| scale.unwarp(end));
    let [x, y] = labels.map(|label| Axis::new(label, scale).range(ends[0], ends[1]));
    let [x, y] = if largest > 2.0 { [x.whole_numbers(), y.whole_numbers()] } else { [x, y] };
    let colours =
        ColourScale { map: ColourMap::Rising, axis: Axis::linear("information, against the most").range(0.0, 1.0) };
    let chosen = found.plan.conditions.iter().filter(|it| it.group_size == size);
    Panel::new(x, y)
        .colours(colours)
        .title(size.map(|size| format!("groups of {size}")).unwrap_or_default())
        .layer(Layer::cells(Field { x: counts.clone(), y: counts, values }).name("information"))
        .layers(chosen.map(|it| Layer::marker(place(it)).label("chosen")))
}
