//! Whether one fit's model is another's with some parameters held, and whether χ² then applies.

use super::RecordedFit;
use crate::spelling::command;

/// How a simpler model restricts a fuller one.
#[derive(Default)]
pub(super) struct Restriction<'a> {
    /// The formula's own parameters that it holds, each with its value.
    held: Vec<(&'a str, f64)>,
    /// All that it holds at an end of their ranges.
    pub on_bounds: Vec<&'a str>,
}

/// `s`, of `s[calm]`, `s:day` or `sd_s`.
fn base(name: &str) -> &str {
    let name = name.split(['[', ':']).next().unwrap_or(name);
    name.strip_prefix("sd_").unwrap_or(name)
}

impl<'a> Restriction<'a> {
    /// None unless the fits' records show that `simpler` is a special case of `fuller`.
    pub(super) fn of(simpler: &'a RecordedFit, fuller: &'a RecordedFit) -> Option<Self> {
        if !has_terms_of(fuller, simpler) || !simpler.best.params.keys().all(|name| has(fuller, name)) {
            return None;
        }
        let mut restriction = Self::default();
        for (name, &fitted) in &fuller.best.params {
            let without_level = name.split('[').next().unwrap_or(name);
            let own = [&name[..], without_level].into_iter().find(|own| simpler.best.params.contains_key(*own));
            // A term that the simpler model lacks is 0 in it.
            let value = own.map_or(0.0, |own| *simpler.best.centred.get(own).unwrap_or(&simpler.best.params[own]));
            match (own.is_some_and(|own| simpler.ranges.contains_key(own)), fuller.ranges.get(name)) {
                (false, None) if value == fitted => {}
                (is_free, Some(&[low, high])) if (low..=high).contains(&value) => {
                    restriction.held.extend(own.filter(|_| !is_free).map(|own| (own, value)));
                    restriction.on_bounds.extend((!is_free && [low, high].contains(&value)).then_some(&name[..]));
                }
                _ => return None,
            }
        }
        Some(restriction)
    }

    /// Why the likelihood ratio follows no known law, if it does not.
    pub(super) fn obstacle(&self, simpler: &RecordedFit, fuller: &RecordedFit) -> Option<String> {
        let holds = |name: &str, value: f64| self.held.iter().any(|held| (base(held.0), held.1) == (name, value));
        let has_terms = |name: &&str| {
            base(name) == *name && fuller.ranges.keys().any(|other| other != name && base(other) == *name)
        };
        let freed = fuller.ranges.len() - simpler.ranges.len();
        if holds("s", 1.0) || holds("p_rand", 1.0) {
            Some(
                "χ² does not hold where the animals ignore each other; use the fit's own test for a social effect"
                    .into(),
            )
        } else if simpler.lacks_social_effect() || fuller.lacks_social_effect() {
            Some("no social effect is shown, and χ² does not hold without one".into())
        } else if let Some(name) = simpler.loose_parameter() {
            Some(format!("the data do not pin down {name} in {}, so χ² may not hold; fix {name} in both", simpler.name))
        } else if self.on_bounds.len() > 1 || self.on_bounds.iter().any(has_terms) {
            Some("χ² does not hold with several parameters on or along a bound; add one at a time".into())
        } else if !fuller.is_rule() && !self.held.is_empty() && freed > 1 {
            Some("a held parameter may leave another without effect, and χ² then fails; free one at a time".into())
        } else {
            None
        }
    }
}

fn has(fit: &RecordedFit, name: &str) -> bool {
    fit.best.params.keys().any(|own| own == name || own.split('[').next() == Some(name))
}

fn has_terms_of(fuller: &RecordedFit, simpler: &RecordedFit) -> bool {
    let (own, all) = (&simpler.study.terms, &fuller.study.terms);
    let is_scaled = |name: &&String| {
        own.slopes.iter().any(|slope| slope.0 == **name) || simpler.best.params.contains_key(&format!("sd_{name}"))
    };
    let has_same_scale = |name: &String| simpler.study.scales.get(name) == fuller.study.scales.get(name);
    fuller.has_formula_of(simpler)
        && own.effects.iter().all(|effect| all.effects.contains(effect))
        && simpler.study.scales.keys().filter(is_scaled).all(has_same_scale)
        && (own.vary.is_empty() || simpler.sha256.clusters == fuller.sha256.clusters)
}

pub(super) fn not_nested(simpler: &RecordedFit) -> String {
    format!(
        "{} is not this model with fewer terms or free parameters; compare them by AIC, or with `{}`",
        simpler.name,
        command("compare")
    )
}
