\name{anova.shoal_fit}
\alias{anova.shoal_fit}
\title{Test a fit's terms, or nested fits}
\description{
  With one fit, gives its own tests: of each effect, slope and \code{vary}, of a social effect, or between the groups of
  \code{by}. With several, orders them by size and tests each against the one before, by the likelihood ratio.
}
\usage{\method{anova}{shoal_fit}(object, ...)}
\arguments{
  \item{object, ...}{Fits by likelihood to the same data. Others are refused.}
}
\details{
  A parameter that is tested at an end of its range, such as k = 0 or no \code{vary}, gets the mixture of chi-squared
  laws that holds there. For one parameter that is half the p-value which lme4 prints.

  There is no p-value, and a note says why, where the models are not nested or no such law holds: at s = 1, with
  several parameters on bounds, or where the data do not pin the simpler model down. \code{\link{shoal_compare}} ranks
  models that are not nested.

  The tests take choices to be independent unless the animals \code{vary}.
}
\value{A data frame of class \code{anova}.}
\examples{
fish <- shoal_simulate("zebrafish", layout = "counts")
counting <- shoal_fit(fish, model = "eq3", params = list(k = 0))
any_k <- shoal_fit(fish, model = "eq3")
anova(counting, any_k)
}
