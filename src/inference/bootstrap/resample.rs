//! The ways to draw a resample, and the skew that each gives an estimate.

use std::collections::{BTreeMap, BTreeSet};

use rand::RngExt;

use super::Resampling;
use crate::data::{Cluster, Layout, Observations};
use crate::inference::{Scheme, independent_values};
use crate::optimise::{Point, Surface};
use crate::random::{self, Stream};
use crate::spelling::PARAM;
use crate::text::counted;
use crate::{Error, Result};

/// Resampling n trials within their condition loses 1/n of their variance. With fewer than this on
/// average, a 95% interval would cover less than 92% of the time.
const FEWEST_TRIALS: f64 = 5.0;

pub(super) struct Resampler<'a> {
    data: &'a Observations,
    trials: Vec<f64>,
    source: DrawFrom,
}

enum DrawFrom {
    /// Each condition's outcomes are drawn with these weights: the counts, or the fit's probabilities.
    Outcomes {
        weights: Vec<f64>,
        scheme: Scheme,
    },
    AllTrials,
    /// Whole clusters, within each of these sets.
    Clusters(Vec<Vec<usize>>),
    /// The same where the terms of the objective are the animals themselves.
    Animals {
        strata: Vec<Vec<usize>>,
        scheme: Scheme,
    },
    /// Each condition's rows of shares, spread about their mean to make up for the lost variance.
    Rows(Vec<Vec<f64>>),
    /// The fitted shares, plus residuals drawn from all conditions.
    Residuals {
        fitted: Vec<f64>,
        residuals: Vec<f64>,
    },
    /// The fitted shares, plus normal noise.
    Noise {
        fitted: Vec<f64>,
        deviation: f64,
    },
}

impl<'a> Resampler<'a> {
    pub(super) fn new(surface: &Surface<'a>, best: &Point, resampling: Resampling) -> Result<Self> {
        let data = &surface.problem.data;
        let trials = data.trials_by_condition();
        let fitted = surface.problem.probabilities(&best.parameters, None);
        let observed = trials.iter().filter(|&&trials| trials > 0.0).count() as f64;
        let replicated = !data.row_shares.is_empty() && data.row_shares.iter().all(|rows| rows.len() > 1);
        let source = match (data.layout, resampling) {
            _ if surface.problem.is_by_animal() => {
                let scheme = if resampling == Resampling::Parametric { Scheme::Parametric } else { Scheme::Clusters };
                DrawFrom::Animals { strata: strata(data), scheme }
            }
            _ if !data.clusters.is_empty() => DrawFrom::Clusters(strata(data)),
            (Layout::Shares, Resampling::Nonparametric) if replicated => {
                DrawFrom::Rows(data.row_shares.iter().map(|rows| spread(rows)).collect())
            }
            (Layout::Shares, _) => around_fit(data, &fitted, &trials, surface.free.len(), resampling)?,
            (_, Resampling::Parametric) => DrawFrom::Outcomes { weights: fitted, scheme: Scheme::Parametric },
            _ if data.trials() < FEWEST_TRIALS * observed => DrawFrom::AllTrials,
            _ => DrawFrom::Outcomes { weights: data.counts.clone(), scheme: Scheme::WithinConditions },
        };
        Ok(Self { data, trials, source })
    }

    pub(super) fn scheme(&self) -> Scheme {
        match self.source {
            DrawFrom::Outcomes { scheme, .. } | DrawFrom::Animals { scheme, .. } => scheme,
            DrawFrom::AllTrials => Scheme::AcrossConditions,
            DrawFrom::Clusters(_) => Scheme::Clusters,
            DrawFrom::Rows(_) => Scheme::WithinConditions,
            DrawFrom::Residuals { .. } => Scheme::Residuals,
            DrawFrom::Noise { .. } => Scheme::Parametric,
        }
    }

