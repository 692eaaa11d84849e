\name{shoal_fit}
\alias{shoal_fit}
\title{Fit a model, and say how sure the fit is}
\description{
  Searches the whole of each parameter's range for the best fit, and gives profile intervals, tests and warnings. The
  rule's k says how the animals count: each side on its own (0), by the ratio (between), or by the difference (1).
}
\usage{shoal_fit(data, ...)}
\arguments{
  \item{data}{A data frame, or the names of files.}
  \item{...}{The arguments below, and those of \code{\link{shoal_data}} that say how to read the data.}
}
\section{The model}{
  \describe{
    \item{\code{model}}{One of \code{\link{shoal_models}}. The default, \code{"eq4"}, is the rule with some random choices; \code{"eq3"} has none.}
    \item{\code{formula}, \code{weight}}{Or your own P_x, or weight of an option, as text: \code{"1/(1 + b^(n_y - n_x))"}. \code{params} declares its parameters.}
    \item{\code{params}}{Fixes parameters or gives their ranges: \code{list(k = 0, a = c(1, 1000), s = list(1, 20, "log"))}.}
    \item{\code{preference}}{\code{TRUE} lets the animals favour an option, whatever the others do.}
    \item{\code{vary}}{One or two parameters that differ between the animals of \code{cluster}: \code{"s"}, or with a scale \code{"s:loglog"}.}
    \item{\code{effects}}{Gives a parameter a value for each level of a column: \code{c(s = "treatment")}.}
    \item{\code{slopes}}{Lets it change along a numeric column: \code{c(s = "day")}.}
    \item{\code{objective}}{\code{"likelihood"}, or \code{"rmse"}, which is the default for shares.}
  }
}
\section{Fitting}{
  \describe{
    \item{\code{by}}{Fits the rows of each value in this column, and tests whether one fit serves all.}
    \item{\code{confidence}}{The level of every interval; 0.95 by default.}
    \item{\code{bootstrap}, \code{resample}, \code{interval}}{Adds intervals from so many resamples, \code{"nonparametric"} or \code{"parametric"}, by \code{"bca"} or \code{"percentile"}.}
    \item{\code{seed}}{The command's own seed, which has a fixed default. \code{set.seed} has no effect on it.}
    \item{\code{search}, \code{starts}}{\code{"pairs"} searches as the paper did, from so many starts.}
    \item{\code{threads}, \code{backend}, \code{adapter}}{The most cores to use, and which of \code{\link{shoal_devices}}.}
    \item{\code{report}, \code{plot}, \code{out}, \code{samples}, \code{individuals}}{Files to write: a page of HTML, the \link[=plot.shoal_result]{figure}, the JSON, each resample's fit, and each animal's.}
  }
}
\value{
  A \link[=shoalscan]{result} of class \code{shoal_fit}, with methods for \link[=coef.shoal_fit]{its estimates},
  \link[=predict.shoal_fit]{predict}, \link[=simulate.shoal_fit]{simulate}, \link[=anova.shoal_fit]{anova},
  \link[=plot.shoal_result]{plot}, \link[=tidy.shoal_fit]{broom} and \code{update}. \code{$methods} is a
  paragraph for a paper.

  With \code{by} its class is \code{shoal_fit_by}, and the same methods answer for every group. \code{$groups} has each
  group's own fit, and \code{$pooled} that of all rows together.
}
\examples{
fish <- shoal_simulate("zebrafish", layout = "trials")
fit <- shoal_fit(fish, model = "eq3")
fit
fit$verdict$summary
coef(update(fit, params = list(k = 0)))
}
