//! Draws data for an experiment.

use super::Experiment;
use crate::data::{Layout, Observations};
use crate::problem::Problem;
use crate::random::{self, Stream};
use crate::spelling::TRIALS;
use crate::{Error, Result};

/// The most simulated shares, which are all held in memory.
const MAX_SHARES: f64 = 1e8;

impl Experiment {
    /// One run of the experiment. Runs with the same `seed` and another `run` are independent.
    pub(crate) fn simulate(&self, seed: u64, run: u64) -> Observations {
        let stream = &mut random::stream(seed, "simulate", run);
        let (plan, ln_p) = (&self.problem.data, self.problem.log_probabilities(&self.parameters));
        let mut data = match plan.layout {
            Layout::Shares => self.draw_shares(&ln_p, stream),
            _ if !plan.clusters.is_empty() => self.problem.draw(&self.parameters, stream),
            _ => plan.with_counts(random::counts(plan, &ln_p, &self.trials(), stream)),
        };
        let listed =
            || plan.clusters.iter().flat_map(|cluster| plan.trials_of(cluster)).map(|(condition, _)| condition);
        let conditions =
            if plan.clusters.is_empty() { (0..plan.conditions.len()).collect() } else { Vec::from_iter(listed()) };
        data.rows = match plan.layout {
            Layout::Counts => conditions.len() as u64,
            Layout::Groups => conditions.iter().map(|&condition| plan.outcomes(condition).len() as u64).sum(),
            Layout::Trials | Layout::Shares | Layout::Options => data.trials().round() as u64,
        };
        data
    }

    /// One run as its fit takes it: pooled, without each animal's own share.
    pub(crate) fn simulated_problem(&self, seed: u64, run: u64) -> Problem {
        let mut data = self.simulate(seed, run);
        data.row_shares.clear();
        self.problem.with_data(data)
    }

    /// Each animal's share is the part of its independent decisions that went to x.
    fn draw_shares(&self, ln_p: &[f64], stream: &mut Stream) -> Observations {
        let plan = &self.problem.data;
        let decisions = f64::from(self.decisions);
        let mut data = plan.with_counts(vec![0.0; plan.counts.len()]);
        let one_animal = Observations::design(plan.layout, plan.names.clone(), plan.conditions[..1].to_vec());
        for (outcomes, animals) in plan.outcome_ranges().zip(self.trials()) {
            let share = |_| random::counts(&one_animal, &ln_p[outcomes.clone()], &[decisions], stream)[0] / decisions;
            let shares: Vec<f64> = (0..animals as u64).map(share).collect();
            let at_x: f64 = shares.iter().sum();
            data.counts[outcomes].copy_from_slice(&[at_x, animals - at_x]);
            data.row_shares.push(shares);
        }
        data
    }

    /// Refuses an experiment that [`Self::simulate`] could not run, or hold in memory.
    pub(crate) fn check_can_run(&self) -> Result<()> {
        self.check_animals()?;
        let plan = &self.problem.data;
        if plan.layout == Layout::Shares && plan.trials() > MAX_SHARES {
            let shares = plan.trials();
            return Err(Error::Usage(format!(
                "that is {shares} shares, and the limit is {MAX_SHARES}; lower {TRIALS}"
            )));
        }
        Ok(())
    }
}
