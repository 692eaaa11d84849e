//! `--sequence`: a log of who chose what and when, from which the counts are derived.
//!
//! Rows may come in any order, so each valid choice is kept, in 32 bytes, until all have been read.

mod count;
mod settings;

use count::{Animal, Counter, Trial, UNNAMED};
use rustc_hash::FxHashMap;
use settings::Settings;

use super::columns::ColumnRoles;
use super::entry::{Entry, EntryReader};
use super::headers::Headers;
use super::labels::Labels;
use super::missing::value;
use super::pool::RowLabels;
use super::quote::shown;
use super::table::{Noted, Origins, Place};
use super::time::{Reach, Time, Timeline};
use crate::data::row::{CellFault, Row};
use crate::progress::{Stage, Steps};
use crate::spelling::{INDIVIDUAL, MISSING, ORDER, SEQUENCE, WINDOW};
use crate::{Error, Result};

/// The rows between two reports of progress.
const ROWS_IN_REPORT: usize = 1 << 16;
/// The most choices in a log, and the last line of any of its files.
const MAX_CHOICES: usize = 1_000_000_000;
/// In place of a setting, for a choice that is seen but not fitted.
const NOT_FITTED: u32 = u32::MAX;

struct Choice {
    at: f64,
    date: u32,
    trial: u32,
    animal: Animal,
    setting: u32,
    line: u32,
    file: u16,
    option: u8,
}

impl Choice {
    fn place(&self) -> Place {
        Place { file: self.file.into(), line: self.line.into() }
    }

    fn time(&self) -> Time {
        Time { at: self.at, date: self.date }
    }
}

/// What a log holds.
#[derive(Clone, Copy)]
pub(crate) struct LogSize {
    /// Those with a choice that is fitted.
    pub trials: u64,
    /// The named ones.
    pub animals: u64,
    /// Choices in those trials that others see, but that are not fitted.
    pub only_seen: u64,
}

pub(super) struct Counted {
    pub size: LogSize,
    pub doubts: Vec<String>,
}

pub(super) struct Log<'a> {
    headers: &'a Headers<'a>,
    columns: &'a ColumnRoles,
    /// Whether a filter is on the choices, so that the user knows of codes that are none.
    filters_choices: bool,
    /// The values of each column that tells trials apart.
    trial_labels: Vec<Labels>,
    /// Numbers the pairs of a trial so far and its value in one more column.
    joined: FxHashMap<(usize, u32, u32), u32>,
    animals: Labels,
    timeline: Timeline,
    settings: Settings,
    choices: Vec<Choice>,
    /// By trial: the choices that nobody can see, for want of a valid code or time.
    unseen: FxHashMap<u32, Noted>,
}

impl<'a> Log<'a> {
    pub(super) fn new(headers: &'a Headers, columns: &'a ColumnRoles) -> Self {
        let values = |&column: &usize| Labels::new(&format!("values of {}", shown(headers.name(column))), MAX_CHOICES);
        let choice = headers.sources(columns.outcome.columns().iter().copied());
        let mut filtered = headers.options.filters.iter().flat_map(|filter| headers.matching(&filter.header));
        Self {
            headers,
            columns,
            filters_choices: filtered.any(|column| choice.contains(&column)),
            trial_labels: columns.log.trial.iter().map(values).collect(),
            joined: FxHashMap::default(),
            animals: Labels::new("animals", MAX_CHOICES),
            timeline: Timeline::new(headers.options.dates),
            settings: Settings::default(),
            choices: Vec::new(),
            unseen: FxHashMap::default(),
        }
    }

