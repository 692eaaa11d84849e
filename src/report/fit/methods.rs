//! A paragraph for the methods of a paper: the model, the ranges, the intervals, the version and the seed.

use super::text::{bootstrap_in_words, fitted_data};
use crate::data::Layout;
use crate::inference::{Fit, Groups};
use crate::model::{CATALOGUE, Link, Range, Scale};
use crate::problem::Objective;
use crate::text::{count, listed, significant};

pub(crate) const CITATION: &str = "Arganda S, Pérez-Escudero A, de Polavieja GG (2012). A common rule for decision \
    making in animal collectives across species. PNAS 109(50):20508–20513. doi:10.1073/pnas.1210664109";
const AUTHORS: &str = "Arganda et al. (2012)";

pub(crate) fn of_fit(fit: &Fit) -> String {
    let mut sentences = model(fit);
    sentences.push(search(fit));
    sentences.extend(intervals(fit));
    sentences.extend(tests(fit));
    sentences.extend(fit.groups.as_ref().map(groups));
    paragraph(sentences, fit)
}

/// Joins sentences, and ends them with the version, the seed and the citation.
pub(in crate::report) fn paragraph(sentences: Vec<String>, fit: &Fit) -> String {
    let software = concat!(env!("CARGO_PKG_NAME"), " ", env!("CARGO_PKG_VERSION"));
    format!(
        "{}. The analysis used {software}, which builds on {AUTHORS}, with the random seed {}. Reference: {CITATION}",
        sentences.join(". "),
        fit.seed
    )
}

pub(in crate::report) fn level(fit: &Fit) -> String {
    format!("{}%", significant(100.0 * fit.confidence, 6))
}

/// How an animal chooses, how the study's terms change that, and what was fixed.
pub(in crate::report) fn model(fit: &Fit) -> Vec<String> {
    let (data, model) = (&fit.problem.data, &fit.problem.model);
    let core = model.core();
    let entry = CATALOGUE.iter().find(|entry| entry.name == core.name).filter(|_| model.own_formula().is_none());
    let subject = match entry {
        Some(_) if core.rule().is_some() => format!("the common rule of {AUTHORS} (model {})", core.name),
        Some(_) => format!("the model {}", core.name),
        None => "a formula".to_owned(),
    };
    let weight = core.weight.as_ref().map(|weight| &weight.text[..]);
    let rule = match (weight, core.core_formula().map(|formula| &formula.text[..]).or(entry.map(|it| it.formula))) {
        (Some(weight), _) => {
            format!("an animal chooses an option with n others at it in proportion to the weight {}", defined(weight))
        }
        (None, Some(formula)) if data.option_count() == 2 => format!(
            "an animal that sees n_x others at option x and n_y at option y chooses x with the probability P_x = {}",
            defined(formula)
        ),
        _ => {
            "an animal chooses an option with n others at it and m elsewhere in proportion to 1/(1 + a*s^-(n - k*m)), \
              but for a share p_rand of choices made at random"
                .to_owned()
        }
    };
    let mut sentences = vec![format!("Choices were described by {subject}, in which {rule}")];
    if let [x, y] = &data.names.options[..] {
        sentences.push(format!("Option x was {x}, and y was {y}"));
    }
    if data.layout == Layout::Groups {
        let sequence = "The animals of a group were taken to choose one after another, each seeing any replicas and \
                        those before it, and the probability of each final split was computed exactly";
        sentences.push(sequence.to_owned());
    }
    if !data.names.replica_types.is_empty() && core.rule().is_some() {
        sentences.push("Each type of replica had its own reliability in place of s".to_owned());
    }
    if data.folded {
        sentences.push("Each condition was pooled with its mirror image".to_owned());
    }
    if model.wants_preference() {
        sentences.push("A preference between the options, whatever the others did, was added".to_owned());
    }
    sentences.extend(model.map().into_iter().flat_map(|map| &map.links).filter_map(|link| terms(fit, link)));
    sentences.extend(fixed_values(fit));
    sentences
}

/// `u = …; v = …; u/v` as `u/v, where u = … and v = …`.
fn defined(formula: &str) -> String {
    let mut steps = Vec::from_iter(formula.split(';').map(str::trim).filter(|step| !step.is_empty()));
    let last = steps.pop().unwrap_or_default();
    if steps.is_empty() { last.to_owned() } else { format!("{last}, where {}", listed(&steps)) }
}

fn terms(fit: &Fit, link: &Link) -> Option<String> {
    let name = &link.parameter.name;
    let scaled = match link.parameter.scale {
        Scale::Linear => name.clone(),
        Scale::Log => format!("ln {name}"),
        Scale::Logit => format!("logit {name}"),
        Scale::LogLog => format!("ln ln {name}"),
    };
    let effect = link.effect.iter().map(|effect| format!("had its own value for each level of {}", effect.column));
    let slopes = link.slopes.iter().map(|slope| format!("changed with {} (linearly in {scaled})", slope.column));
    let spread = link.spread.iter().map(|&(position, _)| {
        let (units, deviation) = (fit.problem.data.units_in_words(), &fit.problem.model.parameters[position].name);
        format!(
            "differed between {units} (normally in {scaled}, with the standard deviation {deviation}; these \
             differences were integrated out)"
        )
    });
    let parts = Vec::from_iter(effect.chain(slopes).chain(spread));
    (!parts.is_empty()).then(|| format!("The parameter {name} {}", listed(&parts)))
}

