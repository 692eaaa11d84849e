//! Checks a design by simulating it, and analysing each run as its data would be.

use statrs::statistics::{Data, Median};

use super::menu::Menu;
use super::question::{Aim, Question, narrowed};
use super::result::DesignCheck;
use super::tables::{Trials, part_by_animal, part_of, summed, trials_among};
use crate::backend::Backend;
use crate::design::Experiment;
use crate::grid::Space;
use crate::optimise::coarse::unless_hopeless;
use crate::progress::{Stage, Steps};
use crate::study::{self, Candidate, Runs};
use crate::{Error, Result};

pub(super) struct Checker<'a> {
    pub question: &'a Question,
    pub menu: &'a Menu,
    pub runs: Runs,
    pub backend: &'a Backend,
}

/// A scenario, and the kinds of rival that a run must rule out in it to succeed.
pub(super) type Case = (usize, Vec<usize>);

/// What one run showed.
#[derive(Default)]
struct Run {
    /// For each kind of rival.
    rules_out: Vec<bool>,
    width: Option<f64>,
}

impl Checker<'_> {
    /// `each` are the trials of each animal, or else all as one. The runs are dealt evenly to the `cases`.
    pub(super) fn check(&self, each: &[Trials], aim: &Aim, cases: &[Case]) -> Result<DesignCheck> {
        let all = &self.menu.all;
        let done = self.question.tables.done.iter().flat_map(|done| trials_among(done, &all.conditions));
        let with_done = Vec::from_iter(each.iter().cloned().chain(done));
        let plan = match self.menu.limits.animals {
            Some(_) => part_by_animal(all, &with_done),
            None => part_of(all, &summed(with_done.concat())),
        };
        let prepared = |&(scenario, _): &Case| {
            let (experiment, space) = self.question.assumed(plan.clone(), scenario)?;
            let space = space.without_idle_types(&experiment.problem);
            study::check_runs(&experiment, &space)?;
            Ok((experiment, space))
        };
        let prepared = cases.iter().map(prepared).collect::<Result<Vec<_>>>()?;
        let steps = Steps::begin(Stage::Power, self.runs.count);
        let runs = steps.try_map(self.runs.count as usize, |run| {
            let (experiment, space) = &prepared[run % cases.len()];
            self.run(experiment, space, aim, run as u64)
        })?;

        let dealt = || runs.iter().zip(cases.iter().cycle());
        let rules_out = |run: &Run, kind: usize| run.rules_out.get(kind) == Some(&true);
        let against = |(kind, name): (usize, String)| {
            let tried = Vec::from_iter(dealt().filter(|it| it.1.1.contains(&kind)).map(|it| rules_out(it.0, kind)));
            (!tried.is_empty()).then(|| (name, tried.iter().filter(|&&it| it).count() as f64 / tried.len() as f64))
        };
        let succeeded = dealt().filter(|(run, (_, kinds))| kinds.iter().all(|&kind| rules_out(run, kind))).count();
        let widths = Vec::from_iter(runs.iter().filter_map(|run| run.width));
        Ok(DesignCheck {
            total: self.menu.cost(&each.concat()).round() as u64,
            power: succeeded as f64 / runs.len() as f64,
            rules_out: aim.rival_names().into_iter().enumerate().filter_map(against).collect(),
            width: (!widths.is_empty()).then(|| Data::new(widths).median()),
        })
    }

    /// A run that cannot be fitted rules nothing out.
    fn run(&self, experiment: &Experiment, space: &Space, aim: &Aim, run: u64) -> Result<Run> {
        let fitted = || study::fitted_run((experiment, space), self.runs, run, self.backend);
        let shown = match aim {
            Aim::Accounts => fitted()?.map(|fit| Run {
                rules_out: [0.0, 1.0].map(|k| study::rules_out(fit.verdict.as_ref(), k)).into(),
                width: None,
            }),
            Aim::Narrow(name, within) => {
                let (parameter, _) = narrowed(&experiment.problem.model, space, name)?;
                let (value, within) = (experiment.parameters[parameter], within.unwrap_or(0.0));
                let profile = fitted()?.and_then(|fit| fit.profiles.into_iter().find(|it| it.parameter == parameter));
                profile.map(|it| Run {
                    rules_out: vec![it.low > value - within, it.high < value + within],
                    width: Some(it.high - it.low),
                })
            }
            Aim::Models(..) => self.compared(experiment, space, aim, run)?,
        };
        Ok(shown.unwrap_or_default())
    }

    /// A model is ruled out if the assumed one ranks first by AIC and is separated from it, or if it cannot be fitted.
    fn compared(&self, experiment: &Experiment, space: &Space, aim: &Aim, run: u64) -> Result<Option<Run>> {
        let simulated = Experiment { problem: experiment.simulated_problem(self.runs.seed, run), ..experiment.clone() };
        let own = Candidate { problem: simulated.problem.clone(), space: space.clone() };
        let beats = |mut rival: Candidate| {
            // It may be the assumed model with other ranges.
            rival.problem.model.name.clear();
            let Some(both) =
                unless_hopeless(study::compare(vec![own.clone(), rival], 0, self.runs.seed, self.backend))?
            else {
                return Ok::<_, Error>(false);
            };
            let is_first = both.ranked[0].candidate.problem.model.name == own.problem.model.name;
            Ok(is_first && both.ranked.get(1).is_none_or(|second| second.tie.is_none()))
        };
        let rivals = self.question.rivals(aim, (&simulated, space))?;
        let rules_out = rivals.into_iter().map(|rival| beats(rival.candidate)).collect::<Result<_>>()?;
        Ok(Some(Run { rules_out, width: None }))
    }
}
