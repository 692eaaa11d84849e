//! Integrates many likelihoods at once against a standard normal density.
//!
//! The trapezoid rule converges exponentially on a smooth function that fades at both ends, whatever its shape. Each
//! integral narrows its window to where its mass lies, and halves its step until that is fine enough. All points lie on
//! one lattice, so the model is evaluated once at a point for all who need it.

use std::f64::consts::{PI, TAU};

use super::spacing::{Abscissa, Spacing};

/// The most points that a window grows by at one end.
const MOST_GROWTH: usize = 512;
/// A step of 2⁻⁴⁰ resolves any number of trials that can be counted.
const MOST_HALVINGS: usize = 40;

/// How well to integrate.
#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    /// The logarithm of the relative error that is allowed.
    pub ln_error: f64,
    /// No window is refined beyond this many points. Only one with a jump in it needs more.
    pub most_points: usize,
}

/// What is known at a point: at least the log-likelihood, which is never NaN.
pub(super) trait Ordinate {
    fn ln_likelihood(&self) -> f64;
}

impl Ordinate for f64 {
    fn ln_likelihood(&self) -> f64 {
        *self
    }
}

/// The points of one integral.
#[derive(Clone, Debug)]
pub(super) struct Window<T> {
    spacing: Spacing,
    step: f64,
    /// The first point, in steps from 0.
    first: i64,
    ordinates: Vec<(Abscissa, T)>,
    pub ln_integral: f64,
}

/// An inner integral is the ordinate of an outer one.
impl Ordinate for Window<f64> {
    fn ln_likelihood(&self) -> f64 {
        self.ln_integral
    }
}

/// Gives the ordinate at one point for each of some units.
pub(super) type Evaluate<'a, T> = dyn FnMut(f64, &[usize]) -> Vec<T> + 'a;

/// A window for each of `units`.
pub(super) fn integrate<T: Ordinate>(
    units: &[usize],
    spacing: Spacing,
    accuracy: Accuracy,
    evaluate: &mut Evaluate<T>,
) -> Vec<Window<T>> {
    let (step, [first, last]) = (spacing.step, spacing.first_points());
    let empty = |_| Window {
        spacing,
        step,
        first,
        ordinates: Vec::with_capacity((last - first) as usize + 3),
        ln_integral: 0.0,
    };
    let mut windows = Vec::from_iter(units.iter().map(empty));
    for at in (first..=last).map(|point| spacing.at(point as f64 * step)) {
        windows.iter_mut().zip(evaluate(at.z, units)).for_each(|(window, new)| window.ordinates.push((at, new)));
    }
    let mut evaluate_at = |z: f64, which: &[usize]| evaluate(z, &Vec::from_iter(which.iter().map(|&at| units[at])));
    for (outward, end) in [(-1, first), (1, last)] {
        let mut growing = Vec::from_iter(windows.iter().map(Window::highest).enumerate());
        for beyond in (1..).take(MOST_GROWTH) {
            growing.retain(|&(at, highest)| windows[at].is_open(outward, highest + accuracy.ln_error));
            if growing.is_empty() {
                break;
            }
            let point = spacing.at((end + outward * beyond) as f64 * step);
            let found = evaluate_at(point.z, &Vec::from_iter(growing.iter().map(|&(at, _)| at)));
            for ((at, highest), new) in growing.iter_mut().zip(found) {
                *highest = highest.max(new.ln_likelihood() + point.ln_density);
                windows[*at].extend(outward, (point, new));
            }
        }
    }
    let (mut rough, mut heights) = (Vec::from_iter(0..units.len()), Vec::new());
    for halving in 1..=MOST_HALVINGS {
        rough.retain(|&at| !windows[at].settle(accuracy, &mut heights));
        if rough.is_empty() {
            break;
        }
        halve(&mut windows, &rough, step * 0.5_f64.powi(halving as i32), &mut evaluate_at);
    }
    windows
}

/// Puts a point between each two of the `rough` windows' points.
fn halve<T>(windows: &mut [Window<T>], rough: &[usize], step: f64, evaluate: &mut Evaluate<T>) {
    let (mut wanted, mut earlier) = (Vec::new(), Vec::from_iter(windows.iter().map(|_| Vec::new().into_iter())));
    for &at in rough {
        let window = &mut windows[at];
        let points = window.ordinates.len();
        (window.step, window.first) = (step, 2 * window.first);
        wanted.extend((1..points as i64).map(|gap| (window.first + 2 * gap - 1, at)));
        earlier[at] = std::mem::replace(&mut window.ordinates, Vec::with_capacity(2 * points)).into_iter();
        window.ordinates.extend(earlier[at].next());
    }
    wanted.sort_by_key(|&(point, _)| point);
    for alike in wanted.chunk_by(|a, b| a.0 == b.0) {
        let which = Vec::from_iter(alike.iter().map(|&(_, at)| at));
        let point = windows[which[0]].spacing.at(alike[0].0 as f64 * step);
        for (&at, new) in which.iter().zip(evaluate(point.z, &which)) {
            windows[at].ordinates.extend([(point, new)].into_iter().chain(earlier[at].next()));
        }
    }
}

