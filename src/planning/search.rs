//! Takes turns between the best design on the known cuts, and the rivals' best answers to it.

use statrs::distribution::{ContinuousCDF, Normal};

use super::contest::{Contest, Effort};
use super::cuts::{Budget, Row, least};
use super::fractions::{Fractions, best_fractions};
use super::menu::{Menu, Repeats};
use super::tables::summed;
use super::whole::{Board, GAIN};
use crate::backend::Backend;
use crate::data::Layout;
use crate::progress::{Stage, Steps};
use crate::{Result, cancel, parallel};

/// Turns for a design in fractions, and for one in whole trials.
const MOST_TURNS: [u64; 2] = [150, 80];
/// The bundles of the first design, which only has to show where the rivals lie.
const FIRST_BUNDLES: usize = 40;
/// The rivals answer a blend with this much of the best design so far. The programme's own designs have so few
/// conditions that many far points fit them exactly, and those give poor cuts.
const STEADYING: f64 = 0.4;
/// The share of the criterion that is given up for a shorter table.
const NEGLIGIBLE: f64 = 0.02;
/// A fit to shares weighs all conditions alike and estimates their noise, for which it needs this many more than it
/// has parameters.
const SPARE_CONDITIONS: usize = 9;

#[derive(Clone)]
pub(super) struct Search<'a> {
    pub menu: &'a Menu,
    pub contests: Vec<Contest>,
    pub backend: &'a Backend,
    /// How many parameters a fit has.
    pub free: usize,
    /// The confidence at which a rival counts as ruled out.
    pub confidence: f64,
}

/// A design in whole trials.
#[derive(Clone)]
pub(super) struct Found {
    pub repeats: Repeats,
    pub fractions: Fractions,
    /// Its criterion as a share of the bound, which holds for split trials and any number of conditions.
    pub efficiency: f64,
    /// Whether every other allowed design was shown to be no better.
    pub is_best: bool,
}

