//! The report of a posterior.

use super::fit::{ending, warnings};
use super::page::Page;
use super::provenance::Provenance;
use crate::plot::{self, Prediction};
use crate::posterior::Posterior;
use crate::posterior::predictive::PredictiveCheck;
use crate::report::posterior as words;
use crate::text::{count, p_value};

pub(crate) fn posterior_report(
    provenance: &Provenance,
    posterior: &Posterior,
    check: &PredictiveCheck,
    option_names: &[String],
) -> String {
    let fit = &posterior.fit;
    let mut page =
        Page::new(&format!("Posterior of {} given {}", fit.problem.model.name, provenance.data)).naming(option_names);
    page.paragraph(&format!("{}.", words::title(posterior)));
    if let Some(verdict) = words::verdict(posterior) {
        page.heading(2, "Verdict");
        page.finding(&verdict);
        page.small_print("The three accounts were equally probable before the data.");
    }
    if !posterior.marginals.is_empty() {
        page.heading(2, "Estimates");
        page.table(&words::estimates(posterior));
    }
    page.small_print(&words::method(posterior));
    warnings(&mut page, 2, &posterior.warnings);
    if !posterior.priors.each.is_empty() {
        page.heading(2, "The posterior");
        page.figure(&plot::posterior(posterior), "A long bright band means that two parameters trade off.");
    }
    page.heading(2, "Posterior predictive check");
    page.paragraph(&format!(
        "{} data sets were simulated, each from a draw of the posterior. A small share of them with as large a \
         deviance as the data would speak against the model: {}.",
        count(check.simulations as u64),
        p_value(check.p_value)
    ));
    page.figure(&plot::predictive(check), "If the model is right, about 95% of the points lie within their bars.");
    page.figure(
        &plot::fit(&fit.problem.data, &Prediction::best(fit)),
        "The observed shares, and the model at its best fit.",
    );
    ending(page, provenance, fit, &words::methods(posterior))
}
