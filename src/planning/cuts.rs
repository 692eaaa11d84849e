//! What is known of the criterion: a linear bound from each point of a rival that has been met.

/// The divergence of one point of a rival from the assumed values.
#[derive(Clone)]
pub(super) struct Cut {
    pub parameters: Vec<f64>,
    /// In one trial of each condition.
    pub by_condition: Vec<f64>,
    /// In one repeat of each bundle.
    pub by_bundle: Vec<f64>,
    /// In the trials already run.
    pub done: f64,
}

impl Cut {
    /// In some trials, without those already run.
    pub(super) fn of(&self, trials: &[(usize, f64)]) -> f64 {
        trials.iter().map(|&(at, trials)| trials * self.by_condition[at]).sum()
    }

    /// The same with them.
    pub(super) fn with_done(&self, trials: &[(usize, f64)]) -> f64 {
        self.done + self.of(trials)
    }
}

/// A cut, with the weight of its scenario.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub cut: &'a Cut,
    pub weight: f64,
}

impl Row<'_> {
    pub(super) fn base(self) -> f64 {
        self.weight * self.cut.done
    }

    pub(super) fn gain(self, bundle: usize) -> f64 {
        self.weight * self.cut.by_bundle[bundle]
    }

    pub(super) fn at(self, repeats: &[(usize, f64)]) -> f64 {
        self.base() + repeats.iter().map(|&(bundle, times)| times * self.gain(bundle)).sum::<f64>()
    }
}

/// The criterion as far as `rows` know it. The true one is no higher.
pub(super) fn least(rows: &[Row], repeats: &[(usize, f64)]) -> f64 {
    rows.iter().map(|row| row.at(repeats)).fold(f64::INFINITY, f64::min)
}

/// What a design may spend.
#[derive(Clone)]
pub(super) struct Budget {
    pub total: u64,
    /// For each bundle, what a repeat takes from `total`, and what having any takes from `room`.
    pub costs: Vec<u64>,
    pub sizes: Vec<usize>,
    pub room: usize,
    /// The most repeats of one bundle.
    pub most_repeats: u64,
}
