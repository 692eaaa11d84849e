//! Claims about the shape of the rule.

use super::super::{Study, theory};
use super::{Finding, largest, named};
use crate::Result;
use crate::design::Experiment;
use crate::plot::{Field, Scale};
use crate::text::significant;

pub(super) fn counting_limit(_: &Study) -> Result<Vec<Finding>> {
    let alpha = Experiment::published("zebrafish")?.value("alpha");
    Ok(vec![counts_to_three("alpha", "With the published zebrafish values, fish count up to three", alpha)])
}

pub(super) fn counts_to_three(id: &'static str, claim: &'static str, alpha: f64) -> Finding {
    Finding {
        id,
        claim,
        paper: "α ≈ 3 (Fig. S1)".into(),
        criterion: "α rounds to 3".into(),
        computed: format!("α = {}", significant(alpha, 3)),
        holds: alpha.round() == 3.0,
        values: named([("alpha", alpha)]),
    }
}

/// The count at both options at which P_x responds to a small ΔN half as strongly as it does under Eq. S30.
fn half_response(rule: &Experiment) -> f64 {
    const STEP: f64 = 1e-4;
    let full = (1.0 - rule.value("p_rand")) * (1.0 + rule.value("k")) * rule.value("s").ln() / 4.0;
    let response = |count: f64| (rule.prediction().p_x([[count + STEP, count - STEP]])[0] - 0.5) / (2.0 * STEP);
    let (mut low, mut high) = (STEP, 1e4_f64);
    while high - low > 1e-7 {
        let middle = low.midpoint(high);
        if response(middle) > 0.5 * full { low = middle } else { high = middle }
    }
    low
}

pub(super) fn plateau(_: &Study) -> Result<Vec<Finding>> {
    let rules = [
        ("zebrafish", Experiment::published("zebrafish")?),
        ("ants", Experiment::published("ants")?),
        ("sticklebacks", Experiment::published_at("sticklebacks", Some(0.0))?),
    ];
    let found = rules.each_ref().map(|(name, rule)| (*name, half_response(rule)));
    let taus = rules.each_ref().map(|(name, rule)| (*name, rule.value("tau")));
    let list =
        |all: [(&str, f64); 3]| all.map(|(name, count)| format!("{} for {name}", significant(count, 4))).join(", ");
    Ok(vec![Finding {
        id: "plateau",
        claim: "The plateau starts at τ",
        paper: format!("Eq. S31 gives τ = {} (their fit with k = 0)", list(taus)),
        criterion: "along n_x = n_y, the response to a small difference has fallen to half that of Eq. S30 \
                    within 1% of τ"
            .into(),
        computed: format!("it has halved at {}", list(found)),
        holds: largest(found.iter().zip(taus).map(|((_, found), (_, tau))| (found / tau - 1.0).abs())) < 0.01,
        values: named(found),
    }])
}

/// The largest difference in P_x among the counts up to 30 that pass `keep`.
fn gap(one: &Experiment, other: &Experiment, keep: impl Fn([f64; 2]) -> bool) -> f64 {
    let counts = Scale::LINEAR.spread([0.0, 30.0], 121);
    let places: Vec<[f64; 2]> = Field::places(&counts, &counts).filter(|&place| keep(place)).collect();
    let [one, other] = [one, other].map(|rule| rule.prediction().p_x(places.iter().copied()));
    largest(one.into_iter().zip(other).map(|(a, b)| (a - b).abs()))
}

pub(super) fn reduction(_: &Study) -> Result<Vec<Finding>> {
    // Its values are those of Eq. S26, with a_old = 9.5.
    let general = Experiment::published("predator")?;
    let earlier = theory::at("logistic", &[("a", general.value("a_x")), ("s", general.value("s"))])?;
    let gap = gap(&general, &earlier, |_| true);
    Ok(vec![Finding {
        id: "s22_reduces_to_s24",
        claim: "Eq. S22 reduces to Eq. S24",
        paper: "exactly, for k = 1 and a_x = 1/a_y (Eq. S26)".into(),
        criterion: "they differ by rounding only, less than 1e-12, for a_x = 9.5 and counts up to 30".into(),
        computed: format!("P_x differs by at most {}", significant(gap, 2)),
        holds: gap < 1e-12,
        values: named([("largest_difference", gap)]),
    }])
}

pub(super) fn difference_rule(_: &Study) -> Result<Vec<Finding>> {
    let rule = theory::asymmetric_rule()?;
    let [a_x, a_y, s, k] = ["a_x", "a_y", "s", "k"].map(|name| rule.value(name));
    let by_difference = theory::at("logistic", &[("a", a_x / a_y), ("s", s.powf(1.0 + k))])?;
    let lesser_term = |[n_x, n_y]: [f64; 2]| (a_x * s.powf(k * n_y - n_x)).min(a_y * s.powf(k * n_x - n_y));
    let [deep, below, anywhere] =
        [10.0, 1.0, 0.0].map(|least| gap(&rule, &by_difference, |place| lesser_term(place) >= least));
    let [deep_text, below_text, anywhere_text] = [deep, below, anywhere].map(|gap| significant(gap, 2));
    Ok(vec![Finding {
        id: "difference_rule",
        claim: "Below τ, only the difference ΔN matters",
        paper: "Eq. S30 is a good approximation where both terms of Eq. S28 are well above 1".into(),
        // Dropping the 1 beside a term of 10 moves the log-odds by ln 1.1, and so P_x by up to 0.024.
        criterion: "at the values of Fig. S14, it is within 0.025 of Eq. S22 where both terms are 10 or more".into(),
        computed: format!(
            "P_x differs by at most {deep_text} there, by {below_text} in all of region 2, \
             and by {anywhere_text} beyond"
        ),
        holds: deep < 0.025,
        values: named([("well_below", deep), ("below", below), ("anywhere", anywhere)]),
    }])
}
