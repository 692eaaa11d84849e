\name{shoal_posterior}
\alias{shoal_posterior}
\title{Posteriors and Bayes factors}
\description{Gives each parameter's median and credible interval, the evidence, and the probability of each account of k.}
\usage{shoal_posterior(data, ...)}
\arguments{
  \item{data}{A data frame, or the names of files.}
  \item{...}{The model's arguments of \code{\link{shoal_fit}}, with \code{confidence}, \code{seed}, \code{report} and the
    hardware's; those of \code{\link{shoal_data}}; and \code{priors}.}
}
\details{
  \code{priors} is as \code{c(a = "log-normal(1, 2)", k = "beta(2, 2)")}. There are also \code{uniform},
  \code{log-uniform}, \code{normal(MEAN, SD)}, \code{exponential(RATE)} and \code{gamma(SHAPE, RATE)}. Each is cut to its
  parameter's range. By default it is flat, for a and s in the logarithm.
}
\value{
  A \link[=shoalscan]{result}. \code{$k} has the probabilities, and \code{$draws} is a data frame of independent draws
  that \code{posterior::as_draws_df} takes. \code{coef} gives the medians and \code{confint} the credible intervals;
  \code{plot}, \code{tidy} and \code{glance} work too.
}
\examples{
fish <- shoal_simulate("zebrafish", layout = "counts")
found <- shoal_posterior(fish, model = "eq3", priors = c(a = "log-normal(1, 2)"))
unlist(found$k)
confint(found)
}
