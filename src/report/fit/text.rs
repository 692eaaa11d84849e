//! A fit as a short table and a few sentences.

use super::terms;
use crate::data::Layout;
use crate::inference::{Bootstrap, BootstrapInterval, End, Fit, Groups, IntervalMethod, Profile, Scheme, Standing};
use crate::problem::Objective;
use crate::spelling::{BOOTSTRAP, CLUSTER, EFFECT, PARAM};
use crate::text::counted;
use crate::text::{self, count, number, number_within, significant, table};

/// Stands for a value that does not exist.
const NONE: &str = "none";

pub(crate) fn text(fit: &Fit) -> String {
    fit.groups.as_ref().map_or_else(|| one_fit(fit), |groups| by_groups(fit, groups))
}

fn one_fit(fit: &Fit) -> String {
    let mut text = format!("{}\n\n", title(fit));
    if !fit.problem.model.parameters.is_empty() {
        text += &table(&estimates(fit));
        notes(fit).iter().for_each(|note| text += &format!("  {note}\n"));
        text += "\n";
    }
    let verdict = fit.verdict.as_ref().map(|verdict| format!("Verdict on k: {}", verdict.summary));
    let goodness =
        Some(goodness(fit)).filter(|goodness| !goodness.is_empty()).map(|it| format!("Goodness of fit: {it}"));
    let (social, tests) = match social_effect(fit) {
        social if fit.lacks_social_effect() => (social, goodness),
        social => (None, social.into_iter().chain(goodness).reduce(|first, second| first + " " + &second)),
    };
    let lines = social.into_iter().chain(terms::tests(fit)).chain(verdict).chain(tests).chain([search(fit)]);
    lines.fold(text, |text, line| text + &line + "\n")
}

/// The fit to each group, then to all rows, then the test between them.
fn by_groups(all: &Fit, grouped: &Groups) -> String {
    let header = &grouped.header;
    let groups = if grouped.are_many() {
        let legend = "Each estimate has its profile interval; (s = 1) marks a group that shows no social effect.";
        format!("{}  {legend}\n\n", table(&group_rows(all, grouped)))
    } else {
        grouped.fits.iter().map(|(value, fit)| format!("== {header} = {value} ==\n{}\n", one_fit(fit))).collect()
    };
    format!("{groups}== all rows ==\n{}\n{}\n", one_fit(all), group_test(all, grouped))
}

/// A row for each group, with a column for each parameter that is free in the fit to `all` rows.
fn group_rows(all: &Fit, grouped: &Groups) -> Vec<Vec<String>> {
    let name = |fit: &Fit, profile: &Profile| fit.problem.model.parameters[profile.parameter].name.clone();
    let names = Vec::from_iter(all.profiles.iter().map(|profile| name(all, profile)));
    let row = |(value, fit): &(String, Fit)| {
        let cell = |wanted: &String| {
            let Profile { parameter, low, high, .. } = fit.profiles.iter().find(|it| name(fit, it) == *wanted)?;
            let [estimate, low, high] = [fit.problem.model.reported(&fit.best.parameters)[*parameter], *low, *high]
                .map(|it| number_within(it, [*low, *high]));
            Some(format!("{estimate} ({low} to {high})"))
        };
        let mut row = vec![value.clone(), count(fit.problem.data.trials().round() as u64)];
        row.extend(names.iter().map(|name| cell(name).unwrap_or_default()));
        row.extend(fit.lacks_social_effect().then(|| "(s = 1)".to_owned()));
        row
    };
    let headers = [vec![grouped.header.clone(), format!("{}s", unit(all))], names.clone()].concat();
    [headers].into_iter().chain(grouped.fits.iter().map(row)).collect()
}

/// The test of s = 1 in a sentence; none for a model without a free s.
pub(crate) fn social_effect(fit: &Fit) -> Option<String> {
    let effect = fit.social_effect.as_ref()?;
    let is_least = effect.p_value * (effect.simulations + 1) as f64 <= 1.5;
    let p = if is_least { format!("p ≤ {}", significant(effect.p_value, 2)) } else { text::p_value(effect.p_value) };
    Some(match effect.shown {
        true => format!("Social effect: yes, {p}."),
        false => format!("Social effect: none shown, {p} by simulation; the estimates may be noise alone."),
    })
}

