//! From a question and a lab's limits to a checked design.

use super::check::{Case, Checker};
use super::contest::{Contest, Effort};
use super::field::{self, Field, MAX_TOTAL};
use super::menu::{Limits, Menu};
use super::question::{Aim, Question};
use super::result::{Checks, DesignCheck, FoundDesign};
use super::search::{Found, Search};
use super::tables::{Trials, part_of, summed, trials_among};
use super::{obstacles, sizing};
use crate::backend::Backend;
use crate::data::Condition;
use crate::spelling::{ALLOWED, ANIMALS, MAX_CONDITIONS, MAX_COUNT, TOTAL, UNBALANCED};
use crate::study::{ENOUGH_POWER, Runs};
use crate::text::{about, counted, percent};
use crate::warning::{Warning, WarningKind};
use crate::{Error, Result};

/// Below this efficiency, a limit on the conditions is worth raising.
const HAMPERED: f64 = 0.7;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    Total(u64),
    Power(f64),
}

/// A design's checks at the assumed values, and across a pilot's.
type Checked = [Option<DesignCheck>; 2];

struct Planner<'a> {
    checker: Checker<'a>,
    aim: Aim,
    /// The rivals of the assumed values.
    kinds: Vec<usize>,
    /// Those that the design is for, in each scenario.
    cases: Vec<Case>,
    /// Whether a simulated experiment can show what the design is for.
    is_testable: bool,
}

/// With no `runs`, nothing is simulated.
pub(crate) fn plan(
    question: &Question,
    limits: &Limits,
    goal: Goal,
    runs: Runs,
    backend: &Backend,
) -> Result<FoundDesign> {
    let menu = &Menu::new(&question.tables, limits, &question.experiment.problem.model)?;
    let (total, with) = (if let Goal::Total(total) = goal { Some(total) } else { None }, (runs.confidence, backend));
    if total.unwrap_or(MAX_TOTAL) < menu.least_total() {
        let (least, unit) = (menu.least_total(), menu.unit());
        return Err(Error::Usage(format!("the smallest design takes {least} {unit}; raise {TOTAL}")));
    }
    let (aim, wanted) = match (&question.aim, goal) {
        (Aim::Narrow(name, None), Goal::Total(total)) => {
            (Aim::Narrow(name.clone(), Some(field::nearest_reach((question, menu), name, total, with)?)), 0.5)
        }
        (aim, Goal::Total(_)) => (aim.clone(), ENOUGH_POWER),
        (aim, Goal::Power(power)) => (aim.clone(), power),
    };
    let every = field::search((question, menu), &aim, question.scenarios.len(), with)?;
    let kinds = Vec::from_iter(every.contests.iter().filter(|it| it.scenario == 0).map(|it| it.kind));
    let mut field = Field::new(every, wanted, total)?;
    let mut result = empty(question, menu, (wanted, runs));
    result.rivals = kinds.iter().map(|&kind| question.aim.rival_names().swap_remove(kind)).collect();
    result.obstacle = obstacles::obstacle(question, &aim, &field, wanted)?;
    result.warnings.extend(obstacles::uncovered(question, &aim, &field));

    let is_testable = !field.search.contests.is_empty();
    if !is_testable {
        let within_ranges = |(contest, _): (Contest, _)| Contest { passes_ranges: false, cuts: Vec::new(), ..contest };
        field.search.contests.extend(field.left_out.into_iter().filter(|it| it.0.passes_ranges).map(within_ranges));
        field = Field::new(field.search, wanted, total)?;
    }
    let search = &mut field.search;
    let cases = search.contests.chunk_by(|a, b| a.scenario == b.scenario);
    let cases = Vec::from_iter(cases.map(|own| (own[0].scenario, own.iter().map(|it| it.kind).collect())));
    if !cases.is_empty() {
        let planner = Planner { checker: Checker { question, menu, runs, backend }, aim, kinds, cases, is_testable };
        planner.complete(&mut result, search, goal)?;
    }
    Ok(result)
}

/// The result where nothing can be told.
fn empty(question: &Question, menu: &Menu, (wanted, runs): (f64, Runs)) -> FoundDesign {
    FoundDesign {
        experiment: question.experiment.clone(),
        aim: question.aim.clone(),
        rivals: Vec::new(),
        plan: part_of(&menu.all, &[]),
        animals: menu.limits.animals,
        unit: menu.unit(),
        total: 0,
        done: menu.cost(&menu.done) as u64,
        max_count: menu.max_count,
        other_values: Vec::new(),
        divergence: 0.0,
        efficiency: 0.0,
        is_best: false,
        wanted,
        needed: None,
        gain: None,
        runs,
        checks: Checks::default(),
        obstacle: None,
        advice: None,
        information: Vec::new(),
        warnings: Vec::new(),
    }
}

