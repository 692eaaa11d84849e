//! The report of a fit.

use super::{Page, Provenance};
use crate::data::Layout;
use crate::inference::{Fit, Groups};
use crate::landscape::Overview;
use crate::spelling::BOOTSTRAP;

use crate::plot::{self, Fitted, Prediction};
use crate::report::fit::methods::{self, CITATION};
use crate::report::fit::{terms, text as words};
use crate::text::count;
use crate::warning::Warning;

/// All that a fit found. `overviews` has the landscapes of `fit`, then those of each of its groups.
pub(crate) fn fit_report(
    provenance: &Provenance,
    fit: &Fit,
    overviews: &[Overview],
    option_names: &[String],
) -> String {
    let mut page = Page::new(&format!("Fit of {} to {}", fit.problem.model.name, provenance.data)).naming(option_names);
    if let Some(grouped @ Groups { header, fits: groups, .. }) = &fit.groups {
        page.finding(&words::group_test(fit, grouped));
        page.figure(&plot::fits_by_group(&Fitted::groups(grouped, false)), "Each group's data against its own fit.");
        for (index, (value, fit)) in groups.iter().enumerate() {
            page.heading(2, &format!("{header} = {value}"));
            results(&mut page, 3, fit, overviews.get(index + 1));
        }
        page.heading(2, "All rows");
    }
    results(&mut page, if fit.groups.is_some() { 3 } else { 2 }, fit, overviews.first());
    ending(page, provenance, fit, &methods::of_fit(fit))
}

fn results(page: &mut Page, level: u8, fit: &Fit, overview: Option<&Overview>) {
    let (data, model) = (&fit.problem.data, Prediction::best(fit));
    page.paragraph(&format!("{}.", words::title(fit)));
    let findings = words::social_effect(fit)
        .into_iter()
        .chain(terms::tests(fit))
        .chain(fit.verdict.as_ref().map(|it| it.summary.clone()));
    let findings = Vec::from_iter(findings);
    if !findings.is_empty() {
        page.heading(level, "Verdict");
        findings.iter().for_each(|finding| page.finding(finding));
    }
    page.heading(level, "Estimates");
    page.table(&words::estimates(fit));
    words::notes(fit).iter().for_each(|note| page.small_print(note));
    warnings(page, level, &fit.warnings);

    page.heading(level, "The data against the fit");
    page.figure(&plot::fit(data, &model), "The observed shares, and the model at its best fit.");
    if !fit.individuals.is_empty() {
        page.heading(level, "The individuals");
        page.figure(
            &plot::animals(fit, false),
            "Each one's own estimate rests on its choices and on the fitted population.",
        );
    }
    page.heading(level, "Residuals");
    if fit.goodness.is_some() {
        page.paragraph(&format!("Goodness of fit: {}", words::goodness(fit)));
    }
    let reading = if data.layout == Layout::Shares {
        "If the model is right, the residuals scatter around 0 with no trend."
    } else {
        "If the model is right, the residuals scatter around 0 with no trend, and about 95% lie between the dashed lines."
    };
    page.figure(&plot::residuals(data, &model.of_own_animals(&fit.problem)), reading);

    if let Some(Overview { corner: Some(corner), profiles }) = overview {
        page.heading(level, "Which parameters fit");
        page.figure(
            &plot::landscape(corner),
            "The misfit along each parameter and over each pair. A long bright valley means that two \
             parameters trade off; a region that reaches a panel's edge is not closed on that side.",
        );
        if !profiles.is_empty() {
            page.figure(&plot::profiles(profiles), "The misfit along each further parameter.");
        }
    }
    page.heading(level, "Bootstrap distributions");
    match fit.bootstrap.as_ref().filter(|bootstrap| !bootstrap.intervals.is_empty()) {
        Some(bootstrap) => {
            let resamples = count(bootstrap.samples.len() as u64);
            page.figure(&plot::bootstrap(bootstrap), &format!("The fits of {resamples} resamples of the data."));
        }
        None => page.paragraph(&format!(
            "No value was bootstrapped. Add {} to see how the estimates vary.",
            BOOTSTRAP.with(1000)
        )),
    }
}

pub(super) fn warnings(page: &mut Page, level: u8, warnings: &[Warning]) {
    page.heading(level, "Warnings");
    if warnings.is_empty() {
        page.paragraph("None.");
    }
    warnings.iter().for_each(|warning| page.warning(&warning.message));
}

/// Adds the `methods` and what is needed to repeat the work, and returns the whole page.
pub(super) fn ending(mut page: Page, provenance: &Provenance, fit: &Fit, methods: &str) -> String {
    page.heading(2, "Methods, for a paper");
    page.passage(methods);
    page.small_print("Add how the data were collected, and which rows were left out.");
    page.heading(2, "To repeat this");
    page.verbatim(&provenance.command);
    page.small_print("Files are named without their folders.");
    let mut facts = vec![
        ("Version", format!("{} {}", env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"))),
        ("Seed", fit.seed.to_string()),
        ("Backend", fit.backend.name.clone()),
        ("Data", provenance.data.clone()),
    ];
    facts.extend(provenance.file_hash.clone().map(|hash| ("SHA-256 of the file", hash)));
    facts.extend([
        ("SHA-256 of the counts", fit.problem.data.fingerprint(false)),
        ("The rule to cite", CITATION.to_owned()),
    ]);
    page.facts(&facts);
    provenance.without_folders(page.finish())
}
