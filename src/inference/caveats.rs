//! The warnings of a fit, each with its mend: here, those on what the data leave open.

use super::bootstrap::strata;
use super::diagnosis::Diagnosis;
use super::range_limits::{LOWEST_RELIABILITY, shows_avoidance};
use super::threshold::Thresholds;
use super::{End, Fit, Flaw, Profile, Scheme, SocialEffect, misfit, population};
use crate::model::{Range, Setting};
use crate::optimise::Surface;
use crate::spelling::{BOOTSTRAP, PARAM, SEARCH, command};
use crate::text::{listed, number_within, p_value};
use crate::warning::{Warning, WarningKind};

/// An interval that spans this factor, or this share of its parameter's natural limits, pins nothing down.
const LOOSE_RATIO: f64 = 100.0;
const LOOSE_SHARE: f64 = 0.5;
/// Two parameters trade off if one crosses this share of its interval while the other crosses all of its own.
const TRADED_SHARE: f64 = 0.3;
/// With fewer clusters, even a mean's 95% percentile interval covers less than 92% of the time.
const FEWEST_CLUSTERS: usize = 15;
/// The resamples that should lie beyond each end of an interval.
const FEWEST_IN_TAIL: f64 = 5.0;

/// The gravest first.
pub(super) fn warnings(fit: &Fit, surface: &Surface, thresholds: &Thresholds, diagnosis: &Diagnosis) -> Vec<Warning> {
    let checks = Checks { fit, surface, thresholds };
    let mut warnings = misfit::warnings(fit, diagnosis);
    warnings.extend(population::warnings(fit));
    let mut add = |kind: WarningKind, messages: Vec<String>| {
        warnings.extend(messages.into_iter().map(|message| Warning::new(kind, message)));
    };
    let avoidance = Vec::from_iter(fit.profiles.iter().filter_map(|profile| checks.avoidance(profile)));
    match &fit.social_effect {
        // Every other limit and edge is then a symptom of this.
        Some(effect) if !effect.shown && avoidance.is_empty() => {
            add(WarningKind::NotIdentifiable, vec![no_effect(effect)])
        }
        Some(effect) if !effect.shown => {}
        _ => {
            add(WarningKind::NotIdentifiable, Vec::from_iter(checks.not_identifiable()));
            // No wider range would mend a design with one total.
            if checks.constant_total(&checks.loose()).is_none() {
                add(WarningKind::AtEdge, fit.profiles.iter().filter_map(|profile| checks.at_edge(profile)).collect());
            }
            add(WarningKind::UnreliableInterval, checks.unreliable_bootstrap());
        }
    }
    add(WarningKind::AtEdge, avoidance);
    add(WarningKind::StartsDisagree, Vec::from_iter(checks.starts_disagree()));
    warnings.sort_by_key(|warning| warning.kind.rank());
    warnings
}

fn no_effect(effect: &SocialEffect) -> String {
    format!(
        "the data do not show that the animals heed each other ({}), and at s = 1 the other parameters have no \
         meaning; report that and no estimate, or add trials with counts that differ more (`{}` says how many)",
        p_value(effect.p_value),
        command("power")
    )
}

struct Checks<'a> {
    fit: &'a Fit,
    surface: &'a Surface<'a>,
    thresholds: &'a Thresholds<'a>,
}

