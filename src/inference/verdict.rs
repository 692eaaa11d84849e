//! What the interval of k says about how the animals compare numbers.

use std::collections::BTreeSet;

use super::{End, Fit, Standing, Verdict};
use crate::text::{listed, number_within};
use crate::warning::WarningKind;

pub(crate) const ACCOUNTS: [&str; 3] = ["k = 0 (counting up to α)", "0 < k < 1 (Weber's law)", "k = 1 (differences)"];

/// None unless the model is the paper's rule, with one free k and a social effect. It reads the fit's warnings.
pub(super) fn verdict(fit: &Fit) -> Option<Verdict> {
    let (model, space, profiles) = (&fit.problem.model, &fit.space, &fit.profiles);
    if fit.lacks_social_effect() {
        return None;
    }
    let k = model.k()?;
    let profile = profiles.iter().find(|profile| profile.parameter == k)?;
    let (_, range) = space.free().find(|&(parameter, _)| parameter == k)?;
    // The profile takes choices to be independent, so it cannot overrule a bootstrap of clusters.
    let clustered = fit.resampled_clusters().and_then(|it| it.interval("k"));
    let clustered = clustered.map(|it| [it.low.unwrap_or(range.low), it.high.unwrap_or(range.high)]);
    let mut too_narrow = BTreeSet::new();
    let standings = [[0.0, 0.0], [0.0, 1.0], [1.0, 1.0]].map(|[from, to]: [f64; 2]| {
        let meets =
            |[low, high]: [f64; 2]| if from == to { low <= to && high >= from } else { low < to && high > from };
        let ends = [(profile.low, profile.low_end), (profile.high, profile.high_end)];
        let crossed_there = from == to && ends.contains(&(from, End::Crossed));
        if (meets([profile.low, profile.high]) && !crossed_there) || clustered.is_some_and(meets) {
            return Standing::Possible;
        }
        let searched = range.low <= from && to <= range.high;
        let side = usize::from(from >= profile.high);
        let is_out = from == to && from == side as f64 && profile.bound_is_out[side];
        let held_by = if is_out { &[] } else { &profile.held_by[side][..] };
        let limits = if searched { held_by } else { &[k][..] };
        too_narrow.extend(limits.iter().map(|&parameter| model.parameters[parameter].name.as_str()));
        if limits.is_empty() { Standing::RuledOut } else { Standing::NotSearched }
    });
    let [counting, weber, differences] = standings;
    let [low, high] =
        clustered.iter().fold([profile.low, profile.high], |[low, high], it| [low.min(it[0]), high.max(it[1])]);
    let conditions = conditions(fit);
    let [from, to] = [low, high].map(|end| number_within(end, [low, high]));
    let mut clauses = vec![format!("k lies from {from} to {to}")];
    if model.link_at(k).is_some_and(|link| link.spread.is_some()) {
        clauses[0] += " in the median animal";
    }
    clauses.extend(findings(standings, &Vec::from_iter(too_narrow)));
    let summary = if conditions.is_empty() {
        let capitalised = clauses[1..].iter().map(|clause| format!(" {}{}.", clause[..1].to_uppercase(), &clause[1..]));
        format!("{}.{}", clauses[0], String::from_iter(capitalised))
    } else {
        format!("Only if {}, which the warnings put in doubt: {}.", listed(&conditions), clauses.join("; "))
    };
    Some(Verdict { counting, weber, differences, low, high, conditions, summary })
}

/// What the warnings say may be false, and a verdict needs.
fn conditions(fit: &Fit) -> Vec<String> {
    let condition = |kind| match kind {
        WarningKind::Confounded => Some("groups agree by following and not by a shared preference"),
        WarningKind::SidePreference => Some("no side is preferred"),
        WarningKind::AnimalsDiffer if fit.problem.model.varies() => Some("the animals differ in no other way"),
        WarningKind::AnimalsDiffer => Some("the animals are all alike"),
        WarningKind::PoorFit => Some("the model is right"),
        WarningKind::Overdispersed => Some("the choices are independent"),
        _ => None,
    };
    fit.warnings.iter().filter_map(|warning| condition(warning.kind)).map(str::to_owned).collect()
}

/// Clauses in lower case. `too_narrow` are the parameters whose ranges leave some kind untested.
fn findings(standings: [Standing; 3], too_narrow: &[&str]) -> Vec<String> {
    let kinds = |wanted: Standing| -> Vec<&str> {
        ACCOUNTS.into_iter().zip(standings).filter(|&(_, standing)| standing == wanted).map(|(kind, _)| kind).collect()
    };
    let mut clauses = Vec::new();
    let ruled_out = kinds(Standing::RuledOut);
    if !ruled_out.is_empty() {
        clauses.push(format!("the data rule out {}", listed(&ruled_out)));
    }
    match &kinds(Standing::Possible)[..] {
        [] => {}
        [only] if ruled_out.is_empty() || !too_narrow.is_empty() => clauses.push(format!("the data allow {only}")),
        [only] => clauses.push(format!("that leaves {only}")),
        several => {
            let subject = if ruled_out.is_empty() { "the data" } else { "they" };
            clauses.push(format!("{subject} cannot tell between {}", listed(several)));
        }
    }
    let not_searched = kinds(Standing::NotSearched);
    if !not_searched.is_empty() {
        let (ranges, leave) = if too_narrow.len() == 1 { ("range", "leaves") } else { ("ranges", "leave") };
        clauses.push(format!("the {ranges} of {} {leave} {} untested", listed(too_narrow), listed(&not_searched)));
    }
    clauses
}
