//! The rule for many choices at once, in vectors and on the probabilities themselves, and its exact slopes.

use std::ops::Range;

use super::rule::{Rule, RuleAt, Side};
use crate::vector::{self, wide};

/// Once every exponent of Eq. 1 passes this, the 1 beside each power is lost, and only their differences matter.
const SATURATED: f64 = 40.0;
/// A larger exponent is taken as this one, so that nothing overflows. Its option's probability is then below 10⁻²⁶⁰.
const LARGEST_EXPONENT: f64 = 650.0;
/// A probability above this is unharmed by that, and by underflow, even in the recursion of the largest group.
pub(crate) const LEAST_EXACT: f64 = 1e-235;

/// Compiles a loop over choices once more for two options, where it can run in vectors.
macro_rules! by_choice {
    ($count:expr, $options:ident => $body:expr) => {
        match $count {
            2 => wide!({
                let $options = 2;
                $body
            }),
            $options => $body,
        }
    };
}

/// What the chooser sees in each of many choices, with an entry for each option.
#[derive(Debug, Default)]
pub(crate) struct Sights {
    options: usize,
    /// The plain animals at the option, and at the others.
    own: Vec<f64>,
    others: Vec<f64>,
    /// The type and number of the typed replicas at the option; empty if there are none anywhere.
    typed: Vec<(usize, f64)>,
}

impl Sights {
    pub(crate) fn of_pairs(pairs: impl Iterator<Item = [Side; 2]> + Clone) -> Self {
        let sides = || pairs.clone().flatten();
        let has_types = sides().any(|side| side.typed.is_some());
        Self {
            options: 2,
            own: sides().map(|side| side.plain).collect(),
            others: pairs.clone().flat_map(|[x, y]| [y.plain, x.plain]).collect(),
            typed: sides().filter(|_| has_types).map(|side| side.typed.unwrap_or_default()).collect(),
        }
    }

    pub(crate) fn of_many<'a>(options: usize, conditions: impl Iterator<Item = &'a [f64]> + Clone) -> Self {
        let others = conditions.clone().flat_map(|seen| seen.iter().map(|n| seen.iter().sum::<f64>() - n));
        Self { options, others: others.collect(), own: conditions.flatten().copied().collect(), typed: Vec::new() }
    }

    /// Sets each of `out` to `each` of the plain animals at its option and at the others.
    #[inline(always)]
    fn map(&self, entries: Range<usize>, out: &mut [f64], each: impl Fn(f64, f64) -> f64) {
        for (out, (&own, &others)) in out.iter_mut().zip(self.own[entries.clone()].iter().zip(&self.others[entries])) {
            *out = each(own, others);
        }
    }

    /// Adds `each` of the typed replicas' evidence at an option and at the other, given that of one replica.
    #[inline(always)]
    fn add_typed(
        &self,
        entries: Range<usize>,
        out: &mut [f64],
        worth: impl Fn(usize) -> f64,
        each: impl Fn(f64, f64) -> f64,
    ) {
        let typed = self.typed.get(entries).unwrap_or_default().as_chunks().0;
        for ([at_x, at_y], &[x, y]) in out.as_chunks_mut().0.iter_mut().zip(typed) {
            let (x, y) = (x.1 * worth(x.0), y.1 * worth(y.0));
            (*at_x, *at_y) = (*at_x + each(x, y), *at_y + each(y, x));
        }
    }
}

impl RuleAt {
    /// The probability of each option in some `choices`, which ascend. It is exact down to [`LEAST_EXACT`].
    pub(crate) fn probabilities(&self, sights: &Sights, choices: &[usize], out: &mut [f64]) {
        let (options, first) = (sights.options, choices[0]);
        if choices[choices.len() - 1] - first == choices.len() - 1 {
            self.exponents(sights, first * options..(first + choices.len()) * options, out);
        } else {
            let mut rest = &mut *out;
            for run in choices.chunk_by(|a, b| a + 1 == *b) {
                let entries = run[0] * options..(run[0] + run.len()) * options;
                self.exponents(sights, entries.clone(), rest.split_off_mut(..entries.len()).unwrap_or_default());
            }
        }
        to_powers(out, options);
        let (floor, scale) = (self.p_rand / options as f64, 1.0 - self.p_rand);
        if options == 2 {
            return wide!(for pair in out.as_chunks_mut().0 {
                let [u, v] = [1.0 + pair[0], 1.0 + pair[1]];
                let part = scale / (u + v);
                *pair = [floor + part * v, floor + part * u];
            });
        }
        to_shares(out, options);
        wide!(for p in out {
            *p = floor + scale * *p;
        });
    }

