//! The built-in models, with their default ranges.

use super::rule::Rule;
use super::{Kind, Model, Parameter, Range, Setting, Spacing};
use crate::formula::{Formula, mentions};
use crate::spelling::WEIGHT;
use crate::text::suggest;
use crate::{Error, Result};

/// A built-in model.
pub(crate) struct Entry {
    pub name: &'static str,
    pub summary: &'static str,
    /// P_x in the language of formulas. The rule's is only shown, as it has code of its own. The
    /// others are run, so none divides one power of a count by another, which would overflow,
    /// and none takes a small number as the difference of two near 1.
    pub formula: &'static str,
    /// One option's weight, for a model that has one. It serves for more than two options.
    pub weight: Option<&'static str>,
    form: Form,
}

enum Form {
    /// The names of a_x and a_y, or of the one parameter that is both; and whether p_rand is free.
    Rule(&'static [&'static str], bool),
    Formula(fn() -> Vec<Parameter>),
}

const SYMMETRIC_RULE: &str =
    "u = 1 + a*s^-(n_x - k*n_y); v = 1 + a*s^-(n_y - k*n_x); p_rand/2 + (1 - p_rand)*v/(u + v)";

pub(crate) const CATALOGUE: [Entry; 11] = [
    Entry {
        name: "eq3",
        summary: "The common rule: estimate how good each option is, then match (Eq. 3)",
        formula: SYMMETRIC_RULE,
        weight: None,
        form: Form::Rule(&["a"], false),
    },
    Entry {
        name: "eq4",
        summary: "The common rule, with some choices made at random (Eq. 4)",
        formula: SYMMETRIC_RULE,
        weight: None,
        form: Form::Rule(&["a"], true),
    },
    Entry {
        name: "s22",
        summary: "The common rule where the options differ, as with a predator at one (Eq. S22)",
        formula: "u = 1 + a_x*s^-(n_x - k*n_y); v = 1 + a_y*s^-(n_y - k*n_x); p_rand/2 + (1 - p_rand)*v/(u + v)",
        weight: None,
        form: Form::Rule(&["a_x", "a_y"], false),
    },
    Entry {
        name: "logistic",
        summary: "Only the difference between the counts matters (Eq. S24, Fig. S9A)",
        formula: "1/(1 + a*s^(n_y - n_x))",
        weight: Some("s^n"),
        form: Form::Formula(|| {
            vec![Parameter::positive("a", "odds against x at equal counts", Setting::Fixed(1.0)), reliability()]
        }),
    },
    Entry {
        name: "deneubourg",
        summary: "Each option attracts as a power of its count (Fig. S9B)",
        formula: "1/(1 + ((delta + n_y)/(delta + n_x))^epsilon)",
        weight: Some("(delta + n)^epsilon"),
        form: Form::Formula(|| {
            vec![
                Parameter::positive("delta", "attraction of an empty option, in animals", logarithmic(1e-3, 1e4)),
                not_negative("epsilon", "steepness of the response", linear(0.0, 20.0)),
            ]
        }),
    },
    Entry {
        name: "linear",
        summary: "Each animal adds the same attraction to its option (Fig. S9C)",
        formula: "(delta + epsilon*n_x)/(1 + epsilon*(n_x + n_y))",
        weight: None,
        form: Form::Formula(|| {
            vec![
                probability("delta", "P_x with no animal in sight"),
                not_negative("epsilon", "attraction of one animal", logarithmic(1e-6, 1e3)),
            ]
        }),
    },
    Entry {
        name: "weber",
        summary: "The difference relative to the total matters: Weber's law (Fig. S9D)",
        formula: "1/2 + delta*if(n_x == n_y, 0, (n_x - n_y)/(n_x + n_y + epsilon))",
        weight: None,
        form: Form::Formula(|| {
            vec![
                Parameter::real("delta", "the most that P_x departs from 1/2", linear(0.0, 0.5))
                    .with_natural_bounds(0.0, 0.5),
                not_negative("epsilon", "total count below which the response fades", logarithmic(1e-3, 1e4)),
            ]
        }),
    },
    Entry {
        name: "follow",
        summary: "Follow one of the animals in sight, or move at random (Fig. S3a)",
        formula: "1/2 + p_follow*(n_x - n_y)/max(1, p_follow*(n_x + n_y))/2",
        weight: None,
        form: Form::Formula(|| vec![probability("p_follow", "chance of following any one animal")]),
    },
    Entry {
        name: "follow-near",
        summary: "Follow animals on the same side more readily than those on the other (Fig. S3b)",
        formula: "most = 1 - p_none; c_x = p_close*n_x; f_x = p_far*n_y; c_y = p_close*n_y; f_y = p_far*n_x; \
                  leave_x = if(c_x + f_x > most, p_none + 2*most*f_x/(f_x + c_x), 1 - c_x + f_x); \
                  leave_y = if(c_y + f_y > most, p_none + 2*most*f_y/(f_y + c_y), 1 - c_y + f_y); \
                  leave_y/(leave_x + leave_y)",
        weight: None,
        form: Form::Formula(|| {
            vec![
                probability("p_close", "chance of following any one animal on the same side"),
                probability("p_far", "chance of following any one animal on the other side"),
                probability("p_none", "least chance of following no one"),
            ]
        }),
    },
    Entry {
        name: "same-side",
        summary: "Heed only the same side, and count up to two (Fig. S4)",
        formula: "leave_x = if(n_x < 1, 1, if(n_x < 2, p_change, p_change*p_random)); \
                  leave_y = if(n_y < 1, 1, if(n_y < 2, p_change, p_change*p_random)); \
                  leave_y/(leave_x + leave_y)",
        weight: None,
        form: Form::Formula(|| {
            vec![
                probability("p_change", "chance of ceasing to follow an animal"),
                probability("p_random", "chance of then following no other"),
            ]
        }),
    },
    Entry {
        name: "chance",
        summary: "Other animals make no difference: the baseline",
        formula: "1/2",
        weight: Some("1"),
        form: Form::Formula(Vec::new),
    },
];

