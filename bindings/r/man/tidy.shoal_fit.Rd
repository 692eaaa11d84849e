\name{tidy.shoal_fit}
\alias{tidy.shoal_fit}
\alias{glance.shoal_fit}
\alias{augment.shoal_fit}
\title{A fit as broom's tables}
\description{Methods for the generics of broom, with the column names that broom.mixed gives an lme4 fit.}
\usage{
\method{tidy}{shoal_fit}(x, effects = c("fixed", "ran_pars"), conf.int = TRUE,
     conf.level = x$confidence, conf.method = c("profile", "bootstrap"), ...)
\method{glance}{shoal_fit}(x, ...)
\method{augment}{shoal_fit}(x, newdata = NULL, whom = c("individual", "median", "population"), ...)
}
\arguments{
  \item{x}{A fit.}
  \item{effects}{Any of \code{"fixed"}, \code{"ran_pars"} (standard deviations between animals), \code{"contrast"} (pairs of levels) and \code{"derived"}.}
  \item{conf.int, conf.level, conf.method}{Whether to give intervals, and which, as in \code{\link{confint.shoal_fit}}.}
  \item{newdata, whom}{As in \code{\link{predict.shoal_fit}}.}
  \item{...}{Not used.}
}
\value{
  \code{tidy} has \code{effect}, \code{term}, \code{estimate}, \code{p.value}, \code{conf.low} and \code{conf.high}. There
  are no standard errors, as the intervals are seldom symmetric. A slope, a standard deviation and a contrast have a
  p-value. Estimates are on their own scales, so s stands beside \code{exp()} of a regression's coefficient.

  \code{glance} has \code{nobs}, \code{npar}, \code{logLik}, \code{AIC} and \code{BIC}; for a fit by RMSE, \code{rmse} in
  place of the last three. \code{\link{logLik.shoal_fit}} says when they can be compared with another package's.

  \code{augment} adds \code{.fitted} to the data, and \code{.resid} if they have outcomes. Both are shares, as with
  \code{type.predict = "response"} for a regression. Named options get columns for each.
}
\examples{
if (requireNamespace("generics", quietly = TRUE)) {
  fit <- shoal_fit(shoal_simulate("zebrafish", layout = "counts"), model = "eq3")
  print(generics::tidy(fit))
  print(generics::glance(fit))
  head(generics::augment(fit))
}
}
