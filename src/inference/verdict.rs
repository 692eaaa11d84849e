//! What the interval of k says about how the animals compare numbers.

use std::collections::BTreeSet;

use super::{Bootstrap, End, Profile, Scheme, Standing, Verdict};
use crate::grid::Space;
use crate::model::{Kind, Model};
use crate::text::listed;

const KINDS: [&str; 3] = ["k = 0 (counting up to α)", "0 < k < 1 (Weber's law)", "k = 1 (differences)"];

/// None unless the model is the paper's rule, with k free.
pub(super) fn verdict(
    model: &Model,
    space: &Space,
    profiles: &[Profile],
    bootstrap: Option<&Bootstrap>,
) -> Option<Verdict> {
    let Kind::Rule(rule) = &model.kind else { return None };
    let profile = profiles.iter().find(|profile| profile.parameter == rule.k)?;
    let (_, range) = space.free().find(|&(parameter, _)| parameter == rule.k)?;
    // The profile takes choices to be independent, so it cannot overrule a bootstrap of clusters.
    let clustered = bootstrap.filter(|it| it.scheme == Scheme::Clusters).and_then(|it| it.interval("k"));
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
        let limits = if searched { &profile.held_by[usize::from(from >= profile.high)][..] } else { &[rule.k][..] };
        too_narrow.extend(limits.iter().map(|&parameter| model.parameters[parameter].name.as_str()));
        if limits.is_empty() { Standing::RuledOut } else { Standing::NotSearched }
    });
    let [counting, weber, differences] = standings;
    Some(Verdict { counting, weber, differences, summary: summary(standings, &Vec::from_iter(too_narrow)) })
}

/// `too_narrow` are the parameters whose ranges leave some kind untested.
fn summary(standings: [Standing; 3], too_narrow: &[&str]) -> String {
    let kinds = |wanted: Standing| -> Vec<&str> {
        KINDS.into_iter().zip(standings).filter(|&(_, standing)| standing == wanted).map(|(kind, _)| kind).collect()
    };
    let mut sentences = Vec::new();
    let ruled_out = kinds(Standing::RuledOut);
    if !ruled_out.is_empty() {
        sentences.push(format!("The data rule out {}.", listed(&ruled_out)));
    }
    match &kinds(Standing::Possible)[..] {
        [] => {}
        [only] if ruled_out.is_empty() || !too_narrow.is_empty() => sentences.push(format!("The data allow {only}.")),
        [only] => sentences.push(format!("That leaves {only}.")),
        several => {
            let subject = if ruled_out.is_empty() { "The data" } else { "They" };
            sentences.push(format!("{subject} cannot tell between {}.", listed(several)));
        }
    }
    let not_searched = kinds(Standing::NotSearched);
    if !not_searched.is_empty() {
        let (ranges, leave) = if too_narrow.len() == 1 { ("range", "leaves") } else { ("ranges", "leave") };
        sentences.push(format!("The {ranges} of {} {leave} {} untested.", listed(too_narrow), listed(&not_searched)));
    }
    sentences.join(" ")
}
