\name{coef.shoal_fit}
\alias{coef.shoal_fit}
\alias{confint.shoal_fit}
\alias{logLik.shoal_fit}
\alias{nobs.shoal_fit}
\alias{summary.shoal_fit}
\alias{shoal_individuals}
\title{Estimates, intervals and the likelihood of a fit}
\description{The usual methods for a result of \code{\link{shoal_fit}}. \code{AIC} and \code{BIC} work through \code{logLik}.}
\usage{
\method{coef}{shoal_fit}(object, fixed = FALSE, ...)
\method{confint}{shoal_fit}(object, parm = NULL, level = object$confidence,
        method = c("profile", "bootstrap"), ...)
\method{logLik}{shoal_fit}(object, ...)
\method{nobs}{shoal_fit}(object, ...)
\method{summary}{shoal_fit}(object, ...)
shoal_individuals(fit)
}
\arguments{
  \item{object, fit}{A fit.}
  \item{fixed}{Whether to add the parameters that were not fitted.}
  \item{parm}{Parameters by name or number; by default the free ones. It may also name a pair of levels as the fit prints it, or with the bootstrap a derived value.}
  \item{level}{The confidence. For another than the fit's own, the command fits again.}
  \item{method}{\code{"bootstrap"} needs a fit with \code{bootstrap}.}
  \item{...}{Not used.}
}
\details{
  Estimates are on each parameter's own scale. With \code{vary} they are the median animal's. An interval may end at a
  bound or at the edge of the range that was searched, which printing the fit shows.

  The likelihood is that of the single choices, or of each group's final split, and \code{nobs} counts those. So
  \code{logLik}, \code{AIC} and \code{BIC} can stand beside those of \code{glm} or \code{glmer} \strong{on one row for
  each choice}. With \code{cbind(x, y)} on their left, these add a combinatorial constant and count rows.

  \code{model = "logistic"} with \code{vary = "s"} is \code{glmer(y ~ 0 + d + (0 + d | animal), family = binomial)} for
  \code{d = n_x - n_y}, whose coefficient is \code{log(s)}. The two agree with \code{nAGQ = 25}.

  A fit by RMSE has no likelihood, and its \code{nobs} is the number of independent pooled shares.
}
\value{
  \code{summary} has the tables \code{coefficients}, \code{tests} and \code{fit}. \code{shoal_individuals} gives a data
  frame with each animal's own estimates and intervals. For a fit with \code{by}, \code{coef} gives a row for each group,
  \code{confint} a list, and \code{logLik} their sum.
}
\examples{
fish <- shoal_simulate("zebrafish", layout = "trials", model = "logistic", params = list(s = 1.5))
fit <- shoal_fit(fish, model = "logistic")
coef(fit)
confint(fit)
regression <- glm(choice == "x" ~ 0 + I(n_x - n_y), binomial, fish)
AIC(fit, regression)
}
