//! Likelihood times prior, in coordinates that have no bounds: the log-odds of how far along its range each free
//! parameter lies, on the scale of a search.

use nalgebra::{DMatrix, DVector};

use super::priors::{Prior, Priors};
use crate::model::{Range, Spacing};
use crate::optimise::{Surface, search_space};
use crate::problem::Problem;

/// The least precision along a coordinate: about that of a flat prior, whose log-odds have a variance of 3.3.
const LEAST_PRECISION: f64 = 0.25;

/// One free parameter.
pub(super) struct Coordinate<'a> {
    pub prior: &'a Prior,
    range: Range,
    /// The range's start and its length, on its own scale.
    warped: [f64; 2],
}

impl Coordinate<'_> {
    /// The value a `fraction` of the way along, and ln of the prior's density in that fraction.
    pub(super) fn at(&self, fraction: f64) -> (f64, f64) {
        let (Range { low, high, spacing, .. }, [start, length]) = (self.range, self.warped);
        let warped = start + fraction * length;
        let value = Spacing::unwarp(spacing, warped).clamp(low, high);
        let ln_density = self.prior.ln_density(value) + (spacing.slope(warped, value) * length).ln();
        // Only rounding leads to an end, at which a density may be infinite.
        (value, if ln_density.is_finite() { ln_density } else { f64::NEG_INFINITY })
    }

    fn at_odds(&self, odds: f64) -> (f64, f64) {
        let fraction = fraction(odds);
        let (value, ln_density) = self.at(fraction);
        (value, ln_density + 2.0 * fraction.ln() - odds)
    }
}

pub(super) fn fraction(odds: f64) -> f64 {
    1.0 / (1.0 + (-odds).exp())
}

pub(super) struct Target<'a> {
    pub problem: &'a Problem,
    pub coordinates: Vec<Coordinate<'a>>,
    pub fixed: Vec<f64>,
    surface: Surface<'a>,
}

/// The logarithm of the target about a place, to second order.
pub(super) struct Local {
    pub slope: DVector<f64>,
    pub covariance: DMatrix<f64>,
}

impl<'a> Target<'a> {
    pub(super) fn new(problem: &'a Problem, priors: &'a Priors) -> Self {
        let space = search_space(problem, &priors.space);
        let coordinate = |(prior, (_, range)): (&'a Prior, (usize, Range))| {
            let [start, end] = [range.low, range.high].map(|end| range.spacing.warp(end));
            Coordinate { prior, range, warped: [start, end - start] }
        };
        Self {
            problem,
            coordinates: priors.each.iter().zip(space.free()).map(coordinate).collect(),
            fixed: space.settings.iter().map(|setting| setting.ends()[0]).collect(),
            surface: Surface::new(problem, problem.tallies(), &space),
        }
    }

    /// The nearest place to some parameters that is not quite on a bound.
    pub(super) fn place(&self, parameters: &[f64]) -> Vec<f64> {
        const MARGIN: f64 = 1e-9;
        let odds = |Coordinate { prior, range, .. }: &Coordinate| {
            let value = parameters[prior.parameter].clamp(range.low, range.high);
            let fraction = range.fraction(value).clamp(MARGIN, 1.0 - MARGIN);
            (fraction / (1.0 - fraction)).ln()
        };
        self.coordinates.iter().map(odds).collect()
    }

    /// All the model's parameters at a place, and ln of the prior's density there.
    pub(super) fn parameters(&self, place: &[f64]) -> (Vec<f64>, f64) {
        let (mut parameters, mut ln_prior) = (self.fixed.clone(), 0.0);
        for (coordinate, &odds) in self.coordinates.iter().zip(place) {
            let (value, ln_density) = coordinate.at_odds(odds);
            parameters[coordinate.prior.parameter] = value;
            ln_prior += ln_density;
        }
        (parameters, ln_prior)
    }

    /// The parameters too. Where the model is undefined, the likelihood is 0.
    pub(super) fn evaluate(&self, place: &[f64]) -> (Vec<f64>, f64) {
        let (parameters, ln_prior) = self.parameters(place);
        let ln_density = if ln_prior.is_finite() { ln_prior - self.problem.value(&parameters) } else { f64::NAN };
        (parameters, if ln_density.is_finite() { ln_density } else { f64::NEG_INFINITY })
    }

    /// From Fisher's information, which unlike the curvature itself is positive everywhere.
    pub(super) fn local(&self, place: &[f64]) -> Option<Local> {
        const STEP: f64 = 1e-3;
        let derivatives = self.surface.derivatives_at(&self.parameters(place).0);
        let stretch = Vec::from_iter(place.iter().map(|&odds| fraction(odds) * fraction(-odds)));
        let mut slope = DVector::from_fn(place.len(), |at, _| -derivatives.gradient[at] * stretch[at]);
        let mut precision = derivatives.curvature.map_with_location(|a, b, value| value * stretch[a] * stretch[b]);
        for (at, coordinate) in self.coordinates.iter().enumerate() {
            let [below, here, above] = [-STEP, 0.0, STEP].map(|step| coordinate.at_odds(place[at] + step).1);
            // Near a bound the likelihood's own slope bends the target, as the coordinate is stretched there.
            let bend = (-slope[at] * (fraction(-place[at]) - fraction(place[at]))).max(0.0);
            precision[(at, at)] += bend + ((2.0 * here - below - above) / STEP.powi(2)).max(LEAST_PRECISION);
            slope[at] += (above - below) / (2.0 * STEP);
        }
        let covariance = precision.cholesky()?.inverse();
        slope.iter().chain(&covariance).all(|value| value.is_finite()).then_some(Local { slope, covariance })
    }

    /// The mode that Newton's method leads to, and ln of the target there.
    pub(super) fn climb(&self, mut place: Vec<f64>) -> (Vec<f64>, f64) {
        const MOST_STEPS: usize = 60;
        const LONGEST_STEP: f64 = 2.0;
        const ENOUGH: f64 = 0.01;
        let mut height = self.evaluate(&place).1;
        for _ in 0..MOST_STEPS {
            let Some(Local { slope, covariance }) = self.local(&place) else { break };
            let step = covariance * slope;
            let step = &step * (LONGEST_STEP / step.amax()).min(1.0);
            let mut trials = (0..10).map(|halvings| {
                let moved = place.iter().zip(&step).map(|(from, step)| from + step * 0.5_f64.powi(halvings));
                let moved = Vec::from_iter(moved);
                (self.evaluate(&moved).1, moved)
            });
            let Some((higher, moved)) = trials.find(|(trial, _)| *trial > height) else { break };
            let gain = higher - height;
            (place, height) = (moved, higher);
            if gain < ENOUGH {
                break;
            }
        }
        (place, height)
    }
}
