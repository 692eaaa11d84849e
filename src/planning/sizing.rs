//! The smallest total that has the wanted power.

use statrs::distribution::{ContinuousCDF, Normal};

use super::field::MAX_TOTAL;
use super::search::{Found, Search};
use crate::Result;

const MOST_SIZES: usize = 7;
/// A smaller total is tried only if it is expected to need less than this share.
const WORTHWHILE: f64 = 0.92;
/// The least and the most by which one size differs from the one before.
const FACTORS: [f64; 2] = [0.4, 3.0];

/// The factor on a total that turns the power `found` into `wanted`, if the divergence grows in step with it.
pub(super) fn factor(search: &Search, found: f64, wanted: f64) -> f64 {
    let divergence = |power: f64| search.divergence_for(power.clamp(0.002, 0.998));
    divergence(wanted) / divergence(found)
}

/// The design of the smallest total, from `least` on, that is tried and has the power `wanted`; or else of the largest.
/// `judge` gives a design's power, and what else it learnt.
pub(super) fn sized<T>(
    search: &mut Search,
    (wanted, least): (f64, u64),
    judge: impl Fn(&Search, &Found) -> Result<(f64, T)>,
) -> Result<(Found, T)> {
    let menu = search.menu;
    let (least, done) = (least as f64, menu.cost(&menu.done));
    let mut total = 100.0 * least;
    // Only trials already run make the best proportions depend on the total.
    for _ in 0..if menu.done.is_empty() { 1 } else { 3 } {
        let trials = menu.trials(&search.in_fractions(total as u64, 0.02, 0.0)?.repeats);
        total = search.total_for(&trials, wanted.min(0.998), MAX_TOTAL).unwrap_or(MAX_TOTAL as f64).ceil().max(least);
    }
    let (mut too_few, mut enough, mut kept) = (least - 1.0, f64::INFINITY, None);
    for _ in 0..MOST_SIZES {
        let found = search.in_whole_trials(total as u64)?;
        let (power, learnt) = judge(search, &found)?;
        let is_futile =
            search.total_for(&menu.trials(&found.repeats), wanted, MAX_TOTAL).is_none() && total > 10.0 * least;
        let step = found.repeats.iter().map(|it| menu.bundles[it.0].cost).min().unwrap_or(1) as f64;
        let expected = (total + done) * factor(search, power, wanted).clamp(FACTORS[0], FACTORS[1]) - done;
        if power >= wanted {
            enough = menu.cost(&menu.trials(&found.repeats));
            (total, kept) = (expected.ceil().max(too_few + 1.0), Some((found, learnt)));
        } else {
            (too_few, total) = (total, (1.03 * expected).ceil().max(total + step).min(MAX_TOTAL as f64));
            kept = if enough.is_finite() { kept } else { Some((found, learnt)) };
        }
        if is_futile || total <= too_few || total > WORTHWHILE * enough {
            break;
        }
    }
    Ok(kept.expect("one size is always tried"))
}

/// What a simulated power must reach. Without a margin of one standard error, the first size to pass would often have
/// done so by luck.
pub(super) fn with_margin(wanted: f64, runs: u64) -> f64 {
    let most = Normal::standard().cdf(Normal::standard().inverse_cdf(wanted) + 0.5);
    (wanted + (wanted * (1.0 - wanted) / runs as f64).sqrt()).min(most)
}
