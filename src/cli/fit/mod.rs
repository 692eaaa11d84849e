//! `shoalscan fit`.

mod files;

use std::sync::Mutex;

use anyhow::Context;

use super::backend_args::BackendArgs;
use super::model_args::{ProblemArgs, explain};
use super::{data_args, terminal};
use crate::backend::Backend;
use crate::data::Observations;
use crate::grid::Space;
use crate::inference::{self, BootstrapOptions, Fit, FitOptions, IntervalMethod, Resampling, Stage};
use crate::model::{Model, ParameterSpec};
use crate::optimise::Search;
use crate::problem::Problem;
use crate::report::fit::{self as report, Grouped};
use crate::warning::{Warning, WarningKind};
use crate::{Error, Result};
use files::{FileArgs, Files};

const EXAMPLES: &str = "\
Examples:
  shoalscan fit data/simulated-ants.csv
  shoalscan fit data/simulated-zebrafish.csv --model eq3 -p k=0 --bootstrap 1000
  shoalscan fit trials.csv --bootstrap 1000 --cluster fish --report fit.html
  shoalscan fit trials.csv --by treatment --plot fits.svg
  shoalscan fit data/simulated-ants.csv --search pairs --json";

/// Fit a model, and say how sure the fit is
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Fit the rows of each value in this column, and test whether one set of parameters serves all
    #[arg(long, value_name = "HEADER", help_heading = "Fitting")]
    by: Option<String>,
    /// How to search the grid before refining
    #[arg(long, value_enum, default_value_t, help_heading = "Fitting")]
    search: Search,
    /// How many random starts `--search pairs` has [default: 10]
    #[arg(long, value_name = "N", help_heading = "Fitting")]
    starts: Option<usize>,
    /// The same seed gives the same result
    #[arg(long, value_name = "N", default_value_t = terminal::DEFAULT_SEED, help_heading = "Fitting")]
    seed: u64,
    #[command(flatten)]
    intervals: IntervalArgs,
    #[command(flatten)]
    files: FileArgs,
    #[command(flatten)]
    backend: BackendArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Intervals")]
struct IntervalArgs {
    /// The level of every interval
    #[arg(long, value_name = "LEVEL", default_value_t = 0.95)]
    confidence: f64,
    /// Add bootstrap intervals from N resamples; 1000 is usual
    #[arg(long, value_name = "N")]
    bootstrap: Option<usize>,
    /// Resample whole animals, as named in this column; needs --bootstrap
    #[arg(long, value_name = "HEADER")]
    cluster: Option<String>,
    /// Where resamples come from
    #[arg(long, value_enum, value_name = "KIND", default_value_t, requires = "bootstrap")]
    resample: Resampling,
    /// How bootstrap intervals are read from the resamples
    #[arg(long, value_enum, value_name = "METHOD", default_value_t, requires = "bootstrap")]
    interval: IntervalMethod,
}

pub(super) fn run(args: Args) -> anyhow::Result<()> {
    let options = args.options()?;
    let model = args.problem.model.model()?;
    let files = Files::create(&args.files, &args.problem.data.path)?;
    let (data, parts) = args.read(&model).map_err(|error| explain(&model, error))?;
    let problem = Problem::new(data, model, args.problem.objective)?;
    let space = Space::new(&problem.model, &args.problem.model.parameters)?;
    let backend = args.backend.open()?;

    let mut fit = fit_with_bars(&problem, &space, &backend, &options)?;
    let grouped =
        args.by.as_ref().map(|header| args.fit_groups(header, parts, &fit, &backend, &options)).transpose()?;
    let own = std::mem::take(&mut fit.warnings);
    fit.warnings = [data_args::warnings(&problem.data), backend.warnings()].concat();
    fit.warnings.extend(grouped.iter().flat_map(group_warnings));
    fit.warnings.extend(own.into_iter().map(|it| if grouped.is_some() { about("all rows", &it) } else { it }));

    let mut stored = report::json(&fit);
    if let Some(grouped) = &grouped {
        stored["by"] = report::by_json(grouped);
    }
    // A file that cannot be written must not cost the result, nor the other way round.
    let printed = match &grouped {
        _ if args.files.json => terminal::print_json(&stored),
        Some(grouped) => terminal::print(&report::by_text(&fit, grouped)),
        None => terminal::print(&report::text(&fit)),
    };
    terminal::warn(&fit.warnings);
    files.write(&fit, grouped.as_ref(), &stored, &backend)?;
    printed
}

