//! How far a call has come.
//!
//! Work that can take long begins some [`Steps`]. They are reported unless others are under way, so the fits within a
//! comparison say nothing, and need not know that they are within one.

use std::cell::OnceCell;
use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::{Result, parallel};

/// A part of a call that can take long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Evaluating a grid.
    Scan,
    /// Fitting data that were simulated without a social effect, or with the animals shuffled between groups.
    Test,
    /// Fitting resamples.
    Bootstrap,
    /// Refining the panels of a landscape.
    Landscape,
    /// Fitting the models of a comparison.
    Compare,
    /// Fitting simulated experiments.
    Power,
    /// Recomputing the paper's claims and figures.
    Paper,
    /// Measuring or checking the devices.
    Benchmark,
    /// Reading a long file.
    Read,
    /// Working out what each choice of a long log saw.
    Log,
    /// Descending from a grid's best cells.
    Refine,
    /// Finding the ends of the intervals.
    Intervals,
    /// Testing a study's terms, and comparing levels.
    Terms,
    /// Fitting data that were simulated from the fit.
    Goodness,
    /// Choosing the ranges that a landscape shows.
    Zoom,
    /// Integrating over the parameters, for a posterior or an evidence.
    Integrate,
    /// Searching for the conditions of an experiment.
    Design,
}

impl Stage {
    /// What is being done, in a few words.
    pub fn name(self) -> &'static str {
        match self {
            Self::Scan => "scanning",
            Self::Test => "testing by simulation",
            Self::Bootstrap => "bootstrapping",
            Self::Landscape => "mapping the landscape",
            Self::Compare => "comparing models",
            Self::Power => "simulating experiments",
            Self::Paper => "redoing the paper",
            Self::Benchmark => "trying the devices",
            Self::Read => "reading",
            Self::Log => "counting what each animal saw",
            Self::Refine => "refining",
            Self::Integrate => "integrating",
            Self::Intervals => "finding intervals",
            Self::Terms => "testing the terms",
            Self::Goodness => "checking the fit",
            Self::Design => "searching for a design",
            Self::Zoom => "framing the landscape",
        }
    }

    /// What its [`Progress`] counts, in the plural.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Scan => "cells",
            Self::Test | Self::Goodness => "simulations",
            Self::Bootstrap => "resamples",
            Self::Landscape => "panels",
            Self::Compare | Self::Power | Self::Refine => "fits",
            Self::Paper | Self::Intervals | Self::Terms | Self::Zoom | Self::Design => "steps",
            Self::Read => "bytes",
            Self::Log => "rows",
            Self::Integrate => "batches",
            Self::Benchmark => "devices",
        }
    }
}

/// A report on one stage. A stage may come again, as for each group of a fit by groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub stage: Stage,
    /// The units that are finished.
    pub done: u64,
    /// The units in this stage. It grows where a search or a test finds that it needs more.
    pub total: u64,
}

/// A shorter file is read too soon to be worth a report.
const LONG_FILE_BYTES: u64 = 4 << 20;

pub(crate) type Listener = Arc<dyn Fn(Progress) + Send + Sync>;

/// The listener of one call.
pub(crate) struct Reporter {
    listener: Listener,
    is_taken: AtomicBool,
}

thread_local! {
    static CURRENT: OnceCell<Arc<Reporter>> = const { OnceCell::new() };
}

impl Reporter {
    pub(crate) fn new(listener: Listener) -> Arc<Self> {
        Arc::new(Self { listener, is_taken: false.into() })
    }

    /// For a thread that serves one call only.
    pub(crate) fn set_for_thread(self: Arc<Self>) {
        CURRENT.with(|current| _ = current.set(self));
    }
}

/// A stage that is under way until this is dropped.
pub(crate) struct Steps(Option<(Arc<Reporter>, Mutex<Progress>)>);

impl Steps {
    pub(crate) fn begin(stage: Stage, total: u64) -> Self {
        let reporter = CURRENT.with(|current| current.get().cloned());
        let reporter = reporter.filter(|reporter| !reporter.is_taken.swap(true, Ordering::Relaxed));
        let steps = Self(reporter.map(|reporter| (reporter, Mutex::new(Progress { stage, done: 0, total }))));
        steps.advance(0);
        steps
    }

    fn update(&self, change: impl FnOnce(&mut Progress)) {
        if let Some((reporter, progress)) = &self.0 {
            // The lock keeps the reports in order.
            let mut progress = progress.lock().unwrap_or_else(PoisonError::into_inner);
            change(&mut progress);
            progress.total = progress.total.max(progress.done);
            (reporter.listener)(*progress);
        }
    }

    pub(crate) fn advance(&self, units: u64) {
        self.update(|progress| progress.done += units);
    }

    pub(crate) fn reach(&self, done: u64) {
        self.update(|progress| progress.done = done);
    }

    /// Raises the total if fewer than so many units are left.
    pub(crate) fn expect(&self, units: u64) {
        self.update(|progress| progress.total = progress.total.max(progress.done + units));
    }

    /// Does one unit of work.
    pub(crate) fn one<T>(&self, work: impl FnOnce() -> T) -> T {
        let result = work();
        self.advance(1);
        result
    }

    /// [`parallel::map_indices`], with a unit for each.
    pub(crate) fn map<T: Send + Sync>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        self.expect(count as u64);
        parallel::map_indices(count, |index| self.one(|| work(index)))
    }

    /// The same for [`parallel::try_map_indices`].
    pub(crate) fn try_map<T: Send + Sync>(
        &self,
        count: usize,
        work: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.expect(count as u64);
        parallel::try_map_indices(count, |index| self.one(|| work(index)))
    }
}

impl Drop for Steps {
    fn drop(&mut self) {
        self.0.iter().for_each(|(reporter, _)| reporter.is_taken.store(false, Ordering::Relaxed));
    }
}

/// Reports how much of a long `source` of so many `bytes` has been read.
pub(crate) fn reading(source: impl Read, bytes: u64) -> impl Read {
    Reading { source, steps: (bytes >= LONG_FILE_BYTES).then(|| Steps::begin(Stage::Read, bytes)) }
}

struct Reading<R> {
    source: R,
    steps: Option<Steps>,
}

impl<R: Read> Read for Reading<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.steps.take_if(|_| count == 0 && !buffer.is_empty());
        self.steps.iter().for_each(|steps| steps.advance(count as u64));
        Ok(count)
    }
}