impl Search<'_> {
    fn rows(&self) -> Vec<Row<'_>> {
        self.contests.iter().flat_map(|it| it.cuts.iter().map(|cut| Row { cut, weight: it.weight })).collect()
    }

    fn value(&self, repeats: &[(usize, f64)]) -> f64 {
        least(&self.rows(), repeats)
    }

    /// The conditions over which a design must spread.
    pub(super) fn fewest_conditions(&self) -> usize {
        let Menu { all, bundles, limits, done, .. } = self.menu;
        let sizes = || bundles.iter().map(|bundle| bundle.conditions.len());
        let widest = sizes().max().unwrap_or(1);
        let room = limits.max_conditions.map_or(usize::MAX, |most| most / widest * widest).min(sizes().sum());
        let wanted = (self.free + SPARE_CONDITIONS).saturating_sub(done.len());
        if all.layout == Layout::Shares { wanted.min(room).max(1) } else { 1 }
    }

    pub(super) fn budget(&self, total: u64) -> Budget {
        let (bundles, most) = (&self.menu.bundles, self.menu.limits.max_conditions);
        Budget {
            total,
            costs: bundles.iter().map(|bundle| bundle.cost).collect(),
            sizes: bundles.iter().map(|bundle| most.map_or(1, |_| bundle.conditions.len())).collect(),
            room: most.unwrap_or(usize::MAX),
            most_repeats: total.div_ceil(self.fewest_conditions() as u64),
        }
    }

    pub(super) fn challenge(&mut self, trials: &[(usize, f64)], effort: Effort) -> Result<()> {
        cancel::check()?;
        let (menu, backend) = (self.menu, self.backend);
        let contests = Vec::from_iter(self.contests.iter_mut().filter(|_| !trials.is_empty()));
        parallel::try_map(contests, |_, contest| contest.challenge(menu, trials, effort, backend)).map(drop)
    }

    /// The best design if trials could be split, to within the share `gap`. It stops early if the bound falls to `futile`.
    pub(super) fn in_fractions(&mut self, total: u64, gap: f64, futile: f64) -> Result<Fractions> {
        let (budget, every) = (self.budget(total), Vec::from_iter(0..self.menu.bundles.len()));
        let first = Vec::from_iter(every.iter().copied().step_by(every.len().div_ceil(FIRST_BUNDLES)));
        let cost: u64 = first.iter().map(|&bundle| budget.costs[bundle]).sum();
        let times = (total as f64 / cost as f64).min(budget.most_repeats as f64);
        let mut best = Repeats::from_iter(first.iter().map(|&bundle| (bundle, times)));
        self.challenge(&self.menu.trials(&best), Effort::Local)?;
        let mut fractions = best_fractions(&self.rows(), &budget, &every, &best[..1]);
        let steps = Steps::begin(Stage::Design, MOST_TURNS[0]);
        for _ in 0..MOST_TURNS[0] {
            let is_close = |search: &Self, best: &Repeats| search.value(best) >= (1.0 - gap) * fractions.bound;
            if is_close(self, &best) {
                self.challenge(&self.menu.trials(&best), Effort::Global)?;
            }
            if is_close(self, &best) || fractions.bound <= futile {
                break;
            }
            let scaled = |design: &Repeats, by: f64| Vec::from_iter(design.iter().map(|&(at, times)| (at, by * times)));
            let mut blend = summed([scaled(&best, STEADYING), scaled(&fractions.repeats, 1.0 - STEADYING)].concat());
            blend.retain(|&(bundle, times)| times * budget.costs[bundle] as f64 > 1e-6 * total as f64);
            steps.one(|| self.challenge(&self.menu.trials(&blend), Effort::Local))?;
            if self.value(&blend) > self.value(&best) {
                best = blend;
            }
            fractions = best_fractions(&self.rows(), &budget, &every, &fractions.repeats);
        }
        Ok(fractions)
    }

    /// The best design that is found for `total`. Unless it is known to be the very best, it gives up the conditions
    /// that add next to nothing.
    pub(super) fn in_whole_trials(&mut self, total: u64) -> Result<Found> {
        let fractions = self.in_fractions(total, 0.005, 0.0)?;
        let mut budget = self.budget(total);
        let mut found = self.within(&budget, fractions)?;
        let first = found.repeats.clone();
        while !found.is_best && found.repeats.len() > 2 && self.fewest_conditions() == 1 {
            budget.room = found.repeats.iter().map(|it| budget.sizes[it.0]).sum::<usize>() - 1;
            let shorter = self.within(&budget, found.fractions.clone())?;
            if shorter.repeats.is_empty() || self.value(&shorter.repeats) < (1.0 - NEGLIGIBLE) * self.value(&first) {
                break;
            }
            found = Found { is_best: false, ..shorter };
        }
        Ok(Found { efficiency: (self.value(&found.repeats) / found.fractions.bound).min(1.0), ..found })
    }

    fn within(&mut self, budget: &Budget, mut fractions: Fractions) -> Result<Found> {
        /// Exchange gives way to branch and bound when it promises less than this share more.
        const WORTHWHILE: f64 = 2e-3;
        let every = Vec::from_iter(0..self.menu.bundles.len());
        let (mut best, mut is_best) = (Repeats::new(), false);
        let steps = Steps::begin(Stage::Design, MOST_TURNS[1]);
        for turn in 1..=MOST_TURNS[1] {
            let rows = self.rows();
            fractions = best_fractions(&rows, budget, &every, &fractions.repeats);
            let (board, floor) = (Board::new(&rows, budget, &fractions), least(&rows, &best));
            let mut starts = vec![fractions.repeats.clone()];
            if !best.is_empty() {
                let own = Vec::from_iter(best.iter().map(|it| it.0));
                starts.extend([best_fractions(&rows, budget, &own, &best).repeats, best.clone()]);
            }
            let proposals = parallel::map(&starts, |start| board.improved(start));
            let mut proposal = proposals.into_iter().max_by(|a, b| least(&rows, a).total_cmp(&least(&rows, b)));
            if !best.is_empty() && proposal.as_ref().is_none_or(|it| least(&rows, it) <= (1.0 + WORTHWHILE) * floor) {
                let is_complete;
                (proposal, is_complete) = board.branched(floor);
                is_best = is_complete && proposal.is_none();
                // A gain within the last digits is worth a turn only on the way to a proof.
                let is_slight = |it: &Repeats| least(&rows, it) <= (1.0 + WORTHWHILE) * floor;
                proposal.take_if(|it| !is_complete && turn > MOST_TURNS[1] / 4 && is_slight(it));
            }
            let Some(proposal) = proposal else { break };
            let trials = self.menu.trials(&proposal);
            let beats =
                |search: &Self| best.is_empty() || search.value(&proposal) > (1.0 + GAIN / 2.0) * search.value(&best);
            steps.one(|| self.challenge(&trials, Effort::Local))?;
            if beats(self) {
                self.challenge(&trials, Effort::Global)?;
            }
            if beats(self) {
                best = proposal;
            }
        }
        Ok(Found { repeats: best, fractions, efficiency: 0.0, is_best })
    }

    /// The normal quantile that a likelihood ratio's root must pass.
    pub(super) fn critical(&self) -> f64 {
        Normal::standard().inverse_cdf(0.5 + self.confidence / 2.0)
    }

    /// The divergence that gives `power` against one rival.
    pub(super) fn divergence_for(&self, power: f64) -> f64 {
        (self.critical() + Normal::standard().inverse_cdf(power)).max(0.1).powi(2) / 2.0
    }

    /// The power of `times` these trials, if twice the log-likelihood ratio is χ² with twice the divergence as its
    /// noncentrality: the lower of that at the first scenario, and the mean over all.
    pub(super) fn approximate_power(&self, trials: &[(usize, f64)], times: f64) -> f64 {
        let chance =
            |it: &Contest| Normal::standard().cdf((2.0 * it.divergence(trials, times)).sqrt() - self.critical());
        let scenarios = self.contests.chunk_by(|a, b| a.scenario == b.scenario);
        let each = Vec::from_iter(scenarios.map(|contests| contests.iter().map(chance).product::<f64>()));
        let first = if self.contests[0].scenario == 0 { each[0] } else { 1.0 };
        first.min(each.iter().sum::<f64>() / each.len() as f64)
    }

    /// The total at which trials in these proportions have about that `power`; none if it is above `most`.
    pub(super) fn total_for(&self, trials: &[(usize, f64)], power: f64, most: u64) -> Option<f64> {
        let cost = self.menu.cost(trials);
        let is_enough = |total: f64| cost > 0.0 && self.approximate_power(trials, total / cost) >= power;
        let [mut low, mut high] = [0.5, most as f64];
        if !is_enough(high) {
            return None;
        }
        while high > 1.001 * low {
            let middle = (low * high).sqrt();
            *(if is_enough(middle) { &mut high } else { &mut low }) = middle;
        }
        Some(high)
    }
}
