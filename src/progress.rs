//! How far a call has come.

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
}

impl Stage {
    /// What its [`Progress`] counts, in the plural.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Scan => "cells",
            Self::Test => "simulations",
            Self::Bootstrap => "resamples",
            Self::Landscape => "panels",
            Self::Compare => "models",
            Self::Power => "fits",
            Self::Paper => "steps",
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
    /// The units in this stage.
    pub total: u64,
}

/// Hears how many of how many units of one stage are done.
pub(crate) type OnSteps<'a> = dyn Fn(u64, u64) + Sync + 'a;

/// The same for work of several stages.
pub(crate) type OnStages<'a> = dyn Fn(Stage, u64, u64) + Sync + 'a;