impl Planner<'_> {
    fn complete(&self, result: &mut FoundDesign, search: &mut Search, goal: Goal) -> Result<()> {
        let Checker { question, menu, runs, .. } = self.checker;
        let judge = |search: &Search, found: &Found| {
            let checked = self.checked(&vec![menu.each_does(&found.repeats); menu.copies() as usize])?;
            let approximate = || search.approximate_power(&menu.trials(&found.repeats), 1.0);
            let power = self.simulated_power(&checked).unwrap_or_else(approximate);
            Ok((power, (power, checked)))
        };
        let (found, (power, checked)) = match goal {
            Goal::Total(total) => {
                let found = search.in_whole_trials(total)?;
                let (_, judged) = judge(search, &found)?;
                (found, judged)
            }
            Goal::Power(wanted) => {
                let is_simulated = runs.count > 0 && self.is_testable;
                let wanted = if is_simulated { sizing::with_margin(wanted, runs.count) } else { wanted };
                let least = self.least_total(search);
                sizing::sized(search, (wanted, least), judge)?
            }
        };
        let trials = menu.trials(&found.repeats);
        let needed = search.total_for(&trials, result.wanted, MAX_TOTAL);
        if let Some(most) = menu.limits.max_conditions.filter(|_| needed.is_none() && is_hampered(menu, &found)) {
            let most = counted(most as u64, "condition");
            result.obstacle = Some(format!("No design of {most} can reach the aim; raise {MAX_CONDITIONS}."));
            return Ok(());
        }
        [result.checks.found, result.checks.found_across] = checked;
        (result.plan, result.total) = (part_of(&menu.all, &menu.each_does(&found.repeats)), menu.cost(&trials) as u64);
        (result.efficiency, result.is_best) = (if found.is_best { 1.0 } else { found.efficiency }, found.is_best);
        result.other_values =
            self.cases.iter().filter(|it| it.0 > 0).map(|it| question.scenarios[it.0].clone()).collect();
        let own = search.contests.iter().filter(|it| it.scenario == self.cases[0].0);
        result.divergence = own.map(|it| it.divergence(&trials, 1.0)).fold(f64::INFINITY, f64::min);
        result.needed = needed.map(|needed| needed.max(search.fewest_conditions() as f64));
        result.information = information(menu, &found);
        result.warnings.extend(imbalance(menu, &found));
        result.advice =
            self.shortfall(result, search, &found, (goal, power)).or_else(|| surplus(result, needed?, goal));
        if let Some(obstacle) = &mut result.obstacle {
            let (contest, names) = (&search.contests[0], self.aim.rival_names());
            *obstacle += &match contest.scenario {
                _ if !self.is_testable => {
                    let nearest = obstacles::in_words(contest, contest.nearest(&trials)[0]);
                    format!(" This design rules it out only within the ranges of a fit, as far as {nearest}.")
                }
                0 => format!(" This design is for ruling out {}.", names[contest.kind]),
                _ => " This design is for the other values.".to_owned(),
            };
        }
        self.compare_with_start(result, search, needed)
    }

    /// The smallest total whose data could be fitted. Differences show only in several groups, or in repeated choices.
    fn least_total(&self, search: &Search) -> u64 {
        const FEWEST_GROUPS: u64 = 4;
        let Checker { question, menu, .. } = self.checker;
        let to_differ = menu.limits.animals.map_or(FEWEST_GROUPS * menu.least_total(), |animals| 2 * animals);
        let least = menu.least_total().max(search.fewest_conditions() as u64);
        if question.experiment.problem.model.varies() { least.max(to_differ) } else { least }
    }

    fn checked(&self, each: &[Trials]) -> Result<Checked> {
        if self.checker.runs.count == 0 {
            return Ok([None, None]);
        }
        let own = self.checker.check(each, &self.aim, &[(0, self.kinds.clone())])?;
        let has_others = self.cases.iter().any(|it| it.0 > 0);
        Ok([Some(own), has_others.then(|| self.checker.check(each, &self.aim, &self.cases)).transpose()?])
    }

    /// Against the rivals that the design is for: the lower of the two checks'.
    fn simulated_power(&self, [own, across]: &Checked) -> Option<f64> {
        let (own, (scenario, kinds)) = (own.as_ref().filter(|_| self.is_testable)?, &self.cases[0]);
        let against = self.kinds.iter().zip(&own.rules_out).filter(|(kind, _)| *scenario == 0 && kinds.contains(kind));
        let is_whole = *scenario == 0 && *kinds == self.kinds;
        let first = if is_whole { own.power } else { against.map(|(_, (_, chance))| *chance).fold(1.0, f64::min) };
        Some(across.as_ref().map_or(first, |across| across.power.min(first)))
    }

    fn shortfall(
        &self,
        result: &FoundDesign,
        search: &Search,
        found: &Found,
        (goal, power): (Goal, f64),
    ) -> Option<String> {
        let (menu, total) = (search.menu, result.total as f64);
        let is_widest = matches!(result.aim, Aim::Narrow(_, None));
        if !self.is_testable
            || if is_widest { result.needed.is_some_and(|it| it < 2.0 * total) } else { power >= result.wanted }
        {
            return None;
        }
        let unlimited = || search.total_for(&menu.trials(&found.fractions.repeats), result.wanted, MAX_TOTAL);
        let by_check = total * sizing::factor(search, power, result.wanted).min(3.0);
        let mend = match (goal, result.needed.or_else(unlimited)) {
            _ if is_hampered(menu, found) => format!("raise {MAX_CONDITIONS}"),
            (Goal::Total(_), Some(needed)) => {
                format!("raise {TOTAL} to about {}", about(needed.max(by_check).max(total + 1.0)))
            }
            _ if menu.limits.animals.is_some() => format!("raise {ANIMALS}"),
            _ => format!("raise {MAX_COUNT}"),
        };
        Some(match is_widest {
            true => format!("The interval will still reach the end of its range; {mend}."),
            false => format!("That is short of {}; {mend}.", percent(result.wanted)),
        })
    }

    fn compare_with_start(&self, result: &mut FoundDesign, search: &mut Search, needed: Option<f64>) -> Result<()> {
        let Checker { question, menu, .. } = self.checker;
        let Some(start) = &question.tables.start else { return Ok(()) };
        let mut each = trials_among(start, &menu.all.conditions);
        if start.clusters.is_empty() {
            each = vec![each.concat(); menu.copies() as usize];
        }
        let trials = summed(each.concat());
        search.challenge(&trials, Effort::Global)?;
        let start_needs = search.total_for(&trials, result.wanted, 1000 * MAX_TOTAL).unwrap_or(f64::INFINITY);
        result.gain = needed.map(|needed| start_needs / needed);
        [result.checks.start, result.checks.start_across] = self.checked(&each)?;
        Ok(())
    }
}

