//! The best design on the known cuts in whole trials and few conditions: by exchange, and by branch and bound.

use super::cuts::{Budget, Row};
use super::fractions::Fractions;
use super::menu::Repeats;

/// The bundles of the highest price, to which an exchange may move trials.
const SHORTLIST: usize = 150;
const MOST_EXCHANGES: usize = 200;
/// The entries that branch and bound may add up before it gives up: a few hundredths of a second.
const BRANCHING_WORK: usize = 40_000_000;
/// A smaller share is no gain.
pub(super) const GAIN: f64 = 1e-6;

/// Bundles, ascending, each with its repeats.
type Whole = Vec<(usize, u64)>;

/// The cuts as a table.
pub(super) struct Board<'a> {
    budget: &'a Budget,
    fractions: &'a Fractions,
    base: Vec<f64>,
    /// For each bundle, its gain in each cut.
    gains: Vec<Vec<f64>>,
    /// The bundles, the highest price first.
    ranked: Vec<usize>,
}

fn least(sums: &[f64]) -> f64 {
    sums.iter().copied().fold(f64::INFINITY, f64::min)
}

fn with(design: &Whole, bundle: usize, change: i64) -> Whole {
    let mut design = design.clone();
    match design.binary_search_by_key(&bundle, |it| it.0) {
        Ok(at) => design[at].1 = design[at].1.saturating_add_signed(change),
        Err(at) => design.insert(at, (bundle, change.max(0) as u64)),
    }
    design.retain(|it| it.1 > 0);
    design
}

fn as_repeats(design: Whole) -> Repeats {
    design.into_iter().map(|(bundle, times)| (bundle, times as f64)).collect()
}

impl<'a> Board<'a> {
    pub(super) fn new(rows: &[Row], budget: &'a Budget, fractions: &'a Fractions) -> Self {
        // The cuts that are likeliest to refute a design come first.
        let mut rows = Vec::from_iter(rows.iter().map(|row| (row.at(&fractions.repeats), row)));
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut ranked = Vec::from_iter(0..budget.costs.len());
        let gains = ranked.iter().map(|&bundle| rows.iter().map(|row| row.1.gain(bundle)).collect()).collect();
        ranked.sort_by(|&a, &b| fractions.rate(budget, b).total_cmp(&fractions.rate(budget, a)));
        Self { budget, fractions, base: rows.iter().map(|row| row.1.base()).collect(), gains, ranked }
    }

    fn added(&self, sums: &[f64], bundle: usize, times: f64) -> Vec<f64> {
        sums.iter().zip(&self.gains[bundle]).map(|(sum, gain)| sum + times * gain).collect()
    }

    fn sums(&self, design: &Whole) -> Vec<f64> {
        design.iter().fold(self.base.clone(), |sums, &(bundle, times)| self.added(&sums, bundle, times as f64))
    }

    fn spent(&self, design: &Whole) -> u64 {
        design.iter().map(|&(bundle, times)| times * self.budget.costs[bundle]).sum()
    }

    fn taken(&self, design: &Whole) -> usize {
        design.iter().map(|it| self.budget.sizes[it.0]).sum()
    }

    /// `design` with as many repeats as can be paid for, up to `most`, of the one of `bundles` that does best; none
    /// unless that beats `floor`.
    fn extended(&self, design: &Whole, bundles: &[usize], most: u64, mut floor: f64) -> Option<(f64, Whole)> {
        let Budget { total, costs, sizes, room, most_repeats } = self.budget;
        let (sums, left, taken) = (self.sums(design), total - self.spent(design), self.taken(design));
        let mut best = None;
        for &bundle in bundles {
            let held = design.iter().find(|it| it.0 == bundle).map_or(0, |it| it.1);
            let times = (left / costs[bundle]).min(most).min(most_repeats - held);
            let each = || sums.iter().zip(&self.gains[bundle]).map(|(sum, gain)| sum + times as f64 * gain);
            if times > 0 && (held > 0 || taken + sizes[bundle] <= *room) && each().all(|sum| sum > floor) {
                floor = each().fold(f64::INFINITY, f64::min);
                best = Some((bundle, times));
            }
        }
        best.map(|(bundle, times)| (floor, with(design, bundle, times as i64)))
    }

