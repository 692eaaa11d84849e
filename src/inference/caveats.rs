//! The warnings of a fit, each with its mend.

use super::range_limits::{LOWEST_RELIABILITY, shows_avoidance};
use super::{End, Fit, Profile, Scheme, threshold};
use crate::data::Layout;
use crate::model::{Range, Setting};
use crate::optimise::Surface;
use crate::problem::Objective;
use crate::spelling::{BOOTSTRAP, CLUSTER, OBJECTIVE, PARAM, PLOT, SEARCH, command, together};
use crate::text::listed;
use crate::warning::{Warning, WarningKind};

/// `poor_fit` and `overdispersed` fire at or below this p-value.
const ALARM_LEVEL: f64 = 0.01;
/// An interval that spans this factor, or this share of its parameter's natural limits, pins nothing down.
const LOOSE_RATIO: f64 = 100.0;
const LOOSE_SHARE: f64 = 0.5;
/// Two parameters trade off if one crosses this share of its interval while the other crosses all of its own.
const TRADED_SHARE: f64 = 0.3;
/// With fewer clusters, even a mean's 95% percentile interval covers less than 92% of the time.
const FEWEST_CLUSTERS: usize = 15;
/// The resamples that should lie beyond each end of an interval.
const FEWEST_IN_TAIL: f64 = 5.0;

pub(super) fn warnings(fit: &Fit, surface: &Surface) -> Vec<Warning> {
    let checks = Checks { fit, surface };
    let mut warnings = Vec::new();
    let mut add = |kind: WarningKind, messages: Vec<String>| {
        warnings.extend(messages.into_iter().map(|message| Warning::new(kind, message)));
    };
    add(WarningKind::StartsDisagree, Vec::from_iter(checks.starts_disagree()));
    add(WarningKind::NotIdentifiable, Vec::from_iter(checks.not_identifiable()));
    add(WarningKind::AtEdge, fit.profiles.iter().filter_map(|profile| checks.at_edge(profile)).collect());
    add(WarningKind::AtEdge, fit.profiles.iter().filter_map(|profile| checks.holds_others(profile)).collect());
    add(WarningKind::AtEdge, fit.profiles.iter().filter_map(|profile| checks.avoidance(profile)).collect());
    add(WarningKind::PoorFit, Vec::from_iter(checks.poor_fit()));
    add(WarningKind::Overdispersed, Vec::from_iter(checks.overdispersed()));
    add(WarningKind::UnreliableInterval, Vec::from_iter(checks.unequal_noise()));
    add(WarningKind::UnreliableInterval, checks.unreliable_bootstrap());
    warnings
}

struct Checks<'a> {
    fit: &'a Fit,
    surface: &'a Surface<'a>,
}

