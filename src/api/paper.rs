//! The paper's figures and claims, recomputed.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Context, presented};
use crate::paper::{Claim, Folder, Set, Sources, Study};
use crate::random::DEFAULT_SEED;
use crate::report::json::FORMAT;
use crate::spelling::RUNS;
use crate::{Result, Warning};

/// What to recompute the paper from. A data set that has no file is simulated at the paper's values.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PaperOptions {
    /// Write each figure as a PNG too.
    pub png: bool,
    /// The same seed gives the same simulated data.
    pub seed: u64,
    /// The draws of simulated data on which each claim is judged.
    pub runs: usize,
    /// Shares of time, or choices.
    pub zebrafish: Option<PathBuf>,
    /// Choices, or counts of them.
    pub ants: Option<PathBuf>,
    /// The final splits of groups, between like options.
    pub sticklebacks: Option<PathBuf>,
    /// The same with a predator at x.
    pub predator: Option<PathBuf>,
    /// The same with replicas that differ in looks.
    pub replica_types: Option<PathBuf>,
}

impl Default for PaperOptions {
    fn default() -> Self {
        let [zebrafish, ants, sticklebacks, predator, replica_types] = Default::default();
        Self { png: false, runs: 20, seed: DEFAULT_SEED, zebrafish, ants, sticklebacks, predator, replica_types }
    }
}

impl PaperOptions {
    /// The most [`Self::runs`].
    pub const MAX_RUNS: usize = 10_000;
}

/// The paper's claims, judged.
pub struct Paper {
    seed: u64,
    index: PathBuf,
    claims: Vec<Claim>,
    warnings: Vec<Warning>,
}

/// Writes `index.html`, `claims.json`, and an SVG and a CSV of each figure into `folder`.
///
/// # Errors
/// [`Error::Data`](crate::Error::Data) for a file that does not suit its data set. A claim that fails is no error.
pub fn paper(folder: &Path, options: &PaperOptions, context: &Context) -> Result<Paper> {
    context.run(|| {
        RUNS.check(options.runs, 1..=PaperOptions::MAX_RUNS)?;
        let files = [
            (Set::Zebrafish, &options.zebrafish),
            (Set::Ants, &options.ants),
            (Set::Sticklebacks, &options.sticklebacks),
            (Set::Predator, &options.predator),
            (Set::ReplicaTypes, &options.replica_types),
        ];
        let files = Vec::from_iter(files.into_iter().filter_map(|(set, path)| Some((set, path.as_deref()?))));
        let study = Study {
            backend: context.open_backend()?,
            sources: Sources::new(&files, options.seed)?,
            runs: options.runs,
        };
        let folder = Folder::create(folder, options.png, &Vec::from_iter(files.iter().map(|(_, path)| *path)))?;
        let index = folder.index().to_owned();
        let claims = folder.fill(&study)?;
        let warnings = [study.sources.warnings(), study.backend.warnings()].concat();
        Ok(Paper { seed: options.seed, index, claims, warnings })
    })
}

impl Paper {
    /// The page with the figures and the claims in full.
    pub fn index(&self) -> &Path {
        &self.index
    }

    /// The claims, in the order of the page.
    pub fn claims(&self) -> &[Claim] {
        &self.claims
    }

    /// Caveats on the files and the backend.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn json(&self) -> Value {
        json!({
            "format": FORMAT,
            "version": env!("CARGO_PKG_VERSION"),
            "seed": self.seed,
            "index": self.index.display().to_string(),
            "claims": Vec::from_iter(self.claims.iter().map(Claim::json)),
            "warnings": self.warnings,
        })
    }

    fn text(&self) -> String {
        format!("{}The figures and the claims in full: {}\n", Claim::text(&self.claims), self.index.display())
    }
}

presented!(Paper, json: Paper::json, text: Paper::text);