    /// Takes every row, with its numbers and labels if it is `fitted`.
    pub(super) fn take(
        &mut self,
        row: &Row,
        place: Place,
        fitted: Option<(&Entry, RowLabels)>,
        reader: &mut EntryReader,
    ) -> Result<(), CellFault> {
        let (column, missing) = (self.columns.outcome.columns()[0], &self.headers.options.missing);
        let Some(trial) = value(row, column, missing).map(|_| self.trial(row)).transpose()?.flatten() else {
            return Ok(());
        };
        let option = match fitted {
            Some((entry, _)) => Some(entry.counts[0].0),
            None => reader.option(row, column).ok(),
        };
        if option.is_none() && self.filters_choices {
            return Ok(());
        }
        let time = match &self.columns.log.order[..] {
            [] => Ok(Time { at: self.choices.len() as f64, date: 0 }),
            order if order.iter().any(|&it| value(row, it, missing).is_none()) => Err((column, String::new())),
            order => self.timeline.read(row, order, &mut reader.numbers),
        };
        let (option, Time { at, date }) = match (option, time) {
            (Some(option), Ok(time)) => (option as u8, time),
            (_, Err(fault)) if fitted.is_some() => return Err(fault),
            _ => {
                self.unseen.entry(trial).or_default().note(place);
                return Ok(());
            }
        };
        let animal = match self.columns.log.individual.and_then(|it| Some((it, value(row, it, missing)?))) {
            Some((column, name)) => self.animals.number(name).map_err(|problem| (column, problem))? as u32,
            None => UNNAMED,
        };
        let is_within = self.choices.len().max(place.line as usize) < MAX_CHOICES;
        let file = u16::try_from(place.file).ok().filter(|_| is_within).ok_or_else(|| {
            (column, format!("a log's limits are {MAX_CHOICES} lines and {} files; read it in parts", u16::MAX))
        })?;
        let setting = fitted.map_or(NOT_FITTED, |(entry, labels)| self.settings.number(&entry.numbers, labels));
        self.choices.push(Choice { at, date, trial, animal, setting, line: place.line as u32, file, option });
        Ok(())
    }

    /// The number of a row's trial; none if it lacks a value.
    fn trial(&mut self, row: &Row) -> Result<Option<u32>, CellFault> {
        let mut trial = None;
        for (labels, &column) in self.trial_labels.iter_mut().zip(&self.columns.log.trial) {
            let Some(label) = value(row, column, &self.headers.options.missing) else { return Ok(None) };
            let (number, next) = (labels.number(label).map_err(|it| (column, it))? as u32, self.joined.len() as u32);
            trial = Some(trial.map_or(number, |so_far| *self.joined.entry((column, so_far, number)).or_insert(next)));
        }
        Ok(trial)
    }

    /// Gives `add` each fitted row, with what it saw.
    pub(super) fn count(
        mut self,
        origins: &Origins,
        mut add: impl FnMut(Place, &Entry, RowLabels) -> Result<(), String>,
    ) -> Result<Counted> {
        let (options, count) = (self.headers.options, self.columns.seen.len());
        let reach = options.window.as_ref().map_or(Ok(Reach::ENDLESS), |window| self.timeline.reach(window));
        let reach = reach.map_err(|problem| Error::Usage(format!("{}: {problem}", origins.name())))?;
        let (mut choices, settings) = (std::mem::take(&mut self.choices), std::mem::take(&mut self.settings).finish());
        let steps = (choices.len() >= ROWS_IN_REPORT).then(|| Steps::begin(Stage::Log, choices.len() as u64));
        let mut counted = 0;
        choices.sort_unstable_by_key(|choice| choice.trial);
        let (mut counter, mut trial) = (Counter::new(count, reach, options.last), Trial::default());
        let mut entry = Entry { numbers: vec![0.0; count + self.columns.covariates.len()], ..Entry::default() };
        let (mut levels, mut survey) = (Vec::new(), Survey::new(self.animals.count()));
        let is_fitted = |choice: &Choice| choice.setting != NOT_FITTED;
        for choices in choices.chunk_by_mut(|a, b| a.trial == b.trial).filter(|choices| choices.iter().any(is_fitted)) {
            self.arrange(choices, &mut trial, origins)?;
            let doubt = self.timeline.gap_doubt(&trial.times, self.columns.log.order.len() > 1);
            survey.gap = survey.gap.or(doubt.map(|(at, problem)| (choices[at].place(), problem)));
            survey.add(choices, self.unseen.get(&choices[0].trial));
            counter.count(&trial, |at, seen| {
                crate::cancel::check()?;
                counted += 1;
                steps.iter().filter(|_| counted % ROWS_IN_REPORT == 0).for_each(|steps| steps.reach(counted as u64));
                let choice = &choices[at];
                let Some(setting) = settings.get(choice.setting as usize) else { return Ok(()) };
                let labels = setting.unpack(&mut entry.numbers, &mut levels);
                entry.numbers.iter_mut().zip(seen).for_each(|(replicas, seen)| *replicas += seen);
                entry.counts[0] = (choice.option.into(), 1.0);
                survey.anyone_saw |= seen.iter().any(|seen| *seen > 0.0);
                add(choice.place(), &entry, labels).map_err(|problem| origins.line_error(choice.place(), problem))
            })?;
        }
        let mut doubts = survey.doubts(self.headers, origins);
        doubts.extend(options.window.as_ref().and_then(|_| self.timeline.unit_doubt(counter.hid_any)));
        doubts.extend(self.trial_labels.iter().chain([&self.animals]).filter_map(Labels::doubt));
        Ok(Counted { size: survey.size, doubts })
    }

