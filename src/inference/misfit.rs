//! The warnings that the data break the model's assumptions. A misfit whose cause is known is named by that alone.

use super::Fit;
use super::diagnosis::{ALARM_LEVEL, Confound, Diagnosis, Trait};
use crate::data::Layout;
use crate::model::{self, MAX_VARIED};
use crate::problem::Objective;
use crate::spelling::{BOOTSTRAP, BY, CLUSTER, OBJECTIVE, PLOT, PREFERENCE, VARY, command, together};
use crate::text::p_value;
use crate::warning::{Warning, WarningKind};

pub(super) fn warnings(fit: &Fit, diagnosis: &Diagnosis) -> Vec<Warning> {
    // Without a social effect, or a model of one, there is no agreement in groups to explain.
    let claims_following = !fit.lacks_social_effect() && !fit.profiles.is_empty();
    let causes = [
        diagnosis.confounded.filter(|_| claims_following).map(|confound| confounded(fit, confound)),
        diagnosis.side_preference.map(|(option, p)| side_preference(fit, option, p)),
        diagnosis.animals_differ.map(|(what, p)| animals_differ(fit, what, p)),
    ];
    let causes = Vec::from_iter(causes.into_iter().flatten());
    // A design without uneven replicas is no cause of a misfit.
    let explained =
        causes.len() > usize::from(claims_following && diagnosis.confounded == Some(Confound::NoUnevenReplicas));
    causes.into_iter().chain(unexplained(fit, diagnosis.patterned).filter(|_| !explained)).collect()
}

/// The option that also lets the animals differ in `what`; none where this fit cannot take it.
fn varying(fit: &Fit, what: Trait) -> Option<String> {
    let (data, model) = (&fit.problem.data, &fit.problem.model);
    let name = match (what, &fit.profiles[..]) {
        (Trait::Side, _) if data.folded || model.rule().is_some_and(|rule| !rule.is_symmetric()) => return None,
        (Trait::Side, _) => model.map().and_then(|map| map.preference_links().first()).map_or_else(
            || {
                data.names
                    .options
                    .first()
                    .filter(|_| data.option_count() > 2)
                    .map_or(model::PREFERENCE.to_owned(), |it| format!("{}_{it}", model::PREFERENCE))
            },
            |link| link.parameter.name.clone(),
        ),
        _ if model.core().position("s").is_some() => "s".to_owned(),
        (_, [only]) => model.parameters[only.parameter].name.clone(),
        _ => "NAME".to_owned(),
    };
    let others = model.terms.vary.iter().take(MAX_VARIED - 1).cloned();
    let mut options = vec![VARY.with(Vec::from_iter(others.chain([name])).join(","))];
    options.extend((fit.problem.objective == Objective::Rmse).then(|| OBJECTIVE.with("likelihood")));
    (data.layout != Layout::Shares && !Trait::modelled(model).contains(&what)).then(|| together(&options))
}

fn confounded(fit: &Fit, confound: Confound) -> Warning {
    let (why, mend) = match confound {
        Confound::NoUnevenReplicas => ("no difference in the replicas tells the two apart", "add groups"),
        Confound::ReplicasIgnored => ("the groups show no clear pull towards the replicas", "add more groups"),
    };
    let message = format!(
        "a group that shares a liking for one side ends up together just as one that follows does, and {why}, so the \
         social effect may be neither social nor of this size; {mend} with more replicas at one side than at the other{}",
        varying(fit, Trait::Side)
            .map(|option| format!(", and allow for such likings with {option}"))
            .unwrap_or_default()
    );
    Warning::new(WarningKind::Confounded, message)
}

fn side_preference(fit: &Fit, option: usize, p: f64) -> Warning {
    let (data, model) = (&fit.problem.data, &fit.problem.model);
    let side =
        data.names.options.get(option).map_or_else(|| ["x", "y"][option].to_owned(), |label| format!("`{label}`"));
    let message = format!(
        "the animals prefer {side} whatever the others do ({}), which `{}` leaves out, so its estimates are biased; add {}",
        p_value(p),
        model.name,
        PREFERENCE.on()
    );
    Warning::new(WarningKind::SidePreference, message)
}

fn animals_differ(fit: &Fit, what: Trait, p: f64) -> Warning {
    let fits_k = fit.problem.model.k().is_some_and(|k| fit.space.is_free(k));
    let mend = varying(fit, what).map(|option| format!("let them differ with {option}")).unwrap_or_else(|| {
        let resample =
            format!(", and add {} for pooled intervals that allow for their differences", BOOTSTRAP.with(1000));
        let resample = if fit.resampled_clusters().is_none() { &resample } else { "" };
        format!("fit each animal, with {} naming their column{resample}", BY.with("HEADER"))
    });
    let message = format!(
        "the animals differ in {} ({}). Pooling them biases {}, and resampling does not mend that; {mend}",
        if what == Trait::Following { "how strongly they follow" } else { "the side that they prefer" },
        p_value(p),
        if fits_k { "k" } else { "the estimates" }
    );
    Warning::new(WarningKind::AnimalsDiffer, message)
}

/// The deviance and Pearson's χ² measure one misfit, which is put down to the model or to dependent choices.
fn unexplained(fit: &Fit, patterned: bool) -> Option<Warning> {
    let (goodness, data) = (fit.goodness.as_ref()?, &fit.problem.data);
    let alarms = |p_value: Option<f64>| p_value.is_some_and(|p_value| p_value <= ALARM_LEVEL);
    let dispersion = goodness.dispersion.filter(|&dispersion| dispersion > 1.0 && alarms(goodness.dispersion_p_value));
    let models = format!("see where with {PLOT}, and try other models with `{}`", command("compare"));
    let named_animals = !data.clusters.is_empty();
    let blames_model = patterned || named_animals || data.layout == Layout::Groups;
    match dispersion {
        Some(dispersion) if !blames_model => Some(Warning::new(
            WarningKind::Overdispersed,
            format!(
                "the data scatter about the fit with {dispersion:.1} times the variance of independent choices \
                 (p ≤ {ALARM_LEVEL}), so intervals that assume independence may be {:.1} times too narrow; if each \
                 animal chose several times, name them with {} to see whether they differ; if not, {models}",
                dispersion.sqrt(),
                CLUSTER.with("HEADER")
            ),
        )),
        _ if dispersion.is_some() || alarms(goodness.p_value) => {
            let repeated = format!("; if each animal chose several times, name them with {}", CLUSTER.with("HEADER"));
            let message = format!(
                "the model misses the data by more than chance explains (p ≤ {ALARM_LEVEL}), so its estimates and \
                 intervals may mislead; {models}{}",
                if named_animals || data.layout == Layout::Groups { "" } else { &repeated }
            );
            Some(Warning::new(WarningKind::PoorFit, message))
        }
        _ => None,
    }
}
