//! Pools conditions further: mirror images into one, and near neighbours into bins.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::{Cluster, Condition, Layout, Names, Observations, ReadOptions};
use crate::spelling::{BINS, SYMMETRIZE};
use crate::{Error, Result};

impl Observations {
    /// Pools each condition with its mirror image, so that x is the side with more animals.
    ///
    /// Every trial still counts once. This suits only models that favour neither side.
    ///
    /// # Errors
    /// [`Error::Usage`] if a formula's columns were read, since it is not known how they mirror.
    pub fn symmetrized(&self) -> Result<Self> {
        if let Some(name) = self.names.covariates.iter().chain(self.names.factors.iter().map(|it| &it.column)).next() {
            return Err(Error::Usage(format!(
                "{SYMMETRIZE} cannot tell what the formula's column `{name}` becomes when the sides are swapped; leave it out"
            )));
        }
        Ok(self.folded())
    }

    /// [`Self::symmetrized`], for columns that are known to name no side.
    fn folded(&self) -> Self {
        let mut folded = self.regrouped(fold);
        folded.folded = true;
        // The options are now ordered by their counts, so their labels become ranks.
        let rank = |(at, label): (usize, &mut String)| *label = format!("rank{}", at + 1);
        folded.names.options.iter_mut().enumerate().for_each(rank);
        folded
    }

    /// Pools conditions into `bins` bands of the total n_x + n_y, evenly spaced in its logarithm, and within each
    /// band by (n_x − n_y)/(n_x + n_y) in steps of 2/`bins`. A bin stands at the mean counts of its trials.
    ///
    /// # Errors
    /// [`Error::Usage`] for groups, for more than two options, or unless `bins` is from 2 to 1000.
    pub fn binned(&self, bins: usize) -> Result<Self> {
        Ok(Bins::new(self, bins)?.pool(self))
    }

    /// Pools the conditions that differ only in the columns that a model reads.
    pub(crate) fn without_columns(&self) -> Self {
        let bare = |it: &Condition| Condition { covariates: Vec::new(), levels: Vec::new(), ..it.clone() };
        self.regrouped(|condition| (bare(condition), (0..condition.outcome_count()).collect()))
    }

    /// Moves each condition to another, with the new place of each of its outcomes; then sorts and merges them.
    pub(super) fn regrouped(&self, destination: impl Fn(&Condition) -> (Condition, Vec<usize>)) -> Self {
        let mut moves: Vec<_> = self.conditions.iter().map(destination).enumerate().collect();
        moves.sort_by(|(_, (a, _)), (_, (b, _))| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        let mut conditions: Vec<Condition> = Vec::new();
        let mut row_shares: Vec<Vec<f64>> = Vec::new();
        let mut places = vec![0; self.counts.len()];
        let mut start = 0;
        for (from, (condition, order)) in moves {
            if conditions.last() != Some(&condition) {
                start += conditions.last().map_or(0, Condition::outcome_count);
                conditions.push(condition);
            }
            self.outcomes(from).zip(&order).for_each(|(old, new)| places[old] = start + new);
            if let Some(shares) = self.row_shares.get(from) {
                row_shares.resize_with(conditions.len(), Vec::new);
                row_shares[conditions.len() - 1]
                    .extend(shares.iter().map(|&share| if order[0] == 0 { share } else { 1.0 - share }));
            }
        }
        row_shares.iter_mut().for_each(|shares| shares.sort_by(f64::total_cmp));
        let mut data = Self::design(self.layout, self.names.clone(), conditions);
        self.counts.iter().zip(&places).for_each(|(count, &place)| data.counts[place] += count);
        data.clusters = self.clusters.iter().map(|cluster| moved(cluster, &places)).collect();
        data.row_shares = row_shares;
        (data.rows, data.skipped, data.folded) = (self.rows, self.skipped, self.folded);
        data.warnings.clone_from(&self.warnings);
        data
    }
}

/// What `--symmetrize` and `--bins` did to a data set.
pub(super) struct Pooling {
    folds: bool,
    bins: Option<Bins>,
}

impl Pooling {
    /// Pools a data set and its parts as the options say.
    pub(super) fn apply<'a>(
        options: &ReadOptions,
        all: &'a mut Observations,
        parts: impl Iterator<Item = &'a mut Observations>,
    ) -> Result<Self> {
        let mut each = Vec::from_iter(std::iter::once(all).chain(parts));
        for data in each.iter_mut().filter(|_| options.symmetrize) {
            **data = if options.columns_are_sideless { data.folded() } else { data.symmetrized()? };
        }
        // With bins of their own, the parts' likelihoods could not be compared with the whole's.
        let bins = options.bins.map(|count| Bins::new(each[0], count)).transpose()?;
        if let Some(bins) = &bins {
            each.into_iter().for_each(|data| *data = bins.pool(data));
        }
        Ok(Self { folds: options.symmetrize, bins })
    }