impl Args {
    fn options(&self) -> Result<FitOptions> {
        if self.starts.is_some() && self.search != Search::Pairs {
            return Err(Error::Usage("--starts belongs to a search by pairs; add `--search pairs`".into()));
        }
        if self.intervals.cluster.is_some() && self.intervals.bootstrap.is_none() {
            return Err(Error::Usage("--cluster says what the bootstrap resamples; add `--bootstrap 1000`".into()));
        }
        let IntervalArgs { confidence, bootstrap, resample: resampling, interval: method, .. } = self.intervals;
        let defaults = FitOptions::default();
        Ok(FitOptions {
            confidence,
            seed: self.seed,
            search: self.search,
            starts: self.starts.unwrap_or(defaults.starts),
            bootstrap: bootstrap.map(|resamples| BootstrapOptions { resamples, resampling, method }),
            ..defaults
        })
    }

    /// All the data, and with `--by` those of each group.
    fn read(&self, model: &Model) -> Result<(Observations, Vec<(String, Observations)>)> {
        let mut options = self.problem.data.options()?;
        options.covariates = model.covariates().to_vec();
        options.cluster.clone_from(&self.intervals.cluster);
        options.keep_row_shares = true;
        let Some(header) = &self.by else { return Ok((self.problem.data.read(&options)?, Vec::new())) };
        let split = self.problem.data.read_by(&options, header)?;
        if let [(only, _)] = &split.parts[..] {
            return Err(Error::Data(format!(
                "every row has {header} = {only}, so there are no groups to compare; leave --by out"
            )));
        }
        Ok((split.all, split.parts))
    }

    fn fit_groups(
        &self,
        header: &str,
        parts: Vec<(String, Observations)>,
        all: &Fit,
        backend: &Backend,
        options: &FitOptions,
    ) -> anyhow::Result<Grouped> {
        let fit_part = |data: Observations| {
            let problem = Problem::new(data, all.problem.model.clone(), Some(all.problem.objective))?;
            // A group may lack a type of replica that -p names.
            let applies = |spec: &&ParameterSpec| problem.model.position(&spec.name).is_some();
            let specs: Vec<ParameterSpec> = self.problem.model.parameters.iter().filter(applies).cloned().collect();
            fit_with_bars(&problem, &Space::new(&problem.model, &specs)?, backend, options)
        };
        let mut groups = Vec::new();
        for (value, data) in parts {
            let fit = fit_part(data).with_context(|| format!("in the rows with {header} = {value}"))?;
            groups.push((value, fit));
        }
        let test = inference::test_groups(all, &Vec::from_iter(groups.iter().map(|(_, fit)| fit)), backend)?;
        Ok(Grouped { header: header.to_owned(), groups, test })
    }
}

/// Shows a progress bar for one stage at a time.
fn fit_with_bars(problem: &Problem, space: &Space, backend: &Backend, options: &FitOptions) -> Result<Fit> {
    let current = Mutex::new(None);
    inference::fit(problem, space, backend, options, &|stage, done, total| {
        let Ok(mut current) = current.lock() else { return };
        current.take_if(|(shown, _)| *shown != stage);
        let unit = if stage == Stage::Scan { "cells" } else { "resamples" };
        current.get_or_insert_with(|| (stage, terminal::progress_bar(unit))).1(done, total);
    })
}

fn group_warnings(grouped: &Grouped) -> impl Iterator<Item = Warning> {
    let untested = grouped.test.clustered.then(|| {
        let message = format!(
            "the test between the values of {} takes choices to be independent, so with --cluster it gives no \
             p-value; compare the groups' bootstrap intervals, which resample whole clusters",
            grouped.header
        );
        Warning::new(WarningKind::NotTested, message)
    });
    let own = grouped.groups.iter().flat_map(|(value, fit)| {
        let rows = format!("{} = {value}", grouped.header);
        fit.warnings.iter().map(move |warning| about(&rows, warning))
    });
    untested.into_iter().chain(own)
}

fn about(rows: &str, warning: &Warning) -> Warning {
    Warning::new(warning.kind, format!("{rows}: {}", warning.message))
}
