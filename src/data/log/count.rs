//! What each choice of one trial saw. Running totals make that a few subtractions, however long the trial.

use std::ops::Range;

use crate::data::time::Reach;

/// Who made a choice. Every unnamed animal is someone else.
pub(super) type Animal = u32;
pub(super) const UNNAMED: Animal = Animal::MAX;

/// How many of the first so many choices went to each option.
#[derive(Default)]
struct RunningTotals {
    totals: Vec<u32>,
    options: usize,
}

impl RunningTotals {
    fn fill(&mut self, options: usize, chosen: impl Iterator<Item = u8>) {
        self.options = options;
        self.totals.clear();
        self.totals.resize(options, 0);
        for option in chosen {
            let start = self.totals.len();
            self.totals.extend_from_within(start - options..);
            self.totals[start + usize::from(option)] += 1;
        }
    }

    fn among(&self, choices: &Range<usize>, option: usize) -> u32 {
        self.totals[choices.end * self.options + option] - self.totals[choices.start * self.options + option]
    }
}

/// One trial's choices, in order of time.
#[derive(Default)]
pub(super) struct Trial {
    pub times: Vec<f64>,
    pub chosen: Vec<u8>,
    pub animals: Vec<Animal>,
}

impl Trial {
    pub(super) fn clear(&mut self) {
        self.times.clear();
        self.chosen.clear();
        self.animals.clear();
    }
}

/// Counts one trial after another, in the same buffers.
pub(super) struct Counter {
    options: usize,
    reach: Reach,
    last: usize,
    /// Whether the window has hidden any choice.
    pub hid_any: bool,
    all: RunningTotals,
    own: RunningTotals,
    /// For each choice, those that are earlier and within the window.
    visible: Vec<Range<u32>>,
    by_animal: Vec<(Animal, u32)>,
    seen: Vec<f64>,
}

impl Counter {
    pub(super) fn new(options: usize, reach: Reach, last: Option<usize>) -> Self {
        Self {
            options,
            reach,
            last: last.unwrap_or(usize::MAX),
            hid_any: false,
            all: RunningTotals::default(),
            own: RunningTotals::default(),
            visible: Vec::new(),
            by_animal: Vec::new(),
            seen: vec![0.0; options],
        }
    }

    /// Gives `take` each choice's place in the trial, and how many other animals' choices it saw at each option.
    pub(super) fn count<E>(
        &mut self,
        trial: &Trial,
        mut take: impl FnMut(usize, &[f64]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.find_visible(&trial.times);
        self.all.fill(self.options, trial.chosen.iter().copied());
        let mut by_animal = std::mem::take(&mut self.by_animal);
        by_animal.clear();
        by_animal.extend(trial.animals.iter().copied().zip(0..));
        by_animal.sort_unstable();
        for choices in by_animal.chunk_by(|a, b| a.0 == b.0) {
            let own = if choices[0].0 == UNNAMED { &[] } else { choices };
            self.own.fill(self.options, own.iter().map(|&(_, at)| trial.chosen[at as usize]));
            for &(_, at) in choices {
                self.tally(&trial.times, own, at as usize);
                take(at as usize, &self.seen)?;
            }
        }
        self.by_animal = by_animal;
        Ok(())
    }

    fn find_visible(&mut self, times: &[f64]) {
        let (mut start, mut end) = (0, 0);
        self.visible.clear();
        for (at, &time) in times.iter().enumerate() {
            if times[end] < time {
                end = at;
            }
            while !self.reach.spans(times[start], time) {
                start += 1;
            }
            self.visible.push(start as u32..end as u32);
        }
        self.hid_any |= start > 0;
    }

    /// Fills `self.seen` for the choice `at`, whose animal made the choices `own`.
    fn tally(&mut self, times: &[f64], own: &[(Animal, u32)], at: usize) {
        let Range { start, end } = self.visible[at].clone();
        let (start, end) = (start as usize, end as usize);
        let own_before = |end: usize| own.partition_point(|&(_, at)| (at as usize) < end);
        // Some choices, the animal's own among them, and how many are left.
        let part = |choices: Range<usize>| {
            let own = own_before(choices.start)..own_before(choices.end);
            let others = choices.len() - own.len();
            (choices, own, others)
        };
        let (mut whole, mut shared) = (part(start..end), None);
        if whole.2 > self.last {
            // The latest choice that is one too many.
            let (mut too_many, mut few_enough) = (end - self.last - 1 - whole.1.len(), end - self.last);
            while few_enough - too_many > 1 {
                let middle = too_many.midpoint(few_enough);
                if part(middle..end).2 > self.last { too_many = middle } else { few_enough = middle }
            }
            // Choices made at the same time as it share the places that are left.
            let after = too_many + times[too_many..end].partition_point(|time| *time == times[too_many]);
            whole = part(after..end);
            shared = Some(part(self.visible[too_many].end as usize..after));
        }
        for (option, seen) in self.seen.iter_mut().enumerate() {
            let among = |(choices, own, _): &(_, _, usize)| {
                f64::from(self.all.among(choices, option) - self.own.among(own, option))
            };
            *seen = among(&whole)
                + shared.as_ref().map_or(0.0, |tied| among(tied) * (self.last - whole.2) as f64 / tied.2 as f64);
        }
    }
}