    /// Where one of that data set's conditions went, and the new place of each of its outcomes if they moved.
    pub(super) fn destination(&self, condition: Condition, names: &Names) -> (Condition, Option<Vec<usize>>) {
        let (mut condition, places) = match self.folds.then(|| fold(&condition)) {
            Some((folded, places)) => (folded, Some(places)),
            None => (condition, None),
        };
        if let Some(bins) = &self.bins {
            condition.seen = bins.mean(&condition, names);
        }
        (condition, places)
    }
}

/// A band of totals and a step across it, or none where no animal is seen; then the covariates' bits, and the levels.
type Bin = (Option<(usize, i64)>, Vec<u64>, Vec<String>);

/// The bins of one data set, which also serve any part of it.
struct Bins {
    count: usize,
    /// The logarithms of the least total above zero, and of the greatest.
    span: (f64, f64),
    /// Each bin's trials, and their mean n_x and n_y.
    means: FxHashMap<Bin, (f64, [f64; 2])>,
}

impl Bins {
    fn new(data: &Observations, count: usize) -> Result<Self> {
        if !ReadOptions::BINS.contains(&count) {
            let (fewest, most) = ReadOptions::BINS.into_inner();
            return Err(Error::Usage(format!("{BINS} takes a number from {fewest} to {most}, not {count}")));
        }
        if data.layout == Layout::Groups || data.option_count() > 2 {
            let problem =
                format!("{BINS} pools single choices between two options, which these data are not; leave it out");
            return Err(Error::Usage(problem));
        }
        let totals = data.conditions.iter().map(|condition| condition.seen[0] + condition.seen[1]);
        let logs = totals.filter(|total| *total > 0.0).map(f64::ln);
        let span = logs.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), log| (low.min(log), high.max(log)));
        let mut bins = Self { count, span, means: FxHashMap::default() };
        for (condition, outcomes) in data.conditions.iter().zip(data.outcome_ranges()) {
            // A design has no trials yet; the floor then weights its conditions equally.
            let trials = data.counts[outcomes].iter().sum::<f64>().max(1e-100);
            let (weight, mean) = bins.means.entry(bins.bin(condition, &data.names)).or_default();
            *weight += trials;
            *mean = [0, 1].map(|side| mean[side] + (condition.seen[side] - mean[side]) * (trials / *weight));
        }
        Ok(bins)
    }

    fn pool(&self, data: &Observations) -> Observations {
        let moved = |condition: &Condition| Condition { seen: self.mean(condition, &data.names), ..condition.clone() };
        data.regrouped(|condition| (moved(condition), vec![0, 1]))
    }

    fn mean(&self, condition: &Condition, names: &Names) -> Vec<f64> {
        self.means[&self.bin(condition, names)].1.to_vec()
    }

    fn bin(&self, condition: &Condition, names: &Names) -> Bin {
        /// Keeps values that lie on an edge together, however their sums were rounded.
        const MARGIN: f64 = 1e-7;
        let (total, difference) = (condition.seen[0] + condition.seen[1], condition.seen[0] - condition.seen[1]);
        let ((low, high), count) = (self.span, self.count as f64);
        let place = (total > 0.0).then(|| {
            let band = ((total.ln() - low) / (high - low).max(1e-3) * count + MARGIN) as usize;
            // Rounding away from zero puts mirror images into mirrored bins.
            (band.min(self.count - 1), (difference / total * count / 2.0 * (1.0 + MARGIN)).round() as i64)
        });
        let levels = names.levels_in(condition).map(|(_, level)| level.to_owned()).collect();
        (place, condition.covariates.iter().map(|value| value.to_bits()).collect(), levels)
    }
}

fn moved(cluster: &Cluster, places: &[usize]) -> Cluster {
    let mut counts: Vec<(usize, f64)> = cluster.counts.iter().map(|&(old, count)| (places[old], count)).collect();
    counts.sort_by_key(|(place, _)| *place);
    let merged = counts.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.iter().map(|(_, count)| count).sum()));
    Cluster { label: cluster.label.clone(), counts: merged.collect() }
}

/// The condition with its options in falling order of their counts, and the new place of each outcome.
fn fold(condition: &Condition) -> (Condition, Vec<usize>) {
    let kind = |option: usize| condition.types.get(option).copied().flatten();
    let mut order: Vec<usize> = (0..condition.seen.len()).collect();
    order.sort_by(|&a, &b| condition.seen[b].total_cmp(&condition.seen[a]).then(kind(b).cmp(&kind(a))));
    let seen = order.iter().map(|&option| condition.seen[option]).collect();
    let folded = Condition { seen, types: [kind(order[0]), kind(order[1])], ..condition.clone() };
    let mut places: Vec<usize> = (0..condition.outcome_count()).collect();
    match condition.group_size {
        Some(_) if order[0] == 0 => {}
        Some(_) => places.reverse(),
        None => order.iter().enumerate().for_each(|(new, &old)| places[old] = new),
    }
    (folded, places)
}