impl Checks<'_> {
    fn name(&self, profile: &Profile) -> &str {
        &self.fit.problem.model.parameters[profile.parameter].name
    }

    fn names<'a>(&self, profiles: impl IntoIterator<Item = &'a Profile>) -> String {
        listed(&Vec::from_iter(profiles.into_iter().map(|profile| format!("`{}`", self.name(profile)))))
    }

    fn range(&self, profile: &Profile) -> Range {
        self.surface.range_of(profile.parameter).expect("only free parameters are profiled")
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

    /// That a parameter's range, and not the data, sets its own best value or the limits of others.
    fn at_edge(&self, profile: &Profile) -> Option<String> {
        let (name, Range { low, high, .. }) = (self.name(profile), self.range(profile));
        let is_held = |other: &&Profile| other.held_by.iter().any(|holders| holders.contains(&profile.parameter));
        let held = Vec::from_iter(self.fit.profiles.iter().filter(is_held));
        // The best value of a loose parameter is an accident, which `not_identifiable` has said.
        let side = self.rests_on_edge(profile).filter(|_| !self.is_loose(profile));
        let rests = side.map(|side| {
            let (value, end) = ([low, high][side], ["low", "high"][side]);
            format!("the best `{name}` is {value}, the {end} end of its range, so a better fit may lie beyond")
        });
        let holds = (!held.is_empty())
            .then(|| format!("the range of `{name}`, and not the data, sets a limit on {}", self.names(held)));
        let causes = Vec::from_iter(rests.into_iter().chain(holds));
        let mut mend = format!("widen the range from {low}:{high} with {}", PARAM.entry(name, "LOW:HIGH"));
        if self.fit.problem.model.own_formula().is_some() {
            let upper = side.map_or(profile.own_ends()[1] == End::Edge, |side| side == 1);
            let marked = PARAM.entry(name, format!("{low}:{high}:{}", if upper { "max" } else { "min" }));
            mend += &format!(", or mark an end that is a true bound with :min or :max, as in {marked}");
        }
        (!causes.is_empty()).then(|| format!("{}; {mend}", causes.join(", and ")))
    }

    fn avoidance(&self, profile: &Profile) -> Option<String> {
        let best = &self.fit.best;
        let (limit, name) = (self.thresholds.of(profile.parameter, best.value), self.name(profile));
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
            || (most.is_infinite()
                && !self.fit.problem.model.is_added(profile.parameter)
                && profile.low > 0.0
                && profile.high > LOOSE_RATIO * profile.low)
    }

    fn loose(&self) -> Vec<&Profile> {
        self.fit.profiles.iter().filter(|profile| self.is_loose(profile)).collect()
    }

    /// Whether `other` must move far for `profile` to reach the ends of its interval.
    fn follows(&self, profile: &Profile, other: &Profile) -> bool {
        let Fit { problem, best, .. } = self.fit;
        let limit = self.thresholds.of(profile.parameter, best.value);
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

    /// The sum of the counts, if it never varies and that leaves k loose: n_x − k·n_y is then (1 + k)·n_x − k·total.
    fn constant_total(&self, loose: &[&Profile]) -> Option<f64> {
        let (model, data) = (&self.fit.problem.model, &self.fit.problem.data);
        let (rule, is_free) = (model.rule()?, |parameter: usize| self.surface.range_of(parameter).is_some());
        let absorbed =
            [rule.k, rule.s, rule.a_x, rule.a_y].into_iter().all(|core| model.positions_of(core).all(is_free));
        let single = data.conditions.iter().all(|condition| condition.group_size.unwrap_or(1) == 1);
        let mut totals = data.conditions.iter().map(|condition| condition.seen.iter().sum::<f64>());
        let first = totals.next()?;
        let constant = single && totals.all(|total| (total - first).abs() <= 1e-9 * first);
        (constant && (absorbed || loose.iter().any(|profile| model.positions_of(rule.k).contains(&profile.parameter))))
            .then_some(first)
    }

    fn not_identifiable(&self) -> Option<String> {
        let loose = self.loose();
        if let Some(total) = self.constant_total(&loose) {
            return Some(format!(
                "every choice was made with {total} animals in sight in all, so `k` cannot be told from `a` and `s` \
                 however many trials there are; vary the total, or fix k ({})",
                PARAM.entry("k", "VALUE")
            ));
        }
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
            command("design")
        );
        let cut =
            |profile: &&Profile| self.fit.space.given[profile.parameter] && profile.own_ends().contains(&End::Edge);
        let cut: Vec<&Profile> = loose.into_iter().filter(cut).collect();
        if !cut.is_empty() {
            message += &format!(". A wider range for {} may reveal a limit", self.names(cut));
        }
        Some(message)
    }

    fn unreliable_bootstrap(&self) -> Vec<String> {
        let Some(bootstrap) = &self.fit.bootstrap else { return Vec::new() };
        let mut messages = Vec::new();
        let loose = self.loose();
        let flawed = |profile: &Profile| {
            let why = match bootstrap.interval(self.name(profile))?.flaw? {
                Flaw::NoWidth => "has no width",
                Flaw::AtBound => "reaches an end of its range",
            };
            let [low, high] = [profile.low, profile.high].map(|end| number_within(end, [profile.low, profile.high]));
            Some(format!("that of `{}` {why} (its profile interval is {low} to {high})", self.name(profile)))
        };
        let mut reasons = Vec::from_iter(self.fit.profiles.iter().filter(|it| !self.is_loose(it)).filter_map(flawed));
        if !loose.is_empty() {
            reasons.push(format!("the data cannot pin down {}", self.names(loose)));
        }
        if !reasons.is_empty() {
            let reasons = listed(&reasons);
            messages.push(format!(
                "bootstrap intervals can be too narrow here, as {reasons}; report the profile intervals where they are wider"
            ));
        }
        let strata = strata(&self.fit.problem.data);
        let (clusters, within) =
            (strata.iter().map(Vec::len).min().unwrap_or(0), if strata.len() > 1 { " at one level" } else { "" });
        if bootstrap.scheme == Scheme::Clusters && clusters < FEWEST_CLUSTERS {
            messages.push(format!(
                "with only {clusters} clusters{within} the bootstrap intervals are too narrow; about {FEWEST_CLUSTERS} or \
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
