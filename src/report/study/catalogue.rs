//! The built-in models and designs.

use serde_json::{Value, json};

use crate::design::DESIGNS;
use crate::model::{Entry, Model, Parameter, Setting};
use crate::report::json::FORMAT;
use crate::spelling::DESIGN;
use crate::text::{number, table};

pub(crate) fn models(models: &[(&Entry, Model)]) -> String {
    let describe = |(entry, model): &(&Entry, Model)| {
        let steps: Vec<&str> = entry.formula.split("; ").collect();
        let (p_x, named) = steps.split_last().unwrap_or((&entry.formula, &[]));
        let named: String = named.iter().map(|step| format!("  {step};\n")).collect();
        let row = |parameter: &Parameter| {
            let default = match parameter.default {
                Setting::Fixed(value) => format!("fixed at {}", number(value)),
                Setting::Free(range) => format!("{} to {}", number(range.low), number(range.high)),
            };
            vec![format!("  {}", parameter.name), default, parameter.meaning.clone()]
        };
        let parameters = table(&Vec::from_iter(model.parameters.iter().map(row)));
        let weight = entry
            .weight
            .map(|weight| format!("  among more options, each has the weight {weight}\n"))
            .unwrap_or_default();
        format!("{}: {}\n{named}  P_x = {p_x}\n{weight}{parameters}", entry.name, entry.summary)
    };
    Vec::from_iter(models.iter().map(describe)).join("\n")
}

pub(crate) fn designs() -> String {
    let rows = DESIGNS.map(|design| vec![design.name.to_owned(), design.summary.to_owned()]);
    format!(
        "Designs, for {DESIGN}:\n{}\nEquations and figures are those of Arganda, Pérez-Escudero & de Polavieja (PNAS, 2012).\n",
        table(&rows)
    )
}

pub(crate) fn json(models: &[(&Entry, Model)]) -> Value {
    let parameter = |parameter: &Parameter| {
        let (fixed, range) = match parameter.default {
            Setting::Fixed(value) => (Some(value), None),
            Setting::Free(range) => (None, Some([range.low, range.high])),
        };
        json!({"name": parameter.name, "meaning": parameter.meaning, "fixed": fixed, "range": range})
    };
    let model = |(entry, model): &(&Entry, Model)| {
        let parameters = Vec::from_iter(model.parameters.iter().map(parameter));
        json!({"model": entry.name, "summary": entry.summary, "formula": entry.formula, "weight_formula": entry.weight, "parameters": parameters})
    };
    let designs =
        DESIGNS.map(|design| json!({"design": design.name, "summary": design.summary, "model": design.model}));
    json!({"format": FORMAT, "models": Vec::from_iter(models.iter().map(model)), "designs": designs})
}
