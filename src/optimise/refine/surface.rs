//! The objective over the unit cube of the free parameters.

use std::sync::Arc;

use nalgebra::DVector;

use super::tether::Tether;
use super::{Contrast, Point};
use crate::grid::Space;
use crate::model::Range;
use crate::problem::{Marginal, Objective, Problem};

/// A descent ends when it can gain less than this much log-likelihood: without integrals, and with one or two, whose
/// own errors are of this size.
const TOLERANCE: [f64; 3] = [1e-7, 1e-6, 1e-5];
/// The most log-likelihood, and the greatest share of a loss, that may be due to rounding.
const ROUNDING: [f64; 2] = [1e-4, 1e-7];

/// A problem's objective for some counts: its own, or a resample's.
#[derive(Clone)]
pub(crate) struct Surface<'a> {
    pub problem: &'a Problem,
    /// As [`Problem::tallies`].
    pub(super) counts: &'a [f64],
    /// For each outcome, the sum of its condition's counts.
    pub(super) trials: Arc<[f64]>,
    /// The outcomes of conditions that have any count.
    pub(super) bins: f64,
    /// The cube's axes: a parameter and its range.
    pub free: Vec<(usize, Range)>,
    fixed: Vec<f64>,
    /// A contrast that is held, and its value.
    held: Option<(Contrast, f64)>,
    pub(super) tether: Option<Tether<'a>>,
    tolerance: f64,
    /// Whether a position at which rounding could change the loss counts as undefined.
    shuns_rounding: bool,
}

/// An evaluated position in the cube.
#[derive(Clone)]
pub(super) struct Probe {
    pub position: DVector<f64>,
    pub parameters: Vec<f64>,
    /// As [`Problem::log_terms`].
    pub ln_p: Vec<f64>,
    /// The integrals behind them, if there are any.
    pub marginal: Option<Arc<Marginal>>,
    /// The negative log-likelihood, or the mean squared error; infinite rather than NaN.
    pub loss: f64,
}

impl<'a> Surface<'a> {
    /// `space` comes from [`super::search_space`].
    pub(crate) fn new(problem: &'a Problem, counts: &'a [f64], space: &Space) -> Self {
        let mut trials = Vec::with_capacity(counts.len());
        for outcomes in problem.data.outcome_ranges().filter(|_| !problem.is_by_animal()) {
            trials.resize(outcomes.end, counts[outcomes].iter().sum());
        }
        let varied = problem.model.map().filter(|_| problem.is_marginal()).map_or(0, |map| map.varied.len());
        Self {
            problem,
            counts,
            bins: trials.iter().filter(|&&trials| trials > 0.0).count() as f64,
            trials: trials.into(),
            free: space.free().collect(),
            fixed: space.settings.iter().map(|setting| setting.ends()[0]).collect(),
            held: None,
            tether: None,
            tolerance: TOLERANCE[varied],
            shuns_rounding: false,
        }
    }

    /// The slice on which `parameter` has `value`.
    pub(crate) fn holding(&self, parameter: usize, value: f64) -> Self {
        let mut slice = self.clone();
        slice.free.retain(|&(free, _)| free != parameter);
        slice.fixed[parameter] = value;
        slice
    }

    /// The slice on which `contrast` has `value`. Its follower must be free. Of two terms, both stay in their ranges.
    pub(crate) fn holding_contrast(&self, contrast: &Contrast, value: f64) -> Self {
        let follower = contrast.follower();
        let mut slice = self.holding(follower, contrast.solved(value, &self.fixed));
        if let ([_, (leader, ..)], Some(own)) = (&contrast.terms[..], self.range_of(follower))
            && let Some(range) = self.range_of(*leader)
        {
            let mut limits = [own.low, own.high].map(|end| {
                slice.fixed[follower] = end;
                contrast.led_by(1).solved(value, &slice.fixed).clamp(range.low, range.high)
            });
            limits.sort_by(f64::total_cmp);
            let [low, high] = limits;
            match slice.free.iter_mut().find(|(free, _)| free == leader) {
                Some((_, range)) if low < high => *range = Range { low, high, ..*range },
                _ => slice = slice.holding(*leader, low),
            }
        }
        Self { held: (contrast.terms.len() > 1).then(|| (contrast.clone(), value)), ..slice }
    }

    /// The surface with a spring's loss added. The values of its points then include that.
    #[cfg(feature = "figures")]
    pub(crate) fn tethered(&self, tether: Tether<'a>) -> Self {
        Self { tether: Some(tether), ..self.clone() }
    }

    pub(crate) fn range_of(&self, parameter: usize) -> Option<Range> {
        self.free.iter().find(|(free, _)| *free == parameter).map(|&(_, range)| range)
    }

    /// For one of many resamples, whose estimates need only be good to a hundredth of a standard error.
    pub(crate) fn roughly(self) -> Self {
        Self { tolerance: 100.0 * self.tolerance, ..self }
    }

