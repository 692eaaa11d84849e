//! What the `cpu` and `gpu` kernels share: their inputs in f32, and the limits of that precision.

use rustc_hash::FxHashMap;

use crate::model::Kind;
use crate::model::rule::Side;
use crate::problem::{Objective, Problem};

/// A kernel's value for a cell that f32 cannot do within the tolerance. The host scores it in f64.
pub(super) const DOUBTFUL: f32 = -1.0;
/// The most binary orders of magnitude between 1, a_x and a_y. Two terms then fit in one f32 product.
pub(super) const MAX_A_BITS: f32 = 56.0;
/// The least p_rand above 0 that f32 is trusted with, 2⁻⁴⁸: it still outweighs what underflow loses at `MAX_A_BITS`.
pub(super) const MIN_NOISE: f64 = 3.6e-15;
/// The largest n·|log₂ s|·max(1, |k|) for which [`split`] keeps n_x − k·n_y exact enough.
pub(super) const MAX_EVIDENCE: f32 = 1e6;
/// The same for typed replicas, whose evidence is plain f32.
pub(super) const MAX_TYPED_EVIDENCE: f32 = 100.0;
/// Once both exponents of Eq. 1 pass this, the 1 in u and v is lost and only their difference matters.
pub(super) const SATURATED: f32 = 90.0;
/// Binary orders of magnitude that a product may drift from 1..2 and stay a normal f32.
pub(super) const HEADROOM: f32 = 124.0;
/// 2⁻⁹⁵. A probability above this is unharmed by underflow, even in the recursion of the largest group.
pub(super) const LEAST_TRUSTED: f32 = 2.5e-29;

/// A number as its top 12 bits and the rest. The product of two tops is exact in f32, so
/// n_x − k·n_y keeps its precision when the counts are in the thousands and nearly cancel.
pub(super) fn split(value: f64) -> [f32; 2] {
    let top = f32::from_bits((finite(value)).to_bits() & !0xfff);
    [top, finite(value - f64::from(top))]
}

/// To f32, clamped so that a product of two cannot overflow. A clamped number also fails the limits above.
pub(super) fn finite(value: f64) -> f32 {
    value.clamp(-1e18, 1e18) as f32
}

/// Eq. 4 as P = scale·(P_rule + offset), which costs an addition for each term and leaves the scale for last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Noise {
    pub p_rand: f32,
    pub offset: f32,
    pub log2_scale: f32,
}

impl Noise {
    pub(super) fn new(p_rand: f64, options: usize) -> Self {
        // The floor avoids dividing by 0 at p_rand = 1, and leaves the rule a weight too small for f32 to see.
        let scale = (1.0 - p_rand).max(2f64.powi(-30));
        Self {
            p_rand: if p_rand > 0.0 && p_rand < MIN_NOISE { DOUBTFUL } else { p_rand as f32 },
            offset: ((if p_rand > 0.0 { p_rand.max(MIN_NOISE) } else { 0.0 }) / options as f64 / scale) as f32,
            log2_scale: scale.log2() as f32,
        }
    }

    /// The most binary orders of magnitude between 1 and a term P_rule + offset.
    pub(super) fn bits(&self) -> f32 {
        (-self.offset.log2()).max((1.0 + self.offset).log2()) + 0.01
    }
}

/// One two-way choice, with its mirror image where the rule cannot tell the two apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub node: usize,
    pub counts: [f64; 2],
    /// How many conditions it stands for, and the mean of their shares.
    pub weight: f64,
    pub share: f64,
}

/// How a kernel's sum over the data becomes the objective.
#[derive(Clone, Copy, Debug)]
pub(super) struct Finish {
    /// RMSE is √((sum + constant)/divisor).
    pub constant: f32,
    pub divisor: f32,
    /// Rounding adds up over a group's choices, so an objective below this may miss the tolerance and is doubtful.
    pub trusted_above: f32,
}

