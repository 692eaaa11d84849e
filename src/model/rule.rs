//! The rule of Arganda, Pérez-Escudero & de Polavieja (2012): Eq. 3, 4, S22 and S23.

use super::logs;

/// Where the rule's parameters stand in a list of values. `a_x` is `a_y` in the symmetric models.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub a_x: usize,
    pub a_y: usize,
    pub s: usize,
    pub k: usize,
    pub p_rand: usize,
    /// The reliabilities of typed replicas start here.
    pub first_type: usize,
}

/// The animals at one option.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Side {
    /// Those with the reliability s: real animals and untyped replicas.
    pub plain: f64,
    /// The type of the other replicas, and their number.
    pub typed: Option<(usize, f64)>,
}

/// A [`Side`] as bits, for a hash map.
pub(crate) type SideKey = (u64, Option<(usize, u64)>);

impl Side {
    pub(crate) fn key(self) -> SideKey {
        (self.plain.to_bits(), self.typed.map(|(kind, count)| (kind, count.to_bits())))
    }

    pub(crate) fn total(&self) -> f64 {
        self.plain + self.typed.map_or(0.0, |(_, count)| count)
    }
}

/// The rule at one set of parameter values.
pub(crate) struct RuleAt {
    pub(super) ln_a_x: f64,
    pub(super) ln_a_y: f64,
    pub(super) ln_s: f64,
    pub(super) ln_s_of_type: Vec<f64>,
    pub(super) k: f64,
    pub p_rand: f64,
    /// With preferences among many options, what each adds to ln a.
    pub(super) ln_a_offsets: Vec<f64>,
}

impl Rule {
    pub(crate) fn is_symmetric(&self) -> bool {
        self.a_x == self.a_y
    }

    pub(crate) fn at(&self, values: &[f64]) -> RuleAt {
        RuleAt {
            ln_a_x: values[self.a_x].ln(),
            ln_a_y: values[self.a_y].ln(),
            ln_s: values[self.s].ln(),
            ln_s_of_type: values[self.first_type..].iter().map(|s| s.ln()).collect(),
            k: values[self.k],
            p_rand: values[self.p_rand],
            ln_a_offsets: Vec::new(),
        }
    }
}

impl RuleAt {
    /// With a_i = a·exp(mean b − b_i), for the preferences b of all options but the last, whose own is 0.
    pub(crate) fn preferring(self, preferences: &[f64]) -> Self {
        let mean = preferences.iter().sum::<f64>() / (preferences.len() + 1) as f64;
        match preferences {
            [] => self,
            [_] => Self { ln_a_x: self.ln_a_x - mean, ln_a_y: self.ln_a_y + mean, ..self },
            _ => Self { ln_a_offsets: preferences.iter().chain(&[0.0]).map(|own| mean - own).collect(), ..self },
        }
    }

    /// n·ln s, summed over the kinds of animal at one option (Eq. S23).
    fn evidence(&self, side: Side) -> f64 {
        side.plain * self.ln_s + side.typed.map_or(0.0, |(kind, count)| count * self.ln_s_of_type[kind])
    }

    /// `[ln P_x, ln P_y]`: Eq. S22 with the noise of Eq. 4.
    pub(crate) fn log_choice(&self, sides: [Side; 2]) -> [f64; 2] {
        /// Below this, eˣ and the ratios of such terms are ordinary f64 numbers.
        const NO_OVERFLOW: f64 = 300.0;
        let [x, y] = sides.map(|side| self.evidence(side));
        let against_x = self.ln_a_x - (x - self.k * y);
        let against_y = self.ln_a_y - (y - self.k * x);
        if against_x.max(against_y) < NO_OVERFLOW {
            // Eq. 1: 1/u is the probability that x is good.
            let (u, v) = (1.0 + against_x.exp(), 1.0 + against_y.exp());
            [v, u].map(|rival| (self.p_rand / 2.0 + (1.0 - self.p_rand) * (rival / (u + v))).ln())
        } else {
            let ln_u_over_v = logs::softplus(against_x) - logs::softplus(against_y);
            [ln_u_over_v, -ln_u_over_v].map(|odds| self.with_noise(-logs::softplus(odds), 2))
        }
    }

    /// ln P of each of many options: Eq. 1 with n_y the sum of the other counts, normalised as in Eq. 2.
    pub(crate) fn log_options(&self, seen: &[f64], out: &mut [f64]) {
        let total: f64 = seen.iter().sum();
        for (option, (ln_good, &n)) in out.iter_mut().zip(seen).enumerate() {
            *ln_good = -logs::softplus(self.against(option, n, total));
        }
        logs::normalise(out);
        out.iter_mut().for_each(|ln_p| *ln_p = self.with_noise(*ln_p, seen.len()));
    }

    /// The log-odds that one of many options is bad, with `n` of all the animals at it.
    fn against(&self, option: usize, n: f64, total: f64) -> f64 {
        self.ln_a_x + self.ln_a_offsets.get(option).unwrap_or(&0.0) - (n - self.k * (total - n)) * self.ln_s
    }

    /// Eq. 4 on logarithms.
    fn with_noise(&self, ln_p: f64, options: usize) -> f64 {
        logs::add((self.p_rand / options as f64).ln(), (-self.p_rand).ln_1p() + ln_p)
    }
}
