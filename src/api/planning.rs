//! The experiment that answers a question with the fewest trials.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::assumptions::{Assumed, Assumptions};
use super::design::Design;
use super::simulate::{PairLayout, change_layout};
use super::{Context, PowerOptions, presented};
use crate::data::{self, Condition, Layout, MAX_GROUP_SIZE, Names, Observations};
use crate::design::{planned, write_design};
use crate::model::{Model, ParameterSpec, Setting, Terms};
use crate::planning::{self, Aim, DesignCheck, FoundDesign, Goal, Limits, Question, Tables};
use crate::report::study::design as report;
use crate::spelling::{
    AGAINST, ALSO, ANIMALS, BEST_ONLY, CLUSTER, CONFIDENCE, COUNT_ANIMALS, DONE, GROUP_SIZE, MAX_CONDITIONS, MAX_COUNT,
    NARROW, POWER, RUNS, TOTAL, WITHIN,
};
use crate::study::candidates::{formulas_named, named_models};
use crate::study::{ENOUGH_POWER, Runs};
use crate::warning::WarningKind;
use crate::{Error, Result, Warning};

/// The tables that a search can be given. It needs none.
#[derive(Default)]
#[non_exhaustive]
pub struct DesignTables<'a> {
    /// The design to improve on. It gives the layout and the default limits, and a built-in one the assumed values.
    pub start: Option<Design<'a>>,
    /// The only conditions that may be used.
    pub allowed: Option<Design<'a>>,
    /// Trials that were already run, and that the new ones will join.
    pub done: Option<Design<'a>>,
}

/// What the experiment is to show, and what the lab can do.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DesignOptions {
    /// Aim to beat these models, and not to tell k: each a built-in name, or P_x as a formula, which is named `rival`.
    /// Their values and ranges stand among the assumed ones, as `weber:delta=0:0.4`.
    pub against: Vec<String>,
    /// Or aim to narrow this parameter's interval.
    pub narrow: Option<String>,
    /// To within this distance of the assumed value. Without it, as far as the total can.
    pub within: Option<f64>,
    /// The new choices, groups or animals in all.
    pub total: Option<u64>,
    /// Or the power to find the total for; 0.8 if neither is given.
    pub power: Option<f64>,
    /// The most animals or replicas at one option; by default as in the tables.
    pub max_count: Option<f64>,
    /// The sizes of group on hand; by default as in the tables. With none anywhere, trials are single choices.
    pub group_size: Vec<usize>,
    /// The most distinct conditions. A mirror image counts as another.
    pub max_conditions: Option<usize>,
    /// Let a condition come without its mirror image.
    pub unbalanced: bool,
    /// Let the total count the animals in the groups, and not the groups.
    pub count_animals: bool,
    /// So many animals, each of which does all the design's trials.
    pub animals: Option<u64>,
    /// How choices between x and y are recorded; by default as in the tables.
    pub layout: Option<PairLayout>,
    /// For shares, the independent decisions behind each; the default is 25.
    pub decisions: Option<u32>,
    /// Parameters to hold at their assumed values in the fits.
    pub known: Vec<String>,
    /// Other values that the design should suit too, each a list such as `k=0.5,a=5`.
    pub also: Vec<String>,
    /// Leave out the other values that a pilot, or the paper's fits to a built-in design, allow.
    pub best_only: bool,
    /// Simulated experiments in each check; 0 for no check.
    pub runs: u64,
    /// The level of the intervals.
    pub confidence: f64,
    /// The same seed gives the same result.
    pub seed: u64,
}

impl Default for DesignOptions {
    fn default() -> Self {
        let PowerOptions { runs, confidence, seed, .. } = PowerOptions::default();
        let (against, narrow, within, total, power, max_count, group_size, max_conditions) = Default::default();
        let (unbalanced, count_animals, animals, layout, decisions, known, also, best_only) = Default::default();
        Self {
            against,
            narrow,
            within,
            total,
            power,
            max_count,
            group_size,
            max_conditions,
            unbalanced,
            count_animals,
            animals,
            layout,
            decisions,
            known,
            also,
            best_only,
            runs,
            confidence,
            seed,
        }
    }
}

