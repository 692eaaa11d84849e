//! Data drawn from a model.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::assumptions::Assumptions;
use super::design::{Design, DesignTrials};
use super::{Context, presented};
use crate::data::{Layout, Observations};
use crate::design::{Experiment, write_csv};
use crate::random::DEFAULT_SEED;
use crate::report::study::simulation_json;
use crate::spelling::{LAYOUT, TRIALS};
use crate::{Error, Result, Warning};

/// How much to simulate, and in what form.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// Choices, groups or animals in every condition; by default as in the design.
    pub trials: Option<u64>,
    /// So many animals, each of which does the design's trials, or those of one of the design's own animals.
    pub animals: Option<u64>,
    /// How to record choices between x and y; by default as in the design.
    pub layout: Option<PairLayout>,
    /// For shares, the independent decisions behind each; the default is 25.
    pub decisions: Option<u32>,
    /// The same seed gives the same data.
    pub seed: u64,
}

impl Default for SimulateOptions {
    fn default() -> Self {
        Self { trials: None, animals: None, layout: None, decisions: None, seed: DEFAULT_SEED }
    }
}

/// The ways to record choices between two options.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PairLayout {
    /// A row for each choice
    Trials,
    /// A row for each condition
    Counts,
    /// A row for each animal, with its share of time at x
    Shares,
}

/// Simulated data.
#[derive(Clone, Debug)]
pub struct Simulation {
    experiment: Experiment,
    data: Observations,
    /// The header for the animals.
    cluster: String,
    seed: u64,
    warnings: Vec<Warning>,
}

/// Runs the experiment once, on animals that follow the assumed model.
///
/// # Errors
/// Those of [`predict`](crate::predict()), and [`Error::Usage`] for options that do not suit the design.
pub fn simulate(
    design: Design,
    assumptions: &Assumptions,
    options: &SimulateOptions,
    context: &Context,
) -> Result<Simulation> {
    context.run(|| {
        let assumed = assumptions.values_only(Some(&design))?;
        let DesignTrials { trials: mut plan, cluster, warnings, .. } = design.read(&assumed.model)?;
        if let Some(layout) = options.layout {
            change_layout(&mut plan, layout)?;
        }
        let mut experiment = assumed.experiment(plan, options.decisions)?;
        if let Some(trials) = options.trials {
            TRIALS.check(trials, 1..=Design::MAX_TRIALS)?;
            experiment = experiment.with_trials(trials);
        }
        if let Some(animals) = options.animals {
            experiment = experiment.with_animals(animals)?;
        }
        experiment.check_can_run()?;
        let cluster = cluster.unwrap_or_else(|| "animal".to_owned());
        Ok(Simulation { data: experiment.simulate(options.seed, 0), experiment, cluster, seed: options.seed, warnings })
    })
}

pub(super) fn change_layout(plan: &mut Observations, layout: PairLayout) -> Result<()> {
    if plan.layout == Layout::Groups || plan.option_count() > 2 {
        let problem = "groups, and choices among more than two options, have one layout";
        return Err(Error::Usage(format!("{problem}; drop {LAYOUT}")));
    }
    plan.names.options.clear();
    plan.layout = match layout {
        PairLayout::Trials => Layout::Trials,
        PairLayout::Counts => Layout::Counts,
        PairLayout::Shares => Layout::Shares,
    };
    Ok(())
}

impl Simulation {
    /// The data, ready for a [`Problem`](crate::Problem).
    pub fn observations(&self) -> &Observations {
        &self.data
    }

    /// Caveats on the design's file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Writes the data as CSV with the standard headers.
    pub fn write_csv(&self, mut out: impl Write) -> io::Result<()> {
        write_csv(&self.data, &self.cluster, &mut out)
    }
}

presented!(Simulation, json: |it: &Simulation| simulation_json(&it.experiment, &it.data, it.seed, &it.warnings));