    /// A whole design near `repeats` that no move of trials from one bundle to another improves.
    pub(super) fn improved(&self, repeats: &[(usize, f64)]) -> Repeats {
        let mut design = self.rounded(repeats);
        for _ in 0..MOST_EXCHANGES {
            let (mut floor, mut best) = (least(&self.sums(&design)) * (1.0 + GAIN), None);
            let targets = self.targets(&design);
            for &(bundle, times) in &design {
                for moved in std::iter::successors(Some(times), |&moved| (moved > 1).then_some(moved / 2)) {
                    let rest = with(&design, bundle, -(moved as i64));
                    if let Some((value, better)) = self.extended(&rest, &targets, u64::MAX, floor) {
                        (floor, best) = (value, Some(better));
                    }
                }
            }
            let Some(better) = best else { break };
            design = better;
        }
        as_repeats(self.filled(design))
    }

    /// Its own bundles first, which so win ties.
    fn targets(&self, design: &Whole) -> Vec<usize> {
        let affordable = self.ranked.iter().copied().filter(|&bundle| self.budget.costs[bundle] <= self.budget.total);
        design.iter().map(|it| it.0).chain(affordable.take(SHORTLIST)).collect()
    }

    /// Rounds down, and then gives up the bundles that are missed least until the rest have room.
    fn rounded(&self, repeats: &[(usize, f64)]) -> Whole {
        let mut design = Whole::new();
        for &(bundle, times) in repeats {
            let affordable = (self.budget.total - self.spent(&design)) / self.budget.costs[bundle];
            design =
                with(&design, bundle, ((times + GAIN) as u64).min(affordable).min(self.budget.most_repeats) as i64);
        }
        while self.taken(&design) > self.budget.room {
            let merged = design.iter().map(|&(bundle, times)| {
                let rest = with(&design, bundle, -(times as i64));
                let others = Vec::from_iter(rest.iter().map(|it| it.0));
                self.extended(&rest, &others, u64::MAX, -1.0).unwrap_or_else(|| (least(&self.sums(&rest)), rest))
            });
            design = merged.max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1).unwrap_or_default();
        }
        self.filled(design)
    }

    /// Spends what is left, in shrinking steps.
    fn filled(&self, mut design: Whole) -> Whole {
        loop {
            let step = ((self.budget.total - self.spent(&design)) / self.budget.costs[self.ranked[0]] / 8).max(1);
            let Some((_, more)) = self.extended(&design, &self.targets(&design), step, -1.0) else { return design };
            design = more;
        }
    }

    /// The best design that beats `floor`, if any is found, and whether every design was accounted for.
    pub(super) fn branched(&self, floor: f64) -> (Option<Repeats>, bool) {
        let mut tree = Tree { board: self, floor: floor * (1.0 + GAIN), path: Vec::new(), best: None, work: 0 };
        tree.grow(0, (self.budget.total, self.budget.room), &self.base, self.fractions.base);
        let best = tree.best.map(|mut design| {
            design.sort_unstable();
            as_repeats(self.filled(design))
        });
        (best, tree.work <= BRANCHING_WORK)
    }
}

struct Tree<'a> {
    board: &'a Board<'a>,
    floor: f64,
    path: Whole,
    best: Option<Whole>,
    work: usize,
}

impl Tree<'_> {
    /// Tries the bundles from the rank `first` on. No design does better than at the prices, which fall with the rank.
    fn grow(&mut self, first: usize, (left, room): (u64, usize), sums: &[f64], priced: f64) {
        let Board { budget, fractions, ranked, .. } = self.board;
        let rate = |rank: usize| ranked.get(rank).map_or(0.0, |&bundle| fractions.rate(budget, bundle));
        for (rank, &bundle) in ranked.iter().enumerate().skip(first) {
            self.work += 1;
            if priced + left as f64 * rate(rank) <= self.floor {
                return;
            }
            let Some(room) = room.checked_sub(budget.sizes[bundle]) else { continue };
            for times in (1..=(left / budget.costs[bundle]).min(budget.most_repeats)).rev() {
                let (left, priced) =
                    (left - times * budget.costs[bundle], priced + times as f64 * fractions.prices[bundle]);
                if priced + left as f64 * rate(rank + 1) <= self.floor || self.work > BRANCHING_WORK {
                    break;
                }
                let sums = self.board.added(sums, bundle, times as f64);
                self.work += sums.len() + 30;
                self.path.push((bundle, times));
                if sums.iter().all(|&sum| sum > self.floor) {
                    (self.floor, self.best) = (least(&sums) * (1.0 + GAIN), Some(self.path.clone()));
                }
                self.grow(rank + 1, (left, room), &sums, priced);
                self.path.pop();
            }
        }
    }
}
