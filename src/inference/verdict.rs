//! What the interval of k says about how the animals compare numbers.

use super::{End, Profile, Standing, Verdict};
use crate::grid::Space;
use crate::model::{Kind, Model};

const KINDS: [&str; 3] = ["k = 0 (counting up to α)", "0 < k < 1 (Weber's law)", "k = 1 (differences)"];

/// None unless the model is the paper's rule, with k free.
pub(super) fn verdict(model: &Model, space: &Space, profiles: &[Profile]) -> Option<Verdict> {
    let Kind::Rule(rule) = &model.kind else { return None };
    let profile = profiles.iter().find(|profile| profile.parameter == rule.k)?;
    let (_, range) = space.free().find(|&(parameter, _)| parameter == rule.k)?;
    let standing = |possible: bool, searched: bool| match (possible, searched) {
        (true, _) => Standing::Possible,
        (false, true) => Standing::RuledOut,
        (false, false) => Standing::NotSearched,
    };
    let at = |k: f64| {
        let crossed_there = (profile.low, profile.low_end) == (k, End::Crossed)
            || (profile.high, profile.high_end) == (k, End::Crossed);
        standing((profile.low..=profile.high).contains(&k) && !crossed_there, (range.low..=range.high).contains(&k))
    };
    let weber = standing(profile.low < 1.0 && profile.high > 0.0, range.low <= 0.0 && range.high >= 1.0);
    let standings = [at(0.0), weber, at(1.0)];
    Some(Verdict { counting: standings[0], weber, differences: standings[2], summary: summary(standings) })
}

fn summary(standings: [Standing; 3]) -> String {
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
        [only] if ruled_out.is_empty() => sentences.push(format!("The data allow {only}.")),
        [only] => sentences.push(format!("That leaves {only}.")),
        several => {
            let subject = if ruled_out.is_empty() { "The data" } else { "They" };
            sentences.push(format!("{subject} cannot tell between {}.", listed(several)));
        }
    }
    let not_searched = kinds(Standing::NotSearched);
    if !not_searched.is_empty() {
        sentences.push(format!("The range of k leaves {} untested.", listed(&not_searched)));
    }
    sentences.join(" ")
}

/// "a", "a and b", "a, b and c".
pub(super) fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match &items[..] {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}
