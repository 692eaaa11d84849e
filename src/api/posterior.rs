//! The posterior of a model's parameters, and its evidence.

use std::io::{self, Write};

use super::fit::complete_warnings;
use super::model::{ModelOptions, read_for};
use super::{Context, presented};
use crate::data::Data;
use crate::posterior::{Accounts, Evidence, Marginal, Posterior, PosteriorOptions};
use crate::report::posterior as report;
use crate::{Result, Warning};

/// Integrates the likelihood over the priors.
///
/// ```
/// use shoalscan::{Context, Data, ModelOptions, PosteriorOptions};
///
/// let (data, model) = (Data::path("data/simulated-ants.csv"), ModelOptions::default());
/// let options = PosteriorOptions::default().prior("k=beta(2, 2)")?;
/// let found = shoalscan::posterior(data, &model, &options, &Context::default())?;
/// assert!(found.accounts().is_some_and(|k| k.weber > 0.9));
/// # Ok::<(), shoalscan::Error>(())
/// ```
///
/// # Errors
/// Those of [`fit`](crate::fit()); [`Error::Usage`](crate::Error::Usage) for shares, and for a prior that does not suit
/// its range; [`Error::Failed`](crate::Error::Failed) where the integral cannot be found reliably.
pub fn posterior(data: Data, model: &ModelOptions, options: &PosteriorOptions, context: &Context) -> Result<Posterior> {
    context.run(|| {
        let built = model.build()?;
        let (problem, space) = model.problem(read_for(&built, data, None)?.all, built)?;
        let backend = context.open_backend()?;
        let mut found = crate::posterior::posterior(&problem, &space, &backend, options)?;
        found.fit.backend = backend.info();
        complete_warnings(&mut found.warnings, &problem, &backend);
        Ok(found)
    })
}

impl PosteriorOptions {
    /// Adds a prior, such as `k=beta(2, 2)`.
    ///
    /// # Errors
    /// [`Error::Usage`](crate::Error::Usage) if `spec` is none.
    pub fn prior(mut self, spec: &str) -> Result<Self> {
        self.priors.push(spec.parse()?);
        Ok(self)
    }
}

impl Posterior {
    /// The evidence for the model as it was asked for.
    pub fn evidence(&self) -> Evidence {
        self.integral.evidence
    }

    /// Those of the free parameters, the derived values, and the differences between levels.
    pub fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    /// The one of this name.
    pub fn marginal(&self, name: &str) -> Option<&Marginal> {
        self.marginals.iter().find(|marginal| marginal.name == name)
    }

    /// Only for the paper's rule with one free k.
    pub fn accounts(&self) -> Option<&Accounts> {
        self.accounts.as_ref()
    }

    /// Caveats on the data, the model, the priors and the integral. Read them before quoting a number.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A paragraph for a paper: the model, the priors, how the intervals were made, the version, the seed and the citation.
    pub fn methods(&self) -> String {
        report::methods(self)
    }

    /// Writes up to 4,000 independent draws as CSV.
    pub fn write_draws(&self, mut out: impl Write) -> io::Result<()> {
        report::write_draws(self, &mut out)
    }

    /// Each parameter's posterior, and that of each pair.
    #[cfg(feature = "figures")]
    pub fn figure(&self) -> crate::plot::Figure {
        crate::plot::posterior(self)
    }

    /// One HTML page with the estimates, warnings and figures, and a posterior predictive check.
    ///
    /// # Errors
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    #[cfg(feature = "figures")]
    pub fn report(&self, provenance: &crate::Provenance, context: &Context) -> Result<String> {
        self.report_naming(&[], provenance, context)
    }

    /// The same, with the options named in its figures as by [`FigureStyle::option_names`](crate::FigureStyle).
    ///
    /// # Errors
    /// Also [`Error::Usage`](crate::Error::Usage) unless there is a name for each option, or none at all.
    #[cfg(feature = "figures")]
    pub fn report_naming(
        &self,
        option_names: &[String],
        provenance: &crate::Provenance,
        context: &Context,
    ) -> Result<String> {
        context.run(|| {
            crate::FigureStyle::check_option_names(option_names, &self.fit.problem.data)?;
            let check = crate::posterior::predictive::check(self);
            Ok(crate::report::html::posterior_report(provenance, self, &check, option_names))
        })
    }
}

presented!(Posterior, json: report::json, text: report::text);