/// Says so if even the smallest design is far more than is `needed`.
fn surplus(result: &FoundDesign, needed: f64, goal: Goal) -> Option<String> {
    let has_spare = matches!(goal, Goal::Power(_)) && needed < 0.5 * result.total as f64;
    match result.animals {
        _ if result.done > 0 && needed < 1.0 => Some("The trials already run should be enough alone.".to_owned()),
        Some(_) if has_spare => Some(format!("Fewer animals may do; try a lower {ANIMALS}.")),
        _ => None,
    }
}

/// Whether the limit on the conditions costs the design much.
fn is_hampered(menu: &Menu, found: &Found) -> bool {
    let widest = menu.bundles.iter().map(|bundle| bundle.conditions.len()).max().unwrap_or(1);
    let is_full = |most: usize| menu.each_does(&found.repeats).len() + widest > most;
    menu.limits.max_conditions.is_some_and(is_full) && found.efficiency < HAMPERED
}

fn information(menu: &Menu, found: &Found) -> Vec<(Condition, f64)> {
    let rates =
        Vec::from_iter(menu.bundles.iter().zip(&found.fractions.prices).map(|(it, price)| price / it.cost as f64));
    let most = rates.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let each =
        menu.bundles.iter().zip(rates).flat_map(|(bundle, rate)| bundle.conditions.iter().map(move |&at| (at, rate)));
    each.map(|(at, rate)| (menu.all.conditions[at].clone(), rate / most)).collect()
}

fn imbalance(menu: &Menu, found: &Found) -> Option<Warning> {
    let is_lopsided = menu.limits.balanced && found.repeats.iter().any(|it| !menu.bundles[it.0].is_balanced);
    let message = format!(
        "the design is not balanced, as {ALLOWED} lacks the mirror image of some conditions; add those, or else swap \
         the sides between trials so that a favoured side cannot bias the result, and say so with {}",
        UNBALANCED.on()
    );
    is_lopsided.then(|| Warning::new(WarningKind::SidePreference, message))
}
