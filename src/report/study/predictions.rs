//! A model's predictions as text, JSON and CSV.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::{assumed_json, assumed_text};
use crate::data::{Condition, Layout, Observations};
use crate::design::{ConditionColumns, write_row};
use crate::study::{Prediction, Predictions};
use crate::text::{number, significant, table};

fn probability_headers(plan: &Observations) -> Vec<String> {
    match plan.layout {
        Layout::Options => plan.names.options.iter().map(|label| format!("p_{label}")).collect(),
        _ => vec!["p_x".to_owned(), "p_y".to_owned()],
    }
}

pub(crate) fn text(predictions @ Predictions { experiment, .. }: &Predictions) -> String {
    let plan = &experiment.problem.data;
    let columns = ConditionColumns::new(plan);
    let headers = match plan.layout {
        Layout::Groups => vec!["first p_x".to_owned(), "chance that 0, 1, 2, … end at x".to_owned()],
        _ => probability_headers(plan),
    };
    let mut rows = vec![[columns.headers.clone(), headers].concat()];
    for (condition, Prediction { choice, splits, .. }) in plan.conditions.iter().zip(&predictions.conditions) {
        let cells = match splits {
            Some(splits) => {
                vec![significant(choice[0], 4), Vec::from_iter(splits.iter().map(|p| format!("{p:.3}"))).join(" ")]
            }
            None => choice.iter().map(|&p| significant(p, 4)).collect(),
        };
        rows.push([columns.cells(condition), cells].concat());
    }
    let derived = predictions.derived.iter().filter_map(|derived| {
        Some(vec![derived.name.to_owned(), number(derived.value()?), derived.meaning.to_owned()])
    });
    let derived = table(&Vec::from_iter(derived));
    let gap = if derived.is_empty() { "" } else { "\n" };
    let whom = whom(predictions).map(|whom| format!("\nFor {whom}")).unwrap_or_default();
    format!("{}{whom}\n\n{}{gap}{derived}", assumed_text(experiment), table(&rows))
}

fn whom(predictions: &Predictions) -> Option<String> {
    predictions.experiment.problem.model.varies().then(|| predictions.whom.to_string())
}

pub(crate) fn json(predictions @ Predictions { experiment, warnings, .. }: &Predictions) -> Value {
    let plan = &experiment.problem.data;
    let mut json = assumed_json(experiment, warnings);
    if plan.layout == Layout::Options {
        json["options"] = json!(plan.names.options);
    }
    if let Some(whom) = whom(predictions) {
        json["whom"] = json!(whom);
    }
    let derived = predictions.derived.iter().map(|derived| (derived.name.to_owned(), json!(derived.value())));
    json["derived"] = Map::from_iter(derived).into();
    let each = plan.conditions.iter().zip(&predictions.conditions);
    json["predictions"] = each.map(|(condition, prediction)| prediction_json(plan, condition, prediction)).collect();
    json
}

fn prediction_json(plan: &Observations, condition: &Condition, prediction: &Prediction) -> Value {
    let mut json = match (&condition.seen[..], &prediction.choice[..]) {
        ([n_x, n_y], [p_x, p_y]) => json!({"n_x": n_x, "n_y": n_y, "p_x": p_x, "p_y": p_y}),
        (n, p) => json!({"n_x": null, "n_y": null, "p_x": null, "p_y": null, "n": n, "p": p}),
    };
    if let Some(splits) = &prediction.splits {
        json["group_size"] = json!(condition.group_size);
        for (key, kind) in ["type_x", "type_y"].into_iter().zip(condition.types) {
            json[key] = json!(kind.map(|kind| &plan.names.replica_types[kind]));
        }
        json["splits"] = json!(splits);
    }
    if !prediction.columns.is_empty() {
        let columns = plan.names.covariates.iter().cloned().zip(condition.covariates.iter().map(|&value| json!(value)));
        let levels = plan.names.levels_in(condition).map(|(column, level)| (column.to_owned(), json!(level)));
        json["columns"] = Map::from_iter(columns.chain(levels)).into();
    }
    json
}

/// A row for each condition, or for groups one for each final split.
pub(crate) fn csv(predictions @ Predictions { experiment, .. }: &Predictions, out: &mut dyn Write) -> io::Result<()> {
    let plan = &experiment.problem.data;
    let columns = ConditionColumns::new(plan);
    let out = &mut csv::Writer::from_writer(out);
    match plan.layout {
        Layout::Groups => write_row(out, &columns.headers, &["went_x", "probability"])?,
        _ => write_row(out, &[columns.headers.clone(), probability_headers(plan)].concat(), &[])?,
    }
    // Debug formatting is exact, and scientific for tiny numbers.
    let exact = |p: &f64| format!("{p:?}");
    for (condition, Prediction { choice, splits, .. }) in plan.conditions.iter().zip(&predictions.conditions) {
        let cells = columns.cells(condition);
        match splits {
            Some(splits) => (0..)
                .zip(splits)
                .try_for_each(|(went_x, p): (usize, _)| write_row(out, &cells, &[&went_x.to_string(), &exact(p)]))?,
            None => write_row(out, &[cells, choice.iter().map(exact).collect()].concat(), &[])?,
        }
    }
    out.flush()
}