/// What was fitted to what, and the objective reached.
pub(crate) fn title(fit: &Fit) -> String {
    let value = match fit.problem.objective {
        Objective::Likelihood => format!("{:.3}", fit.best.value),
        Objective::Rmse => significant(fit.best.value, 5),
    };
    format!("{}: {} {value}", subject(fit), fit.problem.objective.label())
}

/// What was fitted to what.
pub(crate) fn subject(fit: &Fit) -> String {
    let model = &fit.problem.model;
    let name = model.own_formula().map_or_else(
        || model.name.clone(),
        |text| format!("{} = {text}", if model.weight.is_some() { "weight" } else { "P_x" }),
    );
    format!("{name} fitted to {}", fitted_data(fit))
}

/// `4,320 choices of 60 individuals in 48 conditions`.
pub(crate) fn fitted_data(fit: &Fit) -> String {
    let data = &fit.problem.data;
    let animals =
        fit.problem.is_by_animal().then(|| format!(" of {}", counted(data.clusters.len() as u64, "individual")));
    format!(
        "{}{} in {}",
        counted(data.trials().round() as u64, unit(fit)),
        animals.unwrap_or_default(),
        counted(data.conditions.len() as u64, "condition"),
    )
}

fn unit(fit: &Fit) -> &'static str {
    match fit.problem.data.layout {
        Layout::Groups => "group",
        Layout::Shares => "share",
        Layout::Trials | Layout::Counts | Layout::Options => "choice",
    }
}

/// The table of parameters and derived values, with its headings as the first row.
pub(crate) fn estimates(fit: &Fit) -> Vec<Vec<String>> {
    let level = format!("{}%", significant(100.0 * fit.confidence, 6));
    let row = |name: &str, estimate: String, profile: String, meaning: &str| {
        let resampled = |bootstrap: &Bootstrap| bootstrap.interval(name).map(bootstrap_ends).unwrap_or_default();
        let cells = [name.to_owned(), estimate, profile].into_iter().chain(fit.bootstrap.as_ref().map(resampled));
        cells.chain([meaning.to_owned()]).collect::<Vec<String>>()
    };
    let mut rows = vec![row("", "estimate".to_owned(), format!("{level} profile"), "meaning")];
    if fit.bootstrap.is_some() {
        rows[0][3] = format!("{level} bootstrap");
    }
    let reported = fit.problem.model.reported(&fit.best.parameters);
    for (position, parameter) in fit.problem.model.parameters.iter().enumerate() {
        let profile = fit.profiles.iter().find(|profile| profile.parameter == position);
        let estimate = number_within(reported[position], profile.map_or([0.0; 2], |it| [it.low, it.high]));
        let ends = profile.map_or("fixed".to_owned(), |it| profile_ends([it.low, it.high], [it.low_end, it.high_end]));
        rows.push(row(&parameter.name, estimate, ends, &parameter.meaning));
    }
    for it in &fit.differences {
        let (kind, ends) = (if it.is_ratio { "ratio" } else { "difference" }, [it.low, it.high]);
        let meaning = it.p_value.map_or(kind.to_owned(), |p| format!("{kind}, {}", text::p_value(p)));
        rows.push(row(&it.name, number_within(it.estimate, ends), profile_ends(ends, it.ends), &meaning));
    }
    // α has no meaning unless k = 0, and is left out; τ at k = 1 is shown not to exist.
    for derived in fit.derived.iter().filter(|derived| !(derived.name.starts_with("alpha") && derived.raw.is_nan())) {
        rows.push(row(derived.name, derived.value().map_or(NONE.to_owned(), number), String::new(), derived.meaning));
    }
    rows
}

