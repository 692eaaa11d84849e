//! Choices along lines of constant N = n_x + n_y, and how steeply they change there (Fig. 3C and D).

use std::collections::BTreeMap;

use crate::data::Observations;
use crate::plot::Prediction;

/// Bands in a factor of ten of N, as in the built-in ant design.
const PER_DECADE: f64 = 5.0;
/// The normal quantile of 0.975.
const Z_95: f64 = 1.96;

/// The choices in one condition.
#[derive(Clone, Copy)]
pub(super) struct Choices {
    /// ΔN/N.
    pub contrast: f64,
    pub at_x: f64,
    pub trials: f64,
}

/// The conditions with about the same N.
pub(super) struct Band {
    /// The N in its middle.
    pub centre: f64,
    /// The mean N of its choices.
    pub total: f64,
    pub choices: Vec<Choices>,
}

/// The bands that have choices, in ascending order. `counts` is laid out as those of `data`.
pub(super) fn bands(data: &Observations, counts: &[f64]) -> Vec<Band> {
    let mut found = BTreeMap::<i32, Vec<(f64, Choices)>>::new();
    for (condition, counts) in data.conditions.iter().zip(counts.chunks(2)) {
        let ([n_x, n_y], trials) = ([condition.seen[0], condition.seen[1]], counts[0] + counts[1]);
        let total = n_x + n_y;
        if total > 0.0 && trials > 0.0 {
            let choices = Choices { contrast: (n_x - n_y) / total, at_x: counts[0], trials };
            found.entry((PER_DECADE * total.log10()).round() as i32).or_default().push((total, choices));
        }
    }
    let band = |(step, members): (i32, Vec<(f64, Choices)>)| Band {
        centre: 10f64.powf(f64::from(step) / PER_DECADE),
        total: mean(members.iter().map(|(total, choices)| (*total, choices.trials))),
        choices: members.into_iter().map(|(_, choices)| choices).collect(),
    };
    found.into_iter().map(band).collect()
}

/// The bands that `data` would have if its choices fell exactly as `model` expects.
pub(super) fn expected_bands(data: &Observations, model: &Prediction) -> Vec<Band> {
    let trials = data.trials_by_condition();
    let expected = model.probabilities(data).into_iter().enumerate().map(|(outcome, p)| p * trials[outcome / 2]);
    bands(data, &Vec::from_iter(expected))
}

impl Band {
    /// A model along the whole line of this N.
    pub(super) fn of_model(model: &Prediction, total: f64) -> Self {
        let contrasts: Vec<f64> = (-100..=100).map(|step| f64::from(step) / 100.0).collect();
        let p_x = model.p_x(contrasts.iter().map(|&contrast| counts_at(total, contrast)));
        let choices = contrasts.into_iter().zip(p_x).map(|(contrast, at_x)| Choices { contrast, at_x, trials: 1.0 });
        Self { centre: total, total, choices: choices.collect() }
    }

    /// `[N, slope, low, high]`: the straight line's slope of P_x against ΔN, and its 95% interval.
    /// None if all the choices have one ΔN/N.
    pub(super) fn slope(&self) -> Option<[f64; 4]> {
        let points: Vec<[f64; 3]> =
            self.choices.iter().map(|one| [one.contrast, one.at_x / one.trials, one.trials]).collect();
        let line = Line::through(&points)?;
        // White's variance, with each choice as a 0 or a 1, which does not assume that P_x is straight.
        let scatter = |one: &Choices| {
            let offset = one.contrast - line.centre[0];
            let fitted = line.centre[1] + line.slope * offset;
            offset.powi(2) * (one.at_x * (1.0 - fitted).powi(2) + (one.trials - one.at_x) * fitted.powi(2))
        };
        let margin = Z_95 * self.choices.iter().map(scatter).sum::<f64>().sqrt() / line.spread;
        let [slope, low, high] = [0.0, -margin, margin].map(|shift| (line.slope + shift) / self.total);
        Some([self.total, slope, low, high])
    }
}

/// `[n_x, n_y]` from N and ΔN/N.
pub(super) fn counts_at(total: f64, contrast: f64) -> [f64; 2] {
    [1.0 + contrast, 1.0 - contrast].map(|part| 0.5 * total * part)
}

pub(super) fn slopes(bands: &[Band]) -> Vec<[f64; 4]> {
    bands.iter().filter_map(Band::slope).collect()
}

/// The power of N that these slopes follow; NaN with fewer than two, or one that is not positive.
pub(super) fn exponent(slopes: impl IntoIterator<Item = [f64; 4]>) -> f64 {
    let points: Vec<[f64; 3]> = slopes.into_iter().map(|[total, slope, ..]| [total.ln(), slope.ln(), 1.0]).collect();
    Line::through(&points).map_or(f64::NAN, |line| line.slope)
}

/// A weighted least-squares line.
struct Line {
    centre: [f64; 2],
    slope: f64,
    /// The weighted sum of the squared offsets in x.
    spread: f64,
}

impl Line {
    /// Through points `[x, y, weight]`; none unless they differ in x.
    fn through(points: &[[f64; 3]]) -> Option<Self> {
        let centre = [0, 1].map(|axis| mean(points.iter().map(|point| (point[axis], point[2]))));
        let moment = |axis: usize| -> f64 {
            points.iter().map(|point| point[2] * (point[0] - centre[0]) * (point[axis] - centre[axis])).sum()
        };
        let differ = points.iter().any(|point| (point[0] - centre[0]).abs() > 1e-9);
        differ.then(|| Self { centre, slope: moment(1) / moment(0), spread: moment(0) })
    }
}

/// The mean of values that each have a weight.
pub(super) fn mean(weighted: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, total) =
        weighted.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    sum / total
}
