//! The folder behind `--out`.

use std::path::Path;

use serde_json::Value;

use super::claims::CHECKS;
use super::figures::{self, FIGURES};
use super::page::page;
use super::{Claim, Study};
use crate::output::OutputFile;
use crate::plot::Figure;
use crate::progress::{Stage, Steps};
use crate::spelling::OUT;
use crate::{Error, Result};

/// Every file to be written, checked before the work.
pub(crate) struct Folder {
    index: OutputFile,
    claims: OutputFile,
    extensions: &'static [&'static str],
    /// For each figure, a file with each extension.
    figures: Vec<Vec<OutputFile>>,
}

impl Folder {
    /// Makes the folder if need be. No file in it may be one of `inputs`.
    pub(crate) fn create(path: &Path, png: bool, inputs: &[&Path]) -> Result<Self> {
        if path.exists() && !path.is_dir() {
            return Err(Error::Usage(format!("{} is a file; {OUT} takes the name of a folder", path.display())));
        }
        std::fs::create_dir_all(path).map_err(Error::io("make the folder", path))?;
        let extensions: &[&str] = if png { &["svg", "csv", "png"] } else { &["svg", "csv"] };
        let file = |name: &str| OutputFile::create(&path.join(name), inputs);
        let figures = FIGURES.iter().map(|listed| extensions.iter().map(|end| file(&listed.file(end))).collect());
        let figures = figures.collect::<Result<_>>()?;
        Ok(Self { index: file("index.html")?, claims: file("claims.json")?, extensions, figures })
    }

    pub(crate) fn index(&self) -> &Path {
        self.index.path()
    }

    /// Computes everything and only then writes, so that a failure leaves an earlier run's files as they were.
    pub(crate) fn fill(self, study: &Study) -> Result<Vec<Claim>> {
        let (mut claims, mut figures) = (Vec::new(), Vec::new());
        let steps = Steps::begin(Stage::Paper, (CHECKS.len() + 2 * FIGURES.len()) as u64);
        for check in &CHECKS {
            claims.extend(steps.one(|| check.claims(study))?);
        }
        for listed in &FIGURES {
            figures.push(steps.one(|| listed.figure(study))?);
        }

        let content = |figure: &Figure, extension: &str, uses| match extension {
            "svg" => Ok(figure.svg().into_bytes()),
            "png" => figure.png(),
            _ => Ok(figures::table(figure, study.sources.basis(uses)).into_bytes()),
        };
        let contents = steps.try_map(figures.len(), |at| {
            self.extensions
                .iter()
                .map(|extension| content(&figures[at], extension, FIGURES[at].uses))
                .collect::<Result<Vec<_>>>()
        })?;
        for (file, content) in self.figures.into_iter().flatten().zip(contents.iter().flatten()) {
            file.finish_with(content)?;
        }
        self.claims.finish_with(format!("{:#}\n", Value::from_iter(claims.iter().map(Claim::json))).as_bytes())?;
        self.index.finish_with(page(study, &claims, &figures, self.extensions).as_bytes())?;
        Ok(claims)
    }
}
