//! Fitting, and what a fit tells.

use std::fmt;

use super::Estimate;
use crate::backend::Backend;
use crate::grid::Space;
use crate::inference::{self, End, Fit, FitOptions, IntervalMethod};
use crate::model::ParameterSpec;
use crate::problem::Problem;
use crate::{Result, Warning, report};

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
    /// [`Error::Usage`](crate::Error::Usage) for an unknown parameter, an impossible range or impossible options;
    /// [`Error::Failed`](crate::Error::Failed) if nothing within the ranges can explain the data;
    /// [`Error::Device`](crate::Error::Device) if the GPU fails.
    pub fn fit(&self, parameters: &[ParameterSpec], backend: &Backend, options: &FitOptions) -> Result<Fit> {
        let space = Space::new(&self.model, parameters)?;
        let mut fit = inference::fit(self, &space, backend, options, &|_, _, _| ())?;
        fit.warnings.splice(..0, self.data.warnings.iter().cloned().chain(backend.warnings()));
        Ok(fit)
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

    /// The bootstrap interval of a free parameter or a derived value, if [`FitOptions::bootstrap`] was set.
    pub fn bootstrap_interval(&self, name: &str) -> Option<BootstrapInterval> {
        let interval = self.bootstrap.as_ref()?.interval(name)?;
        Some(BootstrapInterval { low: interval.low, high: interval.high, method: interval.method })
    }

    /// Caveats on the data, the backend and the fit. Read them before quoting a number.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Everything that `shoalscan fit --json` prints, the goodness of fit and the verdict on k among it.
    pub fn to_json(&self) -> String {
        report::fit::json(self).to_string()
    }
}

/// The table that `shoalscan fit` prints, without the warnings.
impl fmt::Display for Fit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&report::fit::text(self))
    }
}
