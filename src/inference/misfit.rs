//! The warnings that the data break the model's assumptions. A misfit whose cause is known is named by that alone.

use super::Fit;
use super::diagnosis::{ALARM_LEVEL, Confound, Diagnosis, Trait};
use crate::data::Layout;
use crate::model::{Kind, Setting};
use crate::spelling::{BOOTSTRAP, BY, CLUSTER, MODEL, PARAM, PLOT, command, together};
use crate::text::p_value;
use crate::warning::{Warning, WarningKind};

pub(super) fn warnings(fit: &Fit, diagnosis: &Diagnosis) -> Vec<Warning> {
    // Without a social effect, or a model of one, there is no agreement in groups to explain.
    let claims_following = !fit.lacks_social_effect() && !fit.profiles.is_empty();
    let causes = [
        diagnosis.confounded.filter(|_| claims_following).map(confounded),
        diagnosis.side_preference.map(|(option, p)| side_preference(fit, option, p)),
        diagnosis.animals_differ.map(|(what, p)| animals_differ(fit, what, p)),
    ];
    let causes = Vec::from_iter(causes.into_iter().flatten());
    // A design without uneven replicas is no cause of a misfit.
    let explained =
        causes.len() > usize::from(claims_following && diagnosis.confounded == Some(Confound::NoUnevenReplicas));
    causes.into_iter().chain(unexplained(fit, diagnosis.patterned).filter(|_| !explained)).collect()
}

fn confounded(confound: Confound) -> Warning {
    let (why, mend) = match confound {
        Confound::NoUnevenReplicas => ("no difference in the replicas tells the two apart", "add groups"),
        Confound::ReplicasIgnored => ("the groups show no clear pull towards the replicas", "add more groups"),
    };
    let message = format!(
        "a group that shares a liking for one side ends up together just as one that follows does, and {why}, so the \
         social effect may be neither social nor of this size; {mend} with more replicas at one side than at the other"
    );
    Warning::new(WarningKind::Confounded, message)
}

fn side_preference(fit: &Fit, option: usize, p: f64) -> Warning {
    let (data, model) = (&fit.problem.data, &fit.problem.model);
    let side =
        data.names.options.get(option).map_or_else(|| ["x", "y"][option].to_owned(), |label| format!("`{label}`"));
    let mend = match &model.kind {
        _ if data.option_count() > 2 => "no model here has a preference among many options, so report it".to_owned(),
        Kind::Rule(rule) => {
            let mut options = vec![MODEL.with("s22")];
            if matches!(fit.space.settings[rule.p_rand], Setting::Free(_)) {
                options.push(PARAM.entry("p_rand", "0:1"));
            }
            format!("fit it with {}", together(&options))
        }
        Kind::Formula(_) if model.own_formula().is_some() => "give the formula a parameter for it".to_owned(),
        Kind::Formula(_) if model.position("a").is_some() => {
            format!("fit it with {}", PARAM.entry("a", "0.01:100:log"))
        }
        Kind::Formula(_) => format!("fit it with {}", MODEL.with("s22")),
    };
    let message = format!(
        "the animals prefer {side} whatever the others do ({}), which `{}` leaves out, so its estimates are biased; {mend}",
        p_value(p),
        model.name
    );
    Warning::new(WarningKind::SidePreference, message)
}

fn animals_differ(fit: &Fit, what: Trait, p: f64) -> Warning {
    let what = if what == Trait::Following { "how strongly they follow" } else { "the side that they prefer" };
    let fits_k =
        matches!(&fit.problem.model.kind, Kind::Rule(rule) if fit.profiles.iter().any(|it| it.parameter == rule.k));
    let mut mend = format!("fit each animal, with {} naming their column", BY.with("HEADER"));
    if fit.resampled_clusters().is_none() {
        mend += &format!(", and add {} for pooled intervals that allow for their differences", BOOTSTRAP.with(1000));
    }
    let message = format!(
        "the animals differ in {what} ({}). Pooling them biases {}, and resampling does not mend that; {mend}",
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
                 animal chose several times, resample whole animals with {}; if not, {models}",
                dispersion.sqrt(),
                together(&[BOOTSTRAP.with(1000), CLUSTER.with("HEADER")])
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