/// The data as `Pair`s (empty unless they are single choices between two options), and the problem's `Finish`.
pub(super) fn pairs(problem: &Problem) -> (Vec<Pair>, Finish) {
    let data = &problem.data;
    let observed =
        || data.outcome_ranges().enumerate().filter(|(_, bins)| data.counts[bins.clone()].iter().any(|&n| n > 0.0));
    if data.option_count() > 2 || !problem.nodes.lattices.is_empty() {
        let choices: f64 = observed()
            .map(|(at, bins)| {
                data.counts[bins].iter().sum::<f64>() * data.conditions[at].group_size.unwrap_or(1) as f64
            })
            .sum();
        let excess_error = (3e-7 * choices - 1e-6 * data.trials()).max(0.0);
        let finish = Finish {
            constant: 0.0,
            divisor: observed().map(|(_, bins)| bins.len()).sum::<usize>() as f32,
            trusted_above: if problem.objective == Objective::Likelihood { (excess_error / 1e-4) as f32 } else { 0.0 },
        };
        return (Vec::new(), finish);
    }

    let symmetric = matches!(&problem.model.kind, Kind::Rule(rule) if rule.is_symmetric());
    let mut unmatched = FxHashMap::default();
    let mut pairs: Vec<Pair> = Vec::new();
    let (mut constant, mut divisor) = (0.0, 0.0);
    for (node, &[x, y]) in data.counts.as_chunks().0.iter().enumerate() {
        if x + y == 0.0 {
            // A node without trials adds nothing to the sum, but is kept because a formula may be undefined there.
            pairs.push(Pair { node, counts: [0.0; 2], weight: 0.0, share: 0.0 });
            continue;
        }
        let [here, there] = problem.nodes.list[node].sides.map(Side::key);
        divisor += 1.0;
        if let Some(mirror) = unmatched.remove(&(there, here)) {
            let (pair, share): (&mut Pair, f64) = (&mut pairs[mirror], y / (x + y));
            // (P − a)² + (P − b)² = 2·(P − mean)² + (a − b)²/2
            constant += (pair.share - share).powi(2) / 2.0;
            *pair = Pair {
                counts: [pair.counts[0] + y, pair.counts[1] + x],
                weight: 2.0,
                share: (pair.share + share) / 2.0,
                ..*pair
            };
        } else {
            if symmetric {
                unmatched.insert((here, there), pairs.len());
            }
            pairs.push(Pair { node, counts: [x, y], weight: 1.0, share: x / (x + y) });
        }
    }
    (pairs, Finish { constant: constant as f32, divisor, trusted_above: 0.0 })
}

/// The largest count of plain animals and of typed replicas: the n in `MAX_EVIDENCE` and `MAX_TYPED_EVIDENCE`.
pub(super) fn largest_counts(problem: &Problem) -> [f32; 2] {
    let sides = || problem.nodes.list.iter().flat_map(|node| node.sides);
    let totals = problem.data.conditions.iter().map(|condition| condition.seen.iter().sum::<f64>());
    let plain = sides().map(|side| side.plain).chain(totals).fold(1.0, f64::max);
    let typed = sides().filter_map(|side| side.typed).map(|(_, count)| count).fold(0.0, f64::max);
    [plain, typed].map(|count| if count < 1e15 { count as f32 } else { 1e30 })
}

/// One of many options, as the kernels need it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rival {
    /// Its count and the sum of the others', each [`split`].
    pub counts: [f32; 4],
    /// Its distance from the largest count of its condition, and from the smallest.
    pub gaps: [f32; 2],
}

pub(super) fn rivals(seen: &[f64]) -> impl Iterator<Item = Rival> {
    let total: f64 = seen.iter().sum();
    let [largest, smallest] = [f64::max, f64::min].map(|pick| seen.iter().copied().fold(seen[0], pick));
    seen.iter()
        .map(move |&n| Rival { counts: split_both(n, total - n), gaps: [finite(largest - n), finite(smallest - n)] })
}

pub(super) fn split_both(x: f64, y: f64) -> [f32; 4] {
    let ([x_top, x_rest], [y_top, y_rest]) = (split(x), split(y));
    [x_top, x_rest, y_top, y_rest]
}
