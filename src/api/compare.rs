//! Ranking several models on one data set.

use serde::{Deserialize, Serialize};

use super::{Context, Estimate, presented};
use crate::data::{self, Data};
use crate::model::{Model, ParameterSpec, Terms};
use crate::posterior::{Evidence, PriorSpec};
use crate::problem::Objective;
use crate::random::DEFAULT_SEED;
use crate::report::study::comparison as report;
use crate::spelling::{EVIDENCE, FOLDS, PRIOR};
use crate::study::candidates::{candidates, formula_models, named_models};
use crate::study::{self, Comparison, LeftOut, RankedModel, suitable_models};
use crate::{Error, Result, Warning};

/// Which models to compare, and how. Data that are read with a cluster column are held out by whole clusters.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CompareOptions {
    /// Built-in models; with none, all that suit the data.
    pub models: Vec<String>,
    /// Formulas for P_x. One is named `formula`, and several `formula1`, `formula2`, …
    pub formulas: Vec<String>,
    /// Formulas for one option's weight, named likewise `weight` or `weight1`, `weight2`, …
    pub weights: Vec<String>,
    /// Each term is for every model in which its parameter is free (`s`), or for one (`weber:delta`).
    pub terms: Terms,
    /// Values or ranges, for every model that has the parameter (`k=0`) or for one (`eq3:k=0`).
    pub params: Vec<ParameterSpec>,
    /// The default is the likelihood, or RMSE where the data hold only shares.
    pub objective: Option<Objective>,
    /// Folds of cross-validation; 0 for none.
    pub folds: usize,
    /// Also find each model's evidence, and its probability.
    pub evidence: bool,
    /// Priors for that, for every model in which the parameter is free (`s=…`) or for one (`eq3:s=…`).
    pub priors: Vec<PriorSpec>,
    /// The same seed gives the same folds, and the same evidence.
    pub seed: u64,
}

impl Default for CompareOptions {
    fn default() -> Self {
        let (models, formulas, weights, terms, params, evidence, priors) = Default::default();
        Self {
            models,
            formulas,
            weights,
            terms,
            params,
            evidence,
            priors,
            objective: None,
            folds: 10,
            seed: DEFAULT_SEED,
        }
    }
}

impl CompareOptions {
    /// The most [`Self::folds`].
    pub const MAX_FOLDS: usize = 1000;
}

/// Fits each model, and ranks them by AIC and on held-out data.
///
/// # Errors
/// Those of [`fit`](crate::fit()). A model that cannot be fitted is left out, and no error unless all are.
pub fn compare(mut data: Data, options: &CompareOptions, context: &Context) -> Result<Comparison> {
    context.run(|| {
        FOLDS.check(options.folds, 0..=CompareOptions::MAX_FOLDS)?;
        if options.folds == 1 {
            let two = FOLDS.with(2);
            return Err(Error::Usage(format!("one fold leaves nothing to fit; give {two} or more, or 0 for none")));
        }
        if !options.evidence && !options.priors.is_empty() {
            return Err(Error::Usage(format!("{PRIOR} is for the evidence; add {}", EVIDENCE.on())));
        }
        let (named, specs, terms) = (named_models(&options.models)?, &options.params, &options.terms);
        let formulas = [
            formula_models(&options.formulas, false, specs, terms)?,
            formula_models(&options.weights, true, specs, terms)?,
        ]
        .concat();
        // One model that has every term stands for the columns that they all need.
        let users = [&formulas[..], &[Model::named("chance")?.with_terms(terms.clone(), &[])]].concat();
        data.options = data.options.columns_for_all(&users);
        data.options.covariates.sort();
        data.options.keep_row_shares = true;
        let data = data::read_split(data, None, &|name, lack| Model::undeclared(&users, name, lack))?.all;

        let (built_in, unsuited) = if named.is_empty() {
            let (names, unsuited) = suitable_models(&data, terms);
            (names.into_iter().map(Model::named).collect::<Result<_>>()?, unsuited)
        } else {
            (named, Vec::new())
        };
        let candidates = candidates(&data, [built_in, formulas].concat(), (specs, terms), options.objective)?;
        let backend = context.open_backend()?;
        let priors = options.evidence.then(|| study::evidence::priors(&candidates, &options.priors)).transpose()?;
        let mut found = study::compare(candidates, options.folds, options.seed, &backend)?;
        priors.map_or(Ok(()), |priors| study::evidence::add(&mut found, &priors, &backend))?;
        found.left_out.splice(..0, unsuited);
        Ok(found)
    })
}

impl Comparison {
    /// The models that were fitted, best first.
    pub fn models(&self) -> &[RankedModel] {
        &self.ranked
    }

    /// The models that were not, with the reasons.
    pub fn left_out(&self) -> &[LeftOut] {
        &self.left_out
    }

    /// Which model is best, or which the data cannot separate, in a sentence.
    pub fn verdict(&self) -> String {
        report::verdict(self)
    }

    /// What may favour some models for another reason than the shape of their rule.
    pub fn caveats(&self) -> &[String] {
        &self.caveats
    }

    /// Caveats on the data and the backend.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The data against each model's best fit.
    #[cfg(feature = "figures")]
    pub fn figure(&self) -> crate::plot::Figure {
        crate::plot::studies::comparison(self)
    }
}

impl RankedModel {
    /// The model's name.
    pub fn name(&self) -> &str {
        self.candidate.problem.model.name()
    }

    /// Its best parameters, and the objective there.
    pub fn best(&self) -> Estimate {
        Estimate::new(&self.candidate.problem.model, &self.best.parameters, self.best.value)
    }

    /// Its evidence, and its probability among these models at equal prior odds, if [`CompareOptions::evidence`] was set.
    pub fn evidence(&self) -> Option<(Evidence, f64)> {
        self.weighed.as_ref().map(|weighed| (weighed.evidence, weighed.probability))
    }

    /// The objective on held-out data; none without cross-validation.
    pub fn cross_validated(&self) -> Option<f64> {
        self.held_out.as_ref().map(|held_out| held_out.loss)
    }
}

presented!(Comparison, json: report::json, text: report::text);
