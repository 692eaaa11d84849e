//! Sorts the rivals into those that a design can rule out and those that it cannot, and weighs a pilot's values.

use super::contest::Contest;
use super::menu::Menu;
use super::question::{Aim, Question, Rival, narrowed};
use super::search::Search;
use crate::backend::Backend;
use crate::spelling::WITHIN;
use crate::{Error, Result, parallel};

/// The largest total. A rival that needs more counts as one that cannot be ruled out.
pub(crate) const MAX_TOTAL: u64 = 1_000_000;
/// Values of a pilot that need this many times the trials of its typical ones would set the design alone.
const HARDEST: f64 = 10.0;
/// How near to its own optimum a rival's difficulty is judged.
const ROUGH_GAP: f64 = 0.1;

pub(super) struct Field<'a> {
    /// With the contests that the design is for. There may be none.
    pub search: Search<'a>,
    /// The others, each with the total that it would need in a design of its own, if any does.
    pub left_out: Vec<(Contest, Option<f64>)>,
}

/// A search against every rival of the first `scenarios`.
pub(super) fn search<'a>(
    (question, menu): (&Question, &'a Menu),
    aim: &Aim,
    scenarios: usize,
    (confidence, backend): (f64, &'a Backend),
) -> Result<Search<'a>> {
    let (mut contests, mut free) = (Vec::<Contest>::new(), 0);
    for scenario in 0..scenarios {
        let (experiment, space) = question.assumed(menu.all.clone(), scenario)?;
        space.check_holds(&experiment.problem.model, &experiment.parameters)?;
        free = space.free_count();
        let mut rivals = question.rivals(aim, (&experiment, &space))?;
        // Other values face the accounts that the assumed ones do, unless they are such an account themselves.
        let is_faced = |rival: &Rival| contests.iter().any(|it| it.scenario == 0 && it.kind == rival.kind);
        if matches!(aim, Aim::Accounts) && rivals.iter().any(is_faced) {
            rivals.retain(is_faced);
        }
        for rival in rivals {
            let mut contest = Contest::new(scenario, &experiment, rival, question.choices_in_trial());
            contest.passes_ranges = matches!(aim, Aim::Accounts);
            contests.push(contest);
        }
    }
    if contests.first().is_none_or(|first| first.scenario > 0) {
        return Err(Error::Usage(format!("the parameter's whole range lies within that distance; lower {WITHIN}")));
    }
    Ok(Search { menu, contests, backend, free, confidence })
}

impl<'a> Field<'a> {
    /// `total` is what the design will have, if that is known.
    pub(super) fn new(mut search: Search<'a>, power: f64, total: Option<u64>) -> Result<Self> {
        let (enough, contests) = (search.divergence_for(power), std::mem::take(&mut search.contests));
        let judged = parallel::try_map(contests, |_, contest| {
            let mut alone = Search { contests: vec![contest], ..search.clone() };
            let bound = alone.in_fractions(MAX_TOTAL, ROUGH_GAP, enough)?.bound;
            Ok((alone.contests.swap_remove(0), (bound > enough).then_some(MAX_TOTAL as f64 * enough / bound)))
        })?;
        let scenarios = || judged.chunk_by(|a, b| a.0.scenario == b.0.scenario);
        let mut needs = Vec::from_iter(scenarios().filter_map(|own| own.iter().filter_map(|it| it.1).reduce(f64::max)));
        needs.sort_by(f64::total_cmp);
        let median = needs.get(needs.len().saturating_sub(1) / 2).copied().unwrap_or(0.0);
        // A total that is still open can grow to whatever the assumed values need.
        let own = judged.iter().filter(|it| it.0.scenario == 0 && total.is_none()).filter_map(|it| it.1);
        let typical = own.fold(median, f64::max);
        let most = (HARDEST * typical).max(total.unwrap_or(0) as f64);
        let (kept, left_out): (Vec<_>, _) = judged.into_iter().partition(|it| it.1.is_some_and(|needs| needs <= most));
        // Values that are harder than the typical ones are judged against the best that can be done for them.
        let weight = |needs: Option<f64>| needs.unwrap_or(typical).max(typical) / typical;
        search.contests.extend(kept.into_iter().map(|(contest, needs)| Contest { weight: weight(needs), ..contest }));
        Ok(Self { search, left_out })
    }
}

/// How far from the assumed value the interval of `name` is expected to reach, in the best design of that `total`.
pub(super) fn nearest_reach(
    (question, menu): (&Question, &Menu),
    name: &str,
    total: u64,
    with: (f64, &Backend),
) -> Result<f64> {
    let (experiment, space) = question.assumed(menu.all.clone(), 0)?;
    let (parameter, range) = narrowed(&experiment.problem.model, &space, name)?;
    let value = experiment.parameters[parameter];
    let farthest = 0.999 * (range.high - value).max(value - range.low);
    let near = [-0.03, 0.03].map(|step| (range.at(range.fraction(value) + step) - value).abs());
    let (mut reach, mut bracket) = (near[0].max(near[1]).min(farthest), [0.0, f64::INFINITY]);
    for _ in 0..15 {
        let mut search = search((question, menu), &Aim::Narrow(name.to_owned(), Some(reach)), 1, with)?;
        // Near its minimum a divergence grows with the square of the distance.
        let factor = (search.divergence_for(0.5) / search.in_fractions(total, ROUGH_GAP, 0.0)?.bound).sqrt();
        bracket[usize::from(factor < 1.0)] = reach;
        if (factor - 1.0).abs() < 0.05 || bracket[0] >= farthest.min(0.95 * bracket[1]) {
            break;
        }
        reach = (reach * factor.clamp(0.1, 10.0)).min(farthest);
        if reach <= bracket[0] || reach >= bracket[1] {
            reach = (bracket[0] * bracket[1]).sqrt();
        }
    }
    Ok(reach)
}