fn profile_ends(ends: [f64; 2], marks: [End; 2]) -> String {
    let number = |value| number_within(value, ends);
    let end = |value: f64, end: End| match end {
        End::Crossed => number(value),
        End::Bound => format!("{} (bound)", number(value)),
        End::Edge => format!("{} (edge)", number(value)),
    };
    format!("{} to {}", end(ends[0], marks[0]), end(ends[1], marks[1]))
}

fn bootstrap_ends(interval: &BootstrapInterval) -> String {
    let number = |value| number_within(value, [interval.low, interval.high].map(|end| end.unwrap_or(f64::NAN)));
    let [low, high] = [interval.low, interval.high].map(|end| end.map_or("no limit".to_owned(), number));
    let ends = if interval.low.or(interval.high).is_some() { format!("{low} to {high}") } else { "no limits".into() };
    if interval.fallback.is_some() { ends + " *" } else { ends }
}

/// The sentences that explain [`estimates`] and its marks.
pub(crate) fn notes(fit: &Fit) -> Vec<String> {
    fit.spelling.scope(|| spelled_notes(fit))
}

fn spelled_notes(fit: &Fit) -> Vec<String> {
    let marks = fit.profiles.iter().map(|it| [it.low_end, it.high_end]).chain(fit.differences.iter().map(|it| it.ends));
    let has = |end: End| marks.clone().any(|marks| marks.contains(&end));
    let mut notes = Vec::new();
    if has(End::Bound) {
        notes.push("(bound): the interval reaches the parameter's natural limit.".to_owned());
    }
    if has(End::Edge) {
        notes.push("(edge): a search range ended before the data set a limit.".to_owned());
    }
    if fit.problem.data.layout == Layout::Shares && !fit.profiles.is_empty() {
        notes.push(
            "Profile intervals take all shares to be equally noisy; if not, they can be too wide or too narrow."
                .to_owned(),
        );
    }
    notes.extend(terms::notes(fit));
    let has_alpha = fit.derived.iter().any(|derived| derived.name.starts_with("alpha"));
    if has_alpha
        && fit
            .verdict
            .as_ref()
            .is_some_and(|it| it.counting == Standing::Possible && it.differences == Standing::RuledOut)
    {
        notes.push(format!(
            "For the counting limit alpha and its interval, fix k with {} and add {}.",
            PARAM.entry("k", 0),
            BOOTSTRAP.with(1000)
        ));
    }
    if !fit.problem.data.clusters.is_empty()
        && !fit.problem.is_by_animal()
        && fit.bootstrap.is_none()
        && !fit.profiles.is_empty()
    {
        let bootstrap = BOOTSTRAP.with(1000);
        notes.push(format!("Profile intervals take choices to be independent; {bootstrap} resamples whole animals."));
    }
    let Some(bootstrap) = &fit.bootstrap else { return notes };
    let (method, resamples) = bootstrap_in_words(fit, bootstrap);
    notes.push(format!("Bootstrap: {method}, from {resamples}."));
    if fit.lacks_social_effect() {
        notes.push("Without a social effect, the bootstrap interval of s is widened to hold 1.".to_owned());
    }
    for interval in &bootstrap.intervals {
        let name = &interval.name;
        notes.extend(interval.fallback.map(|reason| format!("* {name} has a percentile interval: {reason}.")));
        if interval.undefined() > 0 {
            notes.push(format!("{name} does not exist in {}.", counted(interval.undefined() as u64, "resample")));
        }
    }
    notes
}

/// How its intervals were read, and `1,000 resamples of the residuals`.
pub(crate) fn bootstrap_in_words(fit: &Fit, bootstrap: &Bootstrap) -> (&'static str, String) {
    let unit = unit(fit);
    let source = match bootstrap.scheme {
        Scheme::WithinConditions => format!("of {unit}s within each condition"),
        Scheme::AcrossConditions => format!("of {unit}s across conditions, as each has too few"),
        Scheme::Clusters => format!("of {} whole clusters", fit.problem.data.clusters.len()),
        Scheme::Residuals => "of the residuals".to_owned(),
        Scheme::Parametric => "drawn from the fit".to_owned(),
    };
    let bca = bootstrap.intervals.iter().any(|it| it.method == IntervalMethod::Bca || it.fallback.is_some());
    let method = if bca { "BCa" } else { "percentile" };
    (method, format!("{} resamples {source}", count(bootstrap.samples.len() as u64)))
}

