//! The distributions that a prior can have.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use statrs::distribution::{Beta, ContinuousCDF, Gamma, Normal};
use statrs::function::beta::ln_beta;
use statrs::function::gamma::ln_gamma;

use crate::text::suggest;
use crate::{Error, Result};

/// Each name, with what its arguments are. They are Stan's.
const FORMS: [(&str, &[&str]); 7] = [
    ("uniform", &[]),
    ("log-uniform", &[]),
    ("normal", &["MEAN", "SD"]),
    ("log-normal", &["MEANLOG", "SDLOG"]),
    ("beta", &["ALPHA", "BETA"]),
    ("exponential", &["RATE"]),
    ("gamma", &["SHAPE", "RATE"]),
];
/// The largest size of an argument, and the inverse of the smallest that must be positive.
const LARGEST_ARGUMENT: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Distribution {
    Uniform,
    LogUniform,
    Normal(f64, f64),
    LogNormal(f64, f64),
    Beta(f64, f64),
    Exponential(f64),
    Gamma(f64, f64),
}

impl Distribution {
    /// The least and the greatest value that it allows.
    pub(super) fn support(self) -> [f64; 2] {
        match self {
            Self::Uniform | Self::Normal(..) => [f64::NEG_INFINITY, f64::INFINITY],
            Self::Beta(..) => [0.0, 1.0],
            _ => [0.0, f64::INFINITY],
        }
    }

    pub(super) fn is_logarithmic(self) -> bool {
        matches!(self, Self::LogUniform | Self::LogNormal(..))
    }

    /// ln of the density, but for a constant.
    pub(super) fn ln_shape(self, x: f64) -> f64 {
        let power = |exponent: f64, ln_base: f64| if exponent == 0.0 { 0.0 } else { exponent * ln_base };
        match self {
            Self::Uniform => 0.0,
            Self::LogUniform => -x.ln(),
            Self::Normal(mean, sd) => -((x - mean) / sd).powi(2) / 2.0,
            Self::LogNormal(mean, sd) => Self::Normal(mean, sd).ln_shape(x.ln()) - x.ln(),
            Self::Beta(alpha, beta) => power(alpha - 1.0, x.ln()) + power(beta - 1.0, (-x).ln_1p()),
            Self::Exponential(rate) => -rate * x,
            Self::Gamma(shape, rate) => power(shape - 1.0, x.ln()) - rate * x,
        }
    }

    /// ln of the integral of that shape between two values; none if all but nothing lies there.
    pub(super) fn ln_area(self, [low, high]: [f64; 2]) -> Option<f64> {
        /// A smaller share is beyond the accuracy of the distribution functions.
        const LEAST_SHARE: f64 = 1e-12;
        fn ln_share(law: impl ContinuousCDF<f64, f64>, [low, high]: [f64; 2]) -> Option<f64> {
            let share = if law.cdf(low) < 0.5 { law.cdf(high) - law.cdf(low) } else { law.sf(low) - law.sf(high) };
            (share >= LEAST_SHARE).then(|| share.ln())
        }
        let area = match self {
            Self::Uniform => (high - low).ln(),
            Self::LogUniform => (high.ln() - low.ln()).ln(),
            Self::Normal(mean, sd) => {
                ln_share(Normal::new(mean, sd).ok()?, [low, high])? + (sd * std::f64::consts::TAU.sqrt()).ln()
            }
            Self::LogNormal(mean, sd) => Self::Normal(mean, sd).ln_area([low.ln(), high.ln()])?,
            Self::Beta(alpha, beta) => ln_share(Beta::new(alpha, beta).ok()?, [low, high])? + ln_beta(alpha, beta),
            Self::Exponential(rate) => Self::Gamma(1.0, rate).ln_area([low, high])?,
            Self::Gamma(shape, rate) => {
                ln_share(Gamma::new(shape, rate).ok()?, [low, high])? + ln_gamma(shape) - shape * rate.ln()
            }
        };
        area.is_finite().then_some(area)
    }

    /// About `factor` times as wide. A shape that is widened stops at 1, below which the mass would flee to an end.
    pub(super) fn widened(self, factor: f64) -> Self {
        let kept = |least: f64| (1.0 / factor.powi(2)).max(least.recip().min(1.0).min(factor.powi(2)));
        match self {
            Self::Uniform | Self::LogUniform => self,
            Self::Normal(mean, sd) => Self::Normal(mean, sd * factor),
            Self::LogNormal(mean, sd) => Self::LogNormal(mean, sd * factor),
            Self::Beta(alpha, beta) => Self::Beta(alpha * kept(alpha.min(beta)), beta * kept(alpha.min(beta))),
            Self::Exponential(rate) => Self::Exponential(rate / factor),
            Self::Gamma(shape, rate) => Self::Gamma(shape * kept(shape), rate * kept(shape)),
        }
    }
}