/// Searches for the conditions, and the trials in each, that tell the assumed values from their rivals best.
///
/// ```
/// use shoalscan::{Assumptions, Context, Design, DesignOptions, DesignTables};
///
/// let (mut tables, mut options) = (DesignTables::default(), DesignOptions::default());
/// tables.start = Some(Design::named("ants")?);
/// (options.total, options.runs) = (Some(400), 0);
/// let found = shoalscan::design(tables, &Assumptions::default(), &options, &Context::default())?;
/// assert!(found.total() <= 400 && found.efficiency() > 0.9);
/// # Ok::<(), shoalscan::Error>(())
/// ```
///
/// # Errors
/// Those of [`power`](crate::power()). That no allowed design can answer the question is no error, but the result's
/// [`FoundDesign::obstacle`].
pub fn design(
    tables: DesignTables,
    assumptions: &Assumptions,
    options: &DesignOptions,
    context: &Context,
) -> Result<FoundDesign> {
    context.run(|| {
        options.check()?;
        let (aim, assumptions) = options.aim(assumptions)?;
        let assumed = assumptions.resolve(tables.start.as_ref())?;
        let mut others =
            if options.best_only { Vec::new() } else { assumptions.others(&assumed, tables.start.as_ref()) };
        let is_unsure = assumptions.from.is_some() && others.is_empty() && !options.best_only;
        for values in &options.also {
            others.push(assumptions.with_values(&values_in(values)?));
        }
        let others = others.iter().map(|other| other.resolve(tables.start.as_ref())).collect::<Result<Vec<_>>>()?;
        let (tables, mut warnings) = read(tables, &assumed, options)?;
        warnings.extend(is_unsure.then(no_other_values));
        let question = question(tables, aim, (&assumed, &others), options)?;
        let (limits, goal) = (options.limits(&question)?, options.goal(&question)?);
        let runs = Runs { count: options.runs, confidence: options.confidence, seed: options.seed };
        let backend = context.open_backend()?;
        let mut found = planning::plan(&question, &limits, goal, runs, &backend)?;
        found.warnings = [warnings, found.warnings, backend.warnings()].concat();
        Ok(found)
    })
}

fn values_in(list: &str) -> Result<Vec<ParameterSpec>> {
    let value = |text: &str| text.parse().ok().filter(|spec: &ParameterSpec| matches!(spec.setting, Setting::Fixed(_)));
    let malformed = || Error::Usage(format!("`{list}` is no list of values; write it like {}", ALSO.with("k=0.5,a=5")));
    list.split(',').map(value).collect::<Option<_>>().ok_or_else(malformed)
}

fn no_other_values() -> Warning {
    let message = format!(
        "the saved result does not say what other values its data allow, so the design is for its best fit alone; save \
         a new fit, or add {}",
        BEST_ONLY.on()
    );
    Warning::new(WarningKind::NotTested, message)
}

fn read(given: DesignTables, assumed: &Assumed, options: &DesignOptions) -> Result<(Tables, Vec<Warning>)> {
    let mut warnings = Vec::new();
    let mut one = |table: Option<Design>| {
        let Some(read) = table.map(|table| table.read(&assumed.model)).transpose()? else { return Ok(None) };
        warnings.extend(read.warnings);
        Ok::<_, Error>(Some(read.trials))
    };
    let given = [one(given.start)?, one(given.done)?, one(given.allowed)?];
    let layout = match (options.group_size.first(), assumed.options.len()) {
        (Some(_), _) => Layout::Groups,
        (None, ..=2) => Layout::Counts,
        (None, _) => Layout::Options,
    };
    let names = Names {
        options: if layout == Layout::Options { assumed.options.clone() } else { Vec::new() },
        ..Names::default()
    };
    let seen = vec![0.0; names.options.len().max(2)];
    let empty = Condition { group_size: options.group_size.first().copied(), seen, ..Condition::default() };
    let bare = planned(&Observations::design(layout, names, vec![empty]), &[1.0]);
    let mut tables = Tables::new(given, bare, &|table| assumed.with_its_columns(table))?;
    options.layout.map_or(Ok(()), |layout| change_layout(&mut tables.all, layout))?;
    Ok((tables, warnings))
}

