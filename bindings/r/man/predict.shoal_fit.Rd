\name{predict.shoal_fit}
\alias{predict.shoal_fit}
\alias{fitted.shoal_fit}
\alias{residuals.shoal_fit}
\alias{simulate.shoal_fit}
\title{Predict or simulate from a fit}
\description{What a fit expects in each row, and new data that follow it.}
\usage{
\method{predict}{shoal_fit}(object, newdata = NULL, whom = c("individual", "median", "population"),
        type = "response", ...)
\method{fitted}{shoal_fit}(object, ...)
\method{residuals}{shoal_fit}(object, type = "response", ...)
\method{simulate}{shoal_fit}(object, nsim = 1, seed = NULL, ...)
}
\arguments{
  \item{object}{A fit.}
  \item{newdata}{A data frame with the columns of the fit's own data, which are read in the same way but without
    \code{where}. It needs no outcomes. For a fit to a log it is a log too, or has the counts as \code{n_x} and
    \code{n_y}. By default the fit's own
    data; for files, the rows that were fitted.}
  \item{whom}{Matters with \code{vary}. \code{"individual"} takes each animal that the fit knows at its own estimates, as
    lme4 does, and any other row as the \code{"median"} animal. \code{"population"} is the average over all animals.}
  \item{type}{Only \code{"response"}.}
  \item{nsim}{How many data sets to draw.}
  \item{seed}{As in \code{\link[stats]{simulate}}; without it, \code{set.seed} applies.}
  \item{...}{For \code{simulate}, further arguments of \code{\link{shoal_simulate}}.}
}
\value{
  \code{predict} gives the probability of x for every row, in the rows' order; for a group, the share of its animals that
  is expected at x. Named options give a matrix with a column for each. A row is \code{NA} if it lacks a count or a
  column of the model, fails the fit's \code{where}, or is a log's and was skipped. \code{residuals} are the observed
  shares less those.

  \code{simulate} gives a list of data frames under the standard headers, sorted by condition and ready for
  \code{shoal_fit}. They keep the data's conditions, also those of a log, and with \code{vary} draw new animals.
}
\seealso{\code{\link{shoal_predict}} takes bare counts whatever the fit's columns were, and gives each split of a group.}
\examples{
fit <- shoal_fit(shoal_simulate("zebrafish", layout = "trials"), model = "eq3")
predict(fit, data.frame(n_x = c(3, 10), n_y = c(1, 8)))
head(simulate(fit, seed = 1)$sim_1)
}