impl<T: Ordinate> Window<T> {
    /// The logarithm of the integrand, up to a constant.
    fn height(&self, point: usize) -> f64 {
        let (at, ordinate) = &self.ordinates[point];
        ordinate.ln_likelihood() + at.ln_density
    }

    fn highest(&self) -> f64 {
        (0..self.ordinates.len()).map(|point| self.height(point)).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Whether the integrand is above `negligible` at one end, or still rising there.
    fn is_open(&self, outward: i64, negligible: f64) -> bool {
        let last = self.ordinates.len() - 1;
        let [end, inner] = if outward < 0 { [0, 1] } else { [last, last - 1] }.map(|point| self.height(point));
        end > negligible || end > inner
    }

    fn extend(&mut self, outward: i64, ordinate: (Abscissa, T)) {
        self.first += outward.min(0);
        self.ordinates.insert(if outward < 0 { 0 } else { self.ordinates.len() }, ordinate);
    }

    /// Sums the window and drops its negligible ends. It says whether the step is fine enough.
    fn settle(&mut self, accuracy: Accuracy, heights: &mut Vec<f64>) -> bool {
        let highest = self.highest();
        self.ln_integral = highest;
        if highest == f64::NEG_INFINITY {
            return true;
        }
        heights.clear();
        // A finite floor keeps the differences finite.
        heights.extend((0..self.ordinates.len()).map(|point| (self.height(point) - highest).max(-1e100)));
        let last = heights.len() - 1;
        let bend = |point: usize| heights[point - 1] - 2.0 * heights[point] + heights[point + 1];
        // A peak may be far higher between the points than at them.
        let may_reach = |point: usize| {
            let is_peak = point > 0 && point < last && heights[point] >= heights[point - 1].max(heights[point + 1]);
            heights[point] - if is_peak { bend(point) / 2.0 } else { 0.0 }
        };
        let matters = |point: &usize| may_reach(*point) > accuracy.ln_error;
        let from = (0..=last).find(matters).unwrap_or(0).saturating_sub(1);
        let to = last.min((0..=last).rfind(matters).unwrap_or(last) + 1);
        // A bell whose logarithm has second differences r gives an error of exp(−2π²/r). The fourth differences
        // allow for shoulders, on which the rule converges more slowly.
        let is_smooth_at = |point: usize| {
            let inner = point > 1 && point + 1 < last;
            let fourth = if inner { bend(point - 1) - 2.0 * bend(point) + bend(point + 1) } else { 0.0 };
            let roughness = bend(point).abs() + 2.0 * fourth.abs().sqrt();
            let mass = may_reach(point).max(heights[point - 1]).max(heights[point + 1]);
            (mass - accuracy.ln_error) * roughness <= 2.0 * PI * PI
        };
        let is_settled = to - from >= accuracy.most_points || (from + 1..to).all(is_smooth_at);
        if is_settled {
            self.ln_integral +=
                (heights[from..=to].iter().map(|height| height.exp()).sum::<f64>() * self.step / TAU.sqrt()).ln();
        }
        self.ordinates.truncate(to + 1);
        self.ordinates.drain(..from);
        self.first += from as i64;
        is_settled
    }

    /// Each point, its share of the integral, and its ordinate.
    pub(super) fn shares(&self) -> impl Iterator<Item = (f64, f64, &T)> {
        let share = |point: usize| (self.height(point) - self.ln_integral).exp() * self.step / TAU.sqrt();
        self.ordinates.iter().enumerate().map(move |(point, (at, ordinate))| (at.z, share(point), ordinate))
    }

    /// The deviates below which these shares of the integral lie.
    pub(super) fn quantiles<const N: usize>(&self, levels: [f64; N]) -> [f64; N] {
        /// Slices between two points.
        const SLICES: usize = 32;
        /// Lower heights are raised to this, so that a cliff cannot make a parabola overshoot.
        const FLOOR: f64 = -40.0;
        let (highest, last) = (self.highest(), self.ordinates.len() - 1);
        let height = |point: usize| (self.height(point.min(last)) - highest).max(FLOOR);
        let density = |slice: usize| {
            // On the parabola through the three nearest points.
            let place = (slice as f64 + 0.5) / SLICES as f64;
            let middle = (place.round() as usize).clamp(1, last.max(2) - 1);
            let ([before, here, after], offset) = ([middle - 1, middle, middle + 1].map(height), place - middle as f64);
            (here + offset * (after - before) / 2.0 + offset * offset * (after - 2.0 * here + before) / 2.0).exp()
        };
        let mut below = vec![0.0];
        (0..last * SLICES).for_each(|slice| below.push(below[slice] + density(slice)));
        levels.map(|level| {
            let wanted = level * below[last * SLICES];
            let slice = below.partition_point(|&mass| mass < wanted).clamp(1, last * SLICES) - 1;
            let within = (wanted - below[slice]) / (below[slice + 1] - below[slice]);
            self.spacing.at((self.first as f64 + (slice as f64 + within) / SLICES as f64) * self.step).z
        })
    }
}