fn question(
    tables: Tables,
    aim: Aim,
    (assumed, others): (&Assumed, &[Assumed]),
    options: &DesignOptions,
) -> Result<Question> {
    let experiment = assumed.experiment_with_columns(tables.all.clone(), &tables.constants, options.decisions)?;
    let mut scenarios = vec![experiment.parameters.clone()];
    for other in others {
        let values = other.experiment_with_columns(tables.all.clone(), &tables.constants, None)?.parameters;
        let is_same = |known: &Vec<f64>| {
            known.iter().zip(&values).all(|(a, b)| (a - b).abs() <= 1e-3 * (a.abs() - 1.0).abs().min(a.abs()))
        };
        if !scenarios.iter().any(is_same) {
            scenarios.push(values);
        }
    }
    Ok(Question { experiment, scenarios, ranges: assumed.ranges.clone(), known: options.known.clone(), aim, tables })
}

impl DesignOptions {
    /// The largest [`Self::total`].
    pub const MAX_TOTAL: u64 = planning::MAX_TOTAL;

    fn check(&self) -> Result<()> {
        RUNS.check(self.runs, 0..=PowerOptions::MAX_RUNS)?;
        CONFIDENCE.check(self.confidence, 0.01..=0.999_999)?;
        self.total.map_or(Ok(()), |total| TOTAL.check(total, 1..=Self::MAX_TOTAL))?;
        self.power.map_or(Ok(()), |power| POWER.check(power, 0.5..=0.99))?;
        self.max_count.map_or(Ok(()), |count| MAX_COUNT.check(count, 0.0..=1e9))?;
        self.max_conditions.map_or(Ok(()), |most| MAX_CONDITIONS.check(most, 1..=data::MAX_CONDITIONS))?;
        self.animals.map_or(Ok(()), |animals| ANIMALS.check(animals, 1..=Design::MAX_ANIMALS))?;
        self.group_size.iter().try_for_each(|&size| GROUP_SIZE.check(size, 1..=MAX_GROUP_SIZE))?;
        Err(Error::Usage(match (&self.narrow, self.within) {
            _ if self.total.is_some() && self.power.is_some() => {
                format!("{TOTAL} and {POWER} each set the size; keep one")
            }
            (Some(_), _) if !self.against.is_empty() => format!("{NARROW} and {AGAINST} are two aims; keep one"),
            (None, Some(_)) => format!("{WITHIN} needs a parameter; add {}", NARROW.with("PARAMETER")),
            (_, Some(within)) if !(within > 0.0 && within.is_finite()) => {
                format!("{WITHIN} must be above 0, not {within}")
            }
            _ => return Ok(()),
        }))
    }

    /// The aim, and the assumptions without the parameters that are its rivals'.
    fn aim(&self, assumptions: &Assumptions) -> Result<(Aim, Assumptions)> {
        let mut assumptions = assumptions.clone();
        if self.against.is_empty() {
            let aim =
                self.narrow.as_ref().map_or(Aim::Accounts, |name| Aim::Narrow(name.trim().to_owned(), self.within));
            return Ok((aim, assumptions));
        }
        let is_list =
            |text: &&String| text.chars().all(|it| it.is_alphanumeric() || "-, ".contains(it)) && !text.contains(" - ");
        let (lists, formulas): (Vec<_>, Vec<_>) = self.against.iter().partition(is_list);
        let mut models =
            named_models(&Vec::from_iter(lists.iter().flat_map(|list| list.split(',')).map(str::to_owned)))?;
        let is_for =
            |spec: &ParameterSpec, model: &str| spec.name.strip_prefix(model).is_some_and(|rest| rest.starts_with(':'));
        let of_formulas = Vec::from_iter(assumptions.params.iter().filter(|spec| spec.name.contains(':')).cloned());
        let formulas = Vec::from_iter(formulas.into_iter().cloned());
        models.extend(formulas_named("rival", &formulas, false, &of_formulas, &Terms::default())?);
        let specs = assumptions.params.extract_if(.., |spec| models.iter().map(Model::name).any(|it| is_for(spec, it)));
        let specs = specs.collect();
        Ok((Aim::Models(models, specs), assumptions))
    }

