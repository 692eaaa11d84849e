\name{shoal_simulate}
\alias{shoal_simulate}
\alias{shoal_predict}
\alias{shoal_power}
\title{Predict, simulate and plan from assumed values}
\description{What a model expects, what its data would look like, and how well an experiment would pin it down.}
\usage{
shoal_predict(design = NULL, ...)
shoal_simulate(design, ...)
shoal_power(design, ...)
}
\arguments{
  \item{design}{The conditions: a data frame or a file, with or without outcomes, where a column \code{trials} gives the
    number in each. Or one of the paper's experiments, which brings its model and values: \code{"zebrafish"},
    \code{"ants"}, \code{"sticklebacks"}, \code{"predator"} or \code{"replica-types"}.}
  \item{...}{The arguments below; the model's of \code{\link{shoal_fit}}; and for a table, those of \code{\link{shoal_data}}.}
}
\section{Planning}{
  \describe{
    \item{\code{from}}{A fit, which gives the model and its values. \code{params} overrides them.}
    \item{\code{at}}{Counts to predict without a design: \code{c(3, 1)}, a list of those, or a matrix with a row for each.}
    \item{\code{group_size}}{Predicts the final splits of such groups, with those counts as replicas.}
    \item{\code{population}, \code{animal}}{With \code{vary}, predicts the average or one animal of the fit, and not the median.}
    \item{\code{trials}, \code{animals}}{The trials in every condition, and the animals that each do them. \code{shoal_power} tries several.}
    \item{\code{layout}}{Simulates \code{"trials"}, \code{"counts"} or \code{"shares"}; each share is of so many \code{decisions}.}
    \item{\code{runs}, \code{known}, \code{confidence}}{For power: experiments of each size (200), parameters to hold in the fits, and the level.}
    \item{\code{seed}}{The command's own. It has a fixed default, so \strong{give each simulation its own}; \code{set.seed} has no effect.}
  }
}
\value{
  \code{shoal_simulate} gives a data frame. The others give a \link[=shoalscan]{result}, whose \code{as.data.frame} has a
  row for each condition, or for each size and parameter. Its \code{rules_out_} and \code{shows_} columns are chances.
}
\examples{
values <- list(a = 11.2, s = 5, k = 0)
shoal_predict(model = "eq3", params = values, at = list(c(3, 1), c(10, 8)))

plan <- expand.grid(n_x = c(1, 3, 9), n_y = c(0, 2, 6))
shoal_simulate(plan, model = "eq3", params = values, trials = 20, seed = 1)
shoal_power(plan, model = "eq3", params = values, trials = 20, runs = 10)
}