/// ` at day = 14`, for a parameter whose value or range holds at the centre of a slope.
fn centre(fit: &Fit, parameter: usize) -> String {
    let link = fit.problem.model.link_at(parameter).filter(|link| link.is_centred());
    link.map(|link| format!(" at {}", link.centre_in_words())).unwrap_or_default()
}

fn fixed_values(fit: &Fit) -> Option<String> {
    let parameters = fit.problem.model.parameters.iter().enumerate().filter(|(at, _)| !fit.space.is_free(*at));
    let each =
        parameters.map(|(at, it)| format!("{} = {}{}", it.name, exact(fit.best.parameters[at]), centre(fit, at)));
    let each = Vec::from_iter(each);
    (!each.is_empty()).then(|| format!("We fixed {}", listed(&each)))
}

fn exact(value: f64) -> String {
    significant(value, 7)
}

fn search(fit: &Fit) -> String {
    let range = |(at, range): (usize, Range)| {
        let name = &fit.problem.model.parameters[at].name;
        format!("{name} from {} to {}{}", exact(range.low), exact(range.high), centre(fit, at))
    };
    let ranges = Vec::from_iter(fit.space.free().map(range));
    if ranges.is_empty() {
        return format!("No parameter was free, and the model was evaluated on {}", fitted_data(fit));
    }
    let objective = match fit.problem.objective {
        Objective::Likelihood => "by maximum likelihood",
        Objective::Rmse => "by minimising the root mean squared error of the shares",
    };
    let scan = match &fit.pairs {
        Some(pairs) => format!("a search by pairs of parameters from {} starts", pairs.ends.len()),
        None => "a grid scan".to_owned(),
    };
    format!(
        "The model was fitted to {} {objective}, with {scan} and local refinement, over {}",
        fitted_data(fit),
        listed(&ranges)
    )
}

fn intervals(fit: &Fit) -> Vec<String> {
    if fit.profiles.is_empty() {
        return Vec::new();
    }
    let (data, level) = (&fit.problem.data, level(fit));
    let kind = match (fit.problem.objective, data.layout) {
        (Objective::Likelihood, _) => "profile-likelihood intervals, with the threshold of the χ² distribution",
        (Objective::Rmse, Layout::Shares) => "profile intervals, with the threshold of the F distribution",
        (Objective::Rmse, _) => {
            "profile intervals, with the threshold of the F distribution or, if higher, a simulated one"
        }
    };
    let independent = match data.layout {
        _ if fit.problem.is_by_animal() => data.units_in_words(),
        Layout::Groups => "groups",
        Layout::Shares => "shares",
        Layout::Trials | Layout::Counts | Layout::Options => "choices",
    };
    let mut sentences =
        vec![format!("The {level} confidence intervals are {kind}, and take {independent} to be independent")];
    if let Some(bootstrap) = &fit.bootstrap {
        let (method, resamples) = bootstrap_in_words(fit, bootstrap);
        let exceptions =
            Vec::from_iter(bootstrap.intervals.iter().filter(|it| it.fallback.is_some()).map(|it| &it.name));
        let exceptions =
            if exceptions.is_empty() { String::new() } else { format!("; percentile for {}", listed(&exceptions)) };
        sentences.push(format!("Bootstrap intervals ({level}, {method}{exceptions}) came from {resamples}"));
    }
    sentences
}

fn tests(fit: &Fit) -> Vec<String> {
    let social = fit.social_effect.as_ref().map(|effect| {
        format!(
            "The social effect was tested against {} data sets simulated at s = 1",
            count(effect.simulations as u64)
        )
    });
    let goodness = fit.goodness.as_ref().filter(|it| it.p_value.is_some() && it.simulations > 0).map(|goodness| {
        format!("Goodness of fit was judged against {} simulated data sets", count(goodness.simulations as u64))
    });
    social.into_iter().chain(goodness).collect()
}

fn groups(Groups { header, test, .. }: &Groups) -> String {
    let test = match (test.p_value, test.permutations, test.residual_degrees_of_freedom) {
        (None, ..) => return format!("The rows of each {header} were also fitted apart"),
        (_, Some(shuffles), _) => {
            format!("a permutation test with {} shuffles of whole animals", count(shuffles as u64))
        }
        (_, None, Some(_)) => "an F test".to_owned(),
        (_, None, None) => "a likelihood-ratio test".to_owned(),
    };
    format!("The rows of each {header} were also fitted apart, and compared with the common fit by {test}")
}
