//! The power of a planned experiment as text and JSON.

use serde_json::{Map, Value, json};

use super::{assumed_json, assumed_text};
use crate::design::Experiment;
use crate::report::fit::terms::claim;
use crate::study::{ENOUGH_POWER, ExpectedInterval, Power, PowerAtSize};
use crate::text::{count, counted, number, percent, significant, table};

fn size_text(experiment: &Experiment, size: &PowerAtSize) -> String {
    let each = format!("{} {} a condition", significant(size.trials, 4), experiment.problem.data.trials_in_words());
    size.animals
        .map_or_else(|| each.clone(), |animals| format!("{}, each with {each}", counted(animals as u64, "animal")))
}

/// Whether the design can tell k, and with how many trials.
pub(crate) fn verdict(power @ Power { experiment, sizes, .. }: &Power) -> Option<String> {
    let k = experiment.problem.model.k()?;
    let enough = power.first_to_tell_k();
    let size = enough.or(sizes.last())?;
    let wrong = match experiment.parameters[k] {
        0.0 => "k = 1",
        1.0 => "k = 0",
        _ => "both k = 0 and k = 1",
    };
    let finding = format!(
        "with {} ({} in all), {} of experiments rule out {wrong}",
        size_text(experiment, size),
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

pub(crate) fn text(power @ Power { experiment, runs: options, sizes: by_size, .. }: &Power) -> String {
    let mut text = format!(
        "Assuming {}\n{}; {} of each size, with {}% profile intervals\n",
        assumed_text(experiment),
        counted(experiment.problem.data.conditions.len() as u64, "condition"),
        counted(options.count, "simulated experiment"),
        significant(100.0 * options.confidence, 6),
    );
    for size in by_size {
        let headers = ["", "median interval", "median width", "bounded", "covers"];
        let mut rows = vec![headers.map(str::to_owned).to_vec()];
        rows.extend(size.intervals.iter().map(|interval| {
            let ends = format!("{} to {}", number(interval.low), number(interval.high));
            vec![
                interval.name.clone(),
                ends,
                significant(interval.width, 3),
                percent(interval.bounded),
                percent(interval.coverage),
            ]
        }));
        text +=
            &format!("\n{}, {} in all\n{}", size_text(experiment, size), count(size.total_trials as u64), table(&rows));
        for term in &size.terms {
            let claim = claim(term.term, &term.parameter, term.column.as_deref(), &experiment.problem.data);
            text += &format!("  {} of experiments show that {claim}\n", percent(term.shown));
        }
        if let Some(k) = size.k {
            let (zero, one) = (percent(k.rules_out_0), percent(k.rules_out_1));
            text += &format!("  k = 0 is ruled out in {zero} of experiments, and k = 1 in {one}\n");
        }
        if size.failed > 0 {
            text += &format!("  {} could not be fitted, and count as ruling nothing out\n", size.failed);
        }
    }
    text += "\nbounded: the data end the interval, and not the search range. covers: it holds the assumed value.\n";
    text + &verdict(power).map(|verdict| format!("\n{verdict}\n")).unwrap_or_default()
}

pub(crate) fn json(power @ Power { experiment, runs: options, sizes: by_size, warnings }: &Power) -> Value {
    let interval = |ExpectedInterval { name, low, high, width, bounded, coverage }: &ExpectedInterval| {
        (name.clone(), json!({"low": low, "high": high, "width": width, "bounded": bounded, "coverage": coverage}))
    };
    let size = |size: &PowerAtSize| {
        json!({
            "trials": size.trials,
            "total_trials": size.total_trials as u64,
            "animals": size.animals,
            "terms": size.terms,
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
    json["runs"] = json!(options.count);
    json["confidence"] = json!(options.confidence);
    json["seed"] = json!(options.seed);
    json["sizes"] = by_size.iter().map(size).collect();
    json["trials_to_tell_k"] = json!(power.first_to_tell_k().map(|size| size.trials));
    json["verdict"] = json!(verdict(power));
    json
}
