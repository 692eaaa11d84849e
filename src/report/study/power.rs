//! The outlook for a planned experiment as text and JSON.

use serde_json::{Map, Value, json};

use super::{assumed_json, assumed_text};
use crate::data::Layout;
use crate::design::Experiment;
use crate::model::Kind;
use crate::study::{ENOUGH_POWER, ExpectedInterval, PowerAtSize, PowerOptions, first_to_tell_k};
use crate::text::counted;
use crate::text::{count, number, significant, table};
use crate::warning::Warning;

fn percent(chance: f64) -> String {
    format!("{:.0}%", 100.0 * chance)
}

fn trial_word(experiment: &Experiment) -> &'static str {
    match experiment.problem.data.layout {
        Layout::Groups => "groups",
        Layout::Shares => "animals",
        Layout::Trials | Layout::Counts | Layout::Options => "choices",
    }
}

/// The mean, where conditions differ.
fn per_condition(experiment: &Experiment, size: &PowerAtSize) -> f64 {
    size.total_trials / experiment.problem.data.conditions.len() as f64
}

/// Whether the design can tell k, and with how many trials.
pub(crate) fn verdict(experiment: &Experiment, by_size: &[PowerAtSize]) -> Option<String> {
    let Kind::Rule(rule) = &experiment.problem.model.kind else { return None };
    let enough = first_to_tell_k(by_size);
    let size = enough.or(by_size.iter().max_by(|a, b| a.total_trials.total_cmp(&b.total_trials)))?;
    let wrong = match experiment.parameters[rule.k] {
        0.0 => "k = 1",
        1.0 => "k = 0",
        _ => "both k = 0 and k = 1",
    };
    let finding = format!(
        "with {} {} a condition ({} in all), {} of experiments rule out {wrong}",
        significant(per_condition(experiment, size), 4),
        trial_word(experiment),
        count(size.total_trials as u64),
        percent(size.k?.tells)
    );
    Some(match enough {
        Some(_) => format!("This design can tell k: {finding}."),
        None => format!(
            "This design cannot tell k at these sizes: {finding}, and {} is the usual aim. \
             k shows where both options hold many animals, so larger counts may help more than more trials.",
            percent(ENOUGH_POWER)
        ),
    })
}

pub(crate) fn text(experiment: &Experiment, by_size: &[PowerAtSize], options: PowerOptions) -> String {
    let name = |interval: &ExpectedInterval| experiment.problem.model.parameters[interval.parameter].name.clone();
    let mut text = format!(
        "Assuming {}\n{}; {} of each size, with {}% profile intervals\n",
        assumed_text(experiment),
        counted(experiment.problem.data.conditions.len() as u64, "condition"),
        counted(options.runs, "simulated experiment"),
        significant(100.0 * options.confidence, 6),
    );
    for size in by_size {
        let headers = ["", "median interval", "median width", "bounded", "covers"];
        let mut rows = vec![headers.map(str::to_owned).to_vec()];
        rows.extend(size.intervals.iter().map(|interval| {
            let ends = format!("{} to {}", number(interval.low), number(interval.high));
            vec![
                name(interval),
                ends,
                significant(interval.width, 3),
                percent(interval.bounded),
                percent(interval.coverage),
            ]
        }));
        let (each, all) = (significant(per_condition(experiment, size), 4), count(size.total_trials as u64));
        text += &format!("\n{each} {} a condition, {all} in all\n{}", trial_word(experiment), table(&rows));
        if let Some(k) = size.k {
            let (zero, one) = (percent(k.rules_out_0), percent(k.rules_out_1));
            text += &format!("  k = 0 is ruled out in {zero} of experiments, and k = 1 in {one}\n");
        }
        if size.failed > 0 {
            text += &format!("  {} could not be fitted, and count as ruling nothing out\n", size.failed);
        }
    }
    text += "\nbounded: the data end the interval, and not the search range. covers: it holds the assumed value.\n";
    text + &verdict(experiment, by_size).map(|verdict| format!("\n{verdict}\n")).unwrap_or_default()
}

pub(crate) fn json(
    experiment: &Experiment,
    by_size: &[PowerAtSize],
    options: PowerOptions,
    warnings: &[Warning],
) -> Value {
    let interval = |&ExpectedInterval { parameter, low, high, width, bounded, coverage }: &ExpectedInterval| {
        let name = experiment.problem.model.parameters[parameter].name.clone();
        (name, json!({"low": low, "high": high, "width": width, "bounded": bounded, "coverage": coverage}))
    };
    let size = |size: &PowerAtSize| {
        json!({
            "trials": per_condition(experiment, size),
            "total_trials": size.total_trials as u64,
            "failed": size.failed,
            "intervals": Map::from_iter(size.intervals.iter().map(interval)),
            "rules_out_k_0": size.k.map(|k| k.rules_out_0),
            "rules_out_k_1": size.k.map(|k| k.rules_out_1),
            "tells_k": size.k.map(|k| k.tells),
        })
    };
    let mut json = assumed_json(experiment, warnings);
    json["objective"] = json!(experiment.problem.objective);
    json["conditions"] = json!(experiment.problem.data.conditions.len());
    json["runs"] = json!(options.runs);
    json["confidence"] = json!(options.confidence);
    json["seed"] = json!(options.seed);
    json["sizes"] = by_size.iter().map(size).collect();
    json["trials_to_tell_k"] = json!(first_to_tell_k(by_size).map(|size| per_condition(experiment, size)));
    json["verdict"] = json!(verdict(experiment, by_size));
    json
}
