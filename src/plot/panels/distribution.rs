//! A histogram of one value over resamples.

use super::super::{Axis, Colour, Dash, Label, Layer, Panel, Scale};
use super::distinct;

/// The finite `samples`, with the `estimate` and the ends of its `interval`. The axis is logarithmic if they
/// are positive and most would crowd its first tenth.
pub(crate) fn distribution(name: &str, samples: &[f64], estimate: f64, interval: [f64; 2]) -> Panel {
    let values = distinct(samples.iter().copied().filter(|sample| sample.is_finite()));
    let [low, high] = [values.first(), values.last()].map(|end| end.copied().unwrap_or(estimate));
    let scale = match values.get(values.len() / 2) {
        Some(middle) if low > 0.0 && high > 10.0 * middle => Scale::LOG,
        // A long tail, such as that of τ as k nears 1, would put all the rest in one bar.
        Some(middle) if *middle != 0.0 && high - low > 50.0 * middle.abs() && high - low > 100.0 => {
            Scale::Asinh(middle.abs())
        }
        _ => Scale::LINEAR,
    };
    let (bins, ends) = if high - low > 1e-9 * high.abs() {
        (((samples.len() as f64).sqrt() as usize).clamp(5, 30), [low, high])
    } else {
        let reach = 1e-3 * low.abs().max(1.0);
        (21, [low - 21.0 * reach, low + 21.0 * reach])
    };
    let edges = scale.spread(ends, bins + 1);
    let mut counts = vec![0.0; bins];
    for sample in samples.iter().filter(|sample| sample.is_finite()) {
        counts[edges[1..bins].partition_point(|edge| edge <= sample)] += 1.0;
    }
    let bars = edges.windows(2).zip(counts).map(|(edges, count)| [edges[0], edges[1], count]);
    let end = |at: f64| Layer::vertical(at).colour(Colour::BLACK).dash(Dash::Dashed).label("bootstrap interval");
    Panel::new(Axis::new(Label::symbol(name), scale), Axis::linear("resamples").starting_at(0.0).whole_numbers())
        .layer(Layer::bars(bars).name("resamples"))
        .layer(Layer::vertical(estimate).colour(Colour::RED).label("best fit"))
        .layers(interval.map(end))
}
