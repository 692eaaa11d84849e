//! Says what no allowed design can do, and which limit to raise.

use super::contest::Contest;
use super::cuts::Cut;
use super::field::{self, Field};
use super::menu::{Limits, Menu};
use super::question::{Aim, Question};
use super::search::Search;
use super::tables::Tables;
use crate::Result;
use crate::inference::derived;
use crate::spelling::{ALLOWED, KNOWN, MAX_COUNT, TOTAL};
use crate::text::{about, listed, number, significant};
use crate::warning::{Warning, WarningKind};

/// The multiples of the largest count that are tried.
const RAISES: [f64; 3] = [2.0, 4.0, 8.0];
/// A raised limit is enough once it needs no more than this total.
const MODEST_TOTAL: f64 = 1000.0;

/// A point of a rival: its fitted parameters, and how far it counts.
pub(super) fn in_words(contest: &Contest, cut: &Cut) -> String {
    let model = contest.model();
    let values = model.values_in_words(&cut.parameters, contest.rival.space.free().map(|(at, _)| at));
    let limit = derived(model, &cut.parameters).into_iter().find_map(|it| it.value().filter(|_| it.needs_counting()));
    let counting = limit.map(|limit| format!(" (counting up to α = {})", significant(limit, 3))).unwrap_or_default();
    format!("{values}{counting}")
}

/// Why some rivals of the assumed values themselves were left out, if any was.
pub(super) fn obstacle(question: &Question, aim: &Aim, field: &Field, power: f64) -> Result<Option<String>> {
    let (menu, names) = (field.search.menu, aim.rival_names());
    let own = Vec::from_iter(field.left_out.iter().filter(|it| it.0.scenario == 0));
    let hopeless = Vec::from_iter(own.iter().filter(|it| it.1.is_none()).map(|it| &it.0));
    let Some(&first) = hopeless.first() else {
        let costly = |(contest, needs): &&(Contest, Option<f64>)| {
            format!(
                "At the assumed values, ruling out {} would take about {} {}; raise {TOTAL} to that, or {MAX_COUNT}.",
                names[contest.kind],
                about(needs.unwrap_or_default()),
                menu.unit()
            )
        };
        return Ok(own.first().map(costly));
    };
    let most_telling = |cut: &&Cut| cut.by_bundle.iter().copied().fold(0.0, f64::max);
    let nearest = first.cuts.iter().min_by(|a, b| most_telling(a).total_cmp(&most_telling(b)));
    let values = nearest.map(|cut| in_words(first, cut)).filter(|values| !values.is_empty());
    let seen = menu.all.seen_in_words();
    Ok(Some(format!(
        "No allowed design can rule out {}: with up to {} {seen} at an option, {} imitates the assumed values{}. {}",
        listed(&Vec::from_iter(hopeless.iter().map(|it| &names[it.kind]))),
        number(menu.max_count),
        if hopeless.len() == 1 { "it" } else { &names[first.kind] },
        values.map(|values| format!(", with {values}")).unwrap_or_default(),
        mend(question, aim, &field.search, &hopeless, power)?
    )))
}

/// Tries the search again with more conditions.
fn mend(question: &Question, aim: &Aim, search: &Search, hopeless: &[&Contest], power: f64) -> Result<String> {
    let (menu, given) = (search.menu, &question.tables);
    let tables = Tables { start: given.allowed.clone().or(given.start.clone()), allowed: None, ..given.clone() };
    let unlisted = given.allowed.as_ref().map(|_| format!("without {ALLOWED}"));
    let mut best: Option<(f64, String)> = None;
    for times in unlisted.iter().map(|_| 1.0).chain(RAISES) {
        let max_count = times * menu.max_count.max(1.0).ceil();
        let limits = Limits { max_count: Some(max_count), ..menu.limits.clone() };
        let wider = Menu::new(&tables, &limits, &question.experiment.problem.model)?;
        let mut again = field::search((question, &wider), aim, 1, (search.confidence, search.backend))?;
        again.contests.retain(|contest| hopeless.iter().any(|it| it.kind == contest.kind));
        let Field { search: mut again, left_out } = Field::new(again, power, None)?;
        if !left_out.is_empty() {
            continue;
        }
        let trials = wider.trials(&again.in_fractions(MODEST_TOTAL as u64, 0.1, 0.0)?.repeats);
        let change = [unlisted.clone(), (times > 1.0).then(|| format!("with {}", MAX_COUNT.with(max_count)))];
        let change = listed(&Vec::from_iter(change.into_iter().flatten()));
        let total = again.total_for(&trials, power, field::MAX_TOTAL);
        if let Some(total) = total.filter(|&total| best.as_ref().is_none_or(|best| total < best.0 / 2.0)) {
            let (size, unit, reach) = (about(total), menu.unit(), reach_past_ranges(&again.contests[0], &trials));
            best = Some((total, format!("But {change}, about {size} {unit} would do{reach}.")));
        }
        if best.as_ref().is_some_and(|best| best.0 <= MODEST_TOTAL) {
            break;
        }
    }
    Ok(match best {
        Some((_, sentence)) => sentence,
        None => format!(
            "Nor would {} times the {MAX_COUNT}; hold a parameter that you know with {KNOWN}, or ask another question.",
            RAISES[RAISES.len() - 1]
        ),
    })
}

/// Says so if the rival is stopped only by how far a fit looks past its ranges.
fn reach_past_ranges(contest: &Contest, trials: &[(usize, f64)]) -> String {
    let nearest = contest.nearest(trials)[0];
    let is_within = contest.rival.space.check_holds(contest.model(), &nearest.parameters).is_ok();
    if is_within { String::new() } else { format!(", as far as {}", in_words(contest, nearest)) }
}

/// For the other values of a pilot that the design is not for.
pub(super) fn uncovered(question: &Question, aim: &Aim, field: &Field) -> Option<Warning> {
    let others = Vec::from_iter(field.left_out.iter().map(|it| &it.0).filter(|it| it.scenario > 0));
    let (first, model) = (others.first()?, &question.experiment.problem.model);
    let values = &question.scenarios[first.scenario];
    let differs = |at: &usize| question.scenarios.iter().any(|other| other[*at] != question.scenarios[0][*at]);
    Some(Warning::new(
        WarningKind::NotIdentifiable,
        format!(
            "at {} of the {} other sets of values, no design of a like size reaches the whole aim: \
             at {}, for one, it cannot rule out {}. The power across all values leaves those rivals out",
            others.chunk_by(|a, b| a.scenario == b.scenario).count(),
            question.scenarios.len() - 1,
            model.values_in_words(values, (0..values.len()).filter(differs)),
            aim.rival_names()[first.kind]
        ),
    ))
}
