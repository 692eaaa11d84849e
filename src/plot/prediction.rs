//! A model at given parameters, as something to draw.

use super::{Label, Layer};
use crate::data::{Condition, Layout, Names, Observations};
use crate::inference::band::{self, Predicted};
use crate::inference::{Fit, residuals};
use crate::model::{Deviates, Model};
use crate::problem::Problem;
use crate::text::significant;

const MOST_VALUES: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Prediction<'a> {
    /// What legends and titles call it; at first the model's name.
    pub label: Label,
    pub model: &'a Model,
    pub parameters: Vec<f64>,
    /// The columns that [`Self::p_x`] holds constant, and their values.
    held: (Names, Condition),
    /// Where the animals differ: one of them, or none for their average.
    pub animal: Option<Deviates>,
    /// The probabilities in the data that it was fitted to, where those are known better than any animal's.
    own: Option<Vec<f64>>,
    /// The fit whose confidence band goes about its lines.
    banded: Option<&'a Fit>,
}

impl<'a> Prediction<'a> {
    pub(crate) fn new(model: &'a Model, parameters: &[f64]) -> Self {
        let (label, parameters) = (Label::literal(&model.name), parameters.to_vec());
        Self { label, model, parameters, held: Default::default(), animal: None, own: None, banded: None }
    }

    pub(crate) fn best(fit: &'a Fit) -> Self {
        Self::new(&fit.problem.model, &fit.best.parameters)
    }

    /// The best fit, with its confidence band if `band` is set.
    pub(crate) fn of_fit(fit: &'a Fit, band: bool) -> Self {
        Self { banded: band.then_some(fit), ..Self::best(fit) }
    }

    /// `95% confidence band`, if it has one.
    pub(crate) fn band_name(&self) -> Option<Label> {
        self.banded.map(|fit| format!("{}% confidence band", significant(100.0 * fit.confidence, 6)).into())
    }

    /// Its confidence band, if it has one, about a line. Each point of that is an x, and the outcomes whose mean
    /// probability it shows: a condition like those of `data`, one of its outcomes, and a weight.
    pub(crate) fn band<'c>(
        &self,
        data: &Observations,
        line: impl IntoIterator<Item = (f64, Vec<(&'c Condition, usize, f64)>)>,
    ) -> Option<Layer> {
        let fit = self.banded?;
        let points = line.into_iter().map(|(x, outcomes)| (x, Predicted::new(fit, data, &outcomes, self.animal)));
        let (places, curve): (Vec<f64>, Vec<Predicted>) = points.unzip();
        let limits = places.into_iter().zip(band::limits(fit, &curve));
        Some(Layer::band(limits.map(|(x, [low, high])| [x, low, high])).name(self.band_name()?))
    }

    /// The same about [`Self::p_x`] at each of these n_x.
    pub(crate) fn band_of_p_x(&self, n_x: &[f64], n_y: f64) -> Option<Layer> {
        self.banded?;
        let design = self.design(n_x.iter().map(|&n_x| [n_x, n_y]));
        self.band(&design, design.conditions.iter().map(|condition| (condition.seen[0], vec![(condition, 0, 1.0)])))
    }

    pub(crate) fn label(self, label: impl Into<Label>) -> Self {
        Self { label: label.into(), ..self }
    }

    /// The same, with the model's other columns held as in a condition of `data`.
    pub(crate) fn held_at(self, data: &Observations, condition: usize) -> Self {
        Self { held: (data.names.clone(), data.conditions[condition].clone()), ..self }
    }

    /// The same for the very animals of `problem`. It then serves for those data only.
    pub(crate) fn of_own_animals(self, problem: &Problem) -> Self {
        Self {
            own: Some(problem.fitted_log_probabilities(&self.parameters).into_iter().map(f64::exp).collect()),
            ..self
        }
    }

    /// `light = 2, site = north`.
    pub(crate) fn held_values(&self) -> Label {
        Label::columns(&self.held.0, &self.held.1)
    }

    /// The probability of every outcome of `data`, in the order of its counts; NaN where there is none.
    pub(crate) fn probabilities(&self, data: &Observations) -> Vec<f64> {
        self.own.clone().unwrap_or_else(|| residuals::expected(data, self.model, &self.parameters, self.animal))
    }

    /// P_x at each `[n_x, n_y]`. Among more options, all but the first have n_y.
    pub(crate) fn p_x(&self, places: impl IntoIterator<Item = [f64; 2]>) -> Vec<f64> {
        self.probabilities(&self.design(places)).into_iter().step_by(self.held.1.seen.len().max(2)).collect()
    }

    fn design(&self, places: impl IntoIterator<Item = [f64; 2]>) -> Observations {
        let (names, held) = &self.held;
        let options = held.seen.len().max(2);
        let condition = |[n_x, n_y]: [f64; 2]| Condition {
            seen: [vec![n_x], vec![n_y; options - 1]].concat(),
            group_size: None,
            types: [None; 2],
            ..held.clone()
        };
        Observations::design(Layout::Counts, names.clone(), places.into_iter().map(condition).collect())
    }

    /// `a = 11.2, s = 5, k = 0`; empty if they are too many for a title.
    pub(crate) fn values(&self) -> Label {
        let names = self.model.parameters.iter().map(|parameter| parameter.name.as_str());
        Label::equations(
            names.zip(self.model.reported(&self.parameters)).filter(|_| self.parameters.len() <= MOST_VALUES),
        )
    }

    /// The label and the values.
    pub(crate) fn title(&self) -> Label {
        let values = self.values();
        if values.is_empty() { self.label.clone() } else { self.label.clone() + ": " + values }
    }
}