impl Checks<'_> {
    fn name(&self, profile: &Profile) -> &str {
        &self.fit.problem.model.parameters[profile.parameter].name
    }

    fn names<'a>(&self, profiles: impl IntoIterator<Item = &'a Profile>) -> String {
        listed(&Vec::from_iter(profiles.into_iter().map(|profile| format!("`{}`", self.name(profile)))))
    }

    fn range(&self, profile: &Profile) -> Range {
        let free = self.surface.free.iter().find(|(parameter, _)| *parameter == profile.parameter);
        free.expect("only free parameters are profiled").1
    }

    fn starts_disagree(&self) -> Option<String> {
        let pairs = self.fit.pairs.as_ref().filter(|pairs| pairs.agreeing < pairs.ends.len())?;
        Some(format!(
            "only {} of {} starts of the search by pairs reached the same best cell, so that search can stop short \
             here; leave {SEARCH} out to evaluate every cell",
            pairs.agreeing,
            pairs.ends.len()
        ))
    }

    /// Whether the best fit lies at the low (0) or the high (1) end of a range that is no natural bound.
    fn rests_on_edge(&self, profile: &Profile) -> Option<usize> {
        let mut ends = [profile.low, profile.high].into_iter().zip(profile.own_ends());
        ends.position(|end| end == (self.fit.best.parameters[profile.parameter], End::Edge))
    }

    fn at_edge(&self, profile: &Profile) -> Option<String> {
        let (side, name) = (self.rests_on_edge(profile)?, self.name(profile));
        Some(format!(
            "the best `{name}` is {}, the {} end of its range, so a better fit may lie beyond; \
             widen the range with {}",
            [profile.low, profile.high][side],
            ["low", "high"][side],
            PARAM.entry(name, "LOW:HIGH")
        ))
    }

    fn holds_others(&self, holder: &Profile) -> Option<String> {
        let is_held = |profile: &&Profile| profile.held_by.iter().any(|holders| holders.contains(&holder.parameter));
        let held = Some(Vec::from_iter(self.fit.profiles.iter().filter(is_held))).filter(|held| !held.is_empty())?;
        let (name, Range { low, high, .. }) = (self.name(holder), self.range(holder));
        Some(format!(
            "the range of `{name}`, and not the data, sets a limit on {}; widen it from {low}:{high} with {}",
            self.names(held),
            PARAM.entry(name, "LOW:HIGH")
        ))
    }

    fn avoidance(&self, profile: &Profile) -> Option<String> {
        let Fit { problem, space, best, confidence, .. } = self.fit;
        let (limit, name) = (threshold(problem, space, best.value, 1, *confidence), self.name(profile));
        shows_avoidance(self.surface, profile, best, limit).then(|| {
            format!(
                "the range of `{name}` starts at 1, but values below 1 fit clearly better, as if the animals avoid \
                 each other; allow them with {}",
                PARAM.entry(name, format!("{LOWEST_RELIABILITY}:{}", self.range(profile).high))
            )
        })
    }

    fn is_loose(&self, profile: &Profile) -> bool {
        let parameter = &self.fit.problem.model.parameters[profile.parameter];
        let [least, most] = parameter.natural_bounds;
        let ends = profile.own_ends();
        // A fit that presses against a range of the user's own says that the range is wrong, not the data weak.
        let pressed = self.rests_on_edge(profile).is_some_and(|side| {
            let default_end = match parameter.default {
                Setting::Free(default) => Some([default.low, default.high][side]),
                Setting::Fixed(_) => None,
            };
            let is_formula = self.fit.problem.model.own_formula().is_some();
            ends[1 - side] == End::Crossed && (is_formula || default_end != Some([profile.low, profile.high][side]))
        });
        (ends.contains(&End::Edge) && !pressed)
            || profile.high - profile.low > LOOSE_SHARE * (most - least)
            || (most.is_infinite() && profile.low > 0.0 && profile.high > LOOSE_RATIO * profile.low)
    }

    fn loose(&self) -> Vec<&Profile> {
        self.fit.profiles.iter().filter(|profile| self.is_loose(profile)).collect()
    }

    /// Whether `other` must move far for `profile` to reach the ends of its interval.
    fn follows(&self, profile: &Profile, other: &Profile) -> bool {
        let Fit { problem, space, best, confidence, .. } = self.fit;
        let limit = threshold(problem, space, best.value, 1, *confidence);
        let range = self.range(other);
        let width = range.fraction(other.high) - range.fraction(other.low);
        let [from, to] = profile.extremes.each_ref().map(|end| end.parameters[other.parameter]);
        // It may have wandered only because it has no effect there; then it can be put back for nothing.
        let needed = [(0, to), (1, from)].into_iter().any(|(end, swapped)| {
            let mut parameters = profile.extremes[end].parameters.clone();
            parameters[other.parameter] = swapped;
            let value = problem.value(&parameters);
            value.is_nan() || value > limit + (limit - best.value) / 2.0
        });
        needed && (range.fraction(to) - range.fraction(from)).abs() > TRADED_SHARE * width
    }

    /// The sets of parameters that are linked to the `loose` ones by trade-offs.
    fn trading_sets(&self, loose: &[&Profile]) -> Vec<Vec<&Profile>> {
        let mut unlinked: Vec<&Profile> = self.fit.profiles.iter().collect();
        let mut sets = Vec::new();
        for seed in loose {
            let mut set: Vec<&Profile> = unlinked.extract_if(.., |other| other.parameter == seed.parameter).collect();
            let mut next = 0;
            while let Some(&member) = set.get(next) {
                set.extend(unlinked.extract_if(.., |other| self.follows(member, other) || self.follows(other, member)));
                next += 1;
            }
            set.sort_by_key(|profile| profile.parameter);
            sets.push(set);
        }
        sets.retain(|set| set.len() > 1);
        sets
    }

    fn not_identifiable(&self) -> Option<String> {
        let loose = self.loose();
        let first = *loose.first()?;
        let mut message = format!(
            "the data cannot pin down {}: very different values fit about equally well",
            self.names(loose.clone())
        );
        let example = loose.iter().copied().find(|profile| self.name(profile) == "k").unwrap_or(first);
        for set in self.trading_sets(&loose) {
            message += &format!("; {} trade off against each other", self.names(set));
        }
        message += &format!(
            ". Report intervals rather than estimates, fix a parameter ({}), or add conditions \
             (`{}` says which would help)",
            PARAM.entry(self.name(example), "VALUE"),
            command("power")
        );
        let cut =
            |profile: &&Profile| self.fit.space.given[profile.parameter] && profile.own_ends().contains(&End::Edge);
        let cut: Vec<&Profile> = loose.into_iter().filter(cut).collect();
        if !cut.is_empty() {
            message += &format!(". A wider range for {} may reveal a limit", self.names(cut));
        }
        Some(message)
    }

    fn poor_fit(&self) -> Option<String> {
        self.fit.goodness.as_ref()?.p_value.filter(|&p_value| p_value <= ALARM_LEVEL)?;
        Some(format!(
            "the model misses the data by more than chance explains (p ≤ {ALARM_LEVEL}), so its estimates and \
             intervals may mislead; see where with {PLOT}, and try other models with `{}`",
            command("compare")
        ))
    }

    fn overdispersed(&self) -> Option<String> {
        let goodness = self.fit.goodness.as_ref()?;
        goodness.dispersion_p_value.filter(|&p_value| p_value <= ALARM_LEVEL)?;
        let dispersion = goodness.dispersion.filter(|&dispersion| dispersion > 1.0)?;
        let mend = if self.fit.bootstrap.as_ref().is_some_and(|bootstrap| bootstrap.scheme == Scheme::Clusters) {
            "report the bootstrap intervals, which resample whole clusters".to_owned()
        } else {
            let options = together(&[BOOTSTRAP.with(1000), CLUSTER.with("HEADER")]);
            format!("if each animal chose several times, resample whole animals with {options}")
        };
        Some(format!(
            "the data scatter about the fit with {dispersion:.1} times the variance of independent choices \
             (p ≤ {ALARM_LEVEL}), so intervals that assume independence may be {:.1} times too narrow; {mend}",
            dispersion.sqrt()
        ))
    }

    fn unequal_noise(&self) -> Option<String> {
        let Fit { problem, profiles, .. } = self.fit;
        let applies = problem.objective == Objective::Rmse && problem.data.layout != Layout::Shares;
        (applies && !profiles.is_empty()).then(|| {
            format!(
                "profile intervals for RMSE assume that all shares are equally noisy, which shares of counts are not, \
             so they can be too narrow; use `{}`, or report those of {}",
                OBJECTIVE.with("likelihood"),
                BOOTSTRAP.with(1000)
            )
        })
    }

    fn unreliable_bootstrap(&self) -> Vec<String> {
        let Some(bootstrap) = &self.fit.bootstrap else { return Vec::new() };
        let mut messages = Vec::new();
        let loose = self.loose();
        if !loose.is_empty() {
            messages.push(format!(
                "bootstrap intervals can be too narrow while the data cannot pin down {}; report the profile \
                 intervals where they are wider",
                self.names(loose)
            ));
        }
        let clusters = self.fit.problem.data.clusters.len();
        if bootstrap.scheme == Scheme::Clusters && clusters < FEWEST_CLUSTERS {
            messages.push(format!(
                "with only {clusters} clusters the bootstrap intervals are too narrow; about {FEWEST_CLUSTERS} or \
                 more are needed, so treat them as a lower limit on the uncertainty"
            ));
        }
        let needed = (2.0 * FEWEST_IN_TAIL / (1.0 - self.fit.confidence)).round() as usize;
        if bootstrap.samples.len() + 1 < needed {
            messages.push(format!(
                "{} resamples are too few to place the ends of the intervals; use {} or more",
                bootstrap.samples.len(),
                BOOTSTRAP.with(needed)
            ));
        }
        messages
    }
}
