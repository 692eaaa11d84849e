//! The paper's claims, each computed and judged by a stated criterion.

mod fits;
mod models;
mod rule;
mod weber;

use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::sources::Basis;
use super::{Set, Study};
use crate::report::json::FORMAT;
use crate::{Result, parallel};

/// A claim on simulated data is reproduced if its criterion is met in this share of the draws: the customary power.
const REPRODUCED: f64 = 0.8;

/// A claim, and what computing it once gave.
struct Finding {
    /// Its key for scripts.
    id: &'static str,
    claim: &'static str,
    paper: String,
    criterion: String,
    computed: String,
    holds: bool,
    /// The numbers behind `computed`.
    values: Vec<(String, f64)>,
}

/// One of the paper's claims, and what computing it gave.
pub struct Claim {
    /// On the first draw, if the data are simulated.
    finding: Finding,
    pub(super) basis: Basis,
    /// In how many of the `runs` the criterion was met.
    met: usize,
    runs: usize,
}

type Check = fn(&Study) -> Result<Vec<Finding>>;

pub(super) const CHECKS: [ClaimCheck; 13] = [
    ClaimCheck(&[], rule::counting_limit),
    ClaimCheck(&[], rule::plateau),
    ClaimCheck(&[], weber::in_the_model),
    ClaimCheck(&[], rule::reduction),
    ClaimCheck(&[], rule::difference_rule),
    ClaimCheck(&[], models::three_pairs),
    ClaimCheck(&[], models::mechanisms),
    ClaimCheck(&[Set::Zebrafish], fits::zebrafish),
    ClaimCheck(&[Set::Ants], fits::ants),
    ClaimCheck(&[Set::Ants], weber::in_the_data),
    ClaimCheck(&[Set::Sticklebacks], fits::sticklebacks),
    ClaimCheck(&[Set::Sticklebacks], fits::any_k),
    ClaimCheck(&[Set::Ants], fits::pairs),
];

/// A computation, after the data that it uses.
pub(super) struct ClaimCheck(&'static [Set], Check);

impl ClaimCheck {
    pub(super) fn claims(&self, study: &Study) -> Result<Vec<Claim>> {
        let basis = study.sources.basis(self.0);
        let runs = if basis.is_simulated() { study.runs } else { 1 };
        let mut draws = parallel::try_map_indices(runs, |run| {
            self.1(&Study { sources: study.sources.redrawn(run)?, backend: Arc::clone(&study.backend), runs })
        })?;
        let met = Vec::from_iter((0..draws[0].len()).map(|at| draws.iter().filter(|draw| draw[at].holds).count()));
        Ok(draws
            .swap_remove(0)
            .into_iter()
            .zip(met)
            .map(|(finding, met)| Claim { finding, basis, met, runs })
            .collect())
    }
}

impl Claim {
    /// Its key in `claims.json`.
    pub fn id(&self) -> &str {
        self.finding.id
    }

    /// Whether it met its criterion; on simulated data, in at least 80% of the draws.
    pub fn holds(&self) -> bool {
        self.share() >= REPRODUCED
    }

    /// The share of the draws in which it met its criterion; 0 or 1 unless the data are simulated.
    pub fn share(&self) -> f64 {
        self.met as f64 / self.runs as f64
    }

    pub(crate) fn json(&self) -> Value {
        let Finding { id, claim, paper, criterion, computed, values, .. } = &self.finding;
        let values: Map<String, Value> = values.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
        json!({
            "claim": claim, "paper": paper, "computed": computed, "holds": self.holds(), "criterion": criterion,
            "basis": self.basis, "simulated": self.basis.is_simulated(), "id": id, "values": values, "format": FORMAT,
            "runs": self.runs, "share": self.share(),
        })
    }

    fn verdict(&self) -> String {
        let word = if self.holds() { "yes" } else { "NO" };
        if self.basis.is_simulated() { format!("{word}, {} of {}", self.met, self.runs) } else { word.to_owned() }
    }

    /// A table of these claims in full, with its header.
    pub(super) fn rows<'a>(claims: impl Iterator<Item = &'a Self>) -> Vec<Vec<String>> {
        let row = |one: &'a Self| {
            let Finding { claim, paper, criterion, computed, .. } = &one.finding;
            [*claim, paper, computed, criterion, &one.verdict()].map(String::from)
        };
        let header = ["Claim", "The paper", "Computed", "Criterion", "Holds"].map(String::from);
        std::iter::once(header).chain(claims.map(row)).map(Vec::from).collect()
    }

    /// A line for each claim, and what was found for those that do not hold.
    pub(crate) fn text(claims: &[Self]) -> String {
        let mut rows = vec![["holds", "rests on", "claim"].map(String::from).to_vec()];
        for one in claims {
            rows.push([&one.verdict(), one.basis.name(), one.finding.claim].map(String::from).to_vec());
        }
        let reasons = claims.iter().filter(|one| !one.holds()).map(|Self { finding, basis, met, runs }| {
            let Finding { claim, criterion, computed, .. } = finding;
            if basis.is_simulated() {
                format!(
                    "\nNot reproduced: {claim}\n  criterion   {criterion}\n  met in      {met} of {runs} simulated data \
                     sets\n  first draw  {computed}\n"
                )
            } else {
                format!("\nDoes not hold: {claim}\n  criterion  {criterion}\n  computed   {computed}\n")
            }
        });
        crate::text::table(&rows) + &String::from_iter(reasons) + "\n" + &Self::summary(claims) + "\n"
    }

    pub(super) fn summary(claims: &[Self]) -> String {
        let holding = claims.iter().filter(|one| one.holds()).count();
        let caveat = match claims.iter().filter(|one| one.basis.is_simulated()).count() {
            0 => String::new(),
            simulated => format!(" {simulated} rest on simulated data: they check consistency, and not the biology."),
        };
        format!("{holding} of {} claims hold.{caveat}", claims.len())
    }
}

fn named<const N: usize>(values: [(&str, f64); N]) -> Vec<(String, f64)> {
    values.map(|(name, value)| (name.to_owned(), value)).into()
}

/// The largest of `values`; NaN if one is, or if there are none, so that no criterion passes by default.
fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().reduce(|most, next| if next > most || next.is_nan() { next } else { most }).unwrap_or(f64::NAN)
}