impl Model {
    /// A built-in model, such as `eq4`.
    pub fn named(name: &str) -> Result<Self> {
        let entry = Entry::named(name)?;
        match entry.form {
            Form::Rule(a_names, noisy) => Ok(rule(name, a_names, noisy)),
            Form::Formula(parameters) => {
                let parameters = parameters();
                let names: Vec<&str> = parameters.iter().map(|parameter| parameter.name.as_str()).collect();
                let kind = Kind::Formula(Formula::parse(entry.formula, &names)?);
                Ok(Self { is_built_in: true, ..Self::new(name, kind, parameters) })
            }
        }
    }

    /// The model for a choice among so many options.
    pub(crate) fn among(mut self, options: usize) -> Result<Self> {
        if self.map().is_some() || self.rule().is_some_and(Rule::is_symmetric) {
            return Ok(self);
        }
        let built_in = Entry::named(&self.name).ok().filter(|_| self.is_built_in).and_then(|entry| entry.weight);
        if let Some(text) = built_in.filter(|_| options > 2 && self.weight.is_none()) {
            self.parameters.retain(|parameter| mentions(text, &parameter.name));
            let names = Vec::from_iter(self.parameters.iter().map(|parameter| &parameter.name[..]));
            self.weight = Some(Formula::parse_weight(text, &names)?);
        }
        match &self.weight {
            Some(weight) => Ok(Self { kind: Kind::Formula(weight.among(options)), ..self }),
            None if options == 2 => Ok(self),
            None => Err(Error::Usage(format!(
                "`{}` chooses between two options, but the data have {options}; use `eq3`, `eq4`, `logistic`, \
                 `deneubourg` or `chance`, or give each option's weight with {WEIGHT}",
                self.name
            ))),
        }
    }
}

impl Entry {
    pub(crate) fn named(name: &str) -> Result<&'static Self> {
        CATALOGUE.iter().find(|entry| entry.name == name).ok_or_else(|| {
            let names = CATALOGUE.map(|entry| entry.name);
            Error::Usage(format!("there is no model `{name}`; {}", suggest(name, &names)))
        })
    }
}

fn linear(low: f64, high: f64) -> Setting {
    Setting::Free(Range::new(low, high, Spacing::Linear))
}

fn logarithmic(low: f64, high: f64) -> Setting {
    Setting::Free(Range::new(low, high, Spacing::Log))
}

fn probability(name: &str, meaning: &str) -> Parameter {
    Parameter::probability(name, meaning, linear(0.0, 1.0))
}

fn not_negative(name: &str, meaning: &str, default: Setting) -> Parameter {
    Parameter::real(name, meaning, default).with_natural_bounds(0.0, f64::INFINITY)
}

fn reliability() -> Parameter {
    let default = Setting::Free(Range::new(1.0, 100.0, Spacing::Reliability(1.0)));
    Parameter::positive("s", "reliability of another animal's choice", default).with_natural_bounds(1.0, f64::INFINITY)
}

fn rule(name: &str, a_names: &[&str], noisy: bool) -> Model {
    let odds = "odds against an option, before seeing any animal";
    let mut parameters: Vec<Parameter> =
        a_names.iter().map(|a_name| Parameter::positive(a_name, odds, logarithmic(1e-3, 1e6))).collect();
    let s = parameters.len();
    let p_rand = if noisy { linear(0.0, 1.0) } else { Setting::Fixed(0.0) };
    parameters.extend([
        reliability(),
        Parameter::real("k", "weight of the animals at the other option", linear(0.0, 1.0))
            .with_natural_bounds(0.0, 1.0),
        Parameter::probability("p_rand", "share of choices made at random", p_rand),
    ]);
    let kind = Kind::Rule(Rule { a_x: 0, a_y: s - 1, s, k: s + 1, p_rand: s + 2, first_type: s + 3 });
    Model { is_built_in: true, ..Model::new(name, kind, parameters) }
}
