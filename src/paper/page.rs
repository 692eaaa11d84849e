//! index.html: the claims, then every figure with its caption.

use super::figures::FIGURES;
use super::sources::Basis;
use super::{Claim, Set, Study};
use crate::plot::Figure;
use crate::report::fit::methods::CITATION;
use crate::report::html::Page;

const SECTIONS: [(Basis, &str, &str); 3] = [
    (
        Basis::Model,
        "Claims about the models",
        "These follow from the equations and the published values, with no data.",
    ),
    (
        Basis::Simulated,
        "Claims checked on simulated data",
        "The data were drawn from the very model that is fitted to them. These claims therefore check that the \
         methods are consistent, and say nothing about the biology. Each is judged on many draws, and holds if \
         it meets its criterion in at least 80% of them; if not, it is not reproduced. The numbers that were \
         computed are those of the first draw.",
    ),
    (Basis::Supplied, "Claims checked on the supplied data", "These rest on the files that are named above."),
];

/// `figures` are those of [`FIGURES`], and each has a file with each of the `extensions`.
pub(super) fn page(study: &Study, claims: &[Claim], figures: &[Figure], extensions: &[&str]) -> String {
    let mut page = Page::new("The common rule of collective decisions, recomputed");
    page.paragraph(&format!("The figures and claims of {CITATION}, computed again by shoalscan."));
    page.finding(&Claim::summary(claims));
    study.sources.origins(&Set::ALL).iter().for_each(|origin| page.paragraph(origin));

    for (basis, heading, meaning) in SECTIONS {
        let rows = Claim::rows(claims.iter().filter(|claim| claim.basis == basis));
        if rows.len() > 1 {
            page.heading(2, heading);
            page.paragraph(meaning);
            page.table(&rows);
        }
    }
    page.links(&["claims.json"]);

    page.heading(2, "Figures");
    page.paragraph("They have the paper's numbers. Its drawings of the set-ups, and Fig. S12, are left out.");
    for (listed, figure) in FIGURES.iter().zip(figures) {
        page.heading(3, &format!("Fig. {}. {}", listed.number, listed.title));
        page.figure(figure, listed.caption);
        let files: Vec<String> = extensions.iter().map(|extension| listed.file(extension)).collect();
        page.links(&Vec::from_iter(files.iter().map(String::as_str)));
    }

    page.heading(2, "How this was made");
    page.facts(&[
        ("Version", format!("{} {}", env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"))),
        ("Seed", study.sources.seed.to_string()),
    ]);
    page.finish()
}
