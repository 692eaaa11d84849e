//! The built-in models, with their default ranges.

use super::rule::Rule;
use super::{Kind, Model, Parameter, Range, Setting, Spacing};
use crate::error::suggest;
use crate::{Error, Result};

const NAMES: [&str; 3] = ["eq3", "eq4", "s22"];

impl Model {
    /// A built-in model, such as `eq4`.
    pub fn named(name: &str) -> Result<Self> {
        match name {
            "eq3" => Ok(rule(name, &["a"], Setting::Fixed(0.0))),
            "eq4" => Ok(rule(name, &["a"], free(0.0, 1.0, Spacing::Linear))),
            "s22" => Ok(rule(name, &["a_x", "a_y"], Setting::Fixed(0.0))),
            _ => Err(Error::Usage(format!("there is no model `{name}`; {}", suggest(name, &NAMES)))),
        }
    }
}

fn free(low: f64, high: f64, spacing: Spacing) -> Setting {
    Setting::Free(Range::new(low, high, spacing))
}

fn rule(name: &str, priors: &[&str], p_rand: Setting) -> Model {
    let odds = "odds against an option, before seeing any animal";
    let mut parameters: Vec<Parameter> =
        priors.iter().map(|prior| Parameter::positive(prior, odds, free(1e-3, 1e6, Spacing::Log))).collect();
    let s = parameters.len();
    parameters.extend([
        Parameter::positive("s", "reliability of another animal's choice", free(1.0, 100.0, Spacing::Reliability(1.0)))
            .with_natural_bounds(1.0, f64::INFINITY),
        Parameter::real("k", "weight of the animals at the other option", free(0.0, 1.0, Spacing::Linear))
            .with_natural_bounds(0.0, 1.0),
        Parameter::probability("p_rand", "share of choices made at random", p_rand),
    ]);
    Model {
        name: name.to_owned(),
        kind: Kind::Rule(Rule { a_x: 0, a_y: s - 1, s, k: s + 1, p_rand: s + 2, first_type: s + 3 }),
        parameters,
    }
}