    /// A descent then ends when it can gain less than this much log-likelihood.
    pub(crate) fn within(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The change in a loss that is worth one unit of log-likelihood.
    pub(super) fn unit(&self, loss: f64) -> f64 {
        match self.problem.objective {
            Objective::Likelihood => 1.0,
            Objective::Rmse => (2.0 * loss / self.bins).max(1e-18),
        }
    }

    /// The same for a value of the objective, which for RMSE is the root of the loss.
    pub(crate) fn likelihood_unit(&self, value: f64) -> f64 {
        match self.problem.objective {
            Objective::Likelihood => 1.0,
            Objective::Rmse => value / self.bins,
        }
    }

    pub(super) fn shunning_rounding(&self) -> Self {
        Self { shuns_rounding: true, ..self.clone() }
    }

    /// Whether the loss at a probe may be an accident of a formula's rounding.
    pub(super) fn is_rounding(&self, probe: &Probe) -> bool {
        let allowed = ROUNDING[0] * self.unit(probe.loss) + ROUNDING[1] * probe.loss;
        let least = self.problem.least_log_probabilities(&probe.parameters);
        probe.loss.is_finite()
            && least.is_some_and(|ln_p| (self.loss(&probe.parameters, &ln_p) - probe.loss).abs() > allowed)
    }

    /// The log-likelihood by which two descents to one optimum may differ.
    pub(crate) fn resolution(&self) -> f64 {
        100.0 * self.tolerance
    }

    /// The gain that is too small to go on for.
    pub(super) fn tolerance(&self, loss: f64) -> f64 {
        self.tolerance * self.unit(loss) + 1e-14 * loss.abs()
    }

    pub(super) fn position(&self, parameters: &[f64]) -> DVector<f64> {
        let fraction =
            |&(parameter, range): &(usize, Range)| range.fraction(parameters[parameter].clamp(range.low, range.high));
        DVector::from_iterator(self.free.len(), self.free.iter().map(fraction))
    }

    fn parameters(&self, position: &DVector<f64>) -> Vec<f64> {
        let mut parameters = self.fixed.clone();
        for (&(parameter, range), &fraction) in self.free.iter().zip(position) {
            parameters[parameter] = range.at(fraction);
        }
        self.with_contrast_held(parameters)
    }

    /// The parameters a `step` from a probe along one axis.
    pub(super) fn moved(&self, probe: &Probe, axis: usize, step: f64) -> Vec<f64> {
        let (mut parameters, (parameter, range)) = (probe.parameters.clone(), self.free[axis]);
        parameters[parameter] = range.at(probe.position[axis] + step);
        self.with_contrast_held(parameters)
    }

    fn with_contrast_held(&self, mut parameters: Vec<f64>) -> Vec<f64> {
        if let Some((contrast, value)) = &self.held {
            let (follower, solved) = (contrast.follower(), contrast.solved(*value, &parameters));
            // Rounding must not carry it past a limit such as p_rand = 0.
            parameters[follower] =
                self.problem.model.link_at(follower).map_or(solved, |link| link.within_domain(solved));
        }
        parameters
    }

    /// Evaluates the nearest position within the cube.
    pub(super) fn probe(&self, mut position: DVector<f64>) -> Probe {
        position.apply(|x| *x = if *x > 1.0 - 1e-15 { 1.0 } else { x.max(0.0) });
        let (problem, parameters) = (self.problem, self.parameters(&position));
        let marginal = problem.is_marginal().then(|| {
            let axes = problem.varying_axes(&parameters, &|spread| self.range_of(spread).is_some());
            // Fisher's information needs the outcomes that were not seen, too.
            let counted = if problem.is_by_animal() { self.counts } else { &self.trials[..] };
            Arc::new(problem.marginal(&parameters, &axes, &|unit| counted[unit] > 0.0))
        });
        let ln_p = marginal.as_ref().map_or_else(|| problem.log_terms(&parameters), |it| it.ln_likelihoods.clone());
        let probe = Probe { loss: self.loss(&parameters, &ln_p), position, parameters, ln_p, marginal };
        if self.shuns_rounding && self.is_rounding(&probe) { Probe { loss: f64::INFINITY, ..probe } } else { probe }
    }

    fn loss(&self, parameters: &[f64], ln_p: &[f64]) -> f64 {
        let loss = self.loss_of(self.problem.objective.score(&self.problem.data, self.counts, ln_p));
        self.tether.map_or(loss, |tether| loss + tether.loss(parameters))
    }

    /// The loss at this value of the objective.
    pub(crate) fn loss_of(&self, value: f64) -> f64 {
        match self.problem.objective {
            _ if value.is_nan() => f64::INFINITY,
            Objective::Likelihood => value,
            Objective::Rmse => value * value,
        }
    }

    pub(super) fn point(&self, probe: &Probe) -> Point {
        let value = if self.problem.objective == Objective::Rmse { probe.loss.sqrt() } else { probe.loss };
        Point { parameters: probe.parameters.clone(), value }
    }

    /// `probe` if its loss is finite; otherwise the nearest such place along an axis, if there is one.
    pub(super) fn defined_near(&self, probe: Probe) -> Probe {
        if probe.loss.is_finite() {
            return probe;
        }
        let shifts = [1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 1.0].into_iter().flat_map(|shift| [shift, -shift]);
        let moves = shifts.flat_map(|shift| (0..self.free.len()).map(move |axis| (axis, shift)));
        let mut neighbours = moves.map(|(axis, shift)| {
            let mut position = probe.position.clone();
            position[axis] += shift;
            self.probe(position)
        });
        neighbours.find(|neighbour| neighbour.loss.is_finite()).unwrap_or(probe)
    }
}