impl fmt::Display for Distribution {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Uniform => write!(out, "uniform"),
            Self::LogUniform => write!(out, "log-uniform"),
            Self::Normal(mean, sd) => write!(out, "normal({mean}, {sd})"),
            Self::LogNormal(mean, sd) => write!(out, "log-normal({mean}, {sd})"),
            Self::Beta(alpha, beta) => write!(out, "beta({alpha}, {beta})"),
            Self::Exponential(rate) => write!(out, "exponential({rate})"),
            Self::Gamma(shape, rate) => write!(out, "gamma({shape}, {rate})"),
        }
    }
}

/// A prior for one parameter, parsed from `NAME=DISTRIBUTION`, such as `k=beta(2,2)`, `k=beta:2:2` or `s=uniform`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct PriorSpec {
    pub(crate) name: String,
    pub(super) distribution: Distribution,
    /// The ends that a uniform or log-uniform prior was given.
    pub(super) ends: Option<[f64; 2]>,
}

impl PriorSpec {
    pub(crate) fn renamed(&self, name: &str) -> Self {
        Self { name: name.to_owned(), ..*self }
    }
}

impl From<PriorSpec> for String {
    fn from(PriorSpec { name, distribution, ends }: PriorSpec) -> Self {
        format!("{name}={distribution}{}", ends.map(|[low, high]| format!("({low}, {high})")).unwrap_or_default())
    }
}

impl TryFrom<String> for PriorSpec {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl FromStr for PriorSpec {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, law) =
            text.rsplit_once('=').ok_or_else(|| Error::Usage("write NAME=DISTRIBUTION, such as k=beta:2:2".into()))?;
        let (distribution, ends) = parse(law.trim()).map_err(Error::Usage)?;
        Ok(Self { name: name.trim().to_owned(), distribution, ends })
    }
}

fn parse(text: &str) -> Result<(Distribution, Option<[f64; 2]>), String> {
    let (word, arguments) = match text.strip_suffix(')').and_then(|text| text.split_once('(')) {
        Some((word, inner)) => (word, Vec::from_iter(inner.split(',').filter(|_| !inner.trim().is_empty()))),
        None => (text.split(':').next().unwrap_or_default(), Vec::from_iter(text.split(':').skip(1))),
    };
    let letters = |word: &str| word.trim().to_lowercase().replace(['-', '_'], "");
    let known = FORMS.into_iter().find(|(name, _)| letters(name) == letters(word));
    let (name, wanted) =
        known.ok_or_else(|| format!("`{word}` is no distribution; {}", suggest(word, &FORMS.map(|form| form.0))))?;
    let number = |word: &&str| {
        let value = word.trim().parse::<f64>().ok().filter(|value| value.is_finite());
        value.ok_or_else(|| format!("`{}` is not a finite number; write it like 2.5 or 1e-3", word.trim()))
    };
    let numbers = arguments.iter().map(number).collect::<Result<Vec<_>, _>>()?;
    let flat = if name == "uniform" { Distribution::Uniform } else { Distribution::LogUniform };
    let distribution = match (name, &numbers[..]) {
        (_, []) if wanted.is_empty() => flat,
        (_, &[low, high]) if wanted.is_empty() && low < high => return Ok((flat, Some([low, high]))),
        _ if wanted.is_empty() => {
            return Err(format!("write {name} for the whole range, or {name}(LOW,HIGH) with LOW below HIGH"));
        }
        ("normal", &[mean, sd]) => Distribution::Normal(mean, sd),
        ("log-normal", &[mean, sd]) => Distribution::LogNormal(mean, sd),
        ("beta", &[alpha, beta]) => Distribution::Beta(alpha, beta),
        ("exponential", &[rate]) => Distribution::Exponential(rate),
        ("gamma", &[shape, rate]) => Distribution::Gamma(shape, rate),
        _ => return Err(format!("write {name}({}), or {name}:{}", wanted.join(","), wanted.join(":"))),
    };
    for (argument, value) in wanted.iter().zip(numbers) {
        let least = if argument.starts_with("MEAN") { -LARGEST_ARGUMENT } else { LARGEST_ARGUMENT.recip() };
        if !(least..=LARGEST_ARGUMENT).contains(&value) {
            return Err(format!(
                "the {argument} of {name} must be from {least:e} to {LARGEST_ARGUMENT:e}, not {value}"
            ));
        }
    }
    Ok((distribution, None))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_shape_has_its_area_within_a_range() {
        let laws = [
            "uniform",
            "log_uniform",
            "normal(-3, 0.7)",
            "lognormal:0:2",
            "Beta(2,5)",
            "exponential(9)",
            "gamma:0.5:3",
        ];
        for text in laws {
            let (law, _) = parse(text).unwrap();
            for law in
                [law, law.widened(2.0), law.widened(0.5)].into_iter().filter(|law| law.ln_area([0.1, 0.8]).is_some())
            {
                let terms = (0..100_000).map(|step| law.ln_shape(0.1 + 7e-6 * (f64::from(step) + 0.5)).exp() * 7e-6);
                assert!((terms.sum::<f64>().ln() - law.ln_area([0.1, 0.8]).unwrap()).abs() < 1e-6, "{law}");
                assert_eq!(parse(&law.to_string()).unwrap().0, law);
            }
            assert!(law.ln_area([0.1, 0.8]).is_some());
        }
    }
}
