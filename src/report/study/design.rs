//! A design that a search found, as text and JSON.

use serde_json::{Map, Value, json};

use super::{assumed_json, assumed_text};
use crate::data::Layout;
use crate::design::design_rows;
use crate::planning::{Aim, DesignCheck, FoundDesign};
use crate::report::json::point;
use crate::text::{about, count, counted, listed, number, percent, significant, table};

/// What success is, after "to" or a plural.
fn aim_in_words(found: &FoundDesign) -> String {
    match &found.aim {
        Aim::Accounts | Aim::Models(..) => format!("rule out {}", listed(&found.rivals)),
        Aim::Narrow(name, Some(within)) => {
            format!("bring the interval of {name} within {} of its value", number(*within))
        }
        Aim::Narrow(name, None) => format!("narrow the interval of {name}"),
    }
}

/// The parameter, where only the width of its interval matters.
fn narrowest(found: &FoundDesign) -> Option<&str> {
    if let Aim::Narrow(name, None) = &found.aim { Some(name) } else { None }
}

fn width(check: &DesignCheck) -> String {
    check.width.map_or_else(|| "unknown".to_owned(), |width| significant(width, 3))
}

pub(crate) fn verdict(found: &FoundDesign) -> String {
    let (checks, unit) = (&found.checks, found.unit);
    let size = format!("{} {}{unit}", count(found.total), if found.done > 0 { "more " } else { "" });
    let achieved = checks.found.as_ref().map(|own| match (narrowest(found), &checks.start) {
        (Some(name), start) => {
            let start =
                start.as_ref().map(|it| format!("; the starting design's {} give {}", count(it.total), width(it)));
            format!("{size} give {name} an interval {} wide{}.", width(own), start.unwrap_or_default())
        }
        (None, start) => {
            let start = start
                .as_ref()
                .map(|it| format!("; the starting design's {} do so in {}", count(it.total), percent(it.power)));
            let (aim, power) = (aim_in_words(found), percent(own.power));
            format!("{size} {aim} in {power} of simulated experiments{}.", start.unwrap_or_default())
        }
    });
    let unchecked = found.needed.filter(|_| achieved.is_none() && narrowest(found).is_none()).map(|needed| {
        let (needed, aim, power) = (about(needed), aim_in_words(found), percent(found.wanted));
        format!(
            "By a large-sample approximation, about {needed} {unit} in these proportions {aim} with a power of {power}."
        )
    });
    let gain = found.gain.map(|gain| match gain {
        f64::INFINITY => format!("No number of {unit} in the starting design's conditions would do as well."),
        ..1.05 => "The starting design does about as well for its size.".to_owned(),
        _ => {
            let times = if gain < 10.0 { significant(gain, 2) } else { about(gain) };
            format!("The starting design needs about {times} times as many {unit} to do as well.")
        }
    });
    let sentences = match &found.obstacle {
        Some(obstacle) => vec![Some(obstacle.clone()), found.advice.clone()],
        None => vec![achieved.or(unchecked), found.advice.clone(), gain],
    };
    Vec::from_iter(sentences.into_iter().flatten()).join(" ")
}

fn size_text(found: &FoundDesign) -> String {
    let sizes = found.plan.conditions.iter().map(|it| it.group_size.unwrap_or(0) as f64);
    let in_groups: f64 = sizes.zip(found.plan.trials_by_condition()).map(|(size, groups)| size * groups).sum();
    let aside = match found.animals {
        Some(animals) => format!(", as each of {} does the table's", counted(animals, "animal")),
        None if found.unit == "groups" => format!(" ({})", counted(in_groups as u64, "animal")),
        None => String::new(),
    };
    let optimum = match found.is_best {
        true => "No allowed design of this size tells more".to_owned(),
        false => {
            format!("It tells at least {}% as much as the best design of this size", (100.0 * found.efficiency).floor())
        }
    };
    format!("  {} {} in all{aside}. {optimum}.\n", count(found.total), found.unit)
}

