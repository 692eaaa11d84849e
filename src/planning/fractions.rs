//! The best design on the known cuts, if trials could be split: a linear programme.
//!
//! Few cuts and few bundles matter in its solution. So a small programme is solved, and grown by the cuts that its
//! design fails and by the bundles that its dual values price highest.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::cuts::{Budget, Row};
use super::menu::Repeats;

/// The cuts, and the bundles, that join the small programme at once.
const GROWTH: usize = 4;
const MOST_ROUNDS: usize = 200;
const PRECISION: f64 = 1e-6;
/// No entry counts for more than this many times the criterion, which keeps the programme well scaled. It changes only
/// designs that give a bundle less than the inverse share of the total.
const LARGEST_ENTRY: f64 = 1e5;

#[derive(Clone)]
pub(super) struct Fractions {
    pub repeats: Repeats,
    /// A mixture of cuts: its value in a repeat of each bundle, and in the trials already run.
    pub prices: Vec<f64>,
    pub base: f64,
    /// The most that any design makes of that mixture. None does better on the criterion.
    pub bound: f64,
}

/// The best design of the bundles `among`, from those of `start`.
pub(super) fn best_fractions(rows: &[Row], budget: &Budget, among: &[usize], start: &[(usize, f64)]) -> Fractions {
    let mut cuts = lowest(0..rows.len(), |row| rows[row].at(start));
    let mut bundles = Vec::from_iter(start.iter().map(|it| it.0));
    let mut best = priced(rows, &[(cuts[0], 1.0)], budget, among, f64::INFINITY);
    let mut design = start.to_vec();
    for _ in 0..MOST_ROUNDS {
        let level = best.bound;
        let Some((repeats, mixture)) = solved(rows, (&cuts, &bundles), budget, level) else { break };
        let value = cuts.iter().map(|&row| rows[row].at(&repeats)).fold(f64::INFINITY, f64::min);
        let here = priced(rows, &mixture, budget, among, level);
        let failed = (0..rows.len()).filter(|&row| rows[row].at(&repeats) < (1.0 - PRECISION) * value);
        let failed = lowest(failed, |row| rows[row].at(&repeats));
        let is_open = here.bound > (1.0 + PRECISION) * value;
        let wanted =
            here.repeats.iter().map(|it| it.0).chain(lowest(among.iter().copied(), |it| -here.rate(budget, it)));
        let known = bundles.len();
        for bundle in wanted.filter(|_| is_open) {
            bundles.extend(Some(bundle).filter(|bundle| !bundles.contains(bundle)));
        }
        design = repeats;
        if here.bound < level {
            best = here;
        }
        // The entries are scaled by the bound, so a much lower one makes the same programme more precise.
        if failed.is_empty() && bundles.len() == known && best.bound > 0.5 * level {
            break;
        }
        cuts.extend(failed);
    }
    Fractions { repeats: design, ..best }
}

impl Fractions {
    /// A bundle's price for each unit of the total.
    pub(super) fn rate(&self, budget: &Budget, bundle: usize) -> f64 {
        self.prices[bundle] / budget.costs[bundle] as f64
    }
}

fn lowest(indices: impl Iterator<Item = usize>, value: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut ranked = Vec::from_iter(indices.map(|index| (value(index), index)));
    let kept = GROWTH.min(ranked.len());
    if kept < ranked.len() {
        ranked.select_nth_unstable_by(kept, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    }
    ranked[..kept].sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    ranked[..kept].iter().map(|it| it.1).collect()
}

/// The repeats of a bundle that would take the whole total.
fn all_in(budget: &Budget, bundle: usize) -> f64 {
    budget.total as f64 / budget.costs[bundle] as f64
}

fn gain(row: Row, budget: &Budget, bundle: usize, level: f64) -> f64 {
    row.gain(bundle).min(LARGEST_ENTRY * level / all_in(budget, bundle))
}

/// The design, and the dual value of each cut that has one. None if the solver fails, or nothing can be told.
fn solved(
    rows: &[Row],
    (cuts, bundles): (&[usize], &[usize]),
    budget: &Budget,
    level: f64,
) -> Option<(Repeats, Vec<(usize, f64)>)> {
    if !level.is_normal() {
        return None;
    }
    let mut programme = Problem::new(OptimizationDirection::Maximize);
    let criterion = programme.add_var(1.0, (0.0, f64::INFINITY));
    let most = |bundle: usize| (budget.most_repeats as f64 / all_in(budget, bundle)).min(1.0);
    let shares = Vec::from_iter(bundles.iter().map(|&bundle| programme.add_var(0.0, (0.0, most(bundle)))));
    for &cut in cuts {
        let entry = |bundle: usize| -gain(rows[cut], budget, bundle, level) * all_in(budget, bundle) / level;
        let terms = shares.iter().zip(bundles).map(|(&share, &bundle)| (share, entry(bundle)));
        let terms = terms.filter(|term| term.1 < -PRECISION.powi(2)).chain([(criterion, 1.0)]);
        programme.add_constraint(
            Vec::from_iter(terms),
            ComparisonOp::Le,
            (rows[cut].base() / level).min(LARGEST_ENTRY),
        );
    }
    programme.add_constraint(Vec::from_iter(shares.iter().map(|&share| (share, 1.0))), ComparisonOp::Le, 1.0);
    let solution = programme.solve().ok()?.into_solution().ok()?;
    let repeats = shares.iter().zip(bundles).map(|(&share, &bundle)| (bundle, solution.var_value(share)));
    let repeats = repeats.filter(|it| it.1 > 1e-9).map(|(bundle, share)| (bundle, share * all_in(budget, bundle)));
    let mixture = Vec::from_iter(
        cuts.iter().zip(solution.duals()?).map(|(&cut, dual)| (cut, dual.abs())).filter(|it| it.1 > 0.0),
    );
    let sum: f64 = mixture.iter().map(|it| it.1).sum();
    (sum > 0.0).then(|| (repeats.collect(), mixture.into_iter().map(|(cut, dual)| (cut, dual / sum)).collect()))
}

/// The design that does best against one `mixture` of cuts.
fn priced(rows: &[Row], mixture: &[(usize, f64)], budget: &Budget, among: &[usize], level: f64) -> Fractions {
    let price = |bundle| mixture.iter().map(|&(cut, share)| share * gain(rows[cut], budget, bundle, level)).sum();
    let base = mixture.iter().map(|&(cut, share)| share * rows[cut].base()).sum();
    let prices = (0..budget.costs.len()).map(price).collect();
    let mut best = Fractions { repeats: Vec::new(), prices, base, bound: base };
    let (mut left, mut open) = (budget.total as f64, among.to_vec());
    while left > PRECISION
        && let Some(top) =
            (0..open.len()).max_by(|&a, &b| best.rate(budget, open[a]).total_cmp(&best.rate(budget, open[b])))
    {
        let bundle = open.swap_remove(top);
        let times = (left / budget.costs[bundle] as f64).min(budget.most_repeats as f64);
        left -= times * budget.costs[bundle] as f64;
        best.bound += times * best.prices[bundle];
        best.repeats.push((bundle, times));
    }
    best
}
