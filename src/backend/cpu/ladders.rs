//! Arranges the terms of Σ count·log₂ P so that multiplications do the work of nearly all the logarithms.
//!
//! Take the terms from the highest count down, and keep their running product. A term is part of that product on as
//! many rungs as its count, so the product of the rungs is Π P^count. Large counts go digit by digit, a ladder for each.

/// The widths of a digit that are tried. The highest ladder's product of mantissas then stays below 2⁶³.
const DIGIT_BITS: std::ops::RangeInclusive<u32> = 2..=6;
/// The time for a rung and for a logarithm, with that for a term as 1.
const RUNG_COST: usize = 6;
const LOG_COST: usize = 14;

/// How many terms can each double a product before it must be rescaled.
const LONGEST_RUNG: usize = 120;

/// So many slots join the product, which is then taken for so many rungs: none where a long rung goes on.
#[derive(Clone, Copy)]
pub(super) struct Rung {
    pub joining: usize,
    pub climbs: usize,
}

/// The observed slots, in ladders.
#[derive(Default)]
pub(super) struct Terms {
    /// A slot comes once for each digit of its count that is not 0.
    pub slots: Vec<u32>,
    rungs: Vec<Rung>,
    /// Each ladder's weight, and its number of `rungs`.
    ladders: Vec<(f32, usize)>,
    /// Σ count.
    pub trials: f32,
}

impl Terms {
    pub(super) fn new(counts: &[f32]) -> Self {
        let mut seen = Vec::from_iter((0..).zip(counts.iter().copied()).filter(|&(_, count)| count > 0.0));
        seen.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut terms = Self { trials: counts.iter().copied().map(f64::from).sum::<f64>() as f32, ..Self::default() };
        let runs = || seen.chunk_by(|a, b| a.1 == b.1);
        let are_whole = seen.iter().all(|&(_, count)| count as u32 as f32 == count && count < 1e9);
        let by_digits = DIGIT_BITS.filter(|_| are_whole).map(|bits| (cost_by_digits(&seen, bits), bits)).min();
        match by_digits.filter(|&(cost, _)| cost < seen.len() + runs().count() * (RUNG_COST + LOG_COST)) {
            Some((_, bits)) => places(&seen, bits).for_each(|place| {
                terms.add_ladder(
                    (1 << place) as f32,
                    seen.iter().map(|&(slot, count)| (slot, digit(count, place, bits))),
                );
            }),
            None => runs().for_each(|run| terms.add_ladder(run[0].1, run.iter().map(|&(slot, _)| (slot, 1)))),
        }
        terms
    }

    /// Each slot comes with the number of rungs on which it is part of the product.
    fn add_ladder(&mut self, weight: f32, heights: impl Iterator<Item = (u32, usize)>) {
        let mut heights = Vec::from_iter(heights.filter(|&(_, height)| height > 0));
        heights.sort_unstable_by_key(|&(slot, height)| (std::cmp::Reverse(height), slot));
        let (first, mut rest) = (self.rungs.len(), &heights[..]);
        while let Some(&(_, height)) = rest.first() {
            let joining = rest.partition_point(|other| other.1 == height).min(LONGEST_RUNG);
            rest = &rest[joining..];
            self.rungs.push(Rung { joining, climbs: height - rest.first().map_or(0, |next| next.1) });
        }
        self.slots.extend(heights.iter().map(|&(slot, _)| slot));
        self.ladders.extend((!heights.is_empty()).then_some((weight, self.rungs.len() - first)));
    }

    /// Each ladder's weight, and its rungs, which take [`Self::slots`] in turn.
    #[inline(always)]
    pub(super) fn ladders(&self) -> impl Iterator<Item = (f32, &[Rung])> {
        let mut rest = &self.rungs[..];
        self.ladders.iter().map(move |&(weight, height)| {
            let rungs;
            (rungs, rest) = rest.split_at(height);
            (weight, rungs)
        })
    }
}

/// The lowest bit of each digit. The counts ascend.
fn places(seen: &[(u32, f32)], bits: u32) -> impl Iterator<Item = u32> {
    (0..=seen.last().map_or(0, |&(_, largest)| (largest as u32).ilog2())).step_by(bits as usize)
}

fn digit(count: f32, place: u32, bits: u32) -> usize {
    (count as usize >> place) & ((1 << bits) - 1)
}

fn cost_by_digits(seen: &[(u32, f32)], bits: u32) -> usize {
    let ladder = |place: u32| {
        let digits = seen.iter().map(|&(_, count)| digit(count, place, bits));
        digits.clone().filter(|&digit| digit > 0).count() + digits.max().unwrap_or(0) * RUNG_COST + LOG_COST
    };
    places(seen, bits).map(ladder).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_slot_is_taken_as_often_as_its_count() {
        let whole = |largest: u32| Vec::from_iter((0..300).map(|at: u32| (at * at * 7919 % largest) as f32));
        for counts in [whole(2), whole(41), whole(5000), whole(999_999), vec![0.5, 0.0, 3.0, 0.5, 1e20], vec![0.0]] {
            let (terms, mut taken) = (Terms::new(&counts), vec![0.0; counts.len()]);
            let mut slots = terms.slots.iter();
            for (weight, rungs) in terms.ladders() {
                let mut product = Vec::new();
                for rung in rungs {
                    product.extend(slots.by_ref().take(rung.joining).map(|&slot| slot as usize));
                    product.iter().for_each(|&slot| taken[slot] += weight * rung.climbs as f32);
                }
            }
            assert_eq!(taken, counts);
        }
        assert_eq!(Terms::new(&whole(41)).ladders.len(), 1);
    }
}
