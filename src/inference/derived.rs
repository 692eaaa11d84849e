//! What the rule's parameters mean in numbers of animals.

use crate::model::Model;

/// A quantity that follows from the parameters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Derived {
    /// Its key in JSON.
    pub name: &'static str,
    pub meaning: &'static str,
    /// The parameters that it depends on.
    pub inputs: &'static [&'static str],
    /// Infinite where it grows without limit, as τ does at k = 1; NaN where it has no meaning.
    pub raw: f64,
}

impl Derived {
    /// Whether it exists only at k = 0.
    pub(crate) fn needs_counting(&self) -> bool {
        self.name.starts_with("alpha")
    }

    /// The value, if it exists.
    pub(crate) fn value(&self) -> Option<f64> {
        self.raw.is_finite().then_some(self.raw)
    }
}

/// τ, α and the Weber fraction, always in the same order for one model. A formula has none, and a study only
/// those that are the same in all its conditions.
pub(crate) fn derived(model: &Model, parameters: &[f64]) -> Vec<Derived> {
    let Some(rule) = model.rule().filter(|_| model.k().is_some()) else { return Vec::new() };
    let parameters = model.core_values(parameters);
    let [ln_a_x, ln_a_y, ln_s] = [rule.a_x, rule.a_y, rule.s].map(|parameter| parameters[parameter].ln());
    let k = parameters[rule.k];
    // Eq. S29, which is Eq. S31 where a_x = a_y.
    let tau = |own: f64, other: f64| (own + k * other) / ((1.0 - k * k) * ln_s);
    // The count at which Eq. 1 reaches 95%, that is odds of 19. Below s = 1 no count does.
    let alpha = |own: f64| if k == 0.0 && ln_s >= 0.0 { (own + 19f64.ln()) / ln_s } else { f64::NAN };
    let is_shared = [rule.a_x, rule.a_y, rule.s].iter().all(|&parameter| model.shared(parameter).is_some());
    let values = if !is_shared || model.wants_preference() {
        Vec::new()
    } else if rule.is_symmetric() {
        vec![
            ("tau", "count above which both options look good", ln_a_x / ((1.0 - k) * ln_s)),
            ("alpha", "counting limit, for k = 0", alpha(ln_a_x)),
        ]
    } else {
        vec![
            ("tau_x", "count at x above which both options look good", tau(ln_a_x, ln_a_y)),
            ("tau_y", "count at y above which both options look good", tau(ln_a_y, ln_a_x)),
            ("alpha_x", "counting limit at x, for k = 0", alpha(ln_a_x)),
            ("alpha_y", "counting limit at y, for k = 0", alpha(ln_a_y)),
        ]
    };
    let inputs = &["a", "a_x", "a_y", "s", "k"];
    let values = values.into_iter().map(|(name, meaning, raw)| Derived { name, meaning, inputs, raw });
    let meaning = "ΔN/N at which large counts are told apart";
    values.chain([Derived { name: "weber_fraction", meaning, inputs: &["k"], raw: (1.0 - k) / (1.0 + k) }]).collect()
}
