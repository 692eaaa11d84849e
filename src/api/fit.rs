//! Fitting, and what a fit tells.

use std::io::{self, Write};

use super::model::{ModelOptions, read_for};
use super::{Context, Estimate, presented};
use crate::backend::Backend;
use crate::data::{Data, Split};
use crate::grid::Space;
use crate::inference::{
    self, Difference, End, Fit, FitOptions, Goodness, Groups, Individual, IntervalMethod, SocialEffect, TermTest,
    Verdict,
};
use crate::model::ParameterSpec;
use crate::problem::Problem;
use crate::spelling::BY;
use crate::{Error, Result, Warning, report};

/// Finds the best parameters, an interval for each, and the reasons to doubt them.
///
/// # Errors
/// Those of [`Observations::read`](crate::Observations::read) and [`Problem::fit`], and [`Error::Cancelled`].
pub fn fit(mut data: Data, model: &ModelOptions, options: &FitOptions, context: &Context) -> Result<Fit> {
    context.run(|| {
        let built = model.build()?;
        data.options.keep_row_shares = true;
        let Split { all, parts } = read_for(&built, data, options.by.as_deref())?;
        if let (Some(header), [(only, _)]) = (&options.by, &parts[..]) {
            return Err(Error::Data(format!(
                "every row has {header} = {only}, so there are no groups to compare; leave {BY} out"
            )));
        }
        let (problem, space) = model.problem(all, built)?;
        let backend = context.open_backend()?;
        let mut fit = inference::fit(&problem, &space, &backend, options)?;
        if let Some(header) = &options.by {
            let groups = inference::fit_groups(&fit, (header, parts), &model.params, &backend, options)?;
            fit.warnings = groups.warnings(&fit.warnings);
            fit.groups = Some(groups);
        }
        Ok(with_all_warnings(fit, &backend))
    })
}

fn with_all_warnings(mut fit: Fit, backend: &Backend) -> Fit {
    complete_warnings(&mut fit.warnings, &fit.problem, backend);
    fit
}

/// Adds the warnings on the data and the backend, and puts the gravest first.
pub(super) fn complete_warnings(warnings: &mut Vec<Warning>, problem: &Problem, backend: &Backend) {
    warnings.splice(..0, problem.data.warnings.iter().cloned().chain(backend.warnings()));
    warnings.sort_by_key(|warning| warning.kind.rank());
}

/// The values of one parameter that the data do not rule out, with the others refitted at each.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProfileInterval {
    /// The lowest.
    pub low: f64,
    /// The highest.
    pub high: f64,
    /// Why it goes no lower.
    pub low_end: IntervalEnd,
    /// Why it goes no higher.
    pub high_end: IntervalEnd,
}

/// Why a [`ProfileInterval`] ends where it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IntervalEnd {
    /// The data rule out values beyond it.
    Crossed,
    /// It is the parameter's natural limit.
    Bound,
    /// Its search range, or another parameter's, ended first, so the true interval is wider.
    Edge,
}

/// An interval from the fits to resampled data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BootstrapInterval {
    /// The lower end; none where the resamples set no limit.
    pub low: Option<f64>,
    /// The upper end; none where the resamples set no limit.
    pub high: Option<f64>,
    /// The method that was used: percentile where BCa is degenerate.
    pub method: IntervalMethod,
}

impl Problem {
    /// Scans a grid, refines its best basins in double precision, and finds an interval for each free parameter.
    ///
    /// `parameters` fixes some or gives their ranges; the others keep the model's defaults.
    ///
    /// # Errors
    /// [`Error::Usage`] for an unknown parameter, an impossible range or impossible options;
    /// [`Error::Failed`] if nothing within the ranges can explain the data;
    /// [`Error::Device`] if the GPU fails.
    pub fn fit(&self, parameters: &[ParameterSpec], backend: &Backend, options: &FitOptions) -> Result<Fit> {
        Context::run_plainly(|| {
            if options.by.is_some() {
                return Err(Error::Usage(format!("{BY} needs the rows, which are pooled by now; call shoalscan::fit")));
            }
            let fit = inference::fit(self, &Space::new(&self.model, parameters)?.checked(self)?, backend, options)?;
            Ok(with_all_warnings(fit, backend))
        })
    }
}

impl Fit {
    /// The best parameters, and the objective there.
    pub fn best(&self) -> Estimate {
        Estimate::new(&self.problem.model, &self.best.parameters, self.best.value)
    }

    /// A derived value such as `tau`, `alpha` or `weber_fraction`; none where it does not exist.
    pub fn derived(&self, name: &str) -> Option<f64> {
        self.derived.iter().find(|derived| derived.name == name)?.value()
    }