    fn limits(&self, Question { experiment, tables, .. }: &Question) -> Result<Limits> {
        let (layout, varies) = (tables.all.layout, experiment.problem.model.varies());
        let listed =
            tables.start.as_ref().map(|start| start.clusters.len() as u64).filter(|&listed| listed > 0 && varies);
        let animals = self.animals.or(listed);
        let done_by_nobody = tables.done.as_ref().is_some_and(|done| done.clusters.is_empty());
        Err(Error::Usage(match layout {
            Layout::Groups if self.count_animals && animals.is_some() => {
                format!("with {ANIMALS} the same groups are tested again and again, so drop {COUNT_ANIMALS}")
            }
            Layout::Shares if varies || animals.is_some() => {
                format!("each share is of another animal, so the animals can neither differ nor be set with {ANIMALS}")
            }
            _ if layout != Layout::Groups && (self.count_animals || !self.group_size.is_empty()) => {
                format!(
                    "this design is not of groups; drop {GROUP_SIZE} and {COUNT_ANIMALS}, or give a design of groups"
                )
            }
            _ if layout != Layout::Groups && varies && animals.is_none() => {
                format!("the animals differ, so say how many will each do the trials with {}", ANIMALS.with("N"))
            }
            _ if varies && animals.is_some() && done_by_nobody => {
                format!("the animals differ, so name their column in {DONE} with {}", CLUSTER.with("HEADER"))
            }
            _ => {
                return Ok(Limits {
                    max_count: self.max_count,
                    group_sizes: self.group_size.clone(),
                    max_conditions: self.max_conditions,
                    balanced: !self.unbalanced,
                    counts_animals: self.count_animals,
                    animals,
                });
            }
        }))
    }

    fn goal(&self, question: &Question) -> Result<Goal> {
        match (self.total, &question.aim) {
            (Some(total), _) => Ok(Goal::Total(total)),
            (None, Aim::Narrow(_, None)) => Err(Error::Usage(format!(
                "say how narrow the interval must be with {}, or how many trials there are with {}",
                WITHIN.with("DISTANCE"),
                TOTAL.with("N")
            ))),
            (None, _) => Ok(Goal::Power(self.power.unwrap_or(ENOUGH_POWER))),
        }
    }
}

impl FoundDesign {
    /// Its new choices, groups or animals in all; 0 if no design is of any use.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The least share that it has of the best criterion that any allowed design of this total could have.
    pub fn efficiency(&self) -> f64 {
        self.efficiency
    }

    /// How it did in simulated experiments at the assumed values.
    pub fn check(&self) -> Option<&DesignCheck> {
        self.checks.found.as_ref()
    }

    /// The same for the starting design.
    pub fn start_check(&self) -> Option<&DesignCheck> {
        self.checks.start.as_ref()
    }

    /// Why no allowed design can answer the question, and which limit to raise.
    pub fn obstacle(&self) -> Option<&str> {
        self.obstacle.as_deref()
    }

    /// What it achieves and what was gained, in a few sentences.
    pub fn verdict(&self) -> String {
        report::verdict(self)
    }

    /// Caveats on the tables, the pilot and the balance.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Writes the design file, which [`power`](crate::power()) and [`simulate`](crate::simulate()) read.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        write_design(&self.plan, &mut out)
    }

    /// Where among the allowed conditions the information lies, and which were chosen.
    #[cfg(feature = "figures")]
    pub fn figure(&self) -> crate::plot::Figure {
        crate::plot::design(self)
    }
}

presented!(FoundDesign, json: report::json, text: report::text);