    /// The tallies of one resample. Shares may stray outside 0..1: cutting them off would bias the fit.
    pub(super) fn draw(&self, stream: &mut Stream) -> Vec<f64> {
        let data = self.data;
        let pick = |from: &[f64], stream: &mut Stream| from[stream.random_range(0..from.len())];
        let shares = |p_x: &mut dyn FnMut(usize) -> f64| {
            let both = |p_x: f64, rows: f64| [p_x * rows, (1.0 - p_x) * rows];
            self.trials.iter().enumerate().flat_map(|(condition, &rows)| both(p_x(condition), rows)).collect()
        };
        match &self.source {
            DrawFrom::Outcomes { weights, .. } => {
                let mut counts = weights.clone();
                for (outcomes, &trials) in data.outcome_ranges().zip(&self.trials) {
                    random::multinomial(&mut counts[outcomes], trials, stream);
                }
                counts
            }
            DrawFrom::AllTrials => {
                let mut counts = data.counts.clone();
                random::multinomial(&mut counts, data.trials(), stream);
                counts
            }
            DrawFrom::Clusters(strata) => {
                let mut counts = vec![0.0; data.counts.len()];
                for cluster in picked(strata, stream) {
                    data.clusters[cluster].counts.iter().for_each(|&(outcome, count)| counts[outcome] += count);
                }
                counts
            }
            DrawFrom::Animals { strata, .. } => {
                let mut repeats = vec![0.0; data.clusters.len()];
                picked(strata, stream).into_iter().for_each(|animal| repeats[animal] += 1.0);
                repeats
            }
            DrawFrom::Rows(rows) => shares(&mut |condition| {
                let rows = &rows[condition];
                rows.iter().map(|_| pick(rows, stream)).sum::<f64>() / rows.len() as f64
            }),
            DrawFrom::Residuals { fitted, residuals } => {
                shares(&mut |condition| fitted[condition] + pick(residuals, stream))
            }
            DrawFrom::Noise { fitted, deviation } => {
                shares(&mut |condition| fitted[condition] + deviation * random::normal(stream))
            }
        }
    }

    /// BCa's acceleration: a sixth of the skewness, over resamples, of Σ count·influence.
    pub(super) fn acceleration(&self, influence: &[f64]) -> f64 {
        let data = self.data;
        let weighted = |weights: &[f64], influence: &[f64], draws: f64| {
            cumulants(weights.iter().copied().zip(influence.iter().copied()).collect(), draws)
        };
        // Of one row of shares, for each unit of its p_x.
        let leverage = |condition: usize| influence[2 * condition] - influence[2 * condition + 1];
        let scaled = |values: &[f64], factor: f64| values.iter().map(|value| (1.0, factor * value)).collect();
        let by_stratum = |strata: &[Vec<usize>], total: &dyn Fn(usize) -> f64| {
            let one = |stratum: &Vec<usize>| {
                cumulants(stratum.iter().map(|&it| (1.0, total(it))).collect(), stratum.len() as f64)
            };
            strata.iter().map(one).collect()
        };
        let conditions = self.trials.iter().enumerate();
        let independent_parts: Vec<[f64; 2]> = match &self.source {
            DrawFrom::Outcomes { weights, .. } => conditions
                .map(|(at, &trials)| weighted(&weights[data.outcomes(at)], &influence[data.outcomes(at)], trials))
                .collect(),
            DrawFrom::AllTrials => vec![weighted(&data.counts, influence, data.trials())],
            DrawFrom::Clusters(strata) => by_stratum(strata, &|cluster| {
                data.clusters[cluster].counts.iter().map(|&(at, count)| count * influence[at]).sum()
            }),
            DrawFrom::Animals { strata, .. } => by_stratum(strata, &|animal| influence[animal]),
            DrawFrom::Rows(rows) => {
                conditions.map(|(at, &trials)| cumulants(scaled(&rows[at], leverage(at)), trials)).collect()
            }
            DrawFrom::Residuals { residuals, .. } => {
                let [variance, third] = cumulants(scaled(residuals, 1.0), 1.0);
                let factors = conditions.map(|(at, &trials)| trials * leverage(at));
                factors.map(|factor| [variance * factor.powi(2), third * factor.powi(3)]).collect()
            }
            DrawFrom::Noise { .. } => return 0.0,
        };
        let [variance, third] = [0, 1].map(|order| independent_parts.iter().map(|part| part[order]).sum::<f64>());
        third / (6.0 * variance.powf(1.5))
    }
}