    /// The profile interval of a free parameter.
    pub fn profile_interval(&self, name: &str) -> Option<ProfileInterval> {
        let parameter = self.problem.model.position(name)?;
        let profile = self.profiles.iter().find(|profile| profile.parameter == parameter)?;
        let [low_end, high_end] = [profile.low_end, profile.high_end].map(|end| match end {
            End::Crossed => IntervalEnd::Crossed,
            End::Bound => IntervalEnd::Bound,
            End::Edge => IntervalEnd::Edge,
        });
        Some(ProfileInterval { low: profile.low, high: profile.high, low_end, high_end })
    }

    /// The bootstrap interval of a free parameter, a derived value or a difference, if [`FitOptions::bootstrap`] was set.
    pub fn bootstrap_interval(&self, name: &str) -> Option<BootstrapInterval> {
        let interval = self.bootstrap.as_ref()?.interval(name)?;
        Some(BootstrapInterval { low: interval.low, high: interval.high, method: interval.method })
    }

    /// Caveats on the data, the backend and the fit. Read them before quoting a number.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Whether the animals heed each other at all; only for a model with a free s.
    pub fn social_effect(&self) -> Option<&SocialEffect> {
        self.social_effect.as_ref()
    }

    /// The levels of each effect, compared in pairs; with more than four, each with the first.
    pub fn differences(&self) -> &[Difference] {
        &self.differences
    }

    /// Whether the data show each effect, slope and difference between animals.
    pub fn tests(&self) -> &[TermTest] {
        &self.tests
    }

    /// Each animal's own values, if parameters vary between clusters.
    pub fn individuals(&self) -> &[Individual] {
        &self.individuals
    }

    /// Writes those as CSV, a row for each value.
    pub fn write_individuals(&self, mut out: impl Write) -> io::Result<()> {
        report::fit::write_individuals(self, &mut out)
    }

    /// What the data say of k; only for the paper's rule with k free, and not without a social effect.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    /// How near the fit comes to the data, unless [`FitOptions::goodness`] was off.
    pub fn goodness(&self) -> Option<&Goodness> {
        self.goodness.as_ref()
    }

    /// The fit to each group and the test between them, if [`FitOptions::by`] was set.
    pub fn groups(&self) -> Option<&Groups> {
        self.groups.as_ref()
    }

    /// A paragraph for a paper: the model, the ranges, how the intervals were made, the version, the seed and the citation.
    pub fn methods(&self) -> String {
        report::fit::methods::of_fit(self)
    }

    /// Writes the fit of every bootstrap resample as CSV.
    pub fn write_samples(&self, mut out: impl Write) -> io::Result<()> {
        report::fit::write_samples(self, &mut out)
    }
}

presented!(Fit, json: report::fit::json, text: report::fit::text);

#[cfg(feature = "figures")]
mod figures {
    use super::{Context, Fit, Result};
    use crate::landscape::overview;
    use crate::plot::{self, Figure, FigureStyle};
    use crate::report::html::{Provenance, fit_report};

    impl Fit {
        /// The data against the fit; with groups, a panel for each; with animals that differ, also each of them.
        pub fn figure(&self) -> Figure {
            plot::of_fit::plain(self)
        }

        /// The same with a pointwise confidence band about each fitted curve, at the fit's confidence: from the
        /// bootstrap if there is one, else from the region that gives the profile intervals.
        ///
        /// # Errors
        /// [`Error::Usage`](crate::Error::Usage) if no parameter is free or the figure can have no curve, and
        /// [`Error::Cancelled`](crate::Error::Cancelled).
        pub fn figure_with_band(&self, context: &Context) -> Result<Figure> {
            context.run(|| plot::of_fit::with_band(self))
        }

        /// One HTML page with the estimates, warnings and figures. It scans a landscape around the fit.
        ///
        /// # Errors
        /// [`Error::Device`](crate::Error::Device) and [`Error::Cancelled`](crate::Error::Cancelled).
        pub fn report(&self, provenance: &Provenance, context: &Context) -> Result<String> {
            self.report_naming(&[], provenance, context)
        }

        /// The same, with the options named in its figures as by [`FigureStyle::option_names`].
        ///
        /// # Errors
        /// Also [`Error::Usage`](crate::Error::Usage) unless there is a name for each option, or none at all.
        pub fn report_naming(
            &self,
            option_names: &[String],
            provenance: &Provenance,
            context: &Context,
        ) -> Result<String> {
            context.run(|| {
                FigureStyle::check_option_names(option_names, &self.problem.data)?;
                let backend = context.open_backend()?;
                let groups = self.groups.iter().flat_map(|groups| &groups.fits).map(|(_, fit)| fit);
                let overview =
                    |fit: &Self| overview(&fit.problem, &fit.space, &fit.best.parameters, fit.confidence, &backend);
                let overviews = [self].into_iter().chain(groups).map(overview).collect::<Result<Vec<_>>>()?;
                Ok(fit_report(provenance, self, &overviews, option_names))
            })
        }
    }
}