    /// Puts one trial's choices in order of time, and fills `trial` from them.
    fn arrange(&self, choices: &mut [Choice], trial: &mut Trial, origins: &Origins) -> Result<()> {
        let header = |column: Option<&usize>| column.map_or("", |&column| self.headers.name(column));
        let order = &self.columns.log.order;
        let first = choices[0].time();
        for choice in choices.iter_mut() {
            let settled = self.timeline.settled(choice.time(), first);
            choice.at =
                settled.map_err(|problem| origins.cell_error(choice.place(), header(order.first()), problem))?;
        }
        choices.sort_unstable_by(|a, b| a.at.total_cmp(&b.at));
        trial.clear();
        for choice in choices.iter() {
            trial.times.push(choice.at);
            trial.chosen.push(choice.option);
            trial.animals.push(choice.animal);
        }
        let gaps = self.timeline.check_gaps(&trial.times);
        gaps.map_err(|(at, problem)| origins.cell_error(choices[at].place(), header(order.last()), problem))
    }
}

/// What the fitted trials hold, and what is odd in them.
struct Survey {
    size: LogSize,
    is_met: Vec<bool>,
    unseen: Noted,
    /// Two rows of one trial in different files.
    spread: Option<[Place; 2]>,
    /// A row of the first trial whose times may be out of order, and why.
    gap: Option<(Place, &'static str)>,
    anyone_saw: bool,
}

impl Survey {
    fn new(animals: usize) -> Self {
        let size = LogSize { trials: 0, animals: 0, only_seen: 0 };
        Self {
            size,
            is_met: vec![false; animals],
            unseen: Noted::default(),
            spread: None,
            gap: None,
            anyone_saw: false,
        }
    }

    fn add(&mut self, trial: &[Choice], unseen: Option<&Noted>) {
        self.size.trials += 1;
        self.unseen.add(unseen.copied().unwrap_or_default());
        for choice in trial {
            self.size.only_seen += u64::from(choice.setting == NOT_FITTED);
            let is_new = self.is_met.get_mut(choice.animal as usize).is_some_and(|met| !std::mem::replace(met, true));
            self.size.animals += u64::from(is_new);
            if choice.file != trial[0].file {
                self.spread.get_or_insert([trial[0].place(), choice.place()]);
            }
        }
    }

    fn doubts(&self, headers: &Headers, origins: &Origins) -> Vec<String> {
        let unseen = origins.rows(self.unseen).map(|rows| {
            format!(
                "for want of a valid time or choice code, later rows do not see {rows}; correct that, or if no \
                 choice was made there, name its code with {MISSING}"
            )
        });
        let spread = self.spread.map(|places| {
            let [first, second] = places.map(|place| origins.position(place));
            let columns = headers.options.sequence.join(",");
            let apart = SEQUENCE.with(super::quote::word(&format!("file,{columns}")));
            format!("{first} and {second} are read as one trial; if each file has trials of its own, use `{apart}`")
        });
        let alone = (!self.anyone_saw && self.size.trials > 0).then(|| {
            format!(
                "no choice sees any other; check {SEQUENCE}, {ORDER} and {INDIVIDUAL}, and that {WINDOW} is in the \
                 unit of the times, which for clock times and dates is seconds"
            )
        });
        let gap =
            self.gap.map(|(place, problem)| format!("the times of the trial at {} {problem}", origins.position(place)));
        [unseen, spread, gap, alone].into_iter().flatten().collect()
    }
}