/// The sets of clusters that are resampled apart: those that share their levels in every column which never changes
/// within a cluster. So each resample has as many animals in each treatment as the study had.
pub(in crate::inference) fn strata(data: &Observations) -> Vec<Vec<usize>> {
    let levels = |cluster: &Cluster, factor: usize| {
        BTreeSet::from_iter(cluster.counts.iter().map(|&(at, _)| data.conditions[data.condition_of(at)].levels[factor]))
    };
    let is_between = |&factor: &usize| data.clusters.iter().all(|cluster| levels(cluster, factor).len() <= 1);
    let between = Vec::from_iter((0..data.names.factors.len()).filter(is_between));
    let mut strata: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (at, cluster) in data.clusters.iter().enumerate() {
        strata.entry(Vec::from_iter(between.iter().map(|&factor| levels(cluster, factor)))).or_default().push(at);
    }
    strata.into_values().collect()
}

/// As many from each stratum as it has, with replacement.
fn picked(strata: &[Vec<usize>], stream: &mut Stream) -> Vec<usize> {
    let places = strata.iter().flat_map(|stratum| std::iter::repeat_n(stratum, stratum.len()));
    places.map(|stratum| stratum[stream.random_range(0..stratum.len())]).collect()
}

/// The second and third cumulants of a sum of `draws` values, each picked by its weight.
fn cumulants(weighted_values: Vec<(f64, f64)>, draws: f64) -> [f64; 2] {
    let total = weighted_values.iter().map(|(weight, _)| weight).sum::<f64>().max(f64::MIN_POSITIVE);
    let moment = |about: f64, order: i32| {
        weighted_values.iter().map(|(weight, value)| weight * (value - about).powi(order)).sum::<f64>() / total
    };
    let mean = moment(0.0, 1);
    [2, 3].map(|order| draws * moment(mean, order))
}

fn spread(rows: &[f64]) -> Vec<f64> {
    let count = rows.len() as f64;
    let mean = rows.iter().sum::<f64>() / count;
    rows.iter().map(|row| mean + (row - mean) * (count / (count - 1.0)).sqrt()).collect()
}

/// Shares scattered about the fit as the observed ones are, allowing for what the fit has absorbed.
fn around_fit(data: &Observations, fitted: &[f64], trials: &[f64], free: usize, how: Resampling) -> Result<DrawFrom> {
    let values = independent_values(data);
    if values <= free {
        return Err(Error::Data(format!(
            "{} and {} leave no residuals to resample; fix a parameter with {PARAM}, or give a row for each animal",
            counted(values as u64, "share"),
            counted(free as u64, "free parameter")
        )));
    }
    let fitted: Vec<f64> = fitted.iter().copied().step_by(2).collect();
    let inflation = (values as f64 / (values - free) as f64).sqrt();
    let residual = |at: usize| inflation * (data.counts[2 * at] / trials[at] - fitted[at]);
    let mut residuals: Vec<f64> = (0..fitted.len()).filter(|&at| trials[at] > 0.0).map(residual).collect();
    if how == Resampling::Parametric {
        let deviation = (residuals.iter().map(|residual| residual * residual).sum::<f64>() / values as f64).sqrt();
        return Ok(DrawFrom::Noise { fitted, deviation });
    }
    let mean = residuals.iter().sum::<f64>() / values as f64;
    residuals.iter_mut().for_each(|residual| *residual -= mean);
    Ok(DrawFrom::Residuals { fitted, residuals })
}