    /// The log-odds that each option is bad (Eq. 1).
    fn exponents(&self, sights: &Sights, entries: Range<usize>, out: &mut [f64]) {
        let Self { ln_a_x, ln_a_y, ln_s, k, .. } = *self;
        wide!(sights.map(entries.clone(), out, |own, others| ln_a_x - (own - k * others) * ln_s));
        sights.add_typed(entries, out, |kind| self.ln_s_of_type[kind], |own, other| k * other - own);
        if ln_a_y != ln_a_x {
            out.iter_mut().skip(1).step_by(2).for_each(|exponent| *exponent += ln_a_y - ln_a_x);
        }
        out.iter_mut().zip(self.ln_a_offsets.iter().cycle()).for_each(|(exponent, offset)| *exponent += offset);
    }
}

/// From exponents to their powers, lowered where they would overflow in ways that leave the probabilities as they are.
fn to_powers(exponents: &mut [f64], options: usize) {
    if wide!(!vector::all(exponents, |exponent| exponent <= LARGEST_EXPONENT)) {
        for choice in exponents.chunks_exact_mut(options) {
            let least = choice.iter().copied().fold(f64::INFINITY, f64::min);
            for exponent in choice {
                let lowered = if least > SATURATED { (*exponent - least) + SATURATED } else { *exponent };
                *exponent = if lowered > LARGEST_EXPONENT { LARGEST_EXPONENT } else { lowered };
            }
        }
    }
    vector::exp_all(exponents);
}

/// From powers to the probabilities without noise (Eq. 2).
fn to_shares(powers: &mut [f64], options: usize) {
    wide!(for power in powers.iter_mut() {
        *power = 1.0 / (1.0 + *power);
    });
    by_choice!(options, options => for good in powers.chunks_exact_mut(options) {
        let part = 1.0 / good.iter().sum::<f64>();
        good.iter_mut().for_each(|good| *good *= part);
    });
}

/// The rule in every choice at one set of values, ready to give slopes.
pub(crate) struct Linearised<'a> {
    rule: &'a Rule,
    values: &'a [f64],
    at: RuleAt,
    sights: &'a Sights,
    /// For each option, the chance that it is bad, and its probability without noise.
    bad: Vec<f64>,
    shares: Vec<f64>,
}

impl<'a> Linearised<'a> {
    pub(crate) fn new(rule: &'a Rule, values: &'a [f64], sights: &'a Sights) -> Self {
        let (at, mut bad) = (rule.at(values), vec![0.0; sights.own.len()]);
        at.exponents(sights, 0..bad.len(), &mut bad);
        to_powers(&mut bad, sights.options);
        let mut shares = bad.clone();
        to_shares(&mut shares, sights.options);
        wide!(for power in bad.iter_mut() {
            *power /= 1.0 + *power;
        });
        Self { rule, values, at, sights, bad, shares }
    }

    pub(crate) fn probabilities(&self) -> Vec<f64> {
        let (floor, scale) = (self.at.p_rand / self.sights.options as f64, 1.0 - self.at.p_rand);
        self.shares.iter().map(|share| floor + scale * share).collect()
    }

    /// Writes the slope of each probability in one parameter.
    pub(crate) fn slopes(&self, parameter: usize, out: &mut [f64]) {
        let (options, scale) = (self.sights.options, 1.0 - self.at.p_rand);
        if parameter == self.rule.p_rand {
            return out.iter_mut().zip(&self.shares).for_each(|(out, share)| *out = 1.0 / options as f64 - share);
        }
        self.slopes_of_exponents(parameter, out);
        wide!(for (slope, bad) in out.iter_mut().zip(&self.bad) {
            *slope *= bad * scale;
        });
        by_choice!(options, options => for (slopes, shares) in out.chunks_exact_mut(options).zip(self.shares.chunks_exact(options)) {
            let mean: f64 = slopes.iter().zip(shares).map(|(slope, share)| slope * share).sum();
            slopes.iter_mut().zip(shares).for_each(|(slope, share)| *slope = share * (mean - *slope));
        });
    }

    fn slopes_of_exponents(&self, parameter: usize, out: &mut [f64]) {
        let (Self { rule, sights, at, .. }, all) = (self, 0..out.len());
        let (by_log, k, ln_s) = (self.values[parameter].recip(), at.k, at.ln_s);
        if parameter == rule.s {
            wide!(sights.map(all, out, |own, others| (k * others - own) * by_log));
        } else if parameter == rule.k {
            wide!(sights.map(all.clone(), out, |_, others| others * ln_s));
            sights.add_typed(all, out, |kind| at.ln_s_of_type[kind], |_, other| other);
        } else if parameter >= rule.first_type {
            out.fill(0.0);
            let worth = |kind: usize| if rule.first_type + kind == parameter { by_log } else { 0.0 };
            sights.add_typed(all, out, worth, |own, other| k * other - own);
        } else if rule.is_symmetric() {
            out.fill(by_log);
        } else {
            out.as_chunks_mut().0.fill(if parameter == rule.a_x { [by_log, 0.0] } else { [0.0, by_log] });
        }
    }
}