fn degrees(degrees: usize) -> String {
    format!("{} of freedom", counted(degrees as u64, "degree"))
}

/// The goodness of fit in a line; empty if it was not tested.
pub(crate) fn goodness(fit: &Fit) -> String {
    let Some(goodness) = &fit.goodness else { return String::new() };
    let freedom = degrees(goodness.degrees_of_freedom);
    match (fit.problem.data.layout, goodness.p_value) {
        (Layout::Shares, Some(p_value)) => {
            format!("{} for the misfit, against the scatter between rows.", text::p_value(p_value))
        }
        (_, Some(p_value)) => format!(
            "deviance {} on {freedom}, {} by simulation{}.",
            goodness.deviance.map_or("infinite".to_owned(), |deviance| format!("{deviance:.1}")),
            text::p_value(p_value),
            goodness.dispersion.map_or(String::new(), |dispersion| format!("; dispersion {dispersion:.2}"))
        ),
        (_, None) if goodness.degrees_of_freedom == 0 => format!("cannot be tested with {freedom}."),
        (_, None) => "cannot be tested with one share a condition; give a row for each animal.".to_owned(),
    }
}

fn search(fit: &Fit) -> String {
    let searched = match &fit.pairs {
        None => format!("Scanned {}", counted(fit.grid.cells(), "cell")),
        Some(pairs) => {
            let starts = counted(pairs.ends.len() as u64, "start");
            let agreement = if pairs.agreeing == pairs.ends.len() {
                format!("all {starts} agreed")
            } else {
                format!("only {} of {starts} agreed", pairs.agreeing)
            };
            let best = significant(pairs.ends[0].value, 8);
            format!("Search by pairs: {agreement} on the best cell ({best}).\nScanned {}", counted(pairs.cells, "cell"))
        }
    };
    let invalid = if fit.invalid > 0 { format!(" ({} invalid)", count(fit.invalid)) } else { String::new() };
    let kind = fit.backend.kind.name();
    format!("{searched}{invalid} on {kind} ({}), then refined; {:.2} s in all.", fit.backend.name, fit.seconds)
}

/// The test between the groups, in a line.
pub(crate) fn group_test(all: &Fit, Groups { header, test, .. }: &Groups) -> String {
    let Some(p_value) = test.p_value.map(text::p_value) else {
        let effect = all.spelling.scope(|| EFFECT.entry("NAME", header));
        let why = match (test.shares_animals, test.too_few_animals) {
            (true, _) => &format!("some animals are in several; compare them with {effect}"),
            (_, true) => "each is one animal",
            _ => "no parameter is free, or no residual is left",
        };
        return format!("No test between the values of {header}: {why}.");
    };
    let answer = match test.differ {
        Some(true) => "No, they differ",
        _ if test.too_few_animals => "There are too few animals to tell",
        _ => "The data show no difference",
    };
    let question = format!("Does one set of parameters serve every {header}? {answer}");
    if let Some(permutations) = test.permutations {
        return format!("{question}: {p_value}, from {permutations} shuffles of whole animals.");
    }
    let (statistic, added) = (test.statistic.unwrap_or(f64::NAN), test.degrees_of_freedom);
    let statistic = match test.residual_degrees_of_freedom {
        Some(residual) => format!("F = {statistic:.2} on {added} and {}", degrees(residual)),
        None => format!("likelihood ratio χ² = {statistic:.2} on {}", degrees(added)),
    };
    if all.problem.is_marginal() {
        return format!("{question}: {statistic}, {p_value}.");
    }
    let (units, cluster) = (unit(all), all.spelling.scope(|| CLUSTER.with("HEADER")));
    format!(
        "{question}: {statistic}, {p_value}. This treats all {units}s as independent; if an animal gave several, add {cluster}."
    )
}
