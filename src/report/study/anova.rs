//! Tests between nested fits as text and JSON.

use serde_json::{Value, json};

use crate::report::json::FORMAT;
use crate::study::{Anova, TestedFit};
use crate::text::{significant, table};

pub(crate) fn text(anova: &Anova) -> String {
    let row = |fit: &TestedFit| {
        let sizes = [fit.name.clone(), fit.free_parameters.to_string(), format!("{:.3}", fit.value)];
        let test = fit.test.iter().flat_map(|test| {
            [format!("{:.3}", test.statistic), test.degrees_of_freedom.to_string(), significant(test.p_value, 2)]
        });
        Vec::from_iter(sizes.into_iter().chain([format!("{:.1}", fit.aic)]).chain(test))
    };
    let headers = ["fit", "free", "−ln L", "AIC", "χ²", "df", "p"].map(str::to_owned).to_vec();
    let notes = anova.fits.iter().filter_map(|fit| Some(format!("\n{}: {}.", fit.name, fit.note.as_ref()?)));
    let notes = String::from_iter(notes);
    let end = if notes.is_empty() { "" } else { "\n" };
    table(&Vec::from_iter([headers].into_iter().chain(anova.fits.iter().map(row)))) + &notes + end
}

pub(crate) fn json(anova: &Anova) -> Value {
    json!({"format": FORMAT, "version": env!("CARGO_PKG_VERSION"), "fits": anova.fits})
}