fn checks_text(found: &FoundDesign) -> String {
    let checks = &found.checks;
    let Some(own) = &checks.found else { return String::new() };
    let rivals = if own.rules_out.len() > 1 && own.width.is_none() { &own.rules_out[..] } else { &[] };
    let row = |name: &str, check: Option<&DesignCheck>, across: &Option<DesignCheck>| {
        let (check, mut cells) = (check?, Vec::new());
        cells.extend([name.to_owned(), count(check.total)]);
        cells.extend(check.rules_out.iter().take(rivals.len()).map(|it| percent(it.1)));
        cells.extend(own.width.filter(|_| narrowest(found).is_none()).map(|_| width(check)));
        let result = |check: &DesignCheck| if narrowest(found).is_some() { width(check) } else { percent(check.power) };
        cells.extend([Some(check), across.as_ref()].into_iter().flatten().map(result));
        Some(cells)
    };
    let mut headers = vec![String::new(), found.unit.to_owned()];
    headers.extend(rivals.iter().map(|(name, _)| format!("rules out {name}")));
    headers.extend(own.width.map(|_| "median width".to_owned()));
    headers.extend(narrowest(found).is_none().then(|| "power".to_owned()));
    headers.extend(checks.found_across.as_ref().map(|_| "across all values".to_owned()));
    let rows = [
        Some(headers),
        row("this design", Some(own), &checks.found_across),
        row("starting design", checks.start.as_ref(), &checks.start_across),
    ];
    let done = if found.done > 0 {
        format!(", with the {} {} already run", count(found.done), found.unit)
    } else {
        String::new()
    };
    let runs = counted(found.runs.count, "simulated experiment");
    format!("\nChecked on {runs} each{done}\n{}", table(&Vec::from_iter(rows.into_iter().flatten())))
}

pub(crate) fn text(found: &FoundDesign) -> String {
    let others = match found.other_values.len() {
        0 => String::new(),
        sets => format!(", and {} of values", counted(sets as u64, "other set")),
    };
    let seen = found.plan.seen_in_words();
    let mut text = format!(
        "Assuming {}{others}\nAim: to {}, with up to {} {seen} at an option\n",
        assumed_text(&found.experiment),
        aim_in_words(found),
        number(found.max_count)
    );
    if found.total > 0 {
        text += &format!("\n{}{}{}", table(&design_rows(&found.plan)), size_text(found), checks_text(found));
    }
    text + &Some(verdict(found)).filter(|it| !it.is_empty()).map(|it| format!("\n{it}\n")).unwrap_or_default()
}

pub(crate) fn json(found: &FoundDesign) -> Value {
    let check = |check: &Option<DesignCheck>| {
        check.as_ref().map(|DesignCheck { total, power, rules_out, width }| {
            let rules_out = Map::from_iter(rules_out.iter().map(|(name, chance)| (name.clone(), json!(chance))));
            let has_power = narrowest(found).is_none();
            json!({"total": total, "power": has_power.then_some(power), "rules_out": has_power.then_some(rules_out), "width": width})
        })
    };
    let (rows, checks) = (design_rows(&found.plan), &found.checks);
    let is_text = |header: &String| header.starts_with("type_") || found.plan.names.factor(header).is_some();
    let cell = |(header, cell): (&String, &String)| {
        (header.clone(), cell.parse().ok().filter(|_| !is_text(header)).map_or_else(|| json!(cell), Value::Number))
    };
    let values = |values: &Vec<f64>| point(&found.experiment.problem.model, values, 0.0)["params"].take();
    let mut json = assumed_json(&found.experiment, &found.warnings);
    json["other_params"] = found.other_values.iter().map(values).collect();
    json["aim"] = match &found.aim {
        Aim::Accounts => json!({"kind": "k", "rivals": found.rivals}),
        Aim::Models(..) => json!({"kind": "models", "rivals": found.rivals}),
        Aim::Narrow(name, within) => json!({"kind": "narrow", "parameter": name, "within": within}),
    };
    json["answerable"] = json!(found.obstacle.is_none());
    json["design"] = rows[1..].iter().map(|row| Value::Object(rows[0].iter().zip(row).map(cell).collect())).collect();
    json["shares"] = json!(found.plan.layout == Layout::Shares);
    json["unit"] = json!(found.unit);
    json["total"] = json!(found.total);
    json["done"] = json!(found.done);
    json["animals"] = json!(found.animals);
    json["max_count"] = json!(found.max_count);
    json["divergence"] = json!(found.divergence);
    json["efficiency"] = json!(found.efficiency);
    json["is_best"] = json!(found.is_best);
    json["wanted_power"] = json!(narrowest(found).is_none().then_some(found.wanted));
    json["approximate_total"] = json!(found.needed.map(f64::ceil));
    json["gain"] = json!(found.gain);
    json["checks"] = json!({
        "design": check(&checks.found),
        "design_across_values": check(&checks.found_across),
        "start": check(&checks.start),
        "start_across_values": check(&checks.start_across),
    });
    json["runs"] = json!(found.runs.count);
    json["confidence"] = json!(found.runs.confidence);
    json["seed"] = json!(found.runs.seed);
    json["verdict"] = json!(verdict(found));
    json
}
